// Package sequence finds many groups of a graph in memory, each the best once the earlier ones are gone.
//
// It lowers a threshold in stages. At each, flow peeling leaves the few vertices that can still be in a group at the
// threshold, and these fall into pieces. The pieces are solved in parallel. The best of their optima is the next group,
// and only the piece that it came from is peeled and solved again.
//
// Invariant: each connected part of every remaining group at or above the threshold lies within one piece. Every
// subset of such a group touches edges that pay its prices, so the source side of a cut at those prices holds it.
//
// Cost: a few maximum flows on a core for each stage, and a solve of one piece for each group.
package sequence

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/parts"
)

// Problem is what makes a group the best. A value is a density, or a squared score.
type Problem interface {
	// Groups returns the groups that an optimum consists of, in their order.
	Groups(optimum *graph.Graph) []*graph.Graph
	value(g *graph.Graph) *big.Rat
	// lower returns about the value of a share of a value's density.
	lower(value *big.Rat, share float64) *big.Rat
	// build returns an induced subgraph that holds every group worth at least the threshold.
	build(l *graph.List, threshold *big.Rat) *graph.Graph
	// prices returns some cases, neighbours alike. Every group worth the threshold can pay the prices of one.
	prices(g *graph.Graph, threshold *big.Rat, scale int64) [][2]int64
	// solve returns the optimum or, if that is below the threshold, any subgraph.
	solve(ctx context.Context, g *graph.Graph, threshold *big.Rat) (*graph.Graph, error)
}

// Range says which groups are wanted.
type Range struct {
	// From is about the value of the first group, and Least the lowest value of interest.
	From, Least *big.Rat
	Most        int
}

// Find returns the groups in order. If ctx ends first, it returns those so far with the error.
func Find(ctx context.Context, problem Problem, l *graph.List, wanted Range) (groups []*graph.Graph, err error) {
	const firstShare, leastShare = 0.9, 0.7
	// A single edge is worth at least this.
	least := exact.Max(wanted.Least, big.NewRat(1, 2))
	threshold := wanted.From
	for share := firstShare; ; {
		threshold = exact.Max(problem.lower(threshold, share), least)
		s := stage{problem: problem, whole: problem.build(l, threshold), threshold: threshold}
		found, err := s.run(ctx, wanted.Most-len(groups))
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
		l = without(l, found)
	}
}

// without returns the rows that the groups leave. A source leaves as a source, and a target as a target.
func without(l *graph.List, groups []*graph.Graph) *graph.List {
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

// stage finds the groups down to one threshold.
type stage struct {
	problem   Problem
	whole     *graph.Graph
	threshold *big.Rat
	// pieces is in ascending order of value.
	pieces []piece
}

type piece struct {
	graph, optimum *graph.Graph
	value          *big.Rat
}

func (s *stage) run(ctx context.Context, most int) (groups []*graph.Graph, err error) {
	for changed := []*graph.Graph{s.whole}; len(groups) < most; {
		if err := s.add(ctx, changed); err != nil || len(s.pieces) == 0 {
			return groups, err
		}
		best := s.takeBest()
		optimum, err := s.optimumOf(ctx, best)
		if err != nil {
			return groups, err
		}
		groups = append(groups, s.problem.Groups(optimum)...)
		changed = s.remove(optimum, best)
	}
	return groups[:most], nil
}

// add peels some graphs, and solves the pieces that they fall into.
func (s *stage) add(ctx context.Context, graphs []*graph.Graph) error {
	var fresh []piece
	for _, g := range graphs {
		pieces, err := peelApart(ctx, s.problem, g, s.threshold)
		if err != nil {
			return err
		}
		for _, g := range pieces {
			if g.Edges() > 0 {
				fresh = append(fresh, piece{graph: g})
			}
		}
	}
	err := parallel.Each(ctx, parallel.Cores(), len(fresh), func(_, i int) (err error) {
		fresh[i].optimum, err = s.problem.solve(ctx, fresh[i].graph, s.threshold)
		return err
	})
	if err != nil {
		return err
	}
	for _, p := range fresh {
		p.value = s.problem.value(p.optimum)
		if p.value.Cmp(s.threshold) >= 0 {
			s.insert(p)
		}
	}
	return nil
}

// insert puts a piece after its equals, which is cheap where many are equal.
func (s *stage) insert(p piece) {
	at, _ := slices.BinarySearchFunc(s.pieces, p.value, func(other piece, value *big.Rat) int {
		return 2*other.value.Cmp(value) - 1
	})
	s.pieces = slices.Insert(s.pieces, at, p)
}

// takeBest removes and returns all pieces of the highest value.
func (s *stage) takeBest() []piece {
	first := len(s.pieces) - 1
	for first > 0 && s.pieces[first-1].value.Cmp(s.pieces[first].value) == 0 {
		first--
	}
	best := slices.Clone(s.pieces[first:])
	s.pieces = slices.Delete(s.pieces, first, len(s.pieces))
	return best
}

// optimumOf lets the solver choose among pieces of equal value, as it would in the whole graph.
func (s *stage) optimumOf(ctx context.Context, equals []piece) (*graph.Graph, error) {
	if len(equals) == 1 {
		return equals[0].optimum, nil
	}
	var union []uint32
	for _, p := range equals {
		union = append(union, parts.Within(s.whole, p.graph)...)
	}
	return s.problem.solve(ctx, s.whole.Subgraph(union), equals[0].value)
}

// remove puts back the pieces that an optimum doesn't touch, and returns what it leaves of the others.
func (s *stage) remove(optimum *graph.Graph, from []piece) (changed []*graph.Graph) {
	for _, p := range from {
		rest := parts.Without(p.graph, optimum)
		switch rest.Len() {
		case p.graph.Len():
			s.insert(p)
		case 0:
		default:
			changed = append(changed, rest)
		}
	}
	return changed
}
