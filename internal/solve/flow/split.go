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
	// Share gives the parts that the tail of an arc holds. An edge of weight w has w/Unit·Parts.
	Share       func(arc uint32) int64
	Unit, Parts int64
}

// SplitAt returns a split in which no vertex holds more than a density. It fails if some subgraph is denser.
func SplitAt(ctx context.Context, g *graph.Graph, density exact.Fraction) (Split, error) {
	if fitsShortAt(g, peel.Unit(), density) {
		return splitAt[int32](ctx, g, density)
	}
	return splitAt[int64](ctx, g, density)
}

func splitAt[S part](ctx context.Context, g *graph.Graph, density exact.Fraction) (Split, error) {
	solved := g
	var order []uint32
	if isEven(g, peel.Unit(), density) {
		order = peel.Run(g, peel.Unit()).Vertices
		solved = renumber(g, order)
	}
	n, err := solve[S](ctx, solved, peel.Unit(), density)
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
	split := Split{Core: g, Unit: n.unit, Parts: n.scale}
	shares := n.share
	if order != nil {
		shares = restoreArcs(g, order, shares)
	}
	split.Share = func(arc uint32) int64 { return int64(shares[arc]) }
	return split, nil
}
