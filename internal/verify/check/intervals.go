package check

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// CoverRatios returns an error unless the intervals cover every ratio from one to another, at prices that the claim allows.
func CoverRatios(lowest, highest *big.Rat, claim RatioClaim, intervals []Interval) error {
	covered := lowest
	for at, interval := range intervals {
		switch {
		case interval.Scale <= 0 || min(interval.Prices[0], interval.Prices[1]) < 0:
			return fmt.Errorf("interval %d has a negative price, or no scale", at)
		case interval.Low.Cmp(covered) > 0:
			return fmt.Errorf("no interval covers the ratios just below %s", interval.Low.RatString())
		case !interval.IsAllowed(claim, interval.Low) || !interval.IsAllowed(claim, interval.High):
			return fmt.Errorf("the prices of interval %d allow a better group", at)
		}
		covered = exact.Max(covered, interval.High)
	}
	if len(intervals) == 0 || covered.Cmp(highest) < 0 {
		return errors.New("the intervals don't reach the highest ratio")
	}
	return nil
}

// IsAllowed reports whether the prices stay within the claim at a ratio.
func (i Interval) IsAllowed(claim RatioClaim, ratio *big.Rat) bool {
	perTarget := exact.Add(exact.Mul(big.NewRat(i.Prices[0], i.Scale), ratio), big.NewRat(i.Prices[1], i.Scale))
	return exact.Mul(perTarget, perTarget).Cmp(claim.SquaredAllowance(ratio)) <= 0
}

// ProveInterval asks for the proof of an interval that CoverRatios has passed, in place of a recount. That is the proof
// of proof.go with a price for each side. A vertex that holds shares may also peel, with the room that it has left, which
// gives the edges without a row to their targets.
func (c *Claims) ProveInterval(interval Interval) { c.Interval = &interval }

// AddRatioShare takes a row of that interval.
func (c *Claims) AddRatioShare(row schemas.RatioShareRow) error {
	return c.AddShare(schemas.CertificateRow{Source: row.Source, Target: row.Target, SourceShare: row.SourceShare})
}

// completeShares gives an edge's target what the row leaves of it.
func (j *joiner) completeShares(edge *joinedEdge) {
	whole, fits := exact.Product(edge.weight, j.Interval.Scale)
	edge.shares[1] = max(whole-edge.shares[0], 0)
	if !fits || edge.shares[0] > whole {
		j.found.WrongShares = unevenShares
	}
}

// checkPrices compares the loads with the prices, and leaves each node the rest of its price as room.
func (a *answerer) checkPrices() {
	for number := range a.nodes.values {
		n, at := &a.nodes.values[number], a.nodes.node(uint32(number))
		price := min(a.Interval.Prices[at.side], saturatedLoad-1)
		if n.load > price {
			a.found.WrongShares = a.describe(at) + " holds more than its price"
			return
		}
		n.room = (price - n.load) / a.Interval.Scale
	}
}

// RatioLoads is quicker for a graph in memory. It adds up what the vertices of one interval's core hold.
// An edge that isn't listed goes wholly to its target.
type RatioLoads struct {
	interval Interval
	core     *graph.Graph
	// shares holds the source's part of each arc from a source, or -1 until it is listed.
	shares []int64
}

// NewRatioLoads peels the graph at the prices of an interval that CoverRatios has passed.
func NewRatioLoads(g *graph.Graph, interval Interval) (*RatioLoads, error) {
	core := interval.Core(g)
	if !interval.Fits(core) {
		return nil, ErrTooFine
	}
	return &RatioLoads{interval: interval, core: core, shares: slices.Repeat([]int64{-1}, core.Edges())}, nil
}

// Add lists an edge, by the labels of its ends.
func (l *RatioLoads) Add(source, target uint32, sourceShare int64) error {
	core := l.core
	u, hasSource := slices.BinarySearch(core.Labels[:core.Sources], source)
	v, hasTarget := slices.BinarySearch(core.Labels[core.Sources:], target)
	if !hasSource || !hasTarget {
		return errors.New("it isn't in its interval's core")
	}
	place, isEdge := slices.BinarySearch(core.Neighbors(uint32(u)), uint32(core.Sources+v))
	arc := core.Offsets[u] + uint32(place)
	switch {
	case !isEdge:
		return errors.New("it isn't in the input")
	case l.shares[arc] >= 0:
		return errors.New("it is listed twice")
	case sourceShare < 0 || sourceShare > core.ArcWeight(arc)*l.interval.Scale:
		return errors.New("its share is no part of its weight")
	}
	l.shares[arc] = sourceShare
	return nil
}

// Overloaded returns the label of a vertex that holds more than its price, if there is one.
func (l *RatioLoads) Overloaded() (label uint32, found bool) {
	core := l.core
	loads := make([]int64, core.Len())
	for u := range core.Sources {
		for arc := core.Offsets[u]; arc < core.Offsets[u+1]; arc++ {
			share := max(l.shares[arc], 0)
			loads[u] += share
			loads[core.Heads[arc]] += core.ArcWeight(arc)*l.interval.Scale - share
		}
	}
	for v, load := range loads {
		if load > l.interval.PriceOf(core, v) {
			return core.Labels[v], true
		}
	}
	return 0, false
}
