package sequence

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/flow"
	"github.com/pithgraph/pith/internal/parts"
)

// peelApart returns disjoint subgraphs of g. Each connected part of a group worth the threshold lies in one of them.
func peelApart(ctx context.Context, problem Problem, g *graph.Graph, threshold *big.Rat) ([]*graph.Graph, error) {
	if g.Edges() == 0 {
		return nil, nil
	}
	p := peeling{whole: g, scale: flow.ScaleFor(g.Weight()), sets: parts.NewSets(g.Len())}
	if err := p.narrow(ctx, g, problem.prices(g, threshold, p.scale)); err != nil {
		return nil, err
	}
	return p.sets.Subgraphs(g), nil
}

// peeling joins the ends of each edge that survives in some case.
type peeling struct {
	whole *graph.Graph
	scale int64
	sets  parts.Sets
}

// narrow peels at the lowest prices of some cases, and then for each half of them within what is left.
func (p peeling) narrow(ctx context.Context, g *graph.Graph, cases [][2]int64) error {
	const widest = 1.6 // the prices of a wider range are too low for a cut to pay
	lowest, spread := flow.PriceRange(cases)
	g = g.Core(p.degreeFor(lowest[0]), p.degreeFor(lowest[1]))
	if g.Len() > 0 && spread <= widest {
		prices := make([]int64, g.Len())
		for v := range prices {
			prices[v] = lowest[1]
			if v < g.Sources {
				prices[v] = lowest[0]
			}
		}
		network, err := flow.SolvePriced(ctx, g, prices, p.scale)
		if err != nil {
			return err
		}
		g = network.SourceSide()
	}
	if g.Len() == 0 || len(cases) == 1 {
		p.join(g)
		return nil
	}
	if err := p.narrow(ctx, g, cases[:len(cases)/2]); err != nil {
		return err
	}
	return p.narrow(ctx, g, cases[len(cases)/2:])
}

// degreeFor returns the least degree that pays a price.
func (p peeling) degreeFor(price int64) int64 { return max(price-1, 0)/p.scale + 1 }

func (p peeling) join(kept *graph.Graph) {
	numbers := parts.Within(p.whole, kept)
	for _, component := range kept.Components() {
		for _, v := range component {
			p.sets.Join(numbers[component[0]], numbers[v])
		}
	}
}
