// Package plex finds a maximum directed (k,l)-plex, after Gao et al., "On Searching Maximum Directed
// (k,l)-Plex": the largest set in which each member links to all but k members and is linked from all but l,
// counting itself. Every subset of a plex is one. The problem is NP-hard.
//
// A vertex's pseudo-degree is min(out + k, in + l). No larger plex can hold it. So with a plex in hand, the
// vertices and links that no larger one can use are removed, and what is left always holds every larger plex.
//
// DPHeuris (Heuristic) alternates greedy plexes with those reductions, in O(m·n²·log n) at worst. DPBB (Exact) goes
// on with a branch and bound around each vertex, which takes time exponential in the size of that neighbourhood.
// decompose.go runs those searches, branch.go is one of them, and bounds.go names the rules that close its branches.
package plex

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Params describes the plex to look for.
type Params struct {
	// K and L are at least 1.
	K, L int
	// Undirected makes every row a link both ways. K and L must then be equal.
	Undirected bool
	// Containing, if not nil, is a vertex of the list that the plex must hold.
	Containing *uint32
	// Floor is a lower bound: the size of a plex that the caller already has. The list need only hold larger ones.
	Floor int
	// Progress, if not nil, is told of each change to the best size or the bound, one call at a time.
	Progress func(best, bound int)
}

// Answer is a plex and a proved upper bound on the size of any other. It may be empty if none beats Params.Floor.
type Answer struct {
	// Members holds vertex numbers of the list, in ascending order.
	Members []uint32
	Bound   int
}

// solver holds the best plex and the graph in which a larger one must lie.
type solver struct {
	Params
	g       *digraph
	members []uint32
	// bound is at least the size of every plex in g.
	bound int
}

// Heuristic is DPHeuris (Algorithm 1): FastHeuris, then StrongHeuris and the reductions in turn.
func Heuristic(ctx context.Context, l *graph.List, p Params) Answer {
	s := start(ctx, l, p, everyStart)
	return s.answer()
}

// Exact is DPBB (Algorithm 4). The same list always gives the same members. If ctx ends first, the answer is the
// best one so far, and its bound is above its size.
func Exact(ctx context.Context, l *graph.List, p Params) Answer {
	s := start(ctx, l, p, fewStarts)
	s.tabuHeuristic(ctx)
	// Above k+l-2 vertices, any two members are within two hops (Lemma 6). At or below it they need not be.
	small := p.K + p.L - 2
	if s.bound > max(s.size(), small) {
		s.searchLocally(ctx, max(s.size(), small))
	}
	if s.size() < s.bound && s.bound <= small {
		s.searchSmall(ctx)
	}
	return s.answer()
}

func (s *solver) size() int { return max(len(s.members), s.Floor) }

func (s *solver) answer() Answer {
	slices.Sort(s.members)
	return Answer{s.members, max(s.bound, s.size())}
}

// offer keeps the given vertices of g if they are the largest plex so far.
func (s *solver) offer(g *digraph, vertices []uint32) bool {
	if len(vertices) <= s.size() {
		return false
	}
	s.members = make([]uint32, len(vertices))
	for i, v := range vertices {
		s.members[i] = g.labels[v]
	}
	return true
}

func (s *solver) report() {
	if s.Progress != nil {
		s.Progress(s.size(), max(s.bound, s.size()))
	}
}

// start runs the heuristics and reductions.
func start(ctx context.Context, l *graph.List, p Params, starts startRule) *solver {
	s := &solver{Params: p}
	s.g = newDigraph(s.prefilter(l), nil, p)
	for improved := true; improved; {
		order, bound := s.fastHeuristic(s.g)
		s.bound = bound
		s.g = s.g.keep(order.above(s.size()))
		improved = s.strongHeuristic(ctx, s.g, starts)
		if !improved {
			s.g = s.g.reduce(ctx, s.size())
			improved = s.strongHeuristic(ctx, s.g, starts)
		}
		s.report()
	}
	_, s.bound = s.fastHeuristic(s.g)
	s.report()
	return s
}

// prefilter takes a first plex from the top-degree rows, and drops the rows of vertices that can't beat it.
func (s *solver) prefilter(l *graph.List) *graph.List {
	const sampleShare = 0.05
	pseudo := func(l *graph.List) []int64 {
		out, in := l.Degrees()
		for v := range out {
			if s.Undirected {
				out[v] += in[v] + int64(s.K)
			} else {
				out[v] = min(out[v]+int64(s.K), in[v]+int64(s.L))
			}
		}
		return out
	}
	rank := pseudo(l)
	if sample := peel.AtLeast(l, rank, peel.TopRank(l, rank, sampleShare)); sample.Rows() <= l.Rows()/2 {
		s.fastHeuristic(newDigraph(sample, nil, s.Params))
	}
	if s.size() < min(s.K, s.L) {
		return l // until then, even a vertex that loses all its rows could be a member
	}
	return peel.Prune(l, rank, int64(s.size()+1), pseudo)
}
