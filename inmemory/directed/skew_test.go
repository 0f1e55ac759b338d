package directed

import (
	"context"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

func TestMaxSkewAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 8, true)
		m := g.Matrix(true)
		skew := rapid.Int64Range(1, 9).Draw(t, "skew")
		sources, targets := m.BestScore(skew)
		best := m.SquaredScore(sources, targets, skew)
		lower := exact.Mul(best, big.NewRat(rapid.Int64Range(0, 4).Draw(t, "quarters"), 4))
		answer, err := MaxSkew(context.Background(), g.List().Bipartite(), skew, lower)
		if err != nil {
			t.Fatal(err)
		}
		found := answer.Subgraph
		gotSources := brute.SetOf(found.Labels[:found.Sources])
		gotTargets := brute.SetOf(found.Labels[found.Sources:])
		if gotSources != sources || gotTargets != targets || !answer.Exact || answer.Bound.Cmp(best) != 0 {
			t.Fatalf("got %b→%b with the bound %v, want %b→%b with %v", gotSources, gotTargets, answer.Bound, sources, targets, best)
		}
	})
}

func TestACancelledMaxSkewStillBoundsTheScore(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		sources, targets := m.BestScore(2)
		answer, err := MaxSkew(ctx, g.List().Bipartite(), 2, nil)
		if err != nil || answer.Bound.Cmp(m.SquaredScore(sources, targets, 2)) < 0 {
			t.Fatalf("%+v and %v", answer, err)
		}
	})
}
