package flow

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/components"
)

func TestSiftingKeepsTheCut(t *testing.T) {
	screened := 0
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			g := brute.Draw(t, 14, true).List().Bipartite()
			costs := exact.Costs{Source: rapid.Int64Range(1, 4).Draw(t, "source"), Target: rapid.Int64Range(1, 4).Draw(t, "target")}
			density := Density(g, costs)
			density.Num *= rapid.Int64Range(4, 10).Draw(t, "quarters")
			density.Den *= 4
			want, err := Cut(t.Context(), g, costs, density)
			if err != nil {
				t.Fatal(err)
			}
			sifted := Sift(g, costs, density)
			if components.Without(want, sifted).Len() > 0 {
				t.Fatalf("%+v doesn't hold %+v", sifted, want)
			}
			if sifted.Len() < Prune(g, costs, density).Len() {
				screened++
			}
		}
	})
	if screened == 0 {
		t.Fatal("no screen has dropped more than the core")
	}
}

func TestAScreenDropsASiteThatIsInTheCore(t *testing.T) {
	var block graph.Block
	for first, pages := range map[uint32]uint32{0: 100, 1000: 80} {
		for page := range pages {
			for hub := range uint32(5) {
				block.Edges = append(block.Edges, graph.Edge{From: first + 10 + page, To: first + hub})
			}
		}
	}
	block.Edges = append(block.Edges, graph.Edge{From: 1010, To: 0}, graph.Edge{From: 10, To: 1000})
	g := (&graph.List{Vertices: 2000, Blocks: []graph.Block{block}}).Bipartite()
	costs, density := exact.Costs{Source: 1, Target: 20}, exact.Fraction{Num: 5, Den: 2}
	sifted := Sift(g, costs, density)
	if Prune(g, costs, density).Len() != g.Len() || sifted.Len() != 105 || slices.Max(sifted.Labels) > 1000 {
		t.Fatalf("left %v", sifted.Labels)
	}
}
