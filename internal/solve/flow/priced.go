package flow

import (
	"context"
	"math/bits"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// ScaleFor returns a scale for a graph of the given weight: a power of two that never falls as the graph shrinks.
func ScaleFor(weight int64) int64 {
	const finestBits = 10
	return 1 << min(finestBits, max(60-bits.Len64(uint64(weight)), 0))
}

// PriceRange returns the lowest price of each side among some cases, and the largest ratio of a price to that.
func PriceRange(cases [][2]int64) (lowest [2]int64, spread float64) {
	lowest = cases[0]
	highest := lowest
	for _, price := range cases {
		for side := range price {
			lowest[side] = min(lowest[side], price[side])
			highest[side] = max(highest[side], price[side])
		}
	}
	for side := range lowest {
		spread = max(spread, (float64(highest[side])+1)/(float64(lowest[side])+1))
	}
	return lowest, spread
}

// SolvePriced computes a maximum preflow with a price for each vertex, which may be negative. A weight of 1 is worth
// scale. The caller sees to it that no degree times scale, and no price, reaches 2^62.
func SolvePriced(ctx context.Context, g *graph.Graph, prices []int64, scale int64) (*Network, error) {
	n := newNetwork(g)
	n.unit = 1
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
func (n *Network) OnSourceSide(v uint32) bool { return n.height[v] == unreached }

// PrunePriced returns the largest subgraph in which each vertex's degree, times scale, reaches its price. It holds
// the source side of SolvePriced, and takes linear time.
func PrunePriced(g *graph.Graph, prices []int64, scale int64) *graph.Graph {
	return g.Induce(payers(g, prices, scale))
}

// CutPriced marks the source side of SolvePriced. It prunes first, which is quicker.
func CutPriced(ctx context.Context, g *graph.Graph, prices []int64, scale int64) ([]bool, error) {
	side := payers(g, prices, scale)
	core := g.Induce(side)
	corePrices := make([]int64, 0, core.Len())
	for v, pays := range side {
		if pays {
			corePrices = append(corePrices, prices[v])
		}
	}
	network, err := SolvePriced(ctx, core, corePrices, scale)
	if err != nil {
		return nil, err
	}
	next := uint32(0)
	for v, pays := range side {
		if pays {
			side[v] = network.OnSourceSide(next)
			next++
		}
	}
	return side, nil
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
	n := newNetwork(g)
	n.unit = 1
	n.scale = density.Den
	price := func(v uint32) exact.Wide {
		return exact.WideProduct(density.Num, 1).Minus(exact.WideProduct(held(v), density.Den))
	}
	if err := n.runScaled(ctx, price); err != nil {
		return nil, err
	}
	side := make([]bool, g.Len())
	for v := range side {
		side[v] = n.OnSourceSide(uint32(v))
	}
	return side, nil
}

// payers marks the vertices of PrunePriced.
func payers(g *graph.Graph, prices []int64, scale int64) []bool {
	keep := make([]bool, g.Len())
	for v := range keep {
		keep[v] = g.Degree(uint32(v))*scale >= prices[v]
	}
	spare := make([]int64, g.Len())
	var doomed []uint32
	for v := range uint32(g.Len()) {
		if !keep[v] {
			continue
		}
		spare[v] = g.DegreeWithin(v, keep)*scale - prices[v]
		if spare[v] < 0 {
			doomed = append(doomed, v)
		}
	}
	for _, v := range doomed {
		keep[v] = false
	}
	for len(doomed) > 0 {
		v := doomed[len(doomed)-1]
		doomed = doomed[:len(doomed)-1]
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			if !keep[u] {
				continue
			}
			spare[u] -= g.ArcWeight(arc) * scale
			if spare[u] < 0 {
				keep[u] = false
				doomed = append(doomed, u)
			}
		}
	}
	return keep
}
