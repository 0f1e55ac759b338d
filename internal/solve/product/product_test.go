package product

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
)

func TestAnOptimumKeepsAllItsEdges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		sources, targets := m.DirectedDensest()
		kept := Rank(g.List()).Prune(m.Squared(sources, targets))
		inside := kept.Keep(func(v uint32) bool { return sources>>v&1 == 1 }, func(v uint32) bool { return targets>>v&1 == 1 })
		if got := inside.Bipartite().Weight(); got != m.Between(sources, targets) {
			t.Fatalf("%b→%b keeps a weight of %d", sources, targets, got)
		}
	})
}
