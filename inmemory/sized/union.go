package sized

import (
	"context"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// unionOfDense is the construction of the paper's Theorem 2: take a dense subgraph of at most size vertices,
// delete its edges, and repeat until the union is large enough. The caller trims it.
func unionOfDense(ctx context.Context, g *graph.Graph, order peel.Order, size int) *graph.Graph {
	const rounds, reach = 8, 16
	// Only the end of the peel order can take part, which bounds the cost of a round.
	top := g.Subgraph(order.Vertices[max(0, g.Len()-max(reach*size, 1<<12)):])
	rest := top
	inUnion, united := make([]bool, top.Len()), 0
	for round := 0; round < rounds && united < size+size/2 && rest.Edges() > 0 && ctx.Err() == nil; round++ {
		dense, _ := peel.Run(rest, peel.Unit()).Densest(rest, peel.Unit(), 1, size)
		taken := make([]bool, top.Len())
		for _, v := range dense {
			if !inUnion[v] {
				united++
			}
			taken[v], inUnion[v] = true, true
		}
		rest = withoutEdgesAmong(rest, taken)
	}
	return top.Induce(inUnion)
}

func withoutEdgesAmong(g *graph.Graph, marked []bool) *graph.Graph {
	rest := &graph.Graph{Offsets: make([]uint32, g.Len()+1), Labels: g.Labels}
	for v := range g.Labels {
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			if marked[v] && marked[g.Heads[arc]] {
				continue
			}
			rest.Heads = append(rest.Heads, g.Heads[arc])
			if g.Weights != nil {
				rest.Weights = append(rest.Weights, g.Weights[arc])
			}
		}
		rest.Offsets[v+1] = uint32(len(rest.Heads))
	}
	return rest
}
