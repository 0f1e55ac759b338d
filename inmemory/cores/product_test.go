package cores

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
)

func TestLargestProduct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 8, false)
		g.Sum = rapid.Bool().Draw(t, "sum")
		m := g.Matrix(true)
		var x, y int64
		for i := int64(1); i <= int64(len(g.Rows)); i++ {
			for j := x*y/i + 1; ; j++ {
				if s, _ := m.Core(i, j); s == 0 {
					break
				}
				x, y = i, j
			}
		}
		got := LargestProduct(context.Background(), g.List().Bipartite())
		wantS, wantT := m.Core(x, y)
		if s, d := brute.Sides(got.Core); got.X != x || got.Y != y || s != wantS || d != wantT {
			t.Fatalf("got [%d,%d] %b→%b, want [%d,%d] %b→%b", got.X, got.Y, s, d, x, y, wantS, wantT)
		}
	})
}
