// Package sweep is the exact stage for a graph whose vertices fit in memory, and whose edges don't.
//
// The vertices are numbered, and the edges are written once as packed pairs (pack.go). A sweep reads that file from
// start to end, and does a few operations for each edge on arrays by vertex. Everything here is made of sweeps:
//
//	prune.go    dropping low degrees
//	split.go    splitting each edge between its ends, and balancing the loads
//	loads.go    the kernel that the loads prove
//	cut.go      a minimum cut, one block of edges at a time
//	densest.go  one exact optimum, however large; ratios.go finds a directed one
//	search.go   one group after another, by the cheapest of these that works
//	layers.go, cores.go, certificate.go
package sweep

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/progress"
)

// NodeBytes is the most memory that the sweeps hold for a node: a vertex or, in a directed graph, one of its two roles.
const NodeBytes = 24

// blockEdges is the number of edges that are read at once.
const blockEdges = 1 << 15

// ErrNoRoom tells that the names of an answer don't fit, or that a cut would need loads of more than 64 bits.
var ErrNoRoom = errors.New("the sweeps have no room for the answer")

// Room says what the in-memory stage can take.
type Room struct {
	MaxEdges int64
	// Holds reports whether the memory allows a graph of this size, beside so many other bytes.
	Holds func(edges, vertices, otherBytes int64) bool
}

// Graph is a list of distinct edges in a scratch file. Its nodes are numbered from 0 in the order of their keys. In a
// directed graph the sources come first, and each edge leads from a source to a target.
type Graph struct {
	Edges, Weight int64
	Nodes         int

	*packed
	// origin holds the nodes by their numbers in the packed table, which every subgraph keeps.
	origin set
	// firstTarget is Nodes in an undirected graph.
	firstTarget uint32
	// held, unless nil, is the weight that each node has beside its edges.
	held []int64

	ends    column[graph.Edge]
	weights column[int64]
	// users counts the calls of Close that are due.
	users int
}

// block is a run of edges. Weights is nil if they all weigh 1, and shares unless a split is read.
type block struct {
	first   int64
	ends    []graph.Edge
	weights []int64
	shares  []int64
}

func (b *block) weight(i int) int64 {
	if b.weights == nil {
		return 1
	}
	return b.weights[i]
}

// keep drops the edges that fail a test. It has no branch on the outcome, so the tests' cache misses overlap.
func (b *block) keep(passes func(graph.Edge) bool) {
	kept := 0
	for i, e := range b.ends {
		b.ends[kept] = e
		if b.weights != nil {
			b.weights[kept] = b.weights[i]
		}
		kept += gather.OneIf(passes(e))
	}
	b.ends = b.ends[:kept]
	b.weights = b.weights[:min(kept, len(b.weights))]
}

// sweep visits every edge, a block at a time.
func (g *Graph) sweep(ctx context.Context, visit func(b *block) error) error {
	return g.sweepAhead(ctx, 1, func(*block) {}, visit)
}

// sweepAhead is sweep, except that so many blocks at a time are first read and prepared on all cores.
func (g *Graph) sweepAhead(ctx context.Context, ahead int64, prepare func(b *block), visit func(b *block) error) (err error) {
	blocks := make([]block, ahead)
	progress.Step(ctx)
	for first := int64(0); first < g.Edges && err == nil; first += ahead * blockEdges {
		blocks = blocks[:min(ahead, (g.Edges-first-1)/blockEdges+1)]
		err = parallel.Each(ctx, parallel.Cores(), len(blocks), func(_, i int) error {
			err := g.read(&blocks[i], first+int64(i)*blockEdges)
			if err == nil {
				prepare(&blocks[i])
			}
			return err
		})
		for i := 0; i < len(blocks) && err == nil; i++ {
			err = visit(&blocks[i])
		}
	}
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

func (g *Graph) read(b *block, first int64) error {
	n := int(min(blockEdges, g.Edges-first))
	b.first = first
	b.ends = slices.Grow(b.ends[:0], n)[:n]
	if g.table.Weighted {
		b.weights = slices.Grow(b.weights[:0], n)[:n]
	}
	return cmp.Or(g.ends.read(b.ends, first), g.weights.read(b.weights, first))
}

// each is sweep for work that can't fail.
func (g *Graph) each(ctx context.Context, visit func(b *block)) error {
	return g.sweep(ctx, func(b *block) error {
		visit(b)
		return nil
	})
}

// side returns 1 for a target, and 0 for any other node.
func (g *Graph) side(v uint32) int { return gather.OneIf(v >= g.firstTarget) }

// Fits reports whether the in-memory stage can take the graph.
func (g *Graph) Fits() bool { return g.fits(g.Edges, int64(g.Nodes)) }

func (p *packed) fits(edges, nodes int64) bool {
	return edges == 0 && nodes == 0 || edges <= p.room.MaxEdges && p.room.Holds(edges, nodes, p.nameBytes(nodes)+p.reserved)
}

// nameBytes returns about the memory for the ids of so many nodes.
func (p *packed) nameBytes(nodes int64) int64 {
	return nodes * (p.table.NameBytes/max(p.table.Vertices, 1) + keyBytes)
}

// Share returns the graph itself, for a user who will close it too.
func (g *Graph) Share() *Graph {
	g.users++
	return g
}

// Close frees the files once the last user has called it.
func (g *Graph) Close() {
	g.users--
	if g.users > 0 {
		return
	}
	g.ends.close()
	g.weights.close()
	g.graphs--
	if g.graphs == 0 {
		g.keys.close()
	}
}

// writer makes a graph.
type writer struct{ *Graph }

// newWriter returns a writer for a graph on some nodes of the packed table.
func (p *packed) newWriter(origin set) (w *writer, err error) {
	w = &writer{Graph: &Graph{packed: p, origin: origin, Nodes: origin.count(), users: 1}}
	p.graphs++
	for v := range origin.all {
		w.firstTarget += uint32(gather.OneIf(v < p.vertices))
	}
	w.ends, err = newColumn[graph.Edge](p.folder)
	if err == nil && p.table.Weighted {
		w.weights, err = newColumn[int64](p.folder)
	}
	return w, err
}

func (w *writer) add(b *block) error {
	for i := range b.ends {
		w.Weight += b.weight(i)
	}
	first := w.Edges
	w.Edges += int64(len(b.ends))
	return cmp.Or(w.ends.write(b.ends, first), w.weights.write(b.weights, first))
}

// induce returns the subgraph on some nodes. Unless it is nil, passes must also accept an edge.
func (g *Graph) induce(ctx context.Context, keep set, passes func(graph.Edge) bool) (*Graph, error) {
	origin := newSet(g.originNodes())
	var held []int64
	for v, original := range g.origin.numbered {
		if !keep.has(v) {
			continue
		}
		origin.add(original)
		if g.held != nil {
			held = append(held, g.held[v])
		}
	}
	w, err := g.newWriter(origin)
	if err != nil {
		return nil, err
	}
	w.held = held
	number := keep.ranks()
	shrink := func(b *block) {
		b.keep(keep.hasBoth)
		if passes != nil {
			b.keep(passes)
		}
		for i, e := range b.ends {
			b.ends[i] = graph.Edge{From: number.of(e.From), To: number.of(e.To)}
		}
	}
	const ahead = 8
	return w.Graph, g.sweepAhead(ctx, ahead, shrink, w.add)
}

// within returns the graph's nodes that are among some of the packed table's.
func (g *Graph) within(originals set) set {
	nodes := newSet(g.Nodes)
	for v, original := range g.origin.numbered {
		if originals.has(original) {
			nodes.add(v)
		}
	}
	return nodes
}
