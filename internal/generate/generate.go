// Package generate writes random graphs. The same parameters always give the same rows, in constant memory.
package generate

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Params describes a graph.
type Params struct {
	// Model is "bter", "ba" or "rmat". It gives exactly Edges rows, some of which may be repeats.
	Model                 string
	Vertices, Edges, Seed uint64
	// IDs is "int" (the default), "sparse" (64-bit integers), "host" or "url".
	IDs string
	// The rest add rows. Plants are groups among the last vertices. Hub is the number of new vertices that link to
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
	if plant.Size, err = strconv.ParseUint(size, 10, 32); err == nil && found {
		plant.Probability, err = strconv.ParseFloat(probability, 64)
	}
	if inRange := plant.Probability > 0 && plant.Probability <= 1; err != nil || plant.Size < 2 || !inRange {
		return plant, fmt.Errorf("--plant %q isn't SIZE or SIZE:PROBABILITY, with a size from 2 and a probability up to 1", text)
	}
	return plant, nil
}

// Check returns an error if the parameters describe no graph.
func (p Params) Check() error {
	planted := uint64(0)
	for _, plant := range p.Plants {
		planted += plant.Size
	}
	switch {
	case !slices.Contains([]string{"bter", "ba", "rmat"}, p.Model):
		return fmt.Errorf("unknown model %q (use bter, ba or rmat)", p.Model)
	case !slices.Contains([]string{"", "int", "sparse", "host", "url"}, p.IDs):
		return fmt.Errorf("unknown --ids %q (use int, sparse, host or url)", p.IDs)
	case p.Vertices < 2 || p.Edges < 1 || max(p.Vertices, p.Edges, p.Hub, p.Chain) > 1<<48:
		return errors.New("--vertices must be from 2, and --edges from 1, up to 2^48")
	case planted > p.Vertices:
		return errors.New("the planted groups have more members than there are vertices")
	}
	return nil
}

// Chunk is the number of the model's rows that make one step of progress.
const Chunk = 1 << 20

// each visits the rows. Vertices from p.Vertices up belong to the hub and the chain.
func (p Params) each(ctx context.Context, visit func(source, target uint64), failed func() error) error {
	edge := map[string]func(Params) model{"bter": bter, "ba": ba, "rmat": rmat}[p.Model](p)
	for index := range p.Edges {
		if visit(edge(index)); (index+1)%Chunk == 0 {
			if err := errors.Join(ctx.Err(), failed()); err != nil {
				return err
			}
			progress.Step(ctx)
		}
	}
	last := p.Vertices
	for i, plant := range p.Plants {
		r, first := streamOf(^p.Seed, uint64(i)), last-plant.Size
		for u := first; u < last && ctx.Err() == nil; u++ {
			for v := u + 1; v < last; v++ {
				if linked, flipped := r.float() < plant.Probability, r.next()%2 == 0; linked && flipped {
					visit(v, u)
				} else if linked {
					visit(u, v)
				}
			}
		}
		last = first
	}
	for leaf := range p.Hub {
		visit(p.Vertices+1+leaf, p.Vertices)
	}
	for link, first := uint64(1), p.Vertices+p.Hub+1; link < p.Chain; link++ {
		for back := range min(link, max(p.ChainWidth, 1)) {
			visit(first+link, first+link-1-back)
		}
	}
	return ctx.Err()
}

// namer turns vertices into ids.
type namer struct {
	Params
	shuffle func(uint64) uint64
}

func (n namer) number(v uint64) int64 {
	if v < n.Vertices {
		v = n.shuffle(v)
	}
	if n.IDs == "sparse" {
		v = ids.Mix(v + 1)
	}
	return int64(v)
}

func (n namer) textual() bool { return n.IDs == "host" || n.IDs == "url" }

// text names the planted hosts after their group, so that a reader can see whether it was found.
func (n namer) text(into []byte, v uint64) []byte {
	if !n.textual() {
		return strconv.AppendInt(into, n.number(v), 10)
	}
	if n.IDs == "url" {
		into = append(into, "https://www."...)
	}
	label, last := "site", n.Vertices
	for i, plant := range n.Plants {
		if v < last && v >= last-plant.Size {
			label = "farm" + strconv.Itoa(i+1) + "-"
		}
		last -= plant.Size
	}
	into = append(strconv.AppendInt(append(into, label...), n.number(v), 10), ".example"...)
	if n.IDs == "url" {
		into = append(into, "/index.html"...)
	}
	return into
}

// Write stores the graph and returns the path of its file. The extension chooses the format: .parquet, or .txt,
// .tsv or .csv with an optional .gz. Any other path is a folder for a Parquet file.
func Write(ctx context.Context, store *storage.Store, p Params, name string) (string, error) {
	n := namer{p, shuffle(p.Seed, p.Vertices)}
	plain, compressed := strings.CutSuffix(name, ".gz")
	switch extension := path.Ext(plain); {
	case extension == ".txt" || extension == ".tsv" || extension == ".csv" || compressed:
		return name, store.Replace(ctx, name, func(w io.Writer) error { return n.writeText(ctx, w, extension == ".csv", compressed) })
	case extension != ".parquet":
		name = storage.Join(name, schemas.EdgesFile)
	}
	if n.textual() {
		return name, store.Replace(ctx, name, parquetRows(ctx, p, func(v uint64) string { return string(n.text(nil, v)) }))
	}
	return name, store.Replace(ctx, name, parquetRows(ctx, p, n.number))
}

func parquetRows[ID int64 | string](ctx context.Context, p Params, id func(uint64) ID) func(io.Writer) error {
	return columns.Fill(columns.ForUsers, func(w *columns.Writer[columns.EdgeRow[ID]]) error {
		return p.each(ctx, func(source, target uint64) { w.Add(columns.EdgeRow[ID]{Source: id(source), Target: id(target)}) }, w.Err)
	})
}

func (n namer) writeText(ctx context.Context, out io.Writer, commas, compressed bool) (err error) {
	if compressed {
		packer := gzip.NewWriter(out)
		defer func() { err = errors.Join(err, packer.Close()) }()
		out = packer
	}
	w, delimiter, header := bufio.NewWriterSize(out, 64<<10), byte('\t'), "# source\ttarget\n"
	if commas {
		delimiter, header = ',', "source,target\n"
	}
	_, failure := w.WriteString(header)
	err = n.each(ctx, func(source, target uint64) {
		_, failure = w.Write(append(n.text(append(n.text(w.AvailableBuffer(), source), delimiter), target), '\n'))
	}, func() error { return failure })
	return errors.Join(err, w.Flush())
}
