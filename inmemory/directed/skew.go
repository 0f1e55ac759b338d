package directed

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// MaxSkew is Exact for a score that keeps stars from winning. With c = |S|/|T| clamped to [1/skew, skew], that is
// 2·weight/(|S|/√c + |T|·√c). The lower bound and the answer's bound are squared scores. A skew of 0 sets no limit.
//
// An optimum whose ratio is clamped is an optimum of the priced density at that end, and any other is found by the
// search between the ends, where the score is the density.
func MaxSkew(ctx context.Context, g *graph.Graph, skew int64, lowerBound *big.Rat) (Answer, error) {
	return newAuto(g, exact.Skew(skew), lowerBound).bestScore(ctx, g), nil
}

func (s *search) bestScore(ctx context.Context, g *graph.Graph) Answer {
	s.seed(ctx, g)
	s.climb(ctx, g)
	inside := s.whole(g, nil)
	if s.skew == 0 {
		return s.run(ctx, inside)
	}
	if !s.solveEnds(ctx, g) {
		s.leave(inside.bound)
		return s.answer()
	}
	low, high := s.skew.Ratios()
	inside.Span = ratios.Between(exact.Max(inside.Low, low), exact.Min(inside.High, high))
	return s.run(ctx, inside)
}

// solveEnds offers the priced optimum at each end of the skew's range that a subgraph can reach. It reports whether
// it has finished before ctx.
func (s *search) solveEnds(ctx context.Context, g *graph.Graph) bool {
	skew := int64(s.skew)
	var ends []exact.Costs
	if int64(g.Sources) >= skew {
		ends = append(ends, exact.Costs{Source: 1, Target: skew})
	}
	if skew > 1 && int64(g.Len()-g.Sources) >= skew {
		ends = append(ends, exact.Costs{Source: skew, Target: 1})
	}
	for _, costs := range ends {
		optimum, err := flow.Densest(ctx, g, costs, ratios.PricedThreshold(s.lowerBound(), ratios.Point(ratios.Of(costs)), costs))
		s.offer(optimum)
		if err != nil {
			return false
		}
	}
	return true
}

// clampedCosts returns the costs of a subgraph's own ratio, or of the nearest one that the skew allows.
func (s *search) clampedCosts(g *graph.Graph) exact.Costs {
	ratio := s.skew.Clamp(big.NewRat(int64(g.Sources), int64(g.Len()-g.Sources)))
	return exact.Costs{Source: ratio.Denom().Int64(), Target: ratio.Num().Int64()}
}
