package sequence

import (
	"context"
	"math/big"
	"sync"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/disjoint"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// peelApart returns disjoint subgraphs of g. Each connected part of a group worth the threshold lies in one of them.
func peelApart(ctx context.Context, o question.Objective, g *graph.Graph, threshold *big.Rat) ([]*graph.Graph, error) {
	const widest, mostCases = 1.4, 128
	if g.Edges() == 0 {
		return nil, nil
	}
	p := &peeling{whole: g, sets: disjoint.New(g.Len())}
	p.Peeling = flow.Peeling{Scale: flow.ScaleFor(g.Weight()), Price: price, Pieces: p.pieces, Judge: p.judge, Keep: p.join}
	sizes := [2]int64{int64(g.Sources), int64(g.Len() - g.Sources)}
	for _, ratios := range o.Cut(o.PossibleRatios(threshold, sizes, peel.LargestDegrees(g)), widest, mostCases) {
		p.Prices = append(p.Prices, o.Prices(threshold, ratios, p.Scale))
	}
	if err := p.Run(ctx, g); err != nil {
		return nil, err
	}
	return components.Subgraphs(g, p.sets), nil
}

// peeling joins the ends of each edge that survives in some case.
type peeling struct {
	flow.Peeling
	whole *graph.Graph
	mu    sync.Mutex
	sets  disjoint.Sets
}

// price is at least 1, so that a vertex without an edge goes.
func price(g *graph.Graph, v uint32, cases flow.Cases) int64 {
	if int(v) < g.Sources {
		return max(cases.Lowest[0], 1)
	}
	return max(cases.Lowest[1], 1)
}

func (p *peeling) pieces(g *graph.Graph, cases flow.Cases) []*graph.Graph {
	if g.Sources > 0 {
		g = flow.Screen(g, cases.Lowest, p.Scale)
	}
	return components.Split(g, nil)
}

// judge keeps a component that can pay for a case as a whole, since a cut would take little of it.
func (p *peeling) judge(component *graph.Graph, _ []int64, cases flow.Cases) flow.Verdict {
	paid := float64(component.Weight()) * float64(p.Scale)
	sources := float64(component.Sources)
	others := float64(component.Len()) - sources
	for _, price := range p.Prices[cases.From:cases.To] {
		if paid >= sources*float64(price[0])+others*float64(price[1]) {
			return flow.KeepWhole
		}
	}
	return flow.CutIt
}

func (p *peeling) join(g *graph.Graph, _ flow.Cases) {
	vertices := components.Within(p.whole, g)
	pieces := g.Components()
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, piece := range pieces {
		for _, v := range piece {
			p.sets.Join(vertices[piece[0]], vertices[v])
		}
	}
}
