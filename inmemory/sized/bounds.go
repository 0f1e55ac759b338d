package sized

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// line says that every set of n vertices weighs at most intercept + slope·n. A cut at the price slope proves
// it: intercept is the most that any set gains over its price.
type line struct{ intercept, slope *big.Rat }

func lineThrough(layer *graph.Graph, slope exact.Fraction) line {
	price := exact.Mul(slope.Rat(), exact.Int(int64(layer.Len())))
	return line{price.Sub(exact.Int(layer.Weight()), price), slope.Rat()}
}

func (l line) weightAt(n int64) *big.Rat {
	return exact.Add(l.intercept, exact.Mul(l.slope, exact.Int(n)))
}

// densityBound uses that the line's density falls with the size, and that weights are whole numbers.
func (l line) densityBound(p Params) *big.Rat {
	n := int64(p.Min)
	bound := big.NewRat(exact.Floor(l.weightAt(n)), n)
	if p.Max > p.Min {
		bound = exact.Max(bound, exact.Quo(l.weightAt(n+1), exact.Int(n+1)))
	}
	return bound
}

// layersAround returns the two nested layers that p.Min falls between, and the line through them. A layer is the
// largest set that maximises weight minus a price per vertex; it is the heaviest set of its size.
func layersAround(ctx context.Context, g *graph.Graph, order peel.Order, p Params) (inner, outer *graph.Graph, l line, err error) {
	layer := func(within *graph.Graph, price exact.Fraction) (*graph.Graph, error) {
		return flow.Cut(ctx, within, peel.Unit(), price)
	}
	// The k-core lies in the layer of price k/2, so that layer is large enough. A price below Outside would
	// not cover the vertices that are gone.
	k := slices.Max(order.Degrees[:g.Len()-p.Min+1])
	price := exact.Fraction{Num: k, Den: 2}.Max(exact.Fraction{Num: p.Outside, Den: 1})
	if outer, err = layer(g, price); err != nil {
		return nil, nil, line{}, err
	}
	if outer.Len() < p.Min {
		return outer, g, lineThrough(outer, price), nil
	}
	inner = g.Subgraph(nil)
	for {
		price = exact.Fraction{Num: outer.Weight() - inner.Weight(), Den: int64(outer.Len() - inner.Len())}
		between, err := layer(outer, price)
		switch {
		case err != nil:
			return nil, nil, line{}, err
		case between.Len() == outer.Len():
			return inner, outer, lineThrough(outer, price), nil
		case between.Len() < p.Min:
			inner = between
		default:
			outer = between
		}
	}
}

// degreeBound bounds the density of the allowed sizes in g. Each of n vertices keeps at most its degree, and at
// most n-1 of the heaviest edges.
func degreeBound(g *graph.Graph, p Params) *big.Rat {
	degrees := peel.Degrees(g, 0, g.Len())
	slices.Sort(degrees)
	slices.Reverse(degrees)
	heaviest := int64(1)
	if len(g.Weights) > 0 {
		heaviest = slices.Max(g.Weights)
	}
	first := p.Min
	if p.Outside > 0 {
		first = 1 // only a part of the subgraph need lie in g
	}
	sums := make([]int64, p.Max+1)
	for i, d := range degrees[:p.Max] {
		sums[i+1] = sums[i] + d
	}
	bound, capped := exact.Zero(), g.Len()
	for n := first; n <= p.Max; n++ {
		limit := exact.Fraction{Num: heaviest, Den: 1}.CeilTimes(int64(n - 1))
		for capped > 0 && degrees[capped-1] <= limit {
			capped--
		}
		at := min(capped, n)
		bound = bound.Max(exact.Fraction{Num: (int64(at)*limit + sums[n] - sums[at]) / 2, Den: int64(n)})
	}
	return bound.Rat()
}
