package proof

import (
	"context"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/verify/check"
)

// ratioCore is the core of an interval, in memory or on disk.
type ratioCore interface {
	edges() int64
	// split visits the source's share of each edge or, if the prices allow no split, only returns why.
	split(ctx context.Context, interval check.Interval, visit func(source, target string, share int64)) (*excess, error)
	close()
}

// excess is the size of a subgraph that weighs more than its prices.
type excess struct{ weight, sources, targets int64 }

type loadedCore struct {
	g  *graph.Graph
	id func(label uint32) string
}

func loadedCores(g *graph.Graph, id func(label uint32) string) func(context.Context, check.Interval) (ratioCore, error) {
	return func(_ context.Context, interval check.Interval) (ratioCore, error) {
		return loadedCore{interval.Core(g), id}, nil
	}
}

func (c loadedCore) edges() int64 { return int64(c.g.Edges()) }
func (loadedCore) close()         {}

func (c loadedCore) split(ctx context.Context, interval check.Interval, visit func(source, target string, share int64)) (*excess, error) {
	g := c.g
	if !interval.Fits(g) {
		return nil, check.ErrTooFine
	}
	prices := make([]int64, g.Len())
	for v := range prices {
		prices[v] = interval.PriceOf(g, v)
	}
	network, err := flow.SolvePriced(ctx, g, prices, interval.Scale)
	if err != nil {
		return nil, err
	}
	if network.Overloaded() {
		above := network.SourceSide()
		return &excess{above.Weight(), int64(above.Sources), int64(above.Len() - above.Sources)}, nil
	}
	names := make([]string, g.Len())
	for v, label := range g.Labels {
		names[v] = c.id(label)
	}
	shares := network.Shares()
	for u := range g.Sources {
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			visit(names[u], names[g.Heads[arc]], shares[arc])
		}
	}
	return nil, nil
}

type sweptCore struct{ g *sweep.Graph }

// sweptCores loads the cores that fit.
func sweptCores(g *sweep.Graph) func(context.Context, check.Interval) (ratioCore, error) {
	return func(ctx context.Context, interval check.Interval) (ratioCore, error) {
		core, err := g.Core(ctx, interval.LeastDegrees())
		if err != nil || !core.Fits() {
			return sweptCore{core}, err
		}
		defer core.Close()
		kernel, err := core.Load(ctx)
		if err != nil {
			return nil, err
		}
		loaded := interval.Core(kernel.List.Bipartite())
		kernel.List.Blocks = nil
		return loadedCore{loaded, kernel.ID}, nil
	}
}

func (c sweptCore) edges() int64 { return c.g.Edges }
func (c sweptCore) close()       { c.g.Close() }

func (c sweptCore) split(ctx context.Context, interval check.Interval, visit func(source, target string, share int64)) (*excess, error) {
	above, err := c.g.Split(ctx, interval.Prices, interval.Scale, func(source, target string, shares [2]int64) { visit(source, target, shares[0]) })
	if above == nil || err != nil {
		return nil, err
	}
	defer above.Close()
	sources, targets := above.Sizes()
	return &excess{above.Weight, sources, targets}, nil
}
