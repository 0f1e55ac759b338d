package sequence

import (
	"context"
	"math/big"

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

// Groups returns the components of an optimum.
func (u undirectedProblem) Groups(optimum *graph.Graph) []*graph.Graph {
	return components.InOrder(optimum, u.compare)
}

func (undirectedProblem) objective() question.Objective { return question.Objective{} }

func (undirectedProblem) build(l *graph.List, density *big.Rat) *graph.Graph {
	return peel.Core(l, exact.Ceil(density))
}

func (undirectedProblem) few() int { return 0 }

func (undirectedProblem) solve(ctx context.Context, g *graph.Graph, _ *big.Rat) (*graph.Graph, error) {
	return flow.Densest(ctx, g, peel.Unit(), flow.Density(g, peel.Unit()))
}
