// Package sized finds dense subgraphs of a bounded size, after Andersen and Chellapilla, "Finding Dense Subgraphs
// with Size Bounds" (2009).
//
// The problems are NP-hard. Every answer is a real subgraph of an allowed size, and comes with a proved upper bound.
//
// FindLargeDenseSubgraph peels by the smallest degree, and keeps the densest suffix of at least k vertices. The peel
// passes through every core, and the core of degree 2λ/3 holds a third of the weight of an optimum of density λ. So
// either that core or the last k vertices reach λ/3 (Theorem 1). It costs one peel: linear time without weights.
// The bounds and the other candidates add a few minimum cuts and peels.
package sized

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Params describes the allowed sizes, and what lies outside the graph if it is the remainder of a larger one.
type Params struct {
	// Min and Max bound the number of vertices. Min is at least 1 and at most the size of the graph.
	Min, Max int
	// Outside is the most weight that a vertex outside the graph can add to a subgraph: the largest degree at
	// which one was peeled away. Zero means that the graph is whole.
	Outside int64
	// PeelOnly asks for the paper's peel order alone.
	PeelOnly bool
}

// Answer is a subgraph of an allowed size.
type Answer struct {
	Subgraph *graph.Graph
	// Bound is at least the density of every subgraph of an allowed size.
	Bound *big.Rat
}

// Solve tries the paper's peel order, the nested dense layers and, for an exact size, the union-then-trim
// construction, and improves each by local swaps. Without an upper limit on the size, the peel alone reaches a
// third of the optimum (FindLargeDenseSubgraph, Theorem 1). If ctx ends, Solve returns what it has.
func Solve(ctx context.Context, g *graph.Graph, p Params) (Answer, error) {
	order := peel.Run(g, peel.Unit())
	size := min(p.Max, g.Len())
	suffix := findLargeDenseSubgraph(g, order, p)
	bound := exact.Int(max(order.Degeneracy(), p.Outside))
	if p.Max <= g.Len() {
		bound = exact.Min(bound, exact.Max(degreeBound(g, p), exact.Int(p.Outside)))
	}
	if p.PeelOnly {
		return Answer{g.Subgraph(suffix), bound}, nil
	}
	best := candidate{g: g, density: exact.Zero(), p: p}
	best.try(ctx, suffix)
	if p.Max <= g.Len() && len(suffix) < size {
		best.try(ctx, order.Vertices[g.Len()-size:])
	}
	inner, outer, line, err := layersAround(ctx, g, order, p)
	if err == nil {
		bound = exact.Min(bound, line.densityBound(p))
		best.try(ctx, positions(g, inner))
		best.tryPeeling(ctx, outer)
	}
	if p.Max <= g.Len() && best.density.Rat().Cmp(bound) < 0 {
		best.tryNeighborhoods(ctx, order)
		best.tryPeeling(ctx, unionOfDense(ctx, g, order, size))
	}
	return Answer{g.Subgraph(best.vertices), bound}, nil
}

// findLargeDenseSubgraph returns the densest suffix of the peel that has an allowed size.
func findLargeDenseSubgraph(g *graph.Graph, order peel.Order, p Params) []uint32 {
	suffix, _ := order.Densest(g, peel.Unit(), p.Min, min(p.Max, g.Len()))
	return suffix
}

// candidate holds the best allowed vertex set so far.
type candidate struct {
	g        *graph.Graph
	p        Params
	vertices []uint32
	density  exact.Fraction
}

// try grows a set that is too small, improves it, and keeps it if it is the best.
func (c *candidate) try(ctx context.Context, vertices []uint32) {
	if len(vertices) == 0 {
		return
	}
	set := newLocalSearch(c.g, vertices)
	set.improve(ctx, c.p)
	if set.density().Compare(c.density) > 0 || c.vertices == nil {
		c.vertices, c.density = set.members, set.density()
	}
}

// tryPeeling trims a subgraph greedily to its best allowed size.
func (c *candidate) tryPeeling(ctx context.Context, sub *graph.Graph) {
	suffix, _ := peel.Run(sub, peel.Unit()).Densest(sub, peel.Unit(), min(c.p.Min, sub.Len()), c.p.Max)
	c.try(ctx, positions(c.g, sub.Subgraph(suffix)))
}

// tryNeighborhoods peels the later neighbours of the vertices that left at the highest degrees. Small tight
// groups hide there, inside larger and looser cores.
func (c *candidate) tryNeighborhoods(ctx context.Context, order peel.Order) {
	const seeds = 32
	negated := make([]int64, len(order.Degrees))
	top := order.Degeneracy()
	later := make([]int, c.g.Len())
	for i, d := range order.Degrees {
		negated[i], later[order.Vertices[i]] = top-d, i
	}
	queue := peel.NewQueue(negated)
	for i := 0; i < seeds && queue.Len() > 0 && ctx.Err() == nil; i++ {
		at, _ := queue.Pop()
		around := []uint32{order.Vertices[at]}
		for _, u := range c.g.Neighbors(around[0]) {
			if later[u] > int(at) {
				around = append(around, u)
			}
		}
		if len(around) >= c.p.Min/2 {
			c.tryPeeling(ctx, c.g.Subgraph(around))
		}
	}
}

// positions returns the numbers in g of the vertices of one of its subgraphs.
func positions(g, sub *graph.Graph) []uint32 {
	vertices := make([]uint32, 0, sub.Len())
	for v, label := range g.Labels {
		if len(vertices) < sub.Len() && sub.Labels[len(vertices)] == label {
			vertices = append(vertices, uint32(v))
		}
	}
	return vertices
}
