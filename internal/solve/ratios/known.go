package ratios

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
)

// Known is what the searches of a graph have learned, for those of its subgraphs. Removing vertices raises no priced
// density, so a bound stays true. The zero value knows nothing.
type Known struct {
	// Best is the ratio of the latest optimum, or nil. It is only a hint.
	Best   *big.Rat
	bounds []pricedBound
}

type pricedBound struct {
	costs  exact.Costs
	priced *big.Rat
}

type knownKey struct{}

// WithKnown lets the searches under ctx use and extend k. They must take turns, each on a subgraph of the one before.
func WithKnown(ctx context.Context, k *Known) context.Context {
	return context.WithValue(ctx, knownKey{}, k)
}

// KnownIn returns what WithKnown has given, or else a new Known.
func KnownIn(ctx context.Context) *Known {
	if k, given := ctx.Value(knownKey{}).(*Known); given {
		return k
	}
	return new(Known)
}

// Add records that no subgraph's priced density exceeds priced.
func (k *Known) Add(costs exact.Costs, priced *big.Rat) {
	k.bounds = append(k.bounds, pricedBound{costs, priced})
}

// DropBounds readies k for a graph that is no subgraph of the last one.
func (k *Known) DropBounds() { k.bounds = nil }

// Open returns the parts of an open span in which a subgraph may still reach a squared density.
func (k *Known) Open(squared *big.Rat, s Span) []Span {
	open := []Span{s}
	for _, b := range k.bounds {
		settled := Below(squared, b.costs, b.priced)
		if settled.Empty() {
			continue
		}
		var rest []Span
		for _, part := range open {
			rest = append(rest, part.Without(settled)...)
		}
		open = rest
	}
	return open
}
