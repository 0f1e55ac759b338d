// Package generate writes random graphs. The same parameters always give the same rows, in constant memory.
package generate

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

const crawlModel = "crawl"

// Models lists the names of the models, for a sentence.
const Models = "crawl, hosts, powerlaw, ratings, social, bter, ba, rmat, uniform, grid, mesh, solid or road"

// Params describes a graph.
type Params struct {
	// Model is one of Models. It gives exactly Edges rows, some of which may be repeats.
	Model string
	// Vertices may be 0 for a model in rowsPerVertex. It is 0 for a lattice, whose rows decide its size.
	Vertices, Edges, Seed uint64
	// IDs is "int" (the default), "shuffled", "sparse" (64-bit integers), "host" or "url". Only the "int" ids of a
	// crawl or a lattice are in any order, so for the other models "shuffled" is the same.
	IDs string
	// The rest add rows. Plants are groups among the model's vertices. Hub is the number of new vertices that link to
	// one more, and Chain the length of a strip in which each new vertex links to the ChainWidth before it.
	Plants                 []Plant
	Hub, Chain, ChainWidth uint64
}

// Plant is a group in which each pair is linked with some probability.
type Plant struct {
	Size        uint64
	Probability float64
}

// ParsePlant reads SIZE or SIZE:PROBABILITY.
func ParsePlant(text string) (Plant, error) {
	size, probability, found := strings.Cut(text, ":")
	plant := Plant{Probability: 0.9}
	var err error
	plant.Size, err = strconv.ParseUint(size, 10, 32)
	if err == nil && found {
		plant.Probability, err = strconv.ParseFloat(probability, 64)
	}
	inRange := plant.Probability > 0 && plant.Probability <= 1
	if err != nil || plant.Size < 2 || !inRange {
		return plant, fmt.Errorf("--plant %q isn't SIZE or SIZE:PROBABILITY, with a size from 2 and a probability up to 1", text)
	}
	return plant, nil
}

// rowsPerVertex gives some models a default size.
var rowsPerVertex = map[string]uint64{crawlModel: rowsPerPage, "hosts": 4, "powerlaw": 12, "ratings": 22, "social": 15}

func (p Params) withDefaults() Params {
	if rows := rowsPerVertex[p.Model]; rows > 0 && p.Vertices == 0 {
		p.Vertices = max(p.Edges/rows, 2)
	}
	if p.isLattice() {
		p.Vertices = lattices[p.Model].sites(p.Edges)
	}
	return p
}

func (p Params) isLattice() bool { return lattices[p.Model].links != nil }

// Check returns an error if the parameters describe no graph.
func (p Params) Check() error {
	if p.isLattice() && p.Vertices != 0 {
		return fmt.Errorf("the size of a %s follows from --edges (leave out --vertices)", p.Model)
	}
	p = p.withDefaults()
	planted := uint64(0)
	for _, plant := range p.Plants {
		planted += plant.Size
	}
	switch {
	case p.Model != crawlModel && !p.isLattice() && edgeModels[p.Model] == nil:
		return fmt.Errorf("unknown model %q (use %s)", p.Model, Models)
	case !slices.Contains([]string{"", "int", "shuffled", "sparse", "host", "url"}, p.IDs):
		return fmt.Errorf("unknown --ids %q (use int, shuffled, sparse, host or url)", p.IDs)
	case p.Vertices < 2 || p.Edges < 1 || max(p.Vertices, p.Edges, p.Hub, p.Chain) > 1<<48:
		return errors.New("--vertices must be from 2, and --edges from 1, up to 2^48")
	case planted > p.Vertices:
		return errors.New("the planted groups have more members than there are vertices")
	case p.Model == crawlModel && planted > p.Vertices/2:
		return fmt.Errorf("the planted groups take over half of the crawl's %d pages (raise --edges or --vertices)", p.Vertices)
	}
	return nil
}

// Chunk is the number of rows that make one step of progress.
const Chunk = 1 << 20

// each visits the rows, and stops soon after the context has ended or failed has returned an error.
func (p Params) each(ctx context.Context, visit func(source, target uint64), failed func() error) error {
	parts := []iter.Seq2[uint64, uint64]{p.modelRows, p.plantedRows(ctx), p.hubRows, p.chainRows}
	if p.Model == crawlModel {
		parts = []iter.Seq2[uint64, uint64]{newCrawl(p).rows, p.hubRows, p.chainRows}
	}
	rows := 0
	for _, part := range parts {
		for source, target := range part {
			visit(source, target)
			rows++
			if rows%Chunk != 0 {
				continue
			}
			if err := errors.Join(ctx.Err(), failed()); err != nil {
				return err
			}
			progress.Step(ctx)
		}
	}
	return ctx.Err()
}

