// Core-Exact and DC-Exact, Algorithms 4 and 5 of Ma et al., "Efficient Algorithms for Densest Subgraph Discovery
// on Large Directed Graphs", SIGMOD 2020. Newton steps stand in for the paper's bisection: they reach the same
// optimum in fewer cuts, and in integers.
//
// An optimum of density at least λ and ratio r lies in the [λ/(2√r), λ√r/2]-core (Theorem 5.6), so each cut runs on
// that core alone. The optimum of one ratio also settles the ratios between its own and their mirror image (Lemma
// 5.7), which DC-Exact skips. Each ratio costs a few minimum cuts. Core-Exact solves up to n² ratios, and DC-Exact
// as many at worst but far fewer in practice.

package directed

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// CoreExact starts from CoreApprox and cuts the core of every ratio in turn: up to n² flows.
// Its arguments are those of Exact.
func CoreExact(ctx context.Context, g *graph.Graph, lowerBound *big.Rat) (Answer, error) {
	s := newSearch(g, lowerBound, method{near: middle, probe: oneRatio, workers: parallel.Cores()})
	start := CoreApprox(ctx, g)
	s.offer(start.Subgraph)
	return s.run(ctx, s.whole(g, start.Bound)), nil
}

func oneRatio(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error) {
	ratio := ratios.Point(ratios.Of(costs))
	optimum, err := flow.Newton(ctx, t.g, costs, ratios.PricedThreshold(s.lowerBound(), ratio, costs))
	if optimum != nil {
		s.offer(optimum)
	}
	return verdict{settled: ratio}, err
}

// DCExact solves the middle ratio of a span by flow, and skips the ratios that its optimum dominates.
// Its arguments are those of Exact.
func DCExact(ctx context.Context, g *graph.Graph, lowerBound *big.Rat) (Answer, error) {
	s := newSearch(g, lowerBound, method{near: arithmeticMiddle, probe: byFlow, workers: parallel.Cores()})
	return s.run(ctx, s.whole(g, nil)), nil
}

func arithmeticMiddle(s ratios.Span, _ *big.Rat) ratios.Span {
	step := exact.Quo(new(big.Rat).Sub(s.High, s.Low), exact.Int(20))
	return ratios.Between(exact.Add(s.Low, exact.Mul(step, exact.Int(9))), exact.Add(s.Low, exact.Mul(step, exact.Int(11))))
}

func byFlow(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error) {
	optimum, err := flow.Densest(ctx, t.g, costs, exact.Zero())
	if err != nil {
		s.offer(optimum)
		return verdict{}, err
	}
	return s.solved(optimum, costs), nil
}
