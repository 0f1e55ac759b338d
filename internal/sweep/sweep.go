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

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/gather"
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

// sweep visits every edge, a block at a time.
func (g *Graph) sweep(ctx context.Context, visit func(b *block) error) (err error) {
	size := min(g.Edges, blockEdges)
	b := &block{ends: make([]graph.Edge, size)}
	if g.table.Weighted {
		b.weights = make([]int64, size)
	}
	progress.Step(ctx)
	for ; b.first < g.Edges && err == nil; b.first += size {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		n := min(size, g.Edges-b.first)
		b.ends = b.ends[:n]
		b.weights = b.weights[:min(int(n), len(b.weights))]
		err = cmp.Or(g.ends.read(b.ends, b.first), g.weights.read(b.weights, b.first))
		if err == nil {
			err = visit(b)
		}
	}
	return err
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
type writer struct {
	*Graph
	pending block
}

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

// add buffers an edge until the next flush.
func (w *writer) add(u, v uint32, weight int64) {
	w.pending.ends = append(w.pending.ends, graph.Edge{From: u, To: v})
	w.Weight += weight
	if w.table.Weighted {
		w.pending.weights = append(w.pending.weights, weight)
	}
}

func (w *writer) flush() error {
	b := &w.pending
	err := cmp.Or(w.ends.write(b.ends, w.Edges), w.weights.write(b.weights, w.Edges))
	w.Edges += int64(len(b.ends))
	b.ends = b.ends[:0]
	b.weights = b.weights[:0]
	return err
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
	return w.Graph, g.sweep(ctx, func(b *block) error {
		for i, e := range b.ends {
			if keep.has(e.From) && keep.has(e.To) && (passes == nil || passes(e)) {
				w.add(number.of(e.From), number.of(e.To), b.weight(i))
			}
		}
		return w.flush()
	})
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
