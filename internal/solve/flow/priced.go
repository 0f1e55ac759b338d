package flow

import (
	"context"
	"math/bits"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/solve/components"
)

// ScaleFor returns a scale for a graph of the given weight: a power of two that never falls as the graph shrinks.
func ScaleFor(weight int64) int64 {
	const finestBits = 10
	return 1 << min(finestBits, max(60-bits.Len64(uint64(weight)), 0))
}

// SolvePriced computes a maximum preflow with a price for each vertex, which may be negative. A weight of 1 is worth
// scale. The caller sees to it that no degree times scale, and no price, reaches 2^62.
func SolvePriced(ctx context.Context, g *graph.Graph, prices []int64, scale int64) (*Network, error) {
	return solvePriced[int64](ctx, g, prices, scale)
}

func solvePriced[S part](ctx context.Context, g *graph.Graph, prices []int64, scale int64) (*network[S], error) {
	n := newNetwork[S](g)
	n.scale = scale
	for v, price := range prices {
		n.excess[v] = -price
	}
	n.start()
	if err := n.moveExcess(ctx); err != nil {
		return nil, err
	}
	n.endPulling()
	return n, nil
}

// OnSourceSide reports whether a vertex is in the largest set that maximises weight minus price. Any other vertex
// holds at most its price, and the whole of its edges to that set.
func (n *network[S]) OnSourceSide(v uint32) bool { return n.height[v] == unreached }

// PrunePriced returns the largest subgraph in which each vertex's degree, times scale, reaches its price. It holds
// the source side of SolvePriced, and takes linear time.
func PrunePriced(g *graph.Graph, prices []int64, scale int64) *graph.Graph {
	return g.CoreBy(func(v uint32) int64 { return degreeFor(prices[v], scale) })
}

// degreeFor returns the least degree that pays a price.
func degreeFor(price, scale int64) int64 { return (max(price, 0) + scale - 1) / scale }

// CutPriced marks the source side of SolvePriced. It prunes first, which is quicker.
func CutPriced(ctx context.Context, g *graph.Graph, prices []int64, scale int64) ([]bool, error) {
	core := PrunePriced(g, prices, scale)
	places := components.Within(g, core)
	inCore, err := markPriced(ctx, core, gather.At(prices, places), scale)
	if err != nil {
		return nil, err
	}
	side := make([]bool, g.Len())
	for v, place := range places {
		side[place] = inCore[v]
	}
	return side, nil
}

// markPriced marks the source side of SolvePriced.
func markPriced(ctx context.Context, g *graph.Graph, prices []int64, scale int64) ([]bool, error) {
	if fitsShort(g, scale) {
		return markSourceSide(solvePriced[int32](ctx, g, prices, scale))
	}
	return markSourceSide(solvePriced[int64](ctx, g, prices, scale))
}

func markSourceSide[S part](n *network[S], err error) ([]bool, error) {
	if err != nil {
		return nil, err
	}
	return n.withHeight(false), nil
}

// CutHolding is CutPriced where every vertex costs the density, less some weight that it holds already. The weights may
// be of any size.
func CutHolding(ctx context.Context, g *graph.Graph, density exact.Fraction, held func(v uint32) int64) ([]bool, error) {
	prices := make([]int64, g.Len())
	for v := range uint32(g.Len()) {
		if _, fits := exact.Product(g.Degree(v)+held(v), density.Den); !fits {
			return cutHoldingScaled(ctx, g, density, held)
		}
		prices[v] = density.Num - held(v)*density.Den
	}
	return CutPriced(ctx, g, prices, density.Den)
}

func cutHoldingScaled(ctx context.Context, g *graph.Graph, density exact.Fraction, held func(v uint32) int64) ([]bool, error) {
	n := newNetwork[int64](g)
	n.scale = density.Den
	price := func(v uint32) exact.Wide {
		return exact.WideProduct(density.Num, 1).Minus(exact.WideProduct(held(v), density.Den))
	}
	return markSourceSide(n, runScaled(ctx, n, price))
}

// Resume is SolvePriced from a split that is nearly good, so that it changes little of it. Shares holds the part of
// each arc's edge that its tail holds, and excess how far each vertex is above its price. The network takes over both.
func Resume(ctx context.Context, g *graph.Graph, shares, excess []int64, scale int64) (*Network, error) {
	n := withSplit(g, shares, excess)
	n.scale = scale
	if n.shouldPull() {
		n.mirror()
	}
	if err := n.moveExcess(ctx); err != nil {
		return nil, err
	}
	n.endPulling()
	return n, nil
}
