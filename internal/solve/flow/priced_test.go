package flow

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
)

func TestPricedCutIsTheLargestBestSetAndPruningKeepsIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 9, true)
		g, m := drawn.List().Undirected(), drawn.Matrix(false)
		scale := rapid.Int64Range(1, 4).Draw(t, "scale")
		if rapid.Bool().Draw(t, "at the limit of a short share") {
			scale += max(math.MaxInt32/heaviest(g)-2, 0)
		}
		prices := make([]int64, g.Len())
		for v := range prices {
			prices[v] = g.Degree(uint32(v)) * scale * rapid.Int64Range(-1, 9).Draw(t, "eighths") / 8
		}
		var want brute.Set
		best := int64(0)
		for chosen := range brute.Set(1 << g.Len()) {
			var set brute.Set
			value := int64(0)
			for v, label := range g.Labels {
				if chosen.Has(v) {
					set |= 1 << label
					value -= prices[v]
				}
			}
			if value += m.Between(set, set) / 2 * scale; value >= best {
				want, best = set, value // the largest contains the others, so it comes last
			}
		}
		network, err := SolvePriced(t.Context(), g, prices, scale)
		if err != nil {
			t.Fatal(err)
		}
		got, pruned := brute.SetOf(network.SourceSide().Labels), brute.SetOf(PrunePriced(g, prices, scale).Labels)
		if got != want || pruned&want != want {
			t.Fatalf("cut to %b and pruned to %b, want %b", got, pruned, want)
		}
		side, err := CutPriced(t.Context(), g, prices, scale)
		if err != nil || brute.SetOf(g.Induce(side).Labels) != want {
			t.Fatalf("marked %v with %v, want %b", side, err, want)
		}
	})
}
