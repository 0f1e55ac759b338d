package reduce

import (
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
)

// Bounds is the best group so far, and the bounds on the optimum.
type Bounds struct {
	// The incumbent is shared by the cases of a search.
	*incumbent
	// upper is at least the optimum that this case is responsible for, unless the lower bound is. Nil if unknown.
	upper *big.Rat
}

type incumbent struct {
	tables *engine.Tables
	floor  *big.Rat
	best   *group.Group
	// lower is the floor or the value of some real subgraph, though not always of one that could be reported.
	lower *big.Rat
	// promised tells that the algorithm knows of a group that it can offer once the search has ended.
	promised bool
}

func newBounds(tables *engine.Tables, floor *big.Rat) Bounds {
	return Bounds{incumbent: &incumbent{tables: tables, floor: floor, lower: exact.Max(exact.Int(0), floor)}}
}

// Best returns the best group so far, or nil.
func (b *Bounds) Best() *group.Group { return b.best }

// Lower returns the lower bound.
func (b *Bounds) Lower() *big.Rat { return b.lower }

// Promise lets the time limit end a search that has no group yet, because the caller will then offer one.
func (b *Bounds) Promise() { b.promised = true }

// hasAnswer reports whether the search could end now, with a group and a bound.
func (b *Bounds) hasAnswer() bool { return (b.best != nil || b.promised) && b.upper != nil }

// Offer keeps a group if it is the best so far.
func (b *Bounds) Offer(g *group.Group) {
	if g != nil && g.Beats(b.best) {
		b.keep(g)
	}
}

// Prefer keeps a group unless the best so far is worth more.
func (b *Bounds) Prefer(g *group.Group) {
	if g != nil && (b.best == nil || g.Value.Cmp(b.best.Value) >= 0) {
		b.keep(g)
	}
}

func (b *Bounds) keep(g *group.Group) {
	if g.Table != nil {
		b.tables.Hold(g.Table)
	}
	if b.best != nil && b.best.Table != nil {
		b.tables.Release(b.best.Table)
	}
	b.best = g
	b.RaiseLower(g.Value)
}

// RaiseLower records the value of some real subgraph, unless it is nil.
func (b *Bounds) RaiseLower(value *big.Rat) { b.lower = exact.Max(b.lower, value) }

// Tighten records that every optimum worth at least the threshold is worth at most upper. If either is nil, that
// says nothing.
func (b *Bounds) Tighten(threshold, upper *big.Rat) {
	if threshold == nil || upper == nil {
		return
	}
	if b.floor == nil || threshold.Cmp(b.floor) > 0 {
		upper = exact.Max(threshold, upper)
	}
	b.upper = exact.Min(b.upper, upper)
}

// tightenBelow records that nothing is worth as much as the threshold.
func (b *Bounds) tightenBelow(threshold *big.Rat) {
	if b.floor != nil && threshold.Cmp(b.floor) <= 0 {
		threshold = exact.Int(0)
	}
	b.upper = exact.Min(b.upper, threshold)
}

// BelowFloor reports whether nothing reaches the floor.
func (b *Bounds) BelowFloor() bool {
	return b.floor != nil && b.upper != nil && b.upper.Cmp(b.floor) < 0
}

// Answer returns a copy of the best group with the bound that has been proved, or nil if none reaches the floor.
func (b *Bounds) Answer() *group.Group {
	if b.best == nil || b.floor != nil && b.best.Value.Cmp(b.floor) < 0 {
		return nil
	}
	answer := *b.best
	answer.Bound = exact.Max(b.lower, b.upper)
	return &answer
}
