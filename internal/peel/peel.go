// Package peel removes vertices in order of smallest degree (Matula and Beck 1983; Charikar 2000).
//
// Every core is a suffix of the order, and the densest suffix has at least half the optimal density.
// The cost is linear without weights and O(m log n) with them.
package peel

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// Order is the record of one peel.
type Order struct {
	// Vertices lists the vertices in the order in which they left.
	Vertices []uint32
	// Degrees gives the degree that each of them had as it left.
	Degrees []int64
}

// Degrees returns the degrees of the vertices from first up to last.
func Degrees(g *graph.Graph, first, last int) []int64 {
	degrees := make([]int64, last-first)
	for i := range degrees {
		degrees[i] = g.Degree(uint32(first + i))
	}
	return degrees
}

// Run always removes the vertex with the smallest degree per cost.
func Run(g *graph.Graph, costs exact.Costs) Order {
	split := uint32(g.Sources)
	sources, others := NewQueue(Degrees(g, 0, g.Sources)), NewQueue(Degrees(g, g.Sources, g.Len()))
	order := Order{make([]uint32, g.Len()), make([]int64, g.Len())}
	for i := range order.Vertices {
		from, base, opposite, shift := others, split, sources, uint32(0)
		switch {
		case split == 0:
			opposite = others
		case others.Len() == 0 || sources.Len() > 0 &&
			exact.CompareProducts(sources.Key(sources.Min()), costs.Target, others.Key(others.Min()), costs.Source) <= 0:
			from, base, opposite, shift = sources, 0, others, split
		}
		v, degree := from.Pop()
		v += base
		order.Vertices[i], order.Degrees[i] = v, degree
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			opposite.Lower(g.Heads[arc]-shift, g.ArcWeight(arc))
		}
	}
	return order
}

// Densest returns the suffix with the most weight per cost among those of minSize to maxSize vertices, and
// that density. The longer suffix wins a tie.
func (o Order) Densest(g *graph.Graph, costs exact.Costs, minSize, maxSize int) ([]uint32, exact.Fraction) {
	n := len(o.Vertices)
	best, start := exact.Zero(), n
	var suffix exact.Fraction
	for i := n - 1; i >= max(0, n-maxSize); i-- {
		suffix.Num += o.Degrees[i]
		if int(o.Vertices[i]) < g.Sources {
			suffix.Den += costs.Source
		} else {
			suffix.Den += costs.Target
		}
		if n-i >= minSize && suffix.Compare(best) >= 0 {
			best, start = suffix, i
		}
	}
	return o.Vertices[start:], best
}

// Degeneracy returns the largest degree at which a vertex left. No subgraph of an undirected graph is denser,
// because the peel charges each edge to the end that leaves first.
func (o Order) Degeneracy() int64 {
	top := int64(0)
	for _, d := range o.Degrees {
		top = max(top, d)
	}
	return top
}

// Unit returns the costs of an undirected graph.
func Unit() exact.Costs { return exact.Costs{Source: 1, Target: 1} }
