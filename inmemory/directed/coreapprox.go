// Core-Approx, Algorithm 6 of Ma et al., "Efficient Algorithms for Densest Subgraph Discovery on Large Directed
// Graphs", SIGMOD 2020.
//
// An [x,y]-core has a density of at least √(x·y), and an optimum of density λ lies in a core with x·y ≥ λ²/4. So the
// core of the largest product is within a factor of two. Without weights, finding it costs O(√m·(n+m)).

package directed

import (
	"context"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// CoreApprox returns the [x,y]-core of the largest x·y, which has at least half the optimal density.
func CoreApprox(ctx context.Context, g *graph.Graph) Answer {
	product := cores.LargestProduct(ctx, g)
	return Answer{Subgraph: product.Core, Bound: exact.Min(exact.Mul(exact.Int(4), product.Bound), degreeBound(peel.LargestDegrees(g)))}
}
