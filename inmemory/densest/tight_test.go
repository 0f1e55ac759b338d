package densest

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// grown links each vertex to five earlier ones, now and then to four, so the density is just below the degeneracy.
func grown(seed uint64, vertices int, weighted bool) *graph.List {
	random := rand.New(rand.NewPCG(seed, 0))
	var block graph.Block
	for v := 1; v < vertices; v++ {
		for range 5 - random.IntN(50)/49 {
			block.Edges = append(block.Edges, graph.Edge{From: uint32(v), To: uint32(random.IntN(v))})
			if weighted {
				block.Weights = append(block.Weights, 100+random.Int64N(3))
			}
		}
	}
	return &graph.List{Vertices: vertices, Blocks: []graph.Block{block}}
}

// Brute force can't reach graphs on which the flow starts from a peel, or sorts its queues. They are held to the
// plain start, and to the split that proves the optimum.
func TestNearlyTightGraphs(t *testing.T) {
	ctx := context.Background()
	for seed, vertices := range append(slices.Repeat([]int{150, 400, 1500}, 10), 40000) {
		list := grown(uint64(seed), vertices, seed%2 == 1)
		answer, err := Exact(ctx, list, nil)
		if err != nil || !answer.Exact {
			t.Fatalf("seed %d: %+v, %v", seed, answer, err)
		}
		plain, err := flow.Newton(ctx, list.Undirected(), peel.Unit(), exact.Zero())
		if err != nil || !slices.Equal(plain.Labels, answer.Subgraph.Labels) {
			t.Fatalf("seed %d: the two starts disagree (%v)", seed, err)
		}
		weight, size := answer.Subgraph.Weight(), int64(answer.Subgraph.Len())
		split, err := Prove(ctx, list, weight, size)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		core := split.Core
		for v := range uint32(core.Len()) {
			load := int64(0)
			for i, u := range core.Neighbors(v) {
				back, _ := slices.BinarySearch(core.Neighbors(u), v)
				arc := core.Offsets[v] + uint32(i)
				own, other := split.Shares[arc], split.Shares[core.Offsets[u]+uint32(back)]
				load += own
				if own < 0 || own+other != core.ArcWeight(arc)/split.Unit*split.Parts {
					t.Fatalf("seed %d: an edge is split into %d and %d", seed, own, other)
				}
			}
			if exact.CompareProducts(load*split.Unit, size, weight, split.Parts) > 0 {
				t.Fatalf("seed %d: vertex %d holds more than the density", seed, v)
			}
		}
	}
}
