// Package cores computes k-cores (Seidman 1983) and the [x,y]-cores of Ma et al., "Efficient Algorithms for
// Densest Subgraph Discovery on Large Directed Graphs", SIGMOD 2020. A single core is Graph.Core.
//
// Cores nest, and a peel by the smallest degree passes through each of them. So one peel gives every core number,
// in linear time without weights and in O(m log n) with them.
package cores

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Level describes one core.
type Level struct {
	// Number is the smallest degree in the core.
	Number           int64
	Vertices, Weight int64
	// Peak is the best density along the peel up to this core. Worst is the lowest ratio of a density to the
	// peak before it: the worst R_k of Andersen and Chellapilla's Lemma 3, over the sizes from this one up.
	Peak, Worst float64
}

// Next returns the core that follows l along a peel. The first one follows the zero value.
func (l Level) Next(number, vertices, weight int64) Level {
	density := float64(weight) / float64(vertices)
	next := Level{number, vertices, weight, max(l.Peak, density), 1}
	if l.Vertices > 0 {
		next.Worst = min(l.Worst, density/next.Peak)
	}
	return next
}

// Decompose returns each vertex's core number, and every distinct core of an undirected graph from the largest to
// the highest. If the graph is what a peel has left of a larger one, from is the last core that it passed;
// otherwise it is the zero value.
func Decompose(g *graph.Graph, from Level) (numbers []int64, profile []Level) {
	if g.Weights != nil {
		return decomposeInOrder(g, from)
	}
	return decomposeByShells(g, from)
}

// decomposeInOrder follows one peel from vertex to vertex.
func decomposeInOrder(g *graph.Graph, from Level) (numbers []int64, profile []Level) {
	order := peel.Run(g, peel.Unit())
	numbers = make([]int64, g.Len())
	core, weight := from, g.Weight()
	for i, v := range order.Vertices {
		before := core.Number
		core = core.Next(max(before, order.Degrees[i]), int64(g.Len()-i), weight)
		if core.Number > before {
			profile = append(profile, core)
		}
		numbers[v] = core.Number
		weight -= order.Degrees[i]
	}
	return numbers, profile
}
