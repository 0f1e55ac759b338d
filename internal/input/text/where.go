package text

import (
	"bytes"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// boundCondition is a condition as the user wrote it, and where a line has its cell.
type boundCondition struct {
	Written string `json:"Written"`
	// Column is the position among the fields, and Key the name in JSON.
	Column int    `json:"Column,omitempty"`
	Key    string `json:"Key,omitempty"`
	// AnyCase tells that the key wasn't in the first lines, so that its spelling isn't known.
	AnyCase bool `json:"AnyCase,omitempty"`
}

// filterFields makes the split test the file's conditions on its fields.
func filterFields(f *plan.File, t *Split, names []string) error {
	for _, c := range f.Filter.Conditions {
		at, err := f.FindColumn(names, c)
		if err != nil {
			return err
		}
		t.Where = append(t.Where, boundCondition{Written: c.Written, Column: at})
	}
	f.Filter.Applied = true
	return nil
}

// filterDelimited also checks the positions in a file without a header. A missing field is an empty cell, so a
// position past every row would go unnoticed.
func filterDelimited(f *plan.File, t *Split, names []string, rows []sniff.Line) error {
	if err := filterFields(f, t, names); err != nil {
		return err
	}
	if names != nil || len(rows) == 0 {
		return nil
	}
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Fields)+EmptyFieldsAtEnd(row.Text, t.Delimiter))
	}
	for _, c := range t.Where {
		if c.Column >= width {
			return f.Errorf("no column %d for --where, because its first rows have %d", c.Column+1, width)
		}
	}
	return nil
}

// EmptyFieldsAtEnd counts the fields that splitting a line leaves out.
func EmptyFieldsAtEnd(line []byte, delimiter byte) int {
	if delimiter == sniff.Spaces {
		return 0
	}
	filled := bytes.TrimRight(line, string(delimiter)+` "`)
	return bytes.Count(line[len(filled):], []byte{delimiter})
}

// namesCondition reports whether a row holds the name that a condition gives its column, as a header would.
func namesCondition(f *plan.File, row sniff.Line) bool {
	return !row.IntegersAt(0, 1) && slices.ContainsFunc(f.Filter.Conditions, func(c condition.Condition) bool {
		return !cell.IsNumber(c.Column) && sniff.FindName(row.Fields, c.Column) >= 0
	})
}

// filterMatrix tests the entries of a Matrix Market file, whose values are known as "weight" and as "value".
func filterMatrix(f *plan.File, t *Split, names []string, symmetric, weightless bool) error {
	for i, c := range f.Filter.Conditions {
		if c.Column == "value" && len(names) > sniff.WeightColumn {
			f.Filter.Conditions[i].Column = names[sniff.WeightColumn]
		}
	}
	if err := filterFields(f, t, names); err != nil {
		return err
	}
	testsValue := slices.ContainsFunc(t.Where, func(c boundCondition) bool { return c.Column == sniff.WeightColumn })
	if testsValue && weightless {
		return f.Errorf("--where can't test the entries of a complex or skew-symmetric matrix")
	}
	t.Symmetric = symmetric && len(t.Where) > 0
	return nil
}

func (t *Split) parseConditions() ([]condition.Condition, error) {
	var where []string
	for _, c := range t.Where {
		where = append(where, c.Written)
	}
	return condition.ParseAll(where)
}

// matchFields tests a row. The conditions are those of t.Where, parsed.
func (t *Split) matchFields(conditions []condition.Condition, fields [][]byte) (bool, error) {
	var v condition.Verdict
	for i := range conditions {
		var tested []byte
		if at := t.Where[i].Column; at < len(fields) {
			tested = fields[at]
		}
		if t.Encoding == cell.Windows1252 {
			tested = cell.DecodeWindows(tested)
		}
		v.Test(&conditions[i], tested, t.Delimiter == ';')
	}
	return v.Matches()
}

// filterRow passes a row on if it meets the conditions.
func (t *splitScan) filterRow(fields [][]byte, number int64) error {
	if t.isTooWide(fields) {
		return t.Reject(number, t.tooWide(fields)) // its cells may have moved, so they say nothing
	}
	matches, err := t.matchFields(t.conditions, fields)
	if err != nil {
		return t.Reject(number, err)
	}
	if t.Symmetric && len(fields) >= 2 {
		return t.filterEntry(fields, number, matches)
	}
	if !matches {
		t.Tally.Filtered++
		return nil
	}
	weight, err := t.row(fields, number)
	if err != nil {
		return t.Reject(number, err)
	}
	return t.emitFields(fields, weight)
}

// filterEntry treats an entry of a symmetric matrix as the two rows that it stands for, so that the outcome doesn't
// depend on which triangle the file holds.
func (t *splitScan) filterEntry(fields [][]byte, number int64, matches bool) error {
	fields[0], fields[1] = fields[1], fields[0]
	mirrorMatches, err := t.matchFields(t.conditions, fields)
	switch {
	case err != nil:
		return t.Reject(number, err)
	case matches:
		fields[0], fields[1] = fields[1], fields[0]
	case !mirrorMatches:
		t.Tally.Filtered++
		return nil
	}
	weight, err := t.row(fields, number)
	if err != nil {
		return t.Reject(number, err)
	}
	if matches && mirrorMatches {
		return t.emit(weight)
	}
	return t.Commit(weight)
}
