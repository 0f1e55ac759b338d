package sequence

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// undirectedProblem is the densest subgraph. Each component of the largest optimum is a group.
type undirectedProblem struct {
	// compare orders the labels, to break ties.
	compare func(a, b uint32) int
}

// Groups returns the components of an optimum: the larger first, and among equals the one with the first vertex.
func (u undirectedProblem) Groups(optimum *graph.Graph) []*graph.Graph {
	groups := components.Split(optimum, nil)
	if len(groups) <= 1 {
		return groups
	}
	first := map[*graph.Graph]uint32{}
	for _, component := range groups {
		first[component] = slices.MinFunc(component.Labels, u.compare)
	}
	slices.SortFunc(groups, func(a, b *graph.Graph) int {
		if a.Len() != b.Len() {
			return b.Len() - a.Len()
		}
		return u.compare(first[a], first[b])
	})
	return groups
}

func (undirectedProblem) objective() question.Objective { return question.Objective{} }

func (undirectedProblem) build(l *graph.List, density *big.Rat) *graph.Graph {
	return peel.Core(l, exact.Ceil(density))
}

func (undirectedProblem) few() int { return 0 }

func (undirectedProblem) solve(ctx context.Context, g *graph.Graph, _ *big.Rat) (*graph.Graph, error) {
	return flow.Densest(ctx, g, peel.Unit(), flow.Density(g, peel.Unit()))
}
