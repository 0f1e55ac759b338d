package condition

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
)

// The errors of Match go on from a mention of the cell.
var (
	errNoNumber  = errors.New("isn't a number (with = and !=, quote the value to compare as text)")
	errThousands = errors.New("has a comma that may mark thousands or decimals (write a point, or no separator)")
	errNoTime    = errors.New("isn't a date like 2024-01-31 or a timestamp like 2024-01-31T08:30:00Z")
)

// nullWords are what databases, R and pandas write for a missing number or date.
var nullWords = []string{"null", `\n`, "na", "n/a", "#n/a", "nan", "nat", "none", "<na>"}

// MatchesMissing reports whether a null or empty cell meets the condition. It is no number and no time, and has no
// place in any order. But it does differ from every word, so that "kind != spam" keeps the rows of no kind.
func (c *Condition) MatchesMissing() bool {
	switch {
	case c.Kind == Number || c.Kind == Time:
		return false
	case c.Kind == Pattern:
		return c.Operator.Accepts(c.OrderByPattern(nil))
	case c.Value == "":
		return c.Operator == Equal
	}
	return c.Operator == NotEqual
}

// Match tests a cell as the kind of the condition's value, and fails if the cell isn't of that kind.
// With decimalCommas, 1,234 is surely a fraction.
func (c *Condition) Match(cell []byte, decimalCommas bool) (bool, error) {
	if len(cell) == 0 {
		return c.MatchesMissing(), nil
	}
	order, err := c.order(cell, decimalCommas)
	if err == nil {
		return c.Operator.Accepts(order), nil
	}
	if IsNull(cell) {
		return false, nil
	}
	return false, err
}

// IsNull reports whether a cell is empty, or holds a word for a missing value.
func IsNull(cell []byte) bool {
	word := bytes.TrimSpace(cell)
	return len(word) == 0 || slices.ContainsFunc(nullWords, func(null string) bool { return bytes.EqualFold(word, []byte(null)) })
}

func (c *Condition) order(cell []byte, decimalCommas bool) (int, error) {
	switch c.Kind {
	case Number:
		return c.orderNumber(bytes.TrimSpace(cell), decimalCommas)
	case Time:
		instant, ok := ParseInstant(bytes.TrimSpace(cell))
		if !ok {
			return 0, errNoTime
		}
		return instant.Compare(c.instant), nil
	case Pattern:
		return c.OrderByPattern(cell), nil
	case Boolean:
		if bytes.EqualFold(cell, []byte(c.Value)) {
			return 0, nil
		}
	}
	return bytes.Compare(cell, []byte(c.Value)), nil
}

// OrderByPattern returns 0 if a cell holds a match of a condition of the kind Pattern, or else 1.
func (c *Condition) OrderByPattern(cell []byte) int {
	if c.pattern.Match(cell) {
		return 0
	}
	return 1
}

func (c *Condition) orderNumber(cell []byte, decimalCommas bool) (int, error) {
	var buffer [40]byte
	number, ok := parseDecimal(buffer[:0], cell)
	if ok {
		return number.compare(c.number), nil
	}
	if sign := infinitySign(cell); sign != 0 {
		return sign, nil
	}
	number, ok = parseDecimal(buffer[:0], bytes.Replace(cell, []byte(","), []byte("."), 1))
	switch {
	case !ok:
		return 0, errNoNumber
	case !decimalCommas && mayMarkThousands(cell):
		return 0, errThousands
	}
	return number.compare(c.number), nil
}

// mayMarkThousands reports whether a number with one comma looks like 1,234.
func mayMarkThousands(number []byte) bool {
	_, digits := cutSign(number)
	whole, fraction, _ := bytes.Cut(digits, []byte(","))
	return len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0'
}

func infinitySign(cell []byte) int {
	sign, word := cutSign(cell)
	if bytes.EqualFold(word, []byte("inf")) || bytes.EqualFold(word, []byte("infinity")) {
		return sign
	}
	return 0
}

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
