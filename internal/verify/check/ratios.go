// The proof that no sources S and targets T score above a value.
//
// The proof cuts the ratios |S|/|T| into intervals, and gives each a price for a source and one for a target. If every
// edge can be split between its ends so that no vertex holds more than its price, then
//
//	weight(S,T) ≤ sourcePrice·|S| + targetPrice·|T|.
//
// Per target, the right side is linear in the ratio, and the weight that the value allows is concave in it. So if the
// prices stay within the value at both ends of an interval, they do so all through it.
//
// Only the edges of a core need be listed: a vertex whose remaining edges weigh at most its price takes them all.
// Such prices exist for every ratio, by the duality of Charikar's linear program (2000).

package check

import (
	"errors"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// ErrTooFine tells that a proof would need shares of more than 64 bits.
var ErrTooFine = errors.New("the proof needs shares of more than 64 bits")

// RatioClaim is what a proof shows of a bipartite graph: no subgraph has a higher score than one of this size.
type RatioClaim struct {
	Weight, Sources, Targets int64
	// Skew is zero for the plain density.
	Skew exact.Skew
}

// SquaredScore returns the square of the claimed score.
func (c RatioClaim) SquaredScore() *big.Rat {
	return c.Skew.SquaredScore(c.Weight, c.Sources, c.Targets)
}

// SquaredAllowance returns the square of the most weight per target that the claim allows at a ratio.
func (c RatioClaim) SquaredAllowance(ratio *big.Rat) *big.Rat {
	sources, targets := ratio.Num().Int64(), ratio.Denom().Int64()
	scoreOfOne := c.Skew.SquaredScore(1, sources, targets)
	return exact.Quo(c.SquaredScore(), exact.Mul(scoreOfOne, exact.Int(targets), exact.Int(targets)))
}

// Interval is one part of a proof.
type Interval struct {
	// Low and High are fractions of two int64.
	Low  *big.Rat `json:"Low"`
	High *big.Rat `json:"High"`
	// Prices holds that of a source and that of a target. A weight of 1 is worth Scale.
	Prices [2]int64 `json:"Prices"`
	Scale  int64    `json:"Scale"`
}

// LeastDegrees returns those at which a source and a target can't take all their edges.
func (i Interval) LeastDegrees() [2]int64 {
	return [2]int64{i.Prices[0]/i.Scale + 1, i.Prices[1]/i.Scale + 1}
}

// Core returns what is left once every vertex that can has taken its edges.
func (i Interval) Core(g *graph.Graph) *graph.Graph {
	least := i.LeastDegrees()
	return g.Core(least[0], least[1])
}

// Fits reports whether all loads in a core stay far within 64 bits.
func (i Interval) Fits(core *graph.Graph) bool {
	const most = 1 << 61
	for v := range uint32(core.Len()) {
		if exact.CompareProducts(core.Degree(v), i.Scale, most, 1) >= 0 {
			return false
		}
	}
	return max(i.Prices[0], i.Prices[1]) < most
}

// PriceOf returns the price of a vertex of the core.
func (i Interval) PriceOf(core *graph.Graph, v int) int64 {
	if v < core.Sources {
		return i.Prices[0]
	}
	return i.Prices[1]
}

// PossibleRatios returns the least and the greatest ratio of a subgraph of a graph that has edges.
func PossibleRatios(g *graph.Graph) (low, high *big.Rat) {
	return big.NewRat(1, int64(g.Len()-g.Sources)), exact.Int(int64(g.Sources))
}
