package flow

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
)

// renumber returns g with its vertices in the given order. The labels are their numbers in g.
func renumber(g *graph.Graph, order []uint32) *graph.Graph {
	sorted := &graph.Graph{Offsets: make([]uint32, g.Len()+1), Heads: make([]uint32, len(g.Heads)), Labels: order}
	if g.Weights != nil {
		sorted.Weights = make([]int64, len(g.Weights))
	}
	ends := make([]uint32, g.Len())
	for place, v := range order {
		ends[v] = sorted.Offsets[place]
		sorted.Offsets[place+1] = ends[v] + g.Offsets[v+1] - g.Offsets[v]
	}
	for place, v := range order {
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			sorted.Heads[ends[u]] = uint32(place)
			if g.Weights != nil {
				sorted.Weights[ends[u]] = g.Weights[arc]
			}
			ends[u]++
		}
	}
	return sorted
}

// restoreArcs takes a value for each arc of renumber's graph, and returns them in the order of the arcs of g.
func restoreArcs[S part](g *graph.Graph, order []uint32, values []S) []S {
	places := make([]uint32, g.Len())
	for place, v := range order {
		places[v] = uint32(place)
	}
	restored := make([]S, len(values))
	var arcs []uint64 // the place of an arc's head, and then the arc
	for _, v := range order {
		arcs = arcs[:0]
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			arcs = append(arcs, uint64(places[g.Heads[arc]])<<32|uint64(arc))
		}
		slices.Sort(arcs)
		for i, arc := range arcs {
			restored[uint32(arc)] = values[i]
		}
		values = values[len(arcs):]
	}
	return restored
}
