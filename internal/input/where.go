package input

import (
	"context"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/storage"
)

// CheckConditions returns an error if one of Options.Where isn't of the form COLUMN OP VALUE.
func CheckConditions(where []string) error {
	_, err := parseConditions(where)
	return err
}

func parseConditions(where []string) ([]condition.Condition, error) {
	conditions := make([]condition.Condition, len(where))
	for i, written := range where {
		var err error
		if conditions[i], err = condition.Parse(written); err != nil {
			return nil, err
		}
	}
	return conditions, nil
}

// fileFilter is what Open learns of one file from Options.Where.
type fileFilter struct {
	// conditions are those that the names of the file's folders leave to its rows, and folderKeys lists the keys
	// in those names.
	conditions []condition.Condition
	folderKeys []string
	// applied tells that the splits test the conditions. A format that doesn't set it can't be filtered.
	applied bool
	// leftOut tells that the file's folder fails a condition, so that its rows need only be counted.
	leftOut bool
	// unseenKeys are the conditions whose key isn't among sampledKeys, those in the first lines of JSON.
	unseenKeys  []condition.Condition
	sampledKeys []string
}

// planFiltered plans the file, unless its folder fails a condition.
func (f *file) planFiltered(ctx context.Context, store *storage.Store, options Options, conditions []condition.Condition) error {
	if err := f.testFolders(conditions); err != nil || f.filter.leftOut {
		return err
	}
	if err := f.plan(ctx, store, options); err != nil {
		return err
	}
	return f.checkApplied()
}

// findColumn returns the position of a condition's column. Names is nil if the file has no header.
func (f *file) findColumn(names []string, c condition.Condition) (int, error) {
	at := find(names, c.Column)
	switch {
	case at >= 0:
		return at, nil
	case names == nil:
		return 0, f.errorf("no header, so no column %q for --where (give its position, or use --header yes)", c.Column)
	}
	return 0, f.unknownColumn(names, c)
}

func (f *file) unknownColumn(names []string, c condition.Condition) error {
	return f.errorf("no column %q for --where among %s", c.Column, quoteAll(slices.Concat(names, f.filter.folderKeys)))
}

// checkApplied keeps a condition from being ignored by a format that has no columns to test.
func (f *file) checkApplied() error {
	if len(f.filter.conditions) == 0 || f.filter.applied || len(f.splits) == 0 {
		return nil
	}
	return f.errorf("--where %q needs a column, and this format has none (write it as a table with pith convert, and filter that)", f.filter.conditions[0].Written)
}

// verdict gathers the outcomes of a row's conditions. A row that fails one is left out even if another can't be
// tested, so their order doesn't matter.
type verdict struct {
	failed bool
	err    error
}

func (v *verdict) test(c *condition.Condition, cell []byte, decimalCommas bool) {
	matches, err := c.Match(cell, decimalCommas)
	if err != nil {
		v.cannotTest(c, fmt.Errorf("%s %w", quote(cell), err))
	} else if !matches {
		v.failed = true
	}
}

func (v *verdict) cannotTest(c *condition.Condition, cause error) {
	if v.err == nil {
		v.err = fmt.Errorf("--where %q: %w", c.Written, cause)
	}
}

func (v *verdict) matches() (bool, error) {
	if v.failed {
		return false, nil
	}
	return v.err == nil, v.err
}
