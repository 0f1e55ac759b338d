package pipelines

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/solve/sequence"
	"github.com/pithgraph/pith/internal/table"
)

// solver is the Solve method of a reduce.Problem.
type solver func(ctx context.Context, g *load.Graph, lower *big.Rat, final bool) (reduce.Solution, error)

// undirected is the densest subgraph as a reduce.Problem. A value is a density.
type undirected struct {
	question.Objective
	solve solver
}

func newUndirected(t task, solve solver) undirected {
	return undirected{Objective: t.objective, solve: solve}
}

// Filter drops degrees below the threshold: without such a vertex, a subgraph at the threshold would be denser. A
// degree equal to it must stay, or the largest optimum could lose a vertex.
func (undirected) Filter(threshold *big.Rat) passes.Sieve {
	return passes.Sieve{Min: [2]int64{exact.Ceil(threshold)}}
}

func (undirected) Threshold(lower *big.Rat) *big.Rat { return lower }
func (undirected) Sampling() passes.Sampling         { return passes.Sampling{} }
func (undirected) Covered(rank *big.Int) *big.Rat    { return new(big.Rat).SetInt(rank) }
func (undirected) NeedsSolver() bool                 { return true }

func (undirected) Raise(threshold *big.Rat, share float64) *big.Rat {
	return raiseCeiling(threshold, share)
}

// raiseCeiling is Raise for a filter that depends only on the threshold's ceiling. It returns the lowest threshold
// with the new ceiling.
func raiseCeiling(threshold *big.Rat, share float64) *big.Rat {
	higher := exact.FromFloat(exact.Float(threshold) * (1 + share))
	whole := max(exact.Ceil(threshold), exact.Floor(higher))
	return exact.Add(exact.Int(whole), big.NewRat(1, 1<<40))
}

func (u undirected) Solve(ctx context.Context, g *load.Graph, lower *big.Rat, final bool) (reduce.Solution, error) {
	return u.solve(ctx, g, lower, final)
}

// Judge gives M-O's running density. A density is half an average degree, so half the largest degree bounds it.
func (undirected) Judge(t *table.Table) reduce.Judgement {
	return reduce.Judgement{Answer: group.OfTable(t), Upper: big.NewRat(t.Sides[0].MaxDegree, 2)}
}

func (undirected) Loads(*table.Table) *reduce.Loads {
	upper := func(_ *table.Table, largest [2]*big.Rat) *big.Rat { return largest[0] }
	return &reduce.Loads{Costs: [2]float64{1, 1}, Upper: upper, AreValues: true}
}

// goldberg solves exactly, by minimum cuts.
func goldberg(ctx context.Context, g *load.Graph, lower *big.Rat, _ bool) (reduce.Solution, error) {
	answer, err := densest.Exact(ctx, g.List, lower)
	if err != nil {
		return reduce.Solution{}, err
	}
	if answer.Exact {
		answer.Subgraph = canonical(g, answer.Subgraph)
	}
	return reduce.Solution{Best: group.Of(g, answer.Subgraph), Upper: answer.Bound, Finished: answer.Exact, Definitive: true, WinsTies: true}, nil
}

// charikar reaches half of the optimum, by one minimum-degree peel.
func charikar(_ context.Context, g *load.Graph, _ *big.Rat, final bool) (reduce.Solution, error) {
	answer := densest.Greedy(g.List)
	return reduce.Solution{Best: group.Of(g, answer.Subgraph), Upper: answer.Bound, Finished: final, WinsTies: true}, nil
}

// canonical returns the largest component of the union of all optima, ties going to the smallest id. Each
// component is an optimum itself.
func canonical(from *load.Graph, union *graph.Graph) *graph.Graph {
	if union.Len() == 0 {
		return union
	}
	return sequence.For(question.Objective{}, from.Compare).Groups(union)[0]
}

// greedy ends with Charikar's peel. That passes through the core at any lower bound, so it may as well start there.
func greedy(t task, rest *reduce.Remainder) (reduce.Outcome, error) {
	search := reduce.New(t.engine, newUndirected(t, charikar), t.options)
	if o, err := reduce.Narrow(search, rest); o.Ended() || err != nil {
		return search.End(o, err)
	}
	return search.End(search.Finish(rest.Reduction.Survivors))
}
