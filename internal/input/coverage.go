package input

import (
	"bytes"

	"github.com/pithgraph/pith/internal/columns"
)

// coverage is the rows of a row group that may meet a condition.
type coverage int

const (
	noRows coverage = iota
	someRows
	allRows
)

// coverage returns noRows only if that is proved: every value lies between the bounds, so its order lies between
// theirs, and the operator accepts none of those orders. allRows serves only estimates, so it overlooks NaN.
func (t *typedTest) coverage(s columns.Statistics, entries int64) coverage {
	var outcomes struct{ pass, fail bool }
	mayBe := func(matches bool) {
		outcomes.pass = outcomes.pass || matches
		outcomes.fail = outcomes.fail || !matches
	}
	uncountedNaN := t.columnType.IsFloat() && t.MatchesMissing()
	if s.Nulls != 0 || uncountedNaN {
		mayBe(t.MatchesMissing())
	}
	if s.Nulls != entries {
		lowest, highest := t.boundOrders(s)
		for order := lowest; order <= highest; order++ {
			mayBe(t.Operator.Accepts(order))
		}
	}
	switch {
	case !outcomes.pass:
		return noRows
	case !outcomes.fail:
		return allRows
	}
	return someRows
}

// boundOrders returns the least and the greatest order that a value of the chunk may have. An empty string as the
// lower bound allows every order, and with them the outcome of a missing cell.
func (t *typedTest) boundOrders(s columns.Statistics) (lowest, highest int) {
	if s.Bounds == nil {
		return -1, 1
	}
	lowest = t.order(s.Bounds, 0)
	highest = t.order(s.Bounds, 1)
	if lowest == unordered || highest == unordered || lowest > highest {
		return -1, 1
	}
	// A writer that cuts the greatest string short must round it up, but nothing shows whether it did.
	mayBeCut := t.columnType.Kind == columns.Text && !s.ExactUpperBound
	if mayBeCut && bytes.HasPrefix(storedBytes(t.Value), s.Bounds.Bytes(1)) {
		highest = 1
	}
	return lowest, highest
}
