package report

import (
	"testing"

	"pgregory.net/rapid"
)

func TestAFairShareIsTheLargestThatFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lengths := rapid.SliceOf(rapid.Int64Range(0, 50)).Draw(t, "lengths")
		budget := rapid.Int64Range(0, 200).Draw(t, "budget")
		ceiling := rapid.Int64Range(1, 60).Draw(t, "ceiling")
		kept := func(share int64) (sum int64) {
			for _, length := range lengths {
				sum += min(length, share)
			}
			return sum
		}
		want := ceiling
		for kept(want) > budget {
			want--
		}
		if got := fairShare(lengths, budget, ceiling); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	})
}
