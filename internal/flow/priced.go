package flow

import (
	"context"

	"github.com/pithgraph/pith/inmemory/graph"
)

// SolvePriced is Solve with a price for each vertex, which may be negative. A weight of 1 is worth scale. The caller
// sees to it that no degree times scale, and no price, reaches 2^62.
func SolvePriced(ctx context.Context, g *graph.Graph, prices []int64, scale int64) (*Network, error) {
	n := newNetwork(g)
	n.unit = 1
	n.scale = scale
	for v, price := range prices {
		n.excess[v] = -price
	}
	return n, n.run(ctx)
}

// OnSourceSide reports whether a vertex is in the largest set that maximises weight minus price. Any other vertex
// holds at most its price, and the whole of its edges to that set.
func (n *Network) OnSourceSide(v uint32) bool { return int(n.height[v]) == n.g.Len() }

// PrunePriced returns the largest subgraph in which each vertex's degree, times scale, reaches its price. It holds
// the source side of SolvePriced, and takes linear time.
func PrunePriced(g *graph.Graph, prices []int64, scale int64) *graph.Graph {
	keep := make([]bool, g.Len())
	for v := range keep {
		keep[v] = g.Degree(uint32(v))*scale >= prices[v]
	}
	spare := make([]int64, g.Len())
	var doomed []uint32
	for v := range uint32(g.Len()) {
		if !keep[v] {
			continue
		}
		spare[v] = g.DegreeWithin(v, keep)*scale - prices[v]
		if spare[v] < 0 {
			doomed = append(doomed, v)
		}
	}
	for _, v := range doomed {
		keep[v] = false
	}
	for len(doomed) > 0 {
		v := doomed[len(doomed)-1]
		doomed = doomed[:len(doomed)-1]
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			if !keep[u] {
				continue
			}
			spare[u] -= g.ArcWeight(arc) * scale
			if spare[u] < 0 {
				keep[u] = false
				doomed = append(doomed, u)
			}
		}
	}
	return g.Induce(keep)
}
