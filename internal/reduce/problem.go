// Package reduce is the loop that every problem shares: find a lower bound, delete what can't reach it, and hand
// the survivors to a solver in memory. It sees a problem only through the Problem interface.
package reduce

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// Problem is a pruning rule and a solver. Bounds and thresholds are values in the problem's own terms: a density,
// a squared density or a size.
type Problem interface {
	// Filter returns a rule that every optimum worth at least the threshold passes.
	Filter(threshold *big.Rat) passes.Sieve
	// Threshold returns the least value that is still of interest once some subgraph is worth lower.
	Threshold(lower *big.Rat) *big.Rat
	// Raise returns a threshold that is higher by about the given share.
	Raise(threshold *big.Rat, share float64) *big.Rat
	// Display turns a value into the number that people see.
	Display(value *big.Rat) float64

	// Sampling says how to rank the rows for a sample.
	Sampling() passes.Sampling
	// Covered returns the threshold whose filter passes only rows of at least the given rank.
	Covered(rank *big.Int) *big.Rat

	// Solve searches a graph in memory. Unless it is final, it only looks for a lower bound, as quickly as it can.
	Solve(ctx context.Context, g *load.Graph, lower *big.Rat, final bool) (Solution, error)
	// Judge returns what a table shows without being loaded.
	Judge(t *table.Table) Judgement
	// NeedsSolver reports whether the solver must choose among equal optima, even once the bounds have met.
	NeedsSolver() bool
	// Loads returns how a split of a table's edges bounds the optimum, or nil if it doesn't.
	Loads(t *table.Table) *Loads
}

// Solution is what a solver found.
type Solution struct {
	// Best is nil if nothing reached the lower bound.
	Best *group.Group
	// Upper is at least the value of any subgraph of the solved graph that reaches the lower bound.
	Upper *big.Rat
	// Finished tells that the solver ran to its end.
	Finished bool
	// Definitive tells that a final search would have found the same.
	Definitive bool
	// WinsTies tells that a final and finished Best replaces any earlier group of the same value.
	WinsTies bool
}

// Judgement is what a table's summary shows. Any field may be nil.
type Judgement struct {
	// Answer is the table as a group, if it can be one.
	Answer *group.Group
	// Lower is the value of some subgraph, and Upper at least that of any subgraph of the table.
	Lower, Upper *big.Rat
}

// Loads describes the bound that a split of the edges between their ends gives.
type Loads struct {
	// Costs is what to divide the load of each side by.
	Costs [2]float64
	// Upper returns the bound that the largest load of each side proves for a table.
	Upper func(t *table.Table, largest [2]*big.Rat) *big.Rat
	// AreValues tells that a load is a value of the problem.
	AreValues bool
}
