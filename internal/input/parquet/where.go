package parquet

import (
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// boundCondition is a condition as the user wrote it, and the chunk that it tests.
type boundCondition struct {
	Written string        `json:"Written"`
	Name    string        `json:"Name"`
	Type    columns.Type  `json:"Type"`
	Chunk   columns.Chunk `json:"Chunk"`
}

// tableFilter is the conditions of one Parquet file.
type tableFilter struct {
	table *columns.File
	// positions holds the column of each test.
	positions []int
	tests     []*typedTest
}

func newTableFilter(f *plan.File, table *columns.File, names []string, chosen sniff.Picks) (*tableFilter, error) {
	filter := &tableFilter{table: table}
	targetsAreList := chosen[sniff.TargetColumn] < len(names) && table.Columns[chosen[sniff.TargetColumn]].Repetition > 0
	for _, c := range f.Filter.Conditions {
		at, err := f.FindColumn(names, c)
		if err != nil {
			return nil, err
		}
		column := table.Columns[at]
		besideTargets := column.Repetition == 1 && targetsAreList
		if column.Repetition > 0 && !besideTargets {
			return nil, f.Errorf("--where %q: column %q is a list, which can be tested only beside a list of targets", c.Written, column.Name)
		}
		test, err := newTypedTest(c, column.Type())
		if err != nil {
			return nil, f.Errorf("--where %q: column %q %w", c.Written, column.Name, err)
		}
		if c.Kind == condition.Number && c.Operator.Orders() && column.Type().Kind == columns.Text {
			const format = "--where %q compares text, in which 10 comes before 9, because the Parquet column holds strings"
			f.Warnings = append(f.Warnings, fmt.Sprintf(format, c.Written)) // unnamed, so that it is said once for all parts
		}
		filter.positions = append(filter.positions, at)
		filter.tests = append(filter.tests, test)
	}
	f.Filter.Applied = true
	return filter, nil
}

// apply gives a row group's split its conditions, and returns what the statistics prove about them.
func (t *tableFilter) apply(split *Split, group int) (coverage, error) {
	covered := allRows
	for i, test := range t.tests {
		at := t.positions[i]
		chunk, err := t.table.Chunk(group, at)
		if err != nil {
			return someRows, err
		}
		column := t.table.Columns[at]
		split.Where = append(split.Where, boundCondition{test.Written, column.Name, column.Type(), chunk})
		covered = min(covered, test.coverage(t.table.Statistics(group, at), chunk.Entries))
	}
	return covered, nil
}

// hasLists reports whether a row may hold several edges or none. The footer then doesn't tell their number.
func (p *Split) hasLists() bool {
	return slices.ContainsFunc(p.Columns, func(c parquetColumn) bool { return c.Chunk.Repetition > 0 })
}

// testCursor walks the entries of a column that a condition tests.
type testCursor struct {
	column *boundCondition
	test   *typedTest
	reader columns.Reader
	page   *columns.Page
	// matches has an outcome for each entry of the page, nulls included, and at is the next.
	matches []bool
	at      int
	// dictionary has an outcome for each word, or is empty until a page needs it.
	dictionary []bool
	// taken is the outcome of the entry before at. The others tell whether it is of a list, and stands for an empty one.
	taken, inList, listIsEmpty bool
}

// bindTests parses the split's conditions.
func (s *groupScan) bindTests(split *Split) error {
	s.tests = slices.Grow(s.tests[:0], len(split.Where))[:len(split.Where)]
	for i, bound := range split.Where {
		parsed, err := condition.Parse(bound.Written)
		if err != nil {
			return err
		}
		if s.tests[i].test, err = newTypedTest(parsed, bound.Type); err != nil {
			return err
		}
	}
	return nil
}

// startTests opens the chunks that they test in a group.
func (s *groupScan) startTests(group *Split) error {
	for i := range s.tests {
		c := &s.tests[i]
		c.column = &group.Where[i]
		c.matches = c.matches[:0]
		c.at = 0
		c.dictionary = c.dictionary[:0]
		if err := s.startChunk(&c.reader, group, c.column.Chunk); err != nil {
			return err
		}
	}
	return nil
}

func (c *testCursor) isList() bool { return c.column.Chunk.Repetition > 0 }

// fill makes sure that there is a next entry, or reports that the column has ended.
func (c *testCursor) fill() (more bool, err error) {
	for c.at == len(c.matches) {
		c.page, err = c.reader.Next()
		if err != nil {
			return false, columnFailure(c.column.Name, err)
		}
		if c.page == nil {
			return false, nil
		}
		c.at = 0
		c.testValues()
		c.spreadOverNulls()
	}
	return true, nil
}

// need is fill for a place where the column must go on.
func (c *testCursor) need() error {
	more, err := c.fill()
	if err == nil && !more {
		return columnFailure(c.column.Name, nil)
	}
	return err
}

func (c *testCursor) testValues() {
	c.matches = slices.Grow(c.matches[:0], c.page.Entries)
	if !c.page.Indexed {
		c.matches = c.test.appendMatches(c.matches, &c.page.Values)
		return
	}
	if len(c.dictionary) != c.reader.Dictionary.Len {
		c.dictionary = c.test.appendMatches(c.dictionary[:0], &c.reader.Dictionary)
	}
	for _, index := range c.page.Indexes {
		c.matches = append(c.matches, c.dictionary[index])
	}
}

// spreadOverNulls moves the outcome of each value to its entry. It goes backwards, so that it can work in place.
func (c *testCursor) spreadOverNulls() {
	values := len(c.matches)
	c.matches = c.matches[:c.page.Entries]
	nullMatches := c.test.MatchesMissing()
	for entry, level := range slices.Backward(c.page.Definition) {
		if level == c.column.Chunk.Definition {
			values--
			c.matches[entry] = c.matches[values]
		} else {
			c.matches[entry] = nullMatches
		}
	}
}

// testedRun shortens a run of rows to those that the current page of every test covers. A list allows no run.
func (s *groupScan) testedRun(run int) (int, error) {
	for i := range s.tests {
		c := &s.tests[i]
		if err := c.need(); err != nil {
			return 0, err
		}
		run = min(run, len(c.matches)-c.at)
		if c.isList() {
			run = 0
		}
	}
	return run, nil
}

// filterRun takes the rows that fail a test out of a run.
func (s *groupScan) filterRun(b *scan.Batch) {
	n := b.Len()
	var matches []bool
	for i := range s.tests {
		c := &s.tests[i]
		own := c.matches[c.at : c.at+n]
		c.at += n
		for row, matched := range matches {
			own[row] = own[row] && matched
		}
		matches = own
	}
	for end := range b.Keys {
		b.Keys[end] = keepMatching(b.Keys[end], matches)
		b.Names[end] = keepMatching(b.Names[end], matches)
	}
	b.Weights = keepMatching(b.Weights, matches)
	s.Tally.Filtered += int64(n - b.Len())
}

func keepMatching[T any](values []T, matches []bool) []T {
	kept := 0
	for row, value := range values {
		values[kept] = value
		if matches[row] {
			kept++
		}
	}
	return values[:kept]
}

// testEntry tests the next edge of a row. A value that is no list, or a null in place of a list, holds for them all.
func (s *groupScan) testEntry(first, noTargets bool) (bool, error) {
	matches := true
	for i := range s.tests {
		c := &s.tests[i]
		if first {
			c.take()
		} else if c.inList {
			goesOn, err := c.listGoesOn()
			if err != nil {
				return false, err
			}
			if !goesOn {
				return false, c.otherLength()
			}
			c.take()
		}
		if c.inList && c.listIsEmpty != noTargets {
			return false, c.otherLength()
		}
		matches = matches && c.taken
	}
	return matches, nil
}

func (c *testCursor) take() {
	levels := c.column.Chunk.Levels
	level := levels.Definition
	if c.page.Definition != nil {
		level = c.page.Definition[c.at]
	}
	// One level below that of an item is an empty list, and anything lower a null.
	c.inList = c.isList() && level+1 >= levels.Item
	c.listIsEmpty = level < levels.Item
	c.taken = c.matches[c.at]
	c.at++
}

func (c *testCursor) listGoesOn() (bool, error) {
	more, err := c.fill()
	return more && c.page.Repetition[c.at] > 0, err
}

func (c *testCursor) otherLength() error {
	return fmt.Errorf("the lists of targets and of column %q differ in length", c.column.Name)
}

// endTestedRow checks that no tested list is longer than the row's targets.
func (s *groupScan) endTestedRow() error {
	for i := range s.tests {
		c := &s.tests[i]
		if !c.inList {
			continue
		}
		goesOn, err := c.listGoesOn()
		if err != nil {
			return err
		}
		if goesOn {
			return c.otherLength()
		}
	}
	return nil
}

// endTests checks that the tested columns end with their row group.
func (s *groupScan) endTests() error {
	for i := range s.tests {
		more, err := s.tests[i].fill()
		if err != nil {
			return err
		}
		if more {
			return errLongColumn
		}
	}
	return nil
}
