package flow

import (
	"context"
	"errors"
	"math"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Split divides each edge of an undirected graph between its ends.
type Split struct {
	Core *graph.Graph
	// Shares gives the parts that the tail of each arc holds. An edge of weight w has w/Unit·Parts.
	Shares      []int64
	Unit, Parts int64
}

// SplitAt returns a split in which no vertex holds more than a density. It fails if some subgraph is denser.
func SplitAt(ctx context.Context, g *graph.Graph, density exact.Fraction) (Split, error) {
	if !isEven(g, peel.Unit(), density) {
		return splitAsNumbered(ctx, g, density)
	}
	order := peel.Run(g, peel.Unit()).Vertices
	split, err := splitAsNumbered(ctx, renumber(g, order), density)
	if err == nil {
		split.Core = g
		split.Shares = restoreArcs(g, order, split.Shares)
	}
	return split, err
}

func splitAsNumbered(ctx context.Context, g *graph.Graph, density exact.Fraction) (Split, error) {
	n, err := solve(ctx, g, peel.Unit(), density)
	if err != nil {
		return Split{}, err
	}
	if n.Overloaded() {
		return Split{}, errors.New("a denser subgraph exists")
	}
	// An edge weighs at most twice the density now, so this is only a guard.
	for _, weight := range g.Weights {
		if exact.CompareProducts(weight/n.unit, n.scale, math.MaxInt64, 1) > 0 {
			return Split{}, errors.New("the weights are too large for the shares of an edge to fit in 64 bits")
		}
	}
	return Split{Core: g, Shares: n.share, Unit: n.unit, Parts: n.scale}, nil
}
