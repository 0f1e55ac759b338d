package directed

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/product"
)

// Solve is MaxSkew for an edge list. It takes a lower bound from the rows whose degrees have the highest products, and
// builds a graph only of the rows that can reach it.
func Solve(ctx context.Context, l *graph.List, skew int64, lowerBound *big.Rat) (Answer, error) {
	const fewRows, sampleShare = 1 << 18, 0.02
	if l.Rows() < fewRows {
		return MaxSkew(ctx, l.Bipartite(), skew, lowerBound)
	}
	return solvePruned(ctx, l, exact.Skew(skew), lowerBound, sampleShare), nil
}

func solvePruned(ctx context.Context, l *graph.List, skew exact.Skew, lowerBound *big.Rat, sampleShare float64) Answer {
	ranked := product.Rank(l)
	sample := ranked.Top(sampleShare)
	if sample.Rows() > l.Rows()/2 {
		g := l.Bipartite()
		return newAuto(g, skew, lowerBound).bestScore(ctx, g)
	}
	first := greedy(ctx, sample.Bipartite(), skew)
	lowerBound = exact.Max(lowerBound, squaredScore(first, skew))
	g := ranked.Prune(lowerBound).Bipartite()
	s := newAuto(g, skew, lowerBound)
	s.offer(first)
	answer := s.bestScore(ctx, g)
	if !answer.Exact || squaredScore(answer.Subgraph, skew).Cmp(lowerBound) < 0 {
		// Only an optimum is sure to have kept all its edges.
		answer.Subgraph = withAllEdges(l, answer.Subgraph)
		answer.Bound = exact.Max(answer.Bound, squaredScore(answer.Subgraph, skew))
	}
	return answer
}

// greedy returns a good subgraph quickly.
func greedy(ctx context.Context, g *graph.Graph, skew exact.Skew) *graph.Graph {
	s := newAuto(g, skew, nil)
	s.climb(ctx, g)
	return s.best
}

// withAllEdges returns the subgraph of a list that the sources and targets of g induce.
func withAllEdges(l *graph.List, g *graph.Graph) *graph.Graph {
	among := func(labels []uint32) func(v uint32) bool {
		member := make([]bool, l.Vertices)
		for _, v := range labels {
			member[v] = true
		}
		return func(v uint32) bool { return member[v] }
	}
	return l.Keep(among(g.Labels[:g.Sources]), among(g.Labels[g.Sources:])).Bipartite()
}
