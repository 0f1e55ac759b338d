package flow

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
)

// unreached is the height of a vertex from which no path leads to room.
const unreached = math.MaxUint32

// measureHeights sets each height to the distance to the nearest vertex with room. It returns the vertices that have a
// distance, nearest first, in the scratch space.
func (n *network[S]) measureHeights() []uint32 {
	queue := n.scratch[:0]
	arcsLeft := len(n.share)
	for v, e := range n.excess {
		n.height[v] = unreached
		if e < 0 {
			n.height[v] = 0
			queue = append(queue, uint32(v))
		}
	}
	for first := 0; first < len(queue) && len(queue) < n.g.Len(); {
		level := queue[first:]
		first = len(queue)
		inMemoryOrder(n.g, level)
		arcs := 0
		for _, v := range level {
			arcs += len(n.g.Neighbors(v))
		}
		arcsLeft -= arcs
		if arcs > arcsLeft+n.g.Len()/4 {
			queue = n.searchBack(queue, n.height[level[0]])
		} else {
			queue = n.searchFrom(queue, level)
		}
	}
	return queue
}

// searchFrom finds the next level among the neighbours of a level.
func (n *network[S]) searchFrom(queue, level []uint32) []uint32 {
	g, height := n.g, n.height
	next := height[level[0]] + 1
	for _, v := range level {
		first := g.Offsets[v]
		for i, u := range g.Neighbors(v) {
			arc := first + uint32(i)
			if height[u] == unreached && int64(n.share[arc]) < n.capacity(arc) {
				height[u] = next
				queue = append(queue, u)
			}
		}
	}
	return queue
}

// searchBack finds the next level by asking each vertex that is left, which is quicker where those have few arcs (Beamer,
// Asanović and Patterson 2012).
func (n *network[S]) searchBack(queue []uint32, level uint32) []uint32 {
	g, height := n.g, n.height
	for v := range uint32(g.Len()) {
		if height[v] != unreached {
			continue
		}
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			if n.share[arc] > 0 && height[g.Heads[arc]] == level {
				height[v] = level + 1
				queue = append(queue, v)
				break
			}
		}
	}
	return queue
}

// inMemoryOrder sorts a long list of distinct vertices of a large graph, so that their arcs are read from memory in order.
func inMemoryOrder(g *graph.Graph, vertices []uint32) {
	if len(g.Heads) < 1<<18 || len(vertices) < g.Len()/256 {
		return
	}
	listed := make([]uint64, g.Len()/64+1)
	for _, v := range vertices {
		listed[v/64] |= 1 << (v % 64)
	}
	vertices = vertices[:0]
	for i, word := range listed {
		for ; word != 0; word &= word - 1 {
			vertices = append(vertices, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
}

func (n *network[S]) hasExcess(vertices []uint32) bool {
	return slices.ContainsFunc(vertices, func(v uint32) bool { return n.excess[v] > 0 })
}
