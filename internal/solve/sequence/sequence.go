// Package sequence finds many groups of a graph in memory, each the best once the earlier ones are gone.
//
// It lowers a threshold in stages. At each, flow peeling leaves the few vertices that can still be in a group at the
// threshold, and these fall into pieces. The pieces are solved in parallel. The best of their optima is the next group,
// and only the piece that it came from is peeled and solved again. Where many groups share a piece, a stage
// inside the stage takes the upper half of them.
//
// Invariant: each connected part of every remaining group at or above the threshold lies within one piece. Every
// subset of such a group touches edges that pay its prices, so the source side of a cut at those prices holds it.
//
// Cost: a few maximum flows on a core for each stage, and a solve of one piece for each group.
package sequence

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// Problem is what makes a group the best. A value is a density, or a squared score.
type Problem interface {
	// Groups returns the groups that an optimum consists of, in their order.
	Groups(optimum *graph.Graph) []*graph.Graph
	objective() question.Objective
	// build returns a subgraph that holds every group worth at least the threshold, with all its edges.
	build(l *graph.List, threshold *big.Rat) *graph.Graph
	// few is the most groups for which peeling a stage apart costs more than it saves.
	few() int
	// solve returns the optimum or, if that is below the threshold, any subgraph.
	solve(ctx context.Context, g *graph.Graph, threshold *big.Rat) (*graph.Graph, error)
}

// For returns the problem of an objective. Compare orders the labels, to break ties.
func For(o question.Objective, compare func(a, b uint32) int) Problem {
	if o.Sided {
		return directedProblem{o}
	}
	return undirectedProblem{compare}
}

// Range says which groups are wanted.
type Range struct {
	// From is about the value of the first group, and Least the lowest value of interest.
	From, Least *big.Rat
	Most        int
}

// Find returns the groups in order. If ctx ends first, it returns those so far with the error.
func Find(ctx context.Context, problem Problem, l *graph.List, wanted Range) ([]*graph.Graph, error) {
	const slack = 1 << 12
	return find(ctx, problem, l, wanted, slack)
}

func find(ctx context.Context, problem Problem, l *graph.List, wanted Range, slack int) (groups []*graph.Graph, err error) {
	const firstShare, leastShare = 0.9, 0.7
	// A single edge is worth at least this.
	least := exact.Max(wanted.Least, big.NewRat(1, 2))
	threshold := wanted.From
	// runnerUp is the value of a subgraph that the last stage has seen below its threshold. The next group is worth as
	// much, so the threshold needn't fall far below it.
	var runnerUp *big.Rat
	known := new(ratios.Known)
	for share := firstShare; ; {
		threshold = exact.Max(problem.objective().Times(threshold, share), least)
		if runnerUp != nil {
			threshold = exact.Max(threshold, problem.objective().Times(runnerUp, firstShare))
		}
		s := stage{problem: problem, whole: problem.build(l, threshold), threshold: threshold, slack: slack}
		if wanted.Most <= problem.few() {
			known.DropBounds()
			s.known = known
		}
		found, err := s.run(ctx, wanted.Most-len(groups))
		runnerUp = s.runnerUp
		groups = append(groups, found...)
		if err != nil || len(groups) == wanted.Most || threshold.Cmp(least) == 0 {
			return groups, err
		}
		if len(found) == 0 {
			share *= share
			continue
		}
		if 2*len(found) < wanted.Most-len(groups) {
			share *= share
		}
		share = max(share, leastShare)
		l = Without(l, found)
	}
}

// Without returns the rows that the groups leave. A source leaves as a source, and a target as a target.
func Without(l *graph.List, groups []*graph.Graph) *graph.List {
	gone := [2][]bool{make([]bool, l.Vertices), make([]bool, l.Vertices)}
	for _, g := range groups {
		for v, label := range g.Labels {
			if v < g.Sources || g.Sources == 0 {
				gone[0][label] = true
			}
			if v >= g.Sources {
				gone[1][label] = true
			}
		}
	}
	return l.Keep(func(v uint32) bool { return !gone[0][v] }, func(v uint32) bool { return !gone[1][v] })
}
