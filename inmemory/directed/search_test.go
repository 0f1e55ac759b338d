package directed

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

func TestWhatASearchHasLearnedLeavesOpenTheRatioOfEverySubgraph(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 6, true)
		m := drawn.Matrix(true)
		known := new(ratios.Known)
		skew := rapid.Int64Range(0, 4).Draw(t, "skew")
		if _, err := MaxSkew(ratios.WithKnown(t.Context(), known), drawn.List().Bipartite(), skew, nil); err != nil {
			t.Fatal(err)
		}
		all := ratios.Between(big.NewRat(1, 7), exact.Int(7))
		for range 20 {
			sources := brute.Set(rapid.IntRange(1, 63).Draw(t, "sources")) & m.Used()
			targets := brute.Set(rapid.IntRange(1, 63).Draw(t, "targets")) & m.Used()
			if m.Between(sources, targets) == 0 {
				continue
			}
			ratio := big.NewRat(int64(sources.Len()), int64(targets.Len()))
			open := known.Open(m.SquaredScore(sources, targets, 0), all)
			if !slices.ContainsFunc(open, func(s ratios.Span) bool { return s.Contains(ratio) }) {
				t.Fatalf("%b→%b is outside %v", sources, targets, open)
			}
		}
	})
}

// Beyond brute force, where spans are halved, the reference is DC-Exact.
func TestSearchesThatShareWhatTheyKnowFindEachOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const vertices = 60
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		popular := func() uint32 { return random.Uint32N(1 + random.Uint32N(vertices)) }
		var block graph.Block
		for range rapid.IntRange(100, 400).Draw(t, "rows") {
			block.Edges = append(block.Edges, graph.Edge{From: popular(), To: popular()})
		}
		g := (&graph.List{Vertices: vertices, Blocks: []graph.Block{block}}).Bipartite()
		ctx := ratios.WithKnown(t.Context(), new(ratios.Known))
		for groups := 0; groups < 4 && g.Edges() > 0; groups++ {
			got, _ := Exact(ctx, g, nil)
			want, _ := DCExact(t.Context(), g, nil)
			if !slices.Equal(got.Subgraph.Labels, want.Subgraph.Labels) {
				t.Fatalf("group %d is %v, want %v", groups, got.Subgraph.Labels, want.Subgraph.Labels)
			}
			g = components.Without(g, got.Subgraph)
		}
	})
}
