package directed

import (
	"cmp"
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// Exact is the fastest exact method here. The lower bound, which may be nil, is a squared density below which the
// caller has no interest. If ctx ends first, the answer is the best one so far.
//
// It asks of each span only whether any subgraph reaches the priced density that the span would need to matter.
// An empty core, a screen or one cut usually says no. It solves a guess exactly only when the span is narrow and says yes.
func Exact(ctx context.Context, g *graph.Graph, lowerBound *big.Rat) (Answer, error) {
	return MaxSkew(ctx, g, 0, lowerBound)
}

func newAuto(g *graph.Graph, skew exact.Skew, lowerBound *big.Rat) *search {
	return newSearch(g, lowerBound, method{near: pastMiddle, probe: decide, workers: parallel.Cores(), large: 1 << 21, skew: skew})
}

// climb raises the lower bound with greedy peels: first at the ratio of the latest optimum or at 1, then at the best
// subgraph's own, within the core that it was found in.
func (s *search) climb(ctx context.Context, g *graph.Graph) {
	const mostPeels, alike = 5, 0.1
	ratio := cmp.Or(s.known.Best, exact.Int(1))
	for peels := 0; peels < mostPeels && ctx.Err() == nil; peels++ {
		costs, peeledAt := ratios.Costs(ratio), ratios.Point(ratio)
		core := flow.Sift(g, costs, ratios.PricedThreshold(s.lowerBound(), peeledAt, costs))
		found := peeled(core, costs)
		s.offer(found)
		if s.best == found {
			g = core
		}
		if ratio = s.bestRatio(); peeledAt.Distance(ratio) < alike {
			return
		}
	}
}

// pastMiddle guesses just beyond the middle of a span, as seen from the best subgraph. If that subgraph is at one end, and
// turns out to be the optimum of the guess, its mirror image then lies beyond the other end.
func pastMiddle(s ratios.Span, best *big.Rat) ratios.Span {
	if best.Cmp(s.At(0.5)) < 0 {
		return ratios.Between(s.At(0.501), s.At(0.56))
	}
	return ratios.Between(s.At(0.44), s.At(0.499))
}

func decide(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error) {
	const wide, narrow = 3, 0.25 // logarithms of high/low
	const small = 64
	if t.g.Edges() > small {
		if best := s.bestRatio(); t.Contains(best) && t.Contains(ratios.JustAbove(best)) {
			return verdict{settled: ratios.Point(ratios.JustAbove(best))}, nil
		}
		if t.Width() > wide {
			return verdict{}, nil
		}
	}
	threshold := ratios.PricedThreshold(s.lowerBound(), t.Span, costs)
	g := flow.Sift(t.g, costs, threshold)
	if g.Len() == 0 {
		return verdict{settled: t.Span}, nil
	}
	start := startIn(g, costs, threshold)
	density := flow.Density(start, costs)
	s.offer(start)
	threshold = ratios.PricedThreshold(s.lowerBound(), t.Span, costs)
	// Halving the span pays only if it can make the core much smaller.
	if density.Compare(threshold) >= 0 && t.Width() > narrow && g.Edges() > max(small, 2*start.Edges()) {
		return verdict{}, nil
	}
	optimum, err := flow.Newton(ctx, g, costs, threshold.Max(density))
	if err != nil {
		return verdict{}, err
	}
	if optimum.Len() == 0 {
		return verdict{settled: t.Span}, nil
	}
	v := s.solved(optimum, costs)
	v.settled = v.settled.Union(ratios.Below(s.lowerBound(), costs, v.priced))
	return v, nil
}

// startIn returns a subgraph of a high priced density. If g as a whole nearly reaches the threshold, it is evenly dense,
// and pruning it at its own density finds as much as a whole peel would.
func startIn(g *graph.Graph, costs exact.Costs, threshold exact.Fraction) *graph.Graph {
	const mostRounds = 8
	threshold.Num -= threshold.Num / 10
	if flow.Density(g, costs).Compare(threshold) < 0 {
		return peeled(g, costs)
	}
	for range mostRounds {
		pruned := flow.Prune(g, costs, flow.Density(g, costs))
		if pruned == g {
			break
		}
		g = pruned
	}
	return g
}

// peeled returns the densest stage of a peel.
func peeled(g *graph.Graph, costs exact.Costs) *graph.Graph {
	suffix, _ := peel.Run(g, costs).Densest(g, costs, 1, g.Len())
	return g.Subgraph(suffix)
}

// solved returns the verdict for a guess whose largest priced optimum is known.
func (s *search) solved(optimum *graph.Graph, costs exact.Costs) verdict {
	s.offer(optimum)
	return verdict{ratios.Mirrored(costs, ratios.Of(s.clampedCosts(optimum))), flow.Density(optimum, costs).Rat()}
}
