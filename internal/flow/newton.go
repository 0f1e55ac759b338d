package flow

import (
	"context"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/peel"
)

// Density returns the weight of g per cost of its vertices.
func Density(g *graph.Graph, costs exact.Costs) exact.Fraction {
	if g.Len() == 0 {
		return exact.Zero()
	}
	return exact.Fraction{Num: g.Weight(), Den: costs.Source*int64(g.Sources) + costs.Target*int64(g.Len()-g.Sources)}
}

// Prune drops the vertices whose degree is below level times their cost. Removing such a vertex from a
// subgraph of at least that density would raise the density, so no optimum holds one.
func Prune(g *graph.Graph, costs exact.Costs, level exact.Fraction) *graph.Graph {
	return g.Core(max(1, level.CeilTimes(costs.Source)), max(1, level.CeilTimes(costs.Target)))
}

// Densest returns the largest subgraph with the most weight per cost, or an empty graph if that density is
// below level. With an error, it returns the best subgraph it has seen.
func Densest(ctx context.Context, g *graph.Graph, costs exact.Costs, level exact.Fraction) (*graph.Graph, error) {
	if g = Prune(g, costs, level); g.Len() == 0 {
		return g, nil
	}
	order := peel.Run(g, costs)
	suffix, density := order.Densest(g, costs, 1, g.Len())
	level = level.Max(density)
	var best *graph.Graph
	var err error
	if g.Sources == 0 && exact.CompareProducts(order.Degeneracy(), level.Den, level.Num+level.Num/16, 1) <= 0 {
		best, err = tight(ctx, g, costs, level, order.Vertices)
	} else {
		best, err = Newton(ctx, g, costs, level)
	}
	if err != nil && (best == nil || Density(best, costs).Compare(density) < 0) {
		best = g.Subgraph(suffix)
	}
	return best, err
}

// Newton is Densest without the greedy start (Dinkelbach 1967): cut at the best density so far, keep the source
// side, which holds every optimum, and repeat. With an error, it returns the last source side or nil.
func Newton(ctx context.Context, g *graph.Graph, costs exact.Costs, level exact.Fraction) (*graph.Graph, error) {
	var best *graph.Graph
	for {
		network, err := Solve(ctx, Prune(g, costs, level), costs, level)
		if err != nil {
			return best, err
		}
		g = network.SourceSide()
		if !network.Overloaded() {
			return g, nil
		}
		best, level = g, Density(g, costs)
	}
}
