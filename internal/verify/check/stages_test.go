package check

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/exact"
)

// Whatever the shares, the limits of n vertices must not add up to a weight that beats the density.
func TestRoundingNeverHidesADenserSubgraph(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		second := exact.Fraction{Num: rapid.Int64Range(1, 60).Draw(t, "weight"), Den: rapid.Int64Range(1, 12).Draw(t, "vertices")}
		shares := rapid.Int64Range(1, 300).Draw(t, "shares")
		stages := NewStages([]exact.Fraction{{Num: 100, Den: 1}, second}, shares)
		if stages.Last() == 0 {
			return
		}
		for vertices := int64(1); vertices < 400; vertices++ {
			rounded := min(vertices, second.Den+min(stages.Spare, vertices))
			held := rounded*stages.SpareLimit(1, 0) + (vertices-rounded)*stages.Limit(1, 0)
			if (exact.Fraction{Num: held / shares, Den: vertices}).Compare(second) > 0 {
				t.Fatalf("%d vertices may hold %d shares under %+v", vertices, held, stages)
			}
		}
	})
}
