package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/scratch"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// keyBytes is what a vertex of a kernel takes for its key, its number in the packed table, and the place of its name.
const keyBytes = 24

// Source is a table to pack, and what its sweeps may use. The table's files must outlast them, for the names.
type Source struct {
	Table  *table.Table
	Store  *storage.Store
	Folder *scratch.Folder
	Room   Room
}

// packed is what the subgraphs of one table share. Vertex v is the node v or, as a target, the node vertices+v.
type packed struct {
	table  *table.Table
	store  *storage.Store
	folder *scratch.Folder
	room   Room
	// reserved is the memory that a search holds beside a kernel.
	reserved int64

	vertices uint32
	keys     column[uint64]
	// graphs counts the subgraphs that are open.
	graphs int
}

// ScratchBytes estimates the space that the sweeps of a table take.
func ScratchBytes(t *table.Table) int64 {
	// They hold the table, what remains of it, and a core with its split. The cores of some ratios overlap.
	graphs, splits := int64(3), int64(2)
	if t.Directed {
		graphs, splits = 5, 4
	}
	if t.Weighted {
		graphs *= 2
	}
	return (t.Edges()*(graphs+splits) + t.Vertices) * valueBytes
}

func (p *packed) originNodes() int {
	if p.table.Directed {
		return 2 * int(p.vertices)
	}
	return int(p.vertices)
}

// packer writes edges whose second end is given by its key. It looks up many of those at once.
type packer struct {
	*writer
	keys load.Keys
	// node returns the node that a vertex is as a second end.
	node    func(vertex uint32) uint32
	pending block
	heads   []uint64
	err     error
}

func (p *packer) put(tail uint32, head uint64, weight int64) {
	const batch = 4 * blockEdges
	p.pending.ends = append(p.pending.ends, graph.Edge{From: tail})
	p.heads = append(p.heads, head)
	if p.table.Weighted {
		p.pending.weights = append(p.pending.weights, weight)
	}
	if len(p.heads) == batch {
		p.err = p.flush()
	}
}

// flush returns the first failure so far.
func (p *packer) flush() error {
	b := &p.pending
	parallel.Ranges(parallel.Cores(), len(p.heads), func(first, last int) {
		p.keys.FindAll(p.heads[first:last], func(i int, head uint32) { b.ends[first+i].To = p.node(head) })
	})
	p.err = cmp.Or(p.err, p.add(b))
	b.ends = b.ends[:0]
	b.weights = b.weights[:0]
	p.heads = p.heads[:0]
	return p.err
}

// Pack numbers a table's vertices and writes its edges.
func Pack(ctx context.Context, from Source) (*Graph, error) {
	w, keys, err := startPacking(ctx, from)
	if err != nil {
		return nil, err
	}
	number := w.origin.ranks()
	targets := uint32(w.originNodes()) - w.vertices
	edges := packer{writer: w, keys: keys, node: func(vertex uint32) uint32 { return number.of(targets + vertex) }}
	return w.Graph, w.eachPart(ctx, true, func(p *table.Partition) error {
		last, source := -1, uint32(0)
		p.Edges(func(v int, head uint64, weight int64) {
			if v != last {
				source, _ = keys.Find(p.Keys[v])
				last = v
			}
			edges.put(number.of(source), head, weight)
		})
		return edges.flush()
	})
}

// startPacking returns a writer for the nodes that have edges.
func startPacking(ctx context.Context, from Source) (w *writer, keys load.Keys, err error) {
	p := &packed{table: from.Table, store: from.Store, folder: from.Folder, room: from.Room, vertices: uint32(from.Table.Vertices)}
	all := make([]uint64, 0, p.vertices)
	if err := p.eachVertex(ctx, func(key uint64, _ string, _ [2]bool) { all = append(all, key) }); err != nil {
		return nil, keys, err
	}
	keys = load.NewKeys(all)
	p.keys, err = newColumn[uint64](p.folder)
	if err != nil {
		return nil, keys, err
	}
	if err := p.keys.write(keys.Sorted, 0); err != nil {
		return nil, keys, err
	}
	origin := setOf(p.originNodes(), func(uint32) bool { return !p.table.Directed })
	if p.table.Directed {
		err = p.eachVertex(ctx, func(key uint64, _ string, hasArcs [2]bool) {
			v, _ := keys.Find(key)
			for side, has := range hasArcs {
				if has {
					origin.add(uint32(side)*p.vertices + v)
				}
			}
		})
	}
	if err == nil {
		w, err = p.newWriter(origin)
	}
	return w, keys, err
}

func (p *packed) eachPart(ctx context.Context, withArcs bool, visit func(*table.Partition) error) error {
	for _, part := range p.table.Parts {
		if !withArcs {
			part = table.Part{Vertices: part.Vertices}
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		partition, err := table.Load(ctx, p.store, p.table.Shape, part)
		if err == nil {
			err = visit(partition)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachVertex visits each of the table's vertices once.
func (p *packed) eachVertex(ctx context.Context, visit func(key uint64, name string, hasArcs [2]bool)) error {
	for _, hub := range p.table.Hubs {
		visit(hub.Key, hub.Name, [2]bool{hub.Degree(0) > 0, hub.Degree(1) > 0})
	}
	return p.eachPart(ctx, false, func(part *table.Partition) error {
		for v, key := range part.Keys {
			if !p.table.IsHub(key) {
				visit(key, part.Name(v), [2]bool{part.HasArcs(v, 0), part.HasArcs(v, 1)})
			}
		}
		return nil
	})
}

// keysOf returns the keys of some vertices.
func (p *packed) keysOf(vertices set) (load.Keys, error) {
	keys := make([]uint64, 0, vertices.count())
	var run []uint64
	first := uint32(0)
	for v := range vertices.all {
		if int(v-first) >= len(run) {
			first = v
			run = slices.Grow(run[:0], int(min(p.vertices, blockEdges)))[:min(p.vertices-v, blockEdges)]
			if err := p.keys.read(run, int64(v)); err != nil {
				return load.Keys{}, err
			}
		}
		keys = append(keys, run[v-first])
	}
	return load.NewKeys(keys), nil
}

// eachID visits the id of every vertex.
func (p *packed) eachID(ctx context.Context, visit func(vertex uint32, id string)) error {
	keys, err := p.keysOf(setOf(int(p.vertices), func(uint32) bool { return true }))
	if err != nil {
		return err
	}
	return p.eachVertex(ctx, func(key uint64, name string, _ [2]bool) {
		v, _ := keys.Find(key)
		visit(v, ids.Text(key, name))
	})
}
