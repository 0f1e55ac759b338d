package directed

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/flow"
	"github.com/pithgraph/pith/internal/peel"
)

// Exact is the fastest exact method here. The lower bound, which may be nil, is a squared density below which the
// caller has no interest. If ctx ends first, the answer is the best one so far.
//
// It asks of each span only whether any subgraph reaches the priced density that the span would need to matter.
// An empty core or one cut usually says no. It solves a guess exactly only when the span is narrow and says yes.
func Exact(ctx context.Context, g *graph.Graph, lowerBound *big.Rat) (Answer, error) {
	return MaxSkew(ctx, g, 0, lowerBound)
}

// climb raises the lower bound with greedy peels: first at the ratio 1, then at the best subgraph's own, within the
// core that it was found in.
func (s *search) climb(ctx context.Context, g *graph.Graph) {
	try := func(costs exact.Costs) {
		if ctx.Err() != nil {
			return
		}
		core := flow.Prune(g, costs, pricedThreshold(s.lowerBound(), point(ratioOf(costs)), costs))
		suffix, _ := peel.Run(core, costs).Densest(core, costs, 1, core.Len())
		found := core.Subgraph(suffix)
		s.offer(found)
		if s.best == found {
			g = core
		}
	}
	try(peel.Unit())
	var last *graph.Graph
	for round := 0; round < 4 && s.best != last && s.best.Len() > 0; round++ {
		last = s.best
		try(s.clampedCosts(last))
	}
}

func decide(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error) {
	const wide, narrow = 1.5, 0.25 // logarithms of high/low
	if t.width() > 2*wide && t.g.Edges() > 64 {
		return verdict{}, nil
	}
	threshold := pricedThreshold(s.lowerBound(), t.span, costs)
	g := flow.Prune(t.g, costs, threshold)
	if g.Len() == 0 {
		return verdict{settled: t.span}, nil
	}
	suffix, density := peel.Run(g, costs).Densest(g, costs, 1, g.Len())
	greedy := g.Subgraph(suffix)
	s.offer(greedy)
	threshold = pricedThreshold(s.lowerBound(), t.span, costs)
	// Halving the span pays only if it can make the core much smaller.
	if density.Compare(threshold) >= 0 && t.width() > narrow && g.Edges() > max(64, 2*greedy.Edges()) {
		return verdict{}, nil
	}
	optimum, err := flow.Newton(ctx, g, costs, threshold.Max(density))
	if err != nil {
		return verdict{}, err
	}
	if optimum.Len() == 0 {
		return verdict{settled: t.span}, nil
	}
	v := s.solved(optimum, costs)
	v.settled = v.settled.union(below(s.lowerBound(), costs, v.priced))
	return v, nil
}

// solved returns the verdict for a guess whose largest priced optimum is known.
func (s *search) solved(optimum *graph.Graph, costs exact.Costs) verdict {
	s.offer(optimum)
	return verdict{mirrored(costs, ratioOf(s.clampedCosts(optimum))), flow.Density(optimum, costs).Rat()}
}
