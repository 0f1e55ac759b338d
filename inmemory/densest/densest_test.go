package densest

import (
	"context"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

func TestDensestIsTheUnionOfAllOptima(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 11, true)
		m := g.Matrix(false)
		optimum, union := m.Densest(1, g.N)
		lowerBound := exact.Mul(optimum, big.NewRat(rapid.Int64Range(0, 4).Draw(t, "quarters"), 4))
		answer, err := Exact(context.Background(), g.List(), lowerBound)
		if err != nil || !answer.Exact || brute.SetOf(answer.Subgraph.Labels) != union || answer.Bound.Cmp(optimum) != 0 {
			t.Fatalf("got %+v, %v; want %b at %v", answer, err, union, optimum)
		}
		if want := m.Between(union, union) / 2; answer.Subgraph.Weight() != want {
			t.Fatalf("weight %d, want %d", answer.Subgraph.Weight(), want)
		}
		greedy := Greedy(g.List())
		brute.CheckBounds(t, m.Density(brute.SetOf(greedy.Subgraph.Labels)), optimum, greedy.Bound, exact.Int(2))
		stopped, _ := Exact(brute.Ended(), g.List(), nil)
		brute.CheckBounds(t, m.Density(brute.SetOf(stopped.Subgraph.Labels)), optimum, stopped.Bound, exact.Int(2))
	})
}

func TestProveFailsBelowTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 9, true)
		optimum, _ := g.Matrix(false).Densest(1, g.N)
		num, den := optimum.Num().Int64(), optimum.Denom().Int64()
		if _, err := Prove(context.Background(), g.List(), num, den); err != nil {
			t.Fatal(err)
		}
		if _, err := Prove(context.Background(), g.List(), 100*num-1, 100*den); err == nil {
			t.Fatal("proved a density below the optimum")
		}
	})
}
