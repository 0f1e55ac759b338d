// Package load turns rows of keys into an edge list of small vertex numbers, and back into ids.
//
// A small key is its own vertex number. Any other is sparse: it gets a provisional number as it arrives, and its
// final one once all are known and sorted.
//
// Rows are kept as they come for as long as they fit, because building a graph merges repeats anyway. After that they
// go into a set of edges. So a load fails only if the distinct edges don't fit, in whatever order the rows arrive.
package load

import (
	"errors"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
)

// ErrTooLarge tells that the graph has outgrown its limit.
var ErrTooLarge = errors.New("the graph doesn't fit")

// provisional marks the number of a sparse key.
const provisional = 1 << 31

// Params describes a load.
type Params struct {
	Workers       int
	Weighted, Sum bool
	// Undirected makes a row's reverse one of its repeats.
	Undirected bool
	// Dense is the key below which a key is its own vertex number, which saves a hash lookup.
	Dense uint64
	// Fits, if set, is asked as the graph grows.
	Fits func(edges, vertices, nameBytes int64) bool
	// Named tells that all names have been given through Name, so the rows carry none.
	Named bool
}

// Loader collects rows from several workers.
type Loader struct {
	Params
	workers []worker
	sparse  dictionary
	rows    atomic.Int64
	// merging tells that the rows have outgrown the limit, and go into distinct.
	merging  atomic.Bool
	distinct edgeSet
}

type worker struct {
	rows rowStore
	// top is above every dense key.
	top    uint64
	lookup lookup
	dealt  dealer
	_      [64]byte // keeps two workers off one cache line
}

// New returns an empty loader.
func New(p Params) *Loader {
	p.Dense = min(p.Dense, provisional/2)
	l := &Loader{Params: p, workers: make([]worker, p.Workers)}
	l.distinct = edgeSet{undirected: p.Undirected, weighted: p.Weighted || p.Sum, sum: p.Sum}
	l.sparse.table = table{}.doubled()
	l.sparse.collisions = map[string]bool{}
	for i := range l.workers {
		l.workers[i].lookup.known = l.sparse.contents
	}
	return l
}

// Name records the text of a hashed key.
func (l *Loader) Name(key uint64, text string) { l.sparse.name(key, []byte(text)) }

// Add appends a batch. Each worker has its own number.
func (l *Loader) Add(number int, b *input.Batch) error {
	w := &l.workers[number]
	edges := w.rows.extend(b.Len(), l.Weighted, b.Weights)
	if top := narrow(edges, b.Keys[0], b.Keys[1]); top < l.Dense {
		w.top = max(w.top, top+1)
	} else {
		l.number(w, b, edges)
	}
	l.rows.Add(int64(b.Len()))
	return l.keepWithinLimit(w, int64(w.top)+int64(w.lookup.known.keys), w.lookup.known.bytes())
}

// keepWithinLimit moves a worker's rows into the set of edges, unless all rows so far fit.
func (l *Loader) keepWithinLimit(w *worker, vertices, nameBytes int64) error {
	if l.Fits == nil || !l.merging.Load() && l.Fits(l.rows.Load(), vertices, nameBytes) {
		return nil
	}
	l.merging.Store(true)
	for _, block := range w.rows.blocks {
		l.distinct.add(block, &w.dealt)
	}
	w.rows.clear()
	if !l.Fits(l.distinct.edges.Load(), vertices, nameBytes) {
		return ErrTooLarge
	}
	return nil
}

// narrow fills the edges with the low bits of the keys, and returns the largest key.
func narrow(edges []graph.Edge, sources, targets []uint64) (top uint64) {
	sources, targets = sources[:len(edges)], targets[:len(edges)]
	for row := range edges {
		edges[row] = graph.Edge{From: uint32(sources[row]), To: uint32(targets[row])}
		top = max(top, max(sources[row], targets[row]))
	}
	return top
}

// number fills the edges of a batch that has sparse keys.
func (l *Loader) number(w *worker, b *input.Batch, edges []graph.Edge) {
	for end, keys := range b.Keys {
		names := b.Names[end]
		if l.Named {
			names = nil
		}
		numbers, top := w.lookup.number(&l.sparse, keys, names, l.Dense)
		w.top = max(w.top, top)
		for row, number := range numbers {
			if end == 0 {
				edges[row].From = number
			} else {
				edges[row].To = number
			}
		}
	}
}

// Finish gives the vertices their final numbers. It fails with an *ids.CollisionError if two ids shared a key,
// and with ErrTooLarge if the graph doesn't fit, which no worker may have seen from its own share.
func (l *Loader) Finish() (*Graph, error) {
	if len(l.sparse.collisions) > 0 {
		return nil, &ids.CollisionError{Texts: slices.Sorted(maps.Keys(l.sparse.collisions))}
	}
	g := &Graph{List: &graph.List{Sum: l.Sum}}
	for i := range l.workers {
		g.dense = max(g.dense, uint32(l.workers[i].top))
	}
	g.List.Vertices = int(g.dense) + l.sparse.keys
	for i := range l.workers {
		w := &l.workers[i]
		if err := l.keepWithinLimit(w, int64(g.List.Vertices), l.sparse.bytes()); err != nil {
			return nil, err
		}
		g.List.Blocks = append(g.List.Blocks, w.rows.blocks...)
	}
	g.List.Blocks = append(g.List.Blocks, l.distinct.take()...)
	if l.sparse.keys > 0 {
		final := g.rank(l.sparse.contents)
		parallel.For(parallel.Cores(), len(g.List.Blocks), func(_, i int) { renumber(g.List.Blocks[i].Edges, final) })
	}
	return g, nil
}

// rank puts the sparse keys and their texts in order, and returns the final number for each provisional one.
func (g *Graph) rank(c contents) (final []uint32) {
	g.sparse = c.table.appendKeys(hugepage.Make[uint64](c.keys)[:0])
	sortKeys(g.sparse, hugepage.Make[uint64](c.keys))
	g.texts = c.texts
	if len(c.places) > 0 {
		g.places = hugepage.Make[place](c.keys)
	}
	final = hugepage.Make[uint32](c.keys)
	parallel.For(workersFor(c.keys), (c.keys+stride-1)/stride, func(_, job int) {
		first := job * stride
		keys := g.sparse[first:min(first+stride, c.keys)]
		var numbers [stride]uint32
		c.table.findAll(keys, numbers[:])
		for i, key := range keys {
			number := numbers[i] - provisional
			final[number] = g.dense + uint32(first+i)
			if ids.Hashed(key) && g.places != nil {
				g.places[first+i] = c.placeOf(number)
			}
		}
	})
	return final
}

func renumber(edges []graph.Edge, final []uint32) {
	for row, e := range edges {
		if e.From >= provisional {
			e.From = final[e.From-provisional]
		}
		if e.To >= provisional {
			e.To = final[e.To-provisional]
		}
		edges[row] = e
	}
}

// workersFor keeps small jobs on one goroutine, where starting others would cost more than they save.
func workersFor(keys int) int { return min(parallel.Cores(), 1+keys>>14) }
