// CP-Exact and CP-Approx, from Ma et al., "A Convex-Programming Approach for Efficient Directed Densest Subgraph
// Discovery", SIGMOD 2022: Frank-Wolfe steps on the dual program of each guessed ratio.
//
// However the edges are split between their ends, the largest load per cost is an upper bound on the priced
// density, and the vertices of the highest loads give a lower bound. The steps bring the two together, at O(m) each.
// CP-Approx stops when they are close, and needs O(log n/ε) ratios. CP-Exact ends each ratio with a minimum cut of a
// small subgraph, and needs up to n² ratios but far fewer in practice.
//
// The paper's Algorithm 1 is in frankwolfe.go, and its Algorithm 2, the division of the ratios, is in search.go. Here
// byLoads is Algorithm 3, and byStableSubgraph is Algorithms 5 and 4.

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

// CPExact runs Frank-Wolfe until its heaviest vertices form a stable subgraph, which must hold the optimum of the
// guess, and then applies the max-flow test to that subgraph alone. Its arguments are those of Exact.
func CPExact(ctx context.Context, g *graph.Graph, lowerBound *big.Rat) (Answer, error) {
	s := newSearch(g, lowerBound, method{near: middle, probe: byStableSubgraph, workers: parallel.Cores()})
	return s.run(ctx, s.whole(g, nil)), nil
}

func byStableSubgraph(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error) {
	const firstSteps, lastSteps = 8, 64
	f := newFrankWolfe(t.g, costs)
	stable, best := t.g, exact.Zero()
	for steps := firstSteps; stable == t.g && steps <= lastSteps && ctx.Err() == nil; steps *= 2 {
		f.iterate(steps)
		order, length, density := f.extract()
		s.offer(t.g.Subgraph(order[:length]))
		best = best.Max(density)
		for _, margin := range []float64{0, 0.02, 0.1} {
			for margin > 0 && length < len(order) && f.load[order[length]] > (1-margin)*exact.Float(best.Rat()) {
				length++
			}
			// Lemma 5.10: outer vertices add less than the optimal density, so no optimum holds any.
			if f.heaviestOutside(order[:length]).Cmp(best.Rat()) < 0 {
				stable, steps = t.g.Subgraph(order[:length]), lastSteps
				break
			}
		}
	}
	// The first cut is the paper's test (Algorithm 4). If it fails, its source side is the next candidate.
	optimum, err := flow.Newton(ctx, stable, costs, best)
	if err != nil {
		return verdict{}, err
	}
	return s.solved(optimum, costs), nil
}

// CPApprox returns a subgraph whose density is within a factor 1+epsilon of the optimum. The largest load of a
// guess bounds the ratios around it (Corollaries 5.6 and 5.7). If ctx ends first, it returns the best so far.
func CPApprox(ctx context.Context, g *graph.Graph, epsilon float64) (Answer, error) {
	factor := exact.Add(exact.Int(1), exact.FromFloat(epsilon))
	probe := func(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error) {
		return byLoads(ctx, s, t, costs, factor)
	}
	s := newSearch(g, nil, method{near: middle, probe: probe, workers: 1})
	answer := s.run(ctx, s.whole(g, nil))
	answer.Exact = false
	return answer, nil
}

func byLoads(ctx context.Context, s *search, t task, costs exact.Costs, factor *big.Rat) (verdict, error) {
	const firstSteps, lastSteps = 8, 512
	f := newFrankWolfe(t.g, costs)
	for steps := firstSteps; steps <= lastSteps; steps *= 2 {
		if err := ctx.Err(); err != nil {
			return verdict{}, err
		}
		f.iterate(steps)
		order, length, density := f.extract()
		s.offer(t.g.Subgraph(order[:length]))
		load := f.heaviestOutside(nil)
		settled := ratios.Below(exact.Mul(s.lowerBound(), factor, factor), costs, load)
		covered := ratios.Between(exact.Max(t.Low, settled.Low), exact.Min(t.High, settled.High))
		gap := exact.Quo(load, density.Rat())
		coversAll := covered.Low.Cmp(t.Low) == 0 && covered.High.Cmp(t.High) == 0
		if coversAll || exact.Mul(gap, gap).Cmp(factor) <= 0 {
			s.leave(ratios.BoundOn(covered, costs, load))
			return verdict{settled, load}, nil
		}
	}
	return byFlow(ctx, s, t, costs) // a tiny epsilon needs more steps than a cut costs
}
