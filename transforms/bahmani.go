// Batch peeling, from Bahmani, Kumar and Vassilvitskii, "Densest Subgraph in Streaming and MapReduce" (2012),
// Algorithm 1.
//
// The mean degree is twice the density, so fewer than 1/(1+ε) of the vertices survive a round, and O(log n/ε) rounds
// empty the graph. The first vertex of the optimum to go has a degree of at least the optimal density, so the
// densest graph on the way is within 2(1+ε) of the optimum. A round costs one shuffle, of the deleted vertices.

package transforms

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

func init() {
	register.DoFn1x1[Size, int64](&thresholdFn{})
}

// BahmaniRound deletes, all at once, the vertices of an undirected graph whose degree is at most 2(1+epsilon) times
// its density. It takes and returns a PCollection<[]byte> of partitions.
//
// Chain log(vertices)/log(1+epsilon) rounds, or until the graph is empty. Of the input and all the outputs, the one
// that Size shows to be densest has at least 1/(2(1+epsilon)) of the optimal density.
func (g *Graph) BahmaniRound(s beam.Scope, partitions beam.PCollection, epsilon float64) (beam.PCollection, error) {
	if g.plan.Shape.Directed {
		return beam.PCollection{}, errors.New("BahmaniRound needs an undirected graph")
	}
	if epsilon < 0 || math.IsNaN(epsilon) || math.IsInf(epsilon, 0) {
		return beam.PCollection{}, fmt.Errorf("BahmaniRound needs a finite epsilon of 0 or more, not %v", epsilon)
	}
	s = s.Scope("pith.BahmaniRound")
	threshold := beam.ParDo(s, &thresholdFn{epsilon}, g.Size(s, partitions))
	return passes.RoundBelow(s, g.planOf(table.Step{Peel: &table.Peel{}}), threshold, partitions), nil
}

// thresholdFn gives the lowest degree that survives.
type thresholdFn struct{ Epsilon float64 }

func (fn *thresholdFn) ProcessElement(size Size) int64 {
	density := big.NewRat(size.Weight, max(size.Vertices, 1))
	factor := exact.Mul(exact.Int(2), exact.Add(exact.Int(1), exact.FromFloat(fn.Epsilon)))
	// No degree is above the whole weight, so the limit changes nothing but keeps the sum within 64 bits.
	return min(exact.Floor(exact.Mul(factor, density)), size.Weight) + 1
}
