package sized

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

func TestSizeBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 11, true)
		m, built := g.Matrix(false), g.List().Undirected()
		k := rapid.IntRange(1, built.Len()).Draw(t, "k")
		for _, p := range []Params{{Min: k, Max: 1 << 30}, {Min: k, Max: k}, {Min: 1, Max: k}} {
			optimum, _ := m.Densest(p.Min, p.Max)
			for _, ctx := range []context.Context{context.Background(), brute.Ended()} {
				answer, err := Solve(ctx, built, p)
				if err != nil || answer.Subgraph.Len() < p.Min || answer.Subgraph.Len() > p.Max {
					t.Fatalf("%+v: %d vertices, %v", p, answer.Subgraph.Len(), err)
				}
				found := m.Density(brute.SetOf(answer.Subgraph.Labels))
				brute.CheckBounds(t, found, optimum, answer.Bound, nil)
				if p.Max > built.Len() {
					brute.CheckBounds(t, found, optimum, optimum, exact.Int(3))
				}
			}
		}
	})
}
