// Package graph holds the edge list and the compressed sparse row graph that all in-memory solvers share.
package graph

import "github.com/pithgraph/pith/internal/parallel"

// Graph stores every edge as two arcs, and each vertex's arcs in ascending order of their heads.
// It is never changed once built, so subgraphs and goroutines may share it.
type Graph struct {
	// Offsets[v] and Offsets[v+1] delimit the arcs of v.
	Offsets []uint32
	Heads   []uint32
	// Weights is nil when every edge weighs 1.
	Weights []int64
	// Labels gives each vertex's number in the List. It ascends within each side, and subgraphs keep it.
	Labels []uint32
	// Sources is the number of leading vertices that are sources; the rest are targets. It is 0 in an
	// undirected graph.
	Sources int
}

// Len returns the number of vertices.
func (g *Graph) Len() int { return len(g.Labels) }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.Heads) / 2 }

// Neighbors returns the heads of the arcs of v.
func (g *Graph) Neighbors(v uint32) []uint32 { return g.Heads[g.Offsets[v]:g.Offsets[v+1]] }

// ArcWeight returns the weight of an arc.
func (g *Graph) ArcWeight(arc uint32) int64 {
	if g.Weights == nil {
		return 1
	}
	return g.Weights[arc]
}

// Degree returns the weight of the edges at v.
func (g *Graph) Degree(v uint32) int64 { return g.weightOf(g.Offsets[v], g.Offsets[v+1]) }

// Weight returns the weight of all edges.
func (g *Graph) Weight() int64 { return g.weightOf(0, uint32(len(g.Heads))) / 2 }

func (g *Graph) weightOf(from, to uint32) int64 {
	if g.Weights == nil {
		return int64(to - from)
	}
	sum := int64(0)
	for _, w := range g.Weights[from:to] {
		sum += w
	}
	return sum
}

// Induce returns the subgraph on the marked vertices, in the same order.
func (g *Graph) Induce(keep []bool) *Graph {
	return g.induce(keep, func(v uint32) uint32 { return countKept(g.Neighbors(v), keep) })
}

// induce is Induce, given the number of arcs that each marked vertex keeps.
func (g *Graph) induce(keep []bool, arcsOf func(v uint32) uint32) *Graph {
	const dropped = ^uint32(0)
	number := make([]uint32, g.Len())
	n := uint32(0)
	sources, scanned := 0, 0
	for v, kept := range keep {
		number[v] = dropped
		if kept {
			number[v] = n
			n++
			scanned += int(g.Offsets[v+1] - g.Offsets[v])
			if v < g.Sources {
				sources++
			}
		}
	}
	if int(n) == g.Len() {
		return g
	}
	sub := &Graph{Offsets: make([]uint32, n+1), Labels: make([]uint32, n), Sources: sources}
	g.eachKept(keep, scanned, func(v uint32) {
		sub.Labels[number[v]] = g.Labels[v]
		sub.Offsets[number[v]+1] = arcsOf(v)
	})
	for v := range n {
		sub.Offsets[v+1] += sub.Offsets[v]
	}
	sub.Heads = make([]uint32, sub.Offsets[n])
	if g.Weights != nil {
		sub.Weights = make([]int64, sub.Offsets[n])
	}
	g.eachKept(keep, scanned, func(v uint32) {
		at := sub.Offsets[number[v]]
		copyKept(sub.Neighbors(number[v]), g.Neighbors(v), number)
		for arc := g.Offsets[v]; g.Weights != nil && arc < g.Offsets[v+1]; arc++ {
			if keep[g.Heads[arc]] {
				sub.Weights[at] = g.Weights[arc]
				at++
			}
		}
	})
	return sub
}

// copyKept fills kept with the new numbers of the heads that have one. The others have their top bit set.
func copyKept(kept, heads, number []uint32) {
	at := uint(0)
	for _, u := range heads {
		if at >= uint(len(kept)) {
			return
		}
		head := number[u]
		kept[at] = head
		at += uint(^head >> 31) // a dropped head is overwritten by the next one
	}
}

func countKept(heads []uint32, keep []bool) uint32 {
	n := uint32(0)
	for _, u := range heads {
		var one uint32
		if keep[u] {
			one = 1
		}
		n += one
	}
	return n
}

// eachKept visits the marked vertices, on all cores if they have enough arcs.
func (g *Graph) eachKept(keep []bool, arcs int, visit func(v uint32)) {
	const stride = 256
	parallel.For(workersFor(arcs/8), (len(keep)+stride-1)/stride, func(_, job int) {
		for v := job * stride; v < min(len(keep), (job+1)*stride); v++ {
			if keep[v] {
				visit(uint32(v))
			}
		}
	})
}

// Core returns the largest subgraph in which every source has a degree of at least minSource and every other
// vertex one of at least minOther. It takes time linear in the arcs of the vertices that pass at first sight.
func (g *Graph) Core(minSource, minOther int64) *Graph {
	need := func(v uint32) int64 {
		if int(v) < g.Sources {
			return minSource
		}
		return minOther
	}
	keep := make([]bool, g.Len())
	kept, arcs := 0, 0
	for v := range uint32(g.Len()) {
		keep[v] = g.Degree(v) >= need(v)
		if keep[v] {
			kept++
			arcs += len(g.Neighbors(v))
		}
	}
	if kept == g.Len() {
		return g
	}
	spare := make([]int64, g.Len())
	g.eachKept(keep, arcs, func(v uint32) { spare[v] = g.DegreeWithin(v, keep) - need(v) })
	var doomed []uint32
	for v, s := range spare {
		if !keep[v] {
			spare[v] = -1
		} else if s < 0 {
			keep[v] = false
			doomed = append(doomed, uint32(v))
		}
	}
	for len(doomed) > 0 {
		v := doomed[len(doomed)-1]
		doomed = doomed[:len(doomed)-1]
		first := g.Offsets[v]
		for i, u := range g.Neighbors(v) {
			// The signs differ only as u drops below its need, so this branch is seldom taken.
			before := spare[u]
			spare[u] -= g.ArcWeight(first + uint32(i))
			if before^spare[u] < 0 {
				keep[u] = false
				doomed = append(doomed, u)
			}
		}
	}
	if g.Weights != nil {
		return g.Induce(keep)
	}
	return g.induce(keep, func(v uint32) uint32 { return uint32(spare[v] + need(v)) })
}

// DegreeWithin returns the weight of the edges between v and the marked vertices.
func (g *Graph) DegreeWithin(v uint32, marked []bool) int64 {
	if g.Weights == nil {
		return int64(countKept(g.Neighbors(v), marked))
	}
	degree := int64(0)
	for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
		if marked[g.Heads[arc]] {
			degree += g.Weights[arc]
		}
	}
	return degree
}

// Subgraph returns the subgraph on the listed vertices.
func (g *Graph) Subgraph(vertices []uint32) *Graph {
	keep := make([]bool, g.Len())
	for _, v := range vertices {
		keep[v] = true
	}
	return g.Induce(keep)
}

// Components returns the vertices of each connected component.
func (g *Graph) Components() [][]uint32 {
	var components [][]uint32
	seen := make([]bool, g.Len())
	order := make([]uint32, 0, g.Len())
	for root := range uint32(g.Len()) {
		if seen[root] {
			continue
		}
		start := len(order)
		seen[root] = true
		order = append(order, root)
		for i := start; i < len(order); i++ {
			for _, u := range g.Neighbors(order[i]) {
				if !seen[u] {
					seen[u] = true
					order = append(order, u)
				}
			}
		}
		components = append(components, order[start:])
	}
	return components
}