func (p Params) modelRows(yield func(source, target uint64) bool) {
	if p.isLattice() {
		lattices[p.Model].rows(p)(yield)
		return
	}
	edge := edgeModels[p.Model](p)
	for index := range p.Edges {
		if !yield(edge(index)) {
			return
		}
	}
}

// plantedRows puts the groups among the last vertices. A sparse group can go long without a row, so it watches
// the context itself.
func (p Params) plantedRows(ctx context.Context) iter.Seq2[uint64, uint64] {
	return func(yield func(source, target uint64) bool) {
		last := p.Vertices
		for i, plant := range p.Plants {
			r := streamOf(^p.Seed, uint64(i))
			first := last - plant.Size
			for u := first; u < last && ctx.Err() == nil; u++ {
				for v := u + 1; v < last; v++ {
					linked := r.float() < plant.Probability
					source, target := u, v
					if r.next()%2 == 0 {
						source, target = v, u
					}
					if linked && !yield(source, target) {
						return
					}
				}
			}
			last = first
		}
	}
}

// hubRows uses the vertices from p.Vertices up, and chainRows those after them.
func (p Params) hubRows(yield func(source, target uint64) bool) {
	for leaf := range p.Hub {
		if !yield(p.Vertices+1+leaf, p.Vertices) {
			return
		}
	}
}

func (p Params) chainRows(yield func(source, target uint64) bool) {
	first := p.Vertices + p.Hub + 1
	for link := uint64(1); link < p.Chain; link++ {
		for back := range min(link, max(p.ChainWidth, 1)) {
			if !yield(first+link, first+link-1-back) {
				return
			}
		}
	}
}

// Write stores the graph and returns the path of its file. The extension chooses the format: .parquet, or .txt,
// .tsv or .csv with an optional .gz. Any other path is a folder for a Parquet file.
func Write(ctx context.Context, store *storage.Store, p Params, name string) (string, error) {
	p = p.withDefaults()
	n := newNamer(p)
	plain, compressed := strings.CutSuffix(name, ".gz")
	extension := path.Ext(plain)
	if compressed || slices.Contains([]string{".txt", ".tsv", ".csv"}, extension) {
		return name, store.Replace(ctx, name, func(w io.Writer) error { return n.writeText(ctx, w, extension == ".csv", compressed) })
	}
	if extension != ".parquet" {
		name = storage.Join(name, schemas.EdgesFile)
	}
	if !n.textual() {
		return name, store.Replace(ctx, name, parquetRows(ctx, p, n.number))
	}
	var buffer []byte
	return name, store.Replace(ctx, name, parquetRows(ctx, p, func(v uint64) string {
		buffer = n.text(buffer[:0], v)
		return string(buffer)
	}))
}

func parquetRows[ID int64 | string](ctx context.Context, p Params, id func(uint64) ID) func(io.Writer) error {
	return columns.Fill(columns.ForUsers, func(w *columns.Writer[columns.EdgeRow[ID]]) error {
		add := func(source, target uint64) { w.Add(columns.EdgeRow[ID]{Source: id(source), Target: id(target)}) }
		return p.each(ctx, add, w.Err)
	})
}

func (n *namer) writeText(ctx context.Context, out io.Writer, commas, compressed bool) (err error) {
	if compressed {
		packer := gzip.NewWriter(out)
		defer func() { err = errors.Join(err, packer.Close()) }()
		out = packer
	}
	w := bufio.NewWriterSize(out, 64<<10)
	delimiter, header := byte('\t'), "# source\ttarget\n"
	if commas {
		delimiter, header = ',', "source,target\n"
	}
	_, failure := w.WriteString(header)
	write := func(source, target uint64) {
		line := n.text(w.AvailableBuffer(), source)
		line = append(line, delimiter)
		line = n.text(line, target)
		_, failure = w.Write(append(line, '\n'))
	}
	err = n.each(ctx, write, func() error { return failure })
	return errors.Join(err, w.Flush())
}
