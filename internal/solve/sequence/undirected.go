package sequence

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Undirected is the densest subgraph. Each component of the largest optimum is a group.
type Undirected struct {
	// Compare orders the labels, to break ties.
	Compare func(a, b uint32) int
}

// Groups returns the components of an optimum: the larger first, and among equals the one with the first vertex.
func (u Undirected) Groups(optimum *graph.Graph) []*graph.Graph {
	groups := components.Split(optimum, nil)
	if len(groups) <= 1 {
		return groups
	}
	first := map[*graph.Graph]uint32{}
	for _, component := range groups {
		first[component] = slices.MinFunc(component.Labels, u.Compare)
	}
	slices.SortFunc(groups, func(a, b *graph.Graph) int {
		if a.Len() != b.Len() {
			return b.Len() - a.Len()
		}
		return u.Compare(first[a], first[b])
	})
	return groups
}

func (Undirected) value(g *graph.Graph) *big.Rat { return flow.Density(g, peel.Unit()).Rat() }

func (Undirected) lower(density *big.Rat, share float64) *big.Rat {
	return exact.FromFloat(exact.Float(density) * share)
}

func (Undirected) build(l *graph.List, density *big.Rat) *graph.Graph {
	degree := exact.Ceil(density)
	l = peel.Prune(l, l.UndirectedDegrees(), degree, (*graph.List).UndirectedDegrees)
	return l.Undirected().Core(degree, degree)
}

func (Undirected) prices(_ *graph.Graph, density *big.Rat, scale int64) [][2]int64 {
	price := exact.Floor(exact.Mul(density, exact.Int(scale)))
	return [][2]int64{{price, price}}
}

func (Undirected) few() int { return 0 }

func (Undirected) solve(ctx context.Context, g *graph.Graph, _ *big.Rat) (*graph.Graph, error) {
	return flow.Densest(ctx, g, peel.Unit(), flow.Density(g, peel.Unit()))
}
