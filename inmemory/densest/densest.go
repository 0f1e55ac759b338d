// Package densest finds the densest subgraph of an undirected graph: the most weight per vertex.
//
// Exact is Goldberg's algorithm (1984) with Newton steps, on the core that a floor leaves. Greedy is
// Charikar's peel (2000). Both prune the raw edge list before they build a graph from it.
package densest

import (
	"context"
	"errors"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/flow"
	"github.com/pithgraph/pith/internal/peel"
)

// Answer is a subgraph, and a proved bound on the density of any subgraph that reaches the floor.
type Answer struct {
	// Subgraph may be empty if no subgraph reaches the floor.
	Subgraph *graph.Graph
	Bound    *big.Rat
	// Exact tells that Subgraph is the union of all densest subgraphs, or that none reaches the floor.
	Exact bool
}

// Exact solves the list. A floor, which may be nil, is a density below which the caller has no interest.
// If ctx ends first, the answer is the best one so far.
func Exact(ctx context.Context, l *graph.List, floor *big.Rat) (Answer, error) {
	level := fraction(floor)
	l, level = prefilter(l, level)
	g := flow.Prune(l.Undirected(), peel.Unit(), level)
	best, err := flow.Densest(ctx, g, peel.Unit(), level)
	if err == nil {
		return Answer{best, flow.Density(best, peel.Unit()).Rat(), true}, nil
	}
	if errors.Is(err, flow.ErrOverflow) {
		return Answer{}, err
	}
	return Answer{Subgraph: best, Bound: exact.Int(peel.Run(g, peel.Unit()).Degeneracy())}, nil
}

// Greedy returns the densest suffix of one minimum-degree peel, which has at least half the optimal density.
func Greedy(l *graph.List) Answer {
	// The peel passes through the floor's core, which holds the optimum, so it may as well start there.
	l, level := prefilter(l, exact.Zero())
	g := flow.Prune(l.Undirected(), peel.Unit(), level)
	order := peel.Run(g, peel.Unit())
	suffix, _ := order.Densest(g, peel.Unit(), 1, g.Len())
	return Answer{Subgraph: g.Subgraph(suffix), Bound: exact.Int(order.Degeneracy())}
}

// fraction rounds a floor down, if it must, to fit in 64 bits.
func fraction(floor *big.Rat) exact.Fraction {
	switch {
	case floor == nil:
		return exact.Zero()
	case floor.Num().IsInt64() && floor.Denom().BitLen() <= 32:
		return exact.Fraction{Num: floor.Num().Int64(), Den: floor.Denom().Int64()}
	}
	return exact.Fraction{Num: exact.Floor(floor), Den: 1}
}

// prefilter raises the floor by peeling the top-degree subgraph, and drops the rows of vertices below it.
func prefilter(l *graph.List, floor exact.Fraction) (*graph.List, exact.Fraction) {
	const sampleShare = 0.03
	degree := l.UndirectedDegrees()
	sample := peel.AtLeast(l, degree, peel.TopRank(l, degree, sampleShare))
	if sample.Rows() <= l.Rows()/2 {
		g := sample.Undirected()
		_, density := peel.Run(g, peel.Unit()).Densest(g, peel.Unit(), 1, g.Len())
		floor = floor.Max(density)
	}
	return peel.Prune(l, degree, floor.CeilTimes(1), (*graph.List).UndirectedDegrees), floor
}

// Split proves that no subgraph is denser than some level. It divides every edge of the level's core between
// its two ends so that no vertex holds more than the level.
type Split struct {
	Core *graph.Graph
	// Shares gives, for each arc of Core, the parts that its tail holds. An edge of weight w has w/Unit·Parts.
	Shares      []int64
	Unit, Parts int64
}

// Prove returns the Split of the list at the density weight/vertices. It fails if some subgraph is denser.
func Prove(ctx context.Context, l *graph.List, weight, vertices int64) (Split, error) {
	level := exact.Fraction{Num: weight, Den: vertices}
	core := flow.Prune(peel.Prune(l, l.UndirectedDegrees(), level.CeilTimes(1), (*graph.List).UndirectedDegrees).Undirected(), peel.Unit(), level)
	network, err := flow.Solve(ctx, core, peel.Unit(), level)
	if err != nil {
		return Split{}, err
	}
	if network.Overloaded() {
		return Split{}, errors.New("a denser subgraph exists")
	}
	split := Split{Core: core}
	split.Shares, split.Unit, split.Parts = network.Shares()
	return split, nil
}
