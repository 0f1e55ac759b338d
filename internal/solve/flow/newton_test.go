package flow

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

func TestNewtonIsRightInAnyOrderOfTheVertices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 11, true)
		g := drawn.List().Undirected()
		order := rapid.Permutation(peel.Run(g, peel.Unit()).Vertices).Draw(t, "order")
		optimum, want := drawn.Matrix(false).Densest(1, drawn.N)
		quarters := rapid.Int64Range(1, 5).Draw(t, "quarters")
		if quarters > 4 {
			want = 0
		}
		lowerBound := exact.Fraction{Num: quarters * optimum.Num().Int64(), Den: 4 * optimum.Denom().Int64()}
		got, err := newtonInOrder(context.Background(), g, order, peel.Unit(), lowerBound)
		if err != nil || brute.SetOf(got.Labels) != want {
			t.Fatalf("got %+v, %v; want %b", got, err, want)
		}
	})
}
