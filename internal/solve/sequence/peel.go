package sequence

import (
	"context"
	"math/big"
	"slices"
	"sync"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/flow"
)

// peelApart returns disjoint subgraphs of g. Each connected part of a group worth the threshold lies in one of them.
func peelApart(ctx context.Context, problem Problem, g *graph.Graph, threshold *big.Rat) ([]*graph.Graph, error) {
	if g.Edges() == 0 {
		return nil, nil
	}
	p := &peeling{whole: g, scale: flow.ScaleFor(g.Weight()), sets: components.NewSets(g.Len())}
	if err := p.narrow(ctx, g, problem.prices(g, threshold, p.scale)); err != nil {
		return nil, err
	}
	return p.sets.Subgraphs(g), nil
}

// peeling joins the ends of each edge that survives in some case.
type peeling struct {
	whole *graph.Graph
	scale int64
	mu    sync.Mutex
	sets  components.Sets
}

// narrow peels at the lowest prices of some cases, and then for each half of them within what is left.
func (p *peeling) narrow(ctx context.Context, g *graph.Graph, cases [][2]int64) error {
	const widest = 1.6 // the prices of a wider range are too low for a cut to pay
	lowest, spread := flow.PriceRange(cases)
	g = g.Core(p.degreeFor(lowest[0]), p.degreeFor(lowest[1]))
	if g.Len() == 0 {
		return nil
	}
	if spread > widest {
		return p.halve(ctx, g, cases)
	}
	if g.Sources > 0 {
		g = flow.Screen(g, lowest, p.scale)
	}
	pieces := components.Split(g, nil)
	return parallel.Each(ctx, parallel.Cores(), len(pieces), func(_, i int) error {
		return p.cut(ctx, pieces[i], cases)
	})
}

func (p *peeling) halve(ctx context.Context, g *graph.Graph, cases [][2]int64) error {
	if len(cases) == 1 {
		for _, component := range components.Split(g, nil) {
			p.join(component)
		}
		return nil
	}
	if err := p.narrow(ctx, g, cases[:len(cases)/2]); err != nil {
		return err
	}
	return p.narrow(ctx, g, cases[len(cases)/2:])
}

// cut goes on with a component's source side. One that can pay for a case as a whole would lose little, and stays.
func (p *peeling) cut(ctx context.Context, component *graph.Graph, cases [][2]int64) error {
	paid := float64(component.Weight()) * float64(p.scale)
	sources := float64(component.Sources)
	others := float64(component.Len()) - sources
	if slices.ContainsFunc(cases, func(price [2]int64) bool { return paid >= sources*float64(price[0])+others*float64(price[1]) }) {
		p.join(component)
		return nil
	}
	lowest, _ := flow.PriceRange(cases)
	prices := slices.Repeat(lowest[1:], component.Len())
	for v := range component.Sources {
		prices[v] = lowest[0]
	}
	network, err := flow.SolvePriced(ctx, component, prices, p.scale)
	if err != nil {
		return err
	}
	return p.halve(ctx, network.SourceSide(), cases)
}

// degreeFor returns the least degree that pays a price.
func (p *peeling) degreeFor(price int64) int64 { return max(price-1, 0)/p.scale + 1 }

func (p *peeling) join(component *graph.Graph) {
	vertices := components.Within(p.whole, component)
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, v := range vertices {
		p.sets.Join(vertices[0], v)
	}
}
