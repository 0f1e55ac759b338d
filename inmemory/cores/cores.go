// Package cores computes k-cores (Seidman 1983) and the [x,y]-cores of Ma et al., "Efficient Algorithms for
// Densest Subgraph Discovery on Large Directed Graphs", SIGMOD 2020. A single core is Graph.Core.
package cores

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/inmemory/internal/peel"
)

// Level describes one core.
type Level struct {
	// Number is the smallest degree in the core.
	Number           int64
	Vertices, Weight int64
}

// Decompose returns each vertex's core number, and every distinct core of an undirected graph from the
// largest to the highest.
func Decompose(g *graph.Graph) (numbers []int64, profile []Level) {
	order := peel.Run(g, peel.Unit())
	numbers = make([]int64, g.Len())
	level := Level{Number: -1, Vertices: int64(g.Len()), Weight: g.Weight()}
	for i, v := range order.Vertices {
		if order.Degrees[i] > level.Number {
			level.Number = order.Degrees[i]
			profile = append(profile, level)
		}
		numbers[v] = level.Number
		level.Vertices--
		level.Weight -= order.Degrees[i]
	}
	return numbers, profile
}
