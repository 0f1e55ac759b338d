package brute

import (
	"context"
	"math/big"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
)

// Sides returns the sources and the targets of a bipartite graph.
func Sides(g *graph.Graph) (sources, targets Set) {
	return SetOf(g.Labels[:g.Sources]), SetOf(g.Labels[g.Sources:])
}

// Ended returns a context that has ended, to ask a solver for its first answer.
func Ended() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// CheckBounds fails unless found ≤ optimum ≤ bound ≤ factor·found. A nil factor skips the last part.
func CheckBounds(t *rapid.T, found, optimum, bound, factor *big.Rat) {
	t.Helper()
	tooLoose := factor != nil && bound.Cmp(new(big.Rat).Mul(found, factor)) > 0
	if found.Cmp(optimum) > 0 || bound.Cmp(optimum) < 0 || tooLoose {
		t.Fatalf("found %v, optimum %v, bound %v, factor %v", found, optimum, bound, factor)
	}
}
