// Package densest finds the densest subgraph of an undirected graph: the most weight per vertex.
//
// Exact is the algorithm of Goldberg, "Finding a Maximum Density Subgraph" (1984), with Newton steps for its
// bisection. The source side of a cut at a lower bound holds every optimum, so the graph only shrinks. It takes a
// handful of minimum cuts in practice, each O(n³) at worst.
//
// Greedy is the peel of Charikar, "Greedy Approximation Algorithms for Finding Dense Components in a Graph" (2000).
// The first vertex of the optimum to leave has a degree of at least the optimal density, so the graph then has at
// least half of it. The cost is linear without weights, and O(m log n) with them.
//
// Both first drop the rows outside the core of a lower bound, and only then build a graph.
package densest

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Answer is a subgraph, and a proved upper bound on the density of any subgraph that reaches the lower bound.
type Answer struct {
	// Subgraph may be empty if no subgraph reaches the lower bound.
	Subgraph *graph.Graph
	Bound    *big.Rat
	// Exact tells that Subgraph is the union of all densest subgraphs, or that none reaches the lower bound.
	Exact bool
}

// Exact solves the list. The lower bound, which may be nil, is a density below which the caller has no
// interest. If ctx ends first, the answer is the best one so far.
func Exact(ctx context.Context, l *graph.List, lowerBound *big.Rat) (Answer, error) {
	l, known := prefilter(l, exact.FractionBelow(lowerBound))
	g := flow.Prune(l.Undirected(), peel.Unit(), known)
	best, err := flow.Densest(ctx, g, peel.Unit(), known)
	if err == nil {
		return Answer{best, flow.Density(best, peel.Unit()).Rat(), true}, nil
	}
	return Answer{Subgraph: best, Bound: exact.Int(peel.Run(g, peel.Unit()).Degeneracy())}, nil
}

// Greedy returns the densest suffix of one minimum-degree peel, which has at least half the optimal density.
func Greedy(l *graph.List) Answer {
	// The peel passes through the lower bound's core, which holds the optimum, so it may as well start there.
	l, known := prefilter(l, exact.Zero())
	g := flow.Prune(l.Undirected(), peel.Unit(), known)
	order := peel.Run(g, peel.Unit())
	suffix, _ := order.Densest(g, peel.Unit(), 1, g.Len())
	return Answer{Subgraph: g.Subgraph(suffix), Bound: exact.Int(order.Degeneracy())}
}

// prefilter raises the lower bound by peeling the top-degree subgraph, and drops the rows of vertices below it.
func prefilter(l *graph.List, lowerBound exact.Fraction) (*graph.List, exact.Fraction) {
	const sampleShare = 0.03
	degree := l.UndirectedDegrees()
	sample := peel.AtLeast(l, degree, peel.TopRank(l, degree, sampleShare))
	if sample.Rows() <= l.Rows()/2 {
		g := sample.Undirected()
		_, density := peel.Run(g, peel.Unit()).Densest(g, peel.Unit(), 1, g.Len())
		lowerBound = lowerBound.Max(density)
	}
	return peel.Prune(l, degree, lowerBound.CeilTimes(1), (*graph.List).UndirectedDegrees), lowerBound
}

// Split proves that no subgraph is above some density. It divides every edge of that density's core between its
// two ends so that no vertex holds more than the density.
type Split struct {
	Core *graph.Graph
	// Shares gives, for each arc of Core, the parts that its tail holds. An edge of weight w has w/Unit·Parts.
	Shares      []int64
	Unit, Parts int64
}

// Prove returns the Split of the list at the density weight/vertices. It fails if some subgraph is denser.
func Prove(ctx context.Context, l *graph.List, weight, vertices int64) (Split, error) {
	density := exact.Fraction{Num: weight, Den: vertices}
	split, err := flow.SplitAt(ctx, peel.Core(l, density.CeilTimes(1)), density)
	if err != nil {
		return Split{}, err
	}
	shares := make([]int64, len(split.Core.Heads))
	for arc := range shares {
		shares[arc] = split.Share(uint32(arc))
	}
	return Split{Core: split.Core, Shares: shares, Unit: split.Unit, Parts: split.Parts}, nil
}
