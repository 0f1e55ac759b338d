package sized

import (
	"container/heap"
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// localSearch changes a vertex set one vertex at a time.
type localSearch struct {
	g       *graph.Graph
	members []uint32
	inside  []bool
	// pull is the weight between each vertex and the set.
	pull   []int64
	weight int64
	// outsiders holds every outside vertex that has pull, strongest first, among stale entries.
	outsiders entries
	// unseen is the lowest vertex that may be outside, for when no outsider has any pull.
	unseen uint32
}

type entry struct {
	pull   int64
	vertex uint32
}

type entries []entry

func (e entries) Len() int           { return len(e) }
func (e entries) Less(i, j int) bool { return e[i].pull > e[j].pull }
func (e entries) Swap(i, j int)      { e[i], e[j] = e[j], e[i] }
func (e *entries) Push(x any)        { *e = append(*e, x.(entry)) }
func (e *entries) Pop() any {
	*e = (*e)[:len(*e)-1]
	return nil
}

func newLocalSearch(g *graph.Graph, vertices []uint32) *localSearch {
	s := &localSearch{g: g, members: slices.Clone(vertices), inside: make([]bool, g.Len()), pull: make([]int64, g.Len())}
	for _, v := range vertices {
		s.inside[v] = true
		s.weight += s.pull[v]
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			s.pull[g.Heads[arc]] += g.ArcWeight(arc)
		}
	}
	s.rebuild()
	return s
}

func (s *localSearch) rebuild() {
	s.outsiders = s.outsiders[:0]
	for v, pull := range s.pull {
		if pull > 0 && !s.inside[v] {
			s.outsiders = append(s.outsiders, entry{pull, uint32(v)})
		}
	}
	heap.Init(&s.outsiders)
}

func (s *localSearch) density() exact.Fraction {
	return exact.Fraction{Num: s.weight, Den: int64(len(s.members))}
}

// improve grows the set to an allowed size, then adds, drops and swaps vertices while the density rises.
func (s *localSearch) improve(ctx context.Context, p Params) {
	for len(s.members) < p.Min {
		s.add(s.strongestOutsider())
	}
	// Finding the weakest member scans them all, so the steps are limited to a few passes over the graph.
	for steps := 64 + 16*len(s.g.Heads)/len(s.members); steps > 0 && len(s.members) < s.g.Len() && ctx.Err() == nil; steps-- {
		before, size := s.density(), len(s.members)
		if at := s.weakestMember(size); size > p.Min && (exact.Fraction{Num: s.pull[s.members[at]], Den: 1}).Compare(before) < 0 {
			s.drop(at)
			continue
		}
		s.add(s.strongestOutsider())
		if size < p.Max && s.density().Compare(before) > 0 {
			continue
		}
		if at := s.weakestMember(size); s.pull[s.members[at]] < s.pull[s.members[size]] {
			s.drop(at)
			continue
		}
		s.drop(size)
		return
	}
}

// weakestMember returns the index of the member with the least pull among the first n.
func (s *localSearch) weakestMember(n int) int {
	weakest := 0
	for i, v := range s.members[:n] {
		if s.pull[v] < s.pull[s.members[weakest]] {
			weakest = i
		}
	}
	return weakest
}

func (s *localSearch) strongestOutsider() uint32 {
	for len(s.outsiders) > 0 {
		if top := s.outsiders[0]; !s.inside[top.vertex] && top.pull == s.pull[top.vertex] {
			return top.vertex
		}
		heap.Pop(&s.outsiders)
	}
	for s.inside[s.unseen] {
		s.unseen++
	}
	return s.unseen
}

func (s *localSearch) add(v uint32) {
	s.members = append(s.members, v)
	s.move(v, 1)
}

func (s *localSearch) drop(at int) {
	v, last := s.members[at], len(s.members)-1
	s.members[at] = s.members[last]
	s.members = s.members[:last]
	s.unseen = min(s.unseen, v)
	s.move(v, -1)
	heap.Push(&s.outsiders, entry{s.pull[v], v})
}

func (s *localSearch) move(v uint32, sign int64) {
	s.inside[v] = sign > 0
	s.weight += sign * s.pull[v]
	for arc := s.g.Offsets[v]; arc < s.g.Offsets[v+1]; arc++ {
		u := s.g.Heads[arc]
		s.pull[u] += sign * s.g.ArcWeight(arc)
		if s.pull[u] > 0 && !s.inside[u] {
			heap.Push(&s.outsiders, entry{s.pull[u], u})
		}
	}
	if len(s.outsiders) > 2*s.g.Len() {
		s.rebuild()
	}
}
