package graph

import "github.com/pithgraph/pith/internal/hugepage"

// Core returns the largest subgraph in which every source has a degree of at least minSource and every other
// vertex one of at least minOther. It takes time linear in the arcs of the vertices that pass at first sight.
func (g *Graph) Core(minSource, minOther int64) *Graph {
	return g.CoreBy(func(v uint32) int64 {
		if int(v) < g.Sources {
			return minSource
		}
		return minOther
	})
}

// CoreBy is Core with a least degree for each vertex.
func (g *Graph) CoreBy(least func(v uint32) int64) *Graph {
	needs := needs(least)
	keep := make([]bool, g.Len())
	for v := range uint32(g.Len()) {
		keep[v] = g.Degree(v) >= needs.of(v)
	}
	kept, arcs := g.sizeOf(keep)
	if kept == g.Len() {
		return g
	}
	if g.Weights != nil {
		peelToCore[int64](g, needs, keep, arcs)
		return g.Induce(keep)
	}
	spare := peelToCore[int32](g, needs, keep, arcs)
	return g.induce(keep, func(v uint32) uint32 { return uint32(int64(spare[v]) + needs.of(v)) })
}

// needs gives the least degrees in a core.
type needs func(v uint32) int64

func (n needs) of(v uint32) int64 { return max(n(v), 0) }

// A corePeel removes the vertices that have less than they need.
type corePeel[Degree int32 | int64] struct {
	g    *Graph
	keep []bool
	// spare is how far each degree is above its need. It is negative for the vertices that aren't kept.
	spare []Degree
	// doomed lists the vertices that aren't kept, but still count for their neighbours.
	doomed []uint32
}

// peelToCore narrows the marked vertices, which have the given number of arcs, to the core. It returns their spare
// degrees.
func peelToCore[Degree int32 | int64](g *Graph, needs needs, keep []bool, arcs int) []Degree {
	p := corePeel[Degree]{g: g, keep: keep, spare: hugepage.Make[Degree](g.Len())}
	// Removing an arc costs a few times as much as counting one, which also runs on all cores.
	const removalCost = 4
	if removalCost*(len(g.Heads)-arcs) < arcs {
		p.startWithAll(needs)
	} else {
		p.startWithKept(needs, arcs)
	}
	// In the order of arrival, which mostly ascends and so follows the memory.
	for next := 0; next < len(p.doomed); next++ {
		p.remove(p.doomed[next])
	}
	return p.spare
}

// startWithAll counts every edge, and dooms the vertices that aren't kept.
func (p *corePeel[Degree]) startWithAll(needs needs) {
	for v := range uint32(p.g.Len()) {
		p.spare[v] = Degree(max(p.g.Degree(v)-needs.of(v), -1))
		if !p.keep[v] {
			p.doomed = append(p.doomed, v)
		}
	}
}

// startWithKept counts only the edges among the kept vertices, and dooms those that have too few.
func (p *corePeel[Degree]) startWithKept(needs needs, arcs int) {
	eachRun(p.keep, arcs, func(first, last uint32) {
		for v := first; v < last; v++ {
			p.spare[v] = Degree(p.g.DegreeWithin(v, p.keep) - needs.of(v))
		}
	})
	for v, spare := range p.spare {
		if !p.keep[v] {
			p.spare[v] = -1
		} else if spare < 0 {
			p.doom(uint32(v))
		}
	}
}

func (p *corePeel[Degree]) doom(v uint32) {
	p.keep[v] = false
	p.doomed = append(p.doomed, v)
}

// remove takes a vertex's edges off its neighbours.
func (p *corePeel[Degree]) remove(v uint32) {
	g, spare := p.g, p.spare
	first := g.Offsets[v]
	for i, u := range g.Neighbors(v) {
		before := spare[u]
		after := before - Degree(g.ArcWeight(first+uint32(i)))
		spare[u] = after
		// The signs differ only as u drops below its need, so this branch is seldom taken.
		if before^after < 0 {
			p.doom(u)
		}
	}
}
