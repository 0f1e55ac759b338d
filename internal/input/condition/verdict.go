package condition

import (
	"fmt"

	"github.com/pithgraph/pith/internal/input/cell"
)

// ParseAll is Parse for each of some conditions.
func ParseAll(where []string) ([]Condition, error) {
	conditions := make([]Condition, len(where))
	for i, written := range where {
		var err error
		if conditions[i], err = Parse(written); err != nil {
			return nil, err
		}
	}
	return conditions, nil
}

// Verdict gathers the outcomes of a row's conditions. A row that fails one is left out even if another can't be
// tested, so their order doesn't matter.
type Verdict struct {
	failed bool
	err    error
}

// Test tests one of the row's cells.
func (v *Verdict) Test(c *Condition, value []byte, decimalCommas bool) {
	matches, err := c.Match(value, decimalCommas)
	if err != nil {
		v.CannotTest(c, fmt.Errorf("%s %w", cell.Quote(value), err))
	} else if !matches {
		v.failed = true
	}
}

// CannotTest records why a condition can't be tested.
func (v *Verdict) CannotTest(c *Condition, cause error) {
	if v.err == nil {
		v.err = fmt.Errorf("--where %q: %w", c.Written, cause)
	}
}

// Matches returns the outcome for the row.
func (v *Verdict) Matches() (bool, error) {
	if v.failed {
		return false, nil
	}
	return v.err == nil, v.err
}
