package ratios

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func TestAGuessIsFoundJustIfASubgraphCanHaveARatioInside(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.Int64Range(1, 30)
		ratio := func(name string) *big.Rat { return big.NewRat(number.Draw(t, name), number.Draw(t, name)) }
		span := Between(ratio("low"), ratio("high"))
		sources, targets := number.Draw(t, "sources"), number.Draw(t, "targets")
		exists := false
		for s := range sources {
			for u := range targets {
				exists = exists || span.Contains(big.NewRat(s+1, u+1))
			}
		}
		costs, found := span.Guess(Between(ratio("near low"), ratio("near high")), int(sources), int(targets))
		if found != exists || found && !span.Contains(Of(costs)) {
			t.Fatalf("got %v and %v in %v", costs, found, span)
		}
	})
}
