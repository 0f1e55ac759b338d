// Package components cuts a graph into many subgraphs at once, in time linear in the graph however many there are.
package components

import (
	"cmp"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/disjoint"
)

// Subgraphs returns the subgraph that each set induces, in the order of their lowest vertices.
func Subgraphs(g *graph.Graph, s disjoint.Sets) []*graph.Graph {
	const none = ^uint32(0)
	type size struct{ vertices, arcs uint32 }
	var sizes []size
	part := make([]uint32, g.Len())
	number := make([]uint32, g.Len())
	for v := range uint32(g.Len()) {
		switch {
		case !s.Holds(v):
			part[v] = none
			continue
		case s.Root(v) == v:
			part[v] = uint32(len(sizes))
			sizes = append(sizes, size{})
		default:
			part[v] = part[s.Root(v)]
		}
		number[v] = sizes[part[v]].vertices
		sizes[part[v]].vertices++
	}
	if len(sizes) == 1 && int(sizes[0].vertices) == g.Len() {
		return []*graph.Graph{g}
	}
	for v, own := range part {
		if own == none {
			continue
		}
		for _, u := range g.Neighbors(uint32(v)) {
			if part[u] == own {
				sizes[own].arcs++
			}
		}
	}
	subgraphs := make([]*graph.Graph, len(sizes))
	for i, size := range sizes {
		subgraphs[i] = withRoom(size.vertices, size.arcs, g.Weights != nil)
	}
	for v, own := range part {
		if own != none {
			addVertex(subgraphs[own], g, uint32(v), part, number)
		}
	}
	return subgraphs
}

func withRoom(vertices, arcs uint32, weighted bool) *graph.Graph {
	g := &graph.Graph{Offsets: make([]uint32, 1, vertices+1), Labels: make([]uint32, 0, vertices), Heads: make([]uint32, 0, arcs)}
	if weighted {
		g.Weights = make([]int64, 0, arcs)
	}
	return g
}

// addVertex appends a vertex of g, with its arcs within its part.
func addVertex(to, g *graph.Graph, v uint32, part, number []uint32) {
	for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
		u := g.Heads[arc]
		if part[u] != part[v] {
			continue
		}
		to.Heads = append(to.Heads, number[u])
		if g.Weights != nil {
			to.Weights = append(to.Weights, g.Weights[arc])
		}
	}
	to.Offsets = append(to.Offsets, uint32(len(to.Heads)))
	to.Labels = append(to.Labels, g.Labels[v])
	if int(v) < g.Sources {
		to.Sources++
	}
}

// Split returns the connected components of g. Unless class is nil, no edge joins two of its classes.
func Split(g *graph.Graph, class []bool) []*graph.Graph {
	sets := disjoint.New(g.Len())
	for _, component := range disjoint.Components(g.Offsets, g.Heads, class) {
		for _, v := range component {
			sets.Join(component[0], v)
		}
	}
	return Subgraphs(g, sets)
}

// InOrder returns the connected components of g: the larger first, and among equals the one with the first vertex or,
// with sides, the first source. Compare orders the labels.
func InOrder(g *graph.Graph, compare func(a, b uint32) int) []*graph.Graph {
	all := Split(g, nil)
	if len(all) <= 1 {
		return all
	}
	first := map[*graph.Graph]uint32{}
	for _, component := range all {
		first[component] = slices.MinFunc(component.Labels[:cmp.Or(component.Sources, component.Len())], compare)
	}
	slices.SortFunc(all, func(a, b *graph.Graph) int {
		if a.Len() != b.Len() {
			return b.Len() - a.Len()
		}
		return compare(first[a], first[b])
	})
	return all
}

// find returns the vertex of g that has the label and the role of a vertex of another graph of the same list.
func find(g, other *graph.Graph, v int) (vertex uint32, found bool) {
	first, end := g.Sources, g.Len()
	if v < other.Sources {
		first, end = 0, g.Sources
	}
	at, found := slices.BinarySearch(g.Labels[first:end], other.Labels[v])
	return uint32(first + at), found
}

// Within returns the numbers in g of the vertices of one of its subgraphs.
func Within(g, sub *graph.Graph) []uint32 {
	vertices := make([]uint32, sub.Len())
	for v := range vertices {
		next := uint32(0)
		if v > 0 {
			next = vertices[v-1] + 1
		}
		// Much of a large subgraph lies in runs, which need no search.
		sameRole := int(next) < g.Sources == (v < sub.Sources)
		if int(next) < g.Len() && sameRole && g.Labels[next] == sub.Labels[v] {
			vertices[v] = next
		} else {
			vertices[v], _ = find(g, sub, v)
		}
	}
	return vertices
}

// Without returns g without the vertices that it shares with another graph of the same list.
func Without(g, other *graph.Graph) *graph.Graph {
	keep := make([]bool, g.Len())
	for v := range keep {
		_, shared := find(other, g, v)
		keep[v] = !shared
	}
	return g.Induce(keep)
}
