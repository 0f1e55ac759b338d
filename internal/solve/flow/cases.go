// Flow peeling for many cases of prices at once.
//
// Invariant: nothing is lost of a group in which every subset touches edges that pay its prices in some case. Lower
// prices keep more, so a range of cases can be peeled at its lowest prices, and then each half within what is left.
//
// Cost: a few maximum flows, on ever smaller cores.

package flow

import (
	"context"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/parallel"
)

// Cases is a range of the cases of a Peeling.
type Cases struct {
	From, To int
	// Lowest holds their lowest price of a source and of any other vertex.
	Lowest [2]int64
	// WasCut tells that a wider range has been cut.
	WasCut bool
}

// Verdict says what to do with a piece that the degrees have left.
type Verdict int

// The verdicts. Any of them is safe.
const (
	CutIt Verdict = iota
	SkipCut
	KeepWhole
)

// Peeling is one flow peeling.
type Peeling struct {
	// Prices holds the price of a source and of any other vertex in each case. Neighbouring cases should be alike. A
	// weight of 1 pays Scale.
	Prices [][2]int64
	Scale  int64
	// Price returns what a vertex of g must get from its edges to stay in any of some cases.
	Price func(g *graph.Graph, v uint32, cases Cases) int64
	// Pieces, unless nil, divides a core into parts that are peeled in parallel.
	Pieces func(g *graph.Graph, cases Cases) []*graph.Graph
	Judge  func(g *graph.Graph, prices []int64, cases Cases) Verdict
	// Keep takes a subgraph that stays in some cases.
	Keep func(g *graph.Graph, cases Cases)
}

// Run peels g.
func (p *Peeling) Run(ctx context.Context, g *graph.Graph) error {
	return p.narrow(ctx, g, Cases{To: len(p.Prices)})
}

func (p *Peeling) narrow(ctx context.Context, g *graph.Graph, cases Cases) error {
	const widest = 1.6 // the prices of a wider range are too low for a cut to pay
	lowest, spread := priceRange(p.Prices[cases.From:cases.To])
	cases.Lowest = lowest
	core := g.CoreBy(func(v uint32) int64 { return degreeFor(p.Price(g, v, cases), p.Scale) })
	switch {
	case spread > widest || core.Edges() == 0:
		return p.halve(ctx, core, cases)
	case p.Pieces == nil:
		return p.cut(ctx, core, cases)
	}
	pieces := p.Pieces(core, cases)
	return parallel.Each(ctx, parallel.Cores(), len(pieces), func(_, i int) error { return p.cut(ctx, pieces[i], cases) })
}

func (p *Peeling) cut(ctx context.Context, g *graph.Graph, cases Cases) error {
	prices := p.PricesIn(g, cases)
	switch p.Judge(g, prices, cases) {
	case KeepWhole:
		p.Keep(g, cases)
		return nil
	case CutIt:
		side, err := markPriced(ctx, g, prices, p.Scale)
		if err != nil {
			return err
		}
		g = g.Induce(side)
		cases.WasCut = true
	}
	return p.halve(ctx, g, cases)
}

// PricesIn returns the Price of each vertex.
func (p *Peeling) PricesIn(g *graph.Graph, cases Cases) []int64 {
	prices := make([]int64, g.Len())
	for v := range prices {
		prices[v] = p.Price(g, uint32(v), cases)
	}
	return prices
}

func (p *Peeling) halve(ctx context.Context, g *graph.Graph, cases Cases) error {
	if g.Len() == 0 {
		return nil
	}
	if cases.To-cases.From == 1 {
		p.Keep(g, cases)
		return nil
	}
	lower, upper := cases, cases
	lower.To = (cases.From + cases.To) / 2
	upper.From = lower.To
	if err := p.narrow(ctx, g, lower); err != nil {
		return err
	}
	return p.narrow(ctx, g, upper)
}

// priceRange returns the lowest price of each side among some cases, and the largest ratio of a price to that.
func priceRange(cases [][2]int64) (lowest [2]int64, spread float64) {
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
