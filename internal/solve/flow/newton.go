package flow

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Density returns the weight of g per cost of its vertices.
func Density(g *graph.Graph, costs exact.Costs) exact.Fraction {
	if g.Len() == 0 {
		return exact.Zero()
	}
	return exact.Fraction{Num: g.Weight(), Den: costs.Source*int64(g.Sources) + costs.Target*int64(g.Len()-g.Sources)}
}

// Prune drops the vertices whose degree is below the density times their cost. Removing such a vertex from a
// subgraph of at least that density would raise the density, so no optimum holds one.
func Prune(g *graph.Graph, costs exact.Costs, density exact.Fraction) *graph.Graph {
	return g.Core(max(1, density.CeilTimes(costs.Source)), max(1, density.CeilTimes(costs.Target)))
}

// Densest returns the largest subgraph with the most weight per cost, or an empty graph if that density is
// below lowerBound. With an error, it returns the best subgraph it has seen.
func Densest(ctx context.Context, g *graph.Graph, costs exact.Costs, lowerBound exact.Fraction) (*graph.Graph, error) {
	g = Sift(g, costs, lowerBound)
	if g.Len() == 0 {
		return g, nil
	}
	order := peel.Run(g, costs)
	suffix, greedy := order.Densest(g, costs, 1, g.Len())
	lowerBound = lowerBound.Max(greedy)
	if err := ctx.Err(); err != nil {
		return g.Subgraph(suffix), err
	}
	best, err := newtonInOrder(ctx, g, order.Vertices, costs, lowerBound)
	if err == nil {
		return best, nil
	}
	if best == nil || Density(best, costs).Compare(greedy) < 0 {
		best = g.Subgraph(suffix)
	}
	return best, err
}

// newtonInOrder is Newton. If g is undirected and evenly dense, it works on a copy with the vertices in the given order.
func newtonInOrder(ctx context.Context, g *graph.Graph, order []uint32, costs exact.Costs, lowerBound exact.Fraction) (*graph.Graph, error) {
	if g.Sources > 0 || !isEven(g, costs, lowerBound) {
		return Newton(ctx, g, costs, lowerBound)
	}
	best, err := Newton(ctx, renumber(g, order), costs, lowerBound)
	if best == nil {
		return nil, err
	}
	return g.Subgraph(best.Labels), err
}

// isEven reports whether g as a whole nearly reaches a density.
func isEven(g *graph.Graph, costs exact.Costs, density exact.Fraction) bool {
	density.Num -= density.Num / 16
	return Density(g, costs).Compare(density) >= 0
}

// Newton is Densest without the greedy start. It is Dinkelbach's iteration (1967): cut at the best density so far, keep
// the source side, and repeat. With an error, it returns the last source side or nil.
func Newton(ctx context.Context, g *graph.Graph, costs exact.Costs, lowerBound exact.Fraction) (*graph.Graph, error) {
	var best *graph.Graph
	for {
		side, final, err := narrow(ctx, shrink(g, costs, lowerBound), costs, lowerBound)
		if err != nil {
			return cmp.Or(side, best), err
		}
		if final {
			return side, nil
		}
		best = side
		g = side
		lowerBound = bestComponent(side, costs)
	}
}

// shrink is Sift for a graph that has been sifted or cut at a density not far below. If that is evenly dense, another
// screen would find nothing.
func shrink(g *graph.Graph, costs exact.Costs, density exact.Fraction) *graph.Graph {
	if isEven(g, costs, density) {
		return Prune(g, costs, density)
	}
	return Sift(g, costs, density)
}

// narrow makes the cuts that one network can serve. It returns a side that holds every optimum of at least the given
// density. Either that side is denser still, or it is final: the answer. With an error, it is nil or an earlier side.
func narrow(ctx context.Context, g *graph.Graph, costs exact.Costs, density exact.Fraction) (side *graph.Graph, final bool, err error) {
	cuts := raise[int64]
	if fitsShortAt(g, costs, density) {
		cuts = raise[int32]
	}
	// The side is copied only once the network is gone.
	marked, final, err := cuts(ctx, g, costs, density)
	if marked == nil {
		return nil, false, err
	}
	return g.Induce(marked), final, err
}

// raise is narrow for one type of share. It only marks the side.
func raise[S part](ctx context.Context, g *graph.Graph, costs exact.Costs, density exact.Fraction) (side []bool, final bool, err error) {
	n := newNetwork[S](g)
	if err := n.maximize(ctx, costs, density); err != nil {
		return nil, false, err
	}
	for n.pulling {
		side = n.overloadedSide()
		if !slices.Contains(side, true) {
			n.endPulling()
			break
		}
		density = densityWithin(g, side, costs)
		mostlySpent := density.Num < g.Weight()/2
		if mostlySpent || !n.reprice(costs, density) {
			return side, false, nil
		}
		if err := n.moveExcess(ctx); err != nil {
			return side, false, err
		}
	}
	return n.withHeight(false), !n.Overloaded(), nil
}

// densityWithin is Density for the marked vertices.
func densityWithin(g *graph.Graph, marked []bool, costs exact.Costs) (density exact.Fraction) {
	for v := range uint32(g.Len()) {
		if marked[v] {
			density.Num += g.DegreeWithin(v, marked)
			density.Den += costOf(g, v, costs)
		}
	}
	density.Num /= 2
	return density
}

// bestComponent returns the highest density of a connected component.
func bestComponent(g *graph.Graph, costs exact.Costs) exact.Fraction {
	best := exact.Zero()
	for _, component := range g.Components() {
		var density exact.Fraction
		for _, v := range component {
			density.Num += g.Degree(v)
			density.Den += costOf(g, v, costs)
		}
		density.Num /= 2
		best = best.Max(density)
	}
	return best
}
