// One exact directed optimum: the divide and conquer of Ma et al. (SIGMOD 2020, Algorithm 5) on the ratio |S|/|T|, as
// in package directed, with cores and priced optima that stay on disk.
//
// Invariant: each open span comes with a graph that holds every optimum with a ratio in it. A guess settles the ratios
// up to its own optimum's and their mirror image, and those at which its priced density is too low.
//
// Cost: a few sweeps for each span whose core fits, and a priced optimum for each guess. Those are a handful.

package sweep

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// searchRatios offers the best subgraph of g, if that reaches the lower bound.
func (s *Search) searchRatios(ctx context.Context, g *Graph) error {
	possible, err := g.possibleRatios(ctx, s.objective, s.lower())
	if err != nil {
		return err
	}
	if err := s.searchSpan(ctx, g, ratios.Between(possible.Low, possible.High)); err != nil || s.objective.Skew == 0 {
		return err
	}
	// An optimum whose ratio is clamped is a priced optimum of that end.
	skew := int64(s.objective.Skew)
	for _, costs := range []exact.Costs{{Source: 1, Target: skew}, {Source: skew, Target: 1}} {
		if _, err := s.guess(ctx, g, ratios.Point(ratios.Of(costs)), costs); err != nil {
			return err
		}
	}
	return nil
}

func (s *Search) searchSpan(ctx context.Context, g *Graph, span ratios.Span) error {
	const widest = 0.7 // the logarithm of high/low
	if span.Empty() {
		return nil
	}
	core, err := g.Prune(ctx, Rule{Min: s.objective.Degrees(s.lower(), question.Ratios(span))})
	if err != nil {
		return err
	}
	defer core.Close()
	if core.Fits() {
		_, _, err := s.solveFirst(ctx, core)
		return err
	}
	settled := ratios.Point(ratios.JustAbove(span.At(0.5)))
	if span.Width() <= widest {
		sources, targets := core.Sizes()
		costs, found := span.Guess(ratios.Between(span.At(0.45), span.At(0.55)), int(sources), int(targets))
		if !found {
			return nil
		}
		settled, err = s.guess(ctx, core, span, costs)
		if err != nil {
			return err
		}
	}
	rest := []ratios.Span{ratios.Between(span.Low, exact.Min(span.High, settled.Low)), ratios.Between(exact.Max(span.Low, settled.High), span.High)}
	if best := s.best; best.sources > 0 && big.NewRat(best.sources, best.others).Cmp(settled.High) > 0 {
		slices.Reverse(rest)
	}
	if err := s.searchSpan(ctx, core, rest[0]); err != nil {
		return err
	}
	return s.searchSpan(ctx, core, rest[1])
}

// guess offers the priced optimum of some costs within a span, and returns the closed span that needs no more search.
func (s *Search) guess(ctx context.Context, g *Graph, span ratios.Span, costs exact.Costs) (ratios.Span, error) {
	optimum, err := g.densest(ctx, costs, ratios.PricedThreshold(s.lower(), span, costs), s.offerGraph)
	if err != nil {
		return span, err
	}
	defer optimum.Close()
	if optimum.Edges == 0 {
		return span, nil
	}
	s.offerGraph(optimum)
	own := s.objective.Skew.Clamp(big.NewRat(optimum.Sizes()))
	return ratios.Mirrored(costs, own).Union(ratios.Below(s.lower(), costs, optimum.density(costs).Rat())), nil
}
