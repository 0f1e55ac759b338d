// Package peel removes vertices in order of smallest degree (Matula and Beck 1983; Charikar 2000).
//
// Every core is a suffix of the order, and the densest suffix has at least half the optimal density.
// The cost is linear without weights and O(m log n) with them.
package peel

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/hugepage"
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
	degrees := hugepage.Make[int64](last - first)
	for i := range degrees {
		degrees[i] = g.Degree(uint32(first + i))
	}
	return degrees
}

// LargestDegrees returns the largest degree of a source, and of any other vertex.
func LargestDegrees(g *graph.Graph) (largest [2]int64) {
	for v := range uint32(g.Sources) {
		largest[0] = max(largest[0], g.Degree(v))
	}
	for v := uint32(g.Sources); v < uint32(g.Len()); v++ {
		largest[1] = max(largest[1], g.Degree(v))
	}
	return largest
}

// Run always removes the vertex with the smallest degree per cost.
func Run(g *graph.Graph, costs exact.Costs) Order {
	sources := side{NewQueue(Degrees(g, 0, g.Sources)), 0}
	targets := side{NewQueue(Degrees(g, g.Sources, g.Len())), uint32(g.Sources)}
	order := Order{hugepage.Make[uint32](g.Len()), hugepage.Make[int64](g.Len())}
	for i := range order.Vertices {
		from, opposite := targets, sources
		switch {
		case g.Sources == 0:
			opposite = targets
		case sourceLeavesNext(sources.queue, targets.queue, costs):
			from, opposite = sources, targets
		}
		v, degree := from.queue.Pop()
		v += from.first
		order.Vertices[i], order.Degrees[i] = v, degree
		opposite.lowerNeighbors(g, v)
	}
	return order
}

// side queues the vertices from first on. In an undirected graph, all are on the side of the targets.
type side struct {
	queue *Queue
	first uint32
}

// lowerNeighbors takes the edges of a vertex that has left off the degrees on this side.
func (s side) lowerNeighbors(g *graph.Graph, v uint32) {
	if g.Weights == nil {
		s.queue.decrement(g.Neighbors(v), s.first)
		return
	}
	for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
		s.queue.Lower(g.Heads[arc]-s.first, g.Weights[arc])
	}
}

// sourceLeavesNext reports whether a source has the smallest degree per cost.
func sourceLeavesNext(sources, targets *Queue, costs exact.Costs) bool {
	if sources.Len() == 0 || targets.Len() == 0 {
		return targets.Len() == 0
	}
	return exact.CompareProducts(sources.Key(sources.Min()), costs.Target, targets.Key(targets.Min()), costs.Source) <= 0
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
