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
	s := newAuto(g, exact.Skew(skew), lowerBound)
	s.known = ratios.KnownIn(ctx)
	answer := s.bestScore(ctx, g)
	s.known.Best = s.bestRatio()
	return answer, nil
}

func (s *search) bestScore(ctx context.Context, g *graph.Graph) Answer {
	s.seed(ctx, g)
	s.climb(ctx, g)
	if s.skew == 0 {
		return s.run(ctx, s.whole(g, nil))
	}
	inside, err := s.solveEnds(ctx, g)
	if err != nil {
		s.leave(inside.bound)
		return s.answer()
	}
	return s.run(ctx, inside)
}

// solveEnds offers the priced optimum at each end of the skew's range, and returns the ratios that those leave open.
func (s *search) solveEnds(ctx context.Context, g *graph.Graph) (inside task, err error) {
	low, high := s.skew.Ratios()
	if x, y := exact.CoreDegrees(s.lowerBound(), low, high); x+y > 2 {
		g = g.Core(x, y)
	}
	inside = s.whole(g, nil)
	inside.Span = ratios.Between(exact.Max(inside.Low, low), exact.Min(inside.High, high))
	for _, costs := range s.ends(g) {
		optimum, err := flow.Densest(ctx, g, costs, ratios.PricedThreshold(s.lowerBound(), ratios.Point(ratios.Of(costs)), costs))
		s.offer(optimum)
		if err != nil {
			return inside, err
		}
		if optimum.Len() == 0 {
			continue
		}
		// The settled span holds an end, so it leaves one part at most.
		rest := inside.Without(s.solved(optimum, costs).settled)
		inside.Span = ratios.Point(low)
		if len(rest) > 0 {
			inside.Span = rest[0]
		}
	}
	return inside, nil
}

// ends returns the costs at each end of the skew's range that a subgraph can reach.
func (s *search) ends(g *graph.Graph) (ends []exact.Costs) {
	skew := int64(s.skew)
	if int64(g.Sources) >= skew {
		ends = append(ends, exact.Costs{Source: 1, Target: skew})
	}
	if skew > 1 && int64(g.Len()-g.Sources) >= skew {
		ends = append(ends, exact.Costs{Source: skew, Target: 1})
	}
	return ends
}

// clampedCosts returns the costs of a subgraph's own ratio, or of the nearest one that the skew allows.
func (s *search) clampedCosts(g *graph.Graph) exact.Costs {
	return ratios.Costs(s.skew.Clamp(big.NewRat(int64(g.Sources), int64(g.Len()-g.Sources))))
}
