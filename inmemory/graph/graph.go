// Package graph holds the edge list and the compressed sparse row graph that all in-memory solvers share.
package graph

import "github.com/pithgraph/pith/internal/solve/disjoint"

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

// Components returns the vertices of each connected component.
func (g *Graph) Components() [][]uint32 { return disjoint.Components(g.Offsets, g.Heads, nil) }
