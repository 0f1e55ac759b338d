package text

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/storage"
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

// matchFields tests a row. The conditions are those of t.Where, parsed.
func (t *Split) matchFields(conditions []condition.Condition, fields [][]byte) (bool, error) {
	var v condition.Verdict
	for i := range conditions {
		var tested []byte
		if at := t.Where[i].Column; at < len(fields) {
			tested = fields[at]
		}
		tested = t.AsUTF8(tested)
		v.Test(&conditions[i], tested, t.Delimiter == ';')
	}
	return v.Matches()
}

// filter tests a row. An entry of a symmetric matrix is tested as the two rows that it stands for, so that the outcome
// doesn't depend on which triangle the file holds. If only the reverse matches, filter turns the fields round.
func (t *splitScan) filter(fields [][]byte) (matches, reverseMatches bool, err error) {
	if t.isTooWide(fields) {
		return false, false, t.tooWide(fields) // its cells may have moved, so they say nothing
	}
	matches, err = t.matchFields(t.conditions, fields)
	if err != nil || !t.Symmetric || len(fields) < 2 {
		return matches, true, err
	}
	fields[0], fields[1] = fields[1], fields[0]
	reverseMatches, err = t.matchFields(t.conditions, fields)
	if !matches {
		return reverseMatches, false, err
	}
	fields[0], fields[1] = fields[1], fields[0]
	return true, reverseMatches, err
}

// keyReach is how much JSON is searched for a condition's key before it is taken for a mistake.
const keyReach = 64 << 20

// appendKeys adds the keys of a line that are new. A line that isn't JSON has none.
func appendKeys(keys []string, line []byte) []string {
	const mostKeys = 10_000 // a map from ids would make the search quadratic
	record, err := parseJSON(line)
	if err != nil {
		return keys
	}
	add := func(_ int, key string, _ gjson.Result) {
		if len(keys) < mostKeys && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	members(record, "", func(key string, value gjson.Result) {
		add(0, key, value)
		if value.IsArray() {
			itemMembers(key, value, add)
		}
	})
	return keys
}

// filterJSON makes the split test the file's conditions. Names holds the keys of the first object, which positions
// refer to. Writers leave out null members, so a key may well be missing from it, or from the whole file.
func filterJSON(f *plan.File, t *Split, names []string, lines []sniff.Line) {
	if len(f.Filter.Conditions) == 0 {
		return
	}
	keys := slices.Clone(names)
	for _, line := range lines {
		keys = appendKeys(keys, t.AsUTF8(line.Text))
	}
	for _, c := range f.Filter.Conditions {
		bound := boundCondition{Written: c.Written, Key: c.Column}
		position, err := strconv.Atoi(c.Column)
		if at := sniff.FindName(keys, c.Column); at >= 0 {
			bound.Key = keys[at]
		} else if err == nil && position >= 1 && position <= len(names) {
			bound.Key = names[position-1]
		} else {
			bound.AnyCase = true
			f.Filter.UnseenKeys = append(f.Filter.UnseenKeys, c)
			f.Filter.SampledKeys = keys
		}
		t.Where = append(t.Where, bound)
	}
	f.Filter.Applied = true
}

// CheckKeys returns an error for a condition whose key is in no file, as far as a search of bounded cost can tell.
func CheckKeys(ctx context.Context, store *storage.Store, files []*plan.File, conditions []condition.Condition) error {
	tested := slices.DeleteFunc(slices.Clone(files), func(f *plan.File) bool { return !f.Filter.Applied })
	for _, c := range conditions {
		hasKey := func(f *plan.File) bool {
			return !slices.ContainsFunc(f.Filter.UnseenKeys, func(unseen condition.Condition) bool { return unseen.Written == c.Written })
		}
		if len(tested) == 0 || slices.ContainsFunc(tested, hasKey) {
			continue
		}
		if err := searchKey(ctx, store, tested, c); err != nil {
			return err
		}
	}
	return nil
}

func searchKey(ctx context.Context, store *storage.Store, planned []*plan.File, c condition.Condition) error {
	errTooFar := errors.New("too far")
	unknown := planned[0].UnknownColumn(planned[0].Filter.SampledKeys, c)
	searched := 0
	visit := func(_ int64, line []byte) error {
		if !HoldsData(line) {
			return nil
		}
		searched += len(line)
		if sniff.FindName(appendKeys(nil, line), c.Column) >= 0 {
			return scan.ErrEnough
		}
		if searched > keyReach {
			return errTooFar
		}
		return nil
	}
	for _, f := range planned {
		switch err := EachLine(ctx, store, f.File, visit); {
		case errors.Is(err, scan.ErrEnough):
			return nil
		case errors.Is(err, errTooFar):
			return fmt.Errorf("%w, or in the first %d MiB (if it comes later, add it to the first line as null)", unknown, keyReach>>20)
		case err != nil:
			return err
		}
	}
	return unknown
}

// jsonCell is the value of a condition's key in the current line.
type jsonCell struct {
	value gjson.Result
	// items holds the value if it is a list.
	items []gjson.Result
	// repeated tells that the line has the key twice.
	repeated bool
	// isObject tells that the line has keys below this one.
	isObject bool
}

// takeCell keeps a member of the line if a condition tests it.
func (t *splitScan) takeCell(key string, value gjson.Result) {
	for i, c := range t.Where {
		// An object is seen only through its members, and mustn't pass for a missing value.
		inner, found := strings.CutPrefix(key, c.Key)
		if found && strings.HasPrefix(inner, ".") {
			t.cells[i].isObject = true
		}
		otherCase := c.AnyCase && strings.EqualFold(key, c.Key)
		value := value
		if isBelow(c.Key, key) && value.IsArray() {
			value = pluck(key, value, c.Key, c.AnyCase)
		} else if key != c.Key && !otherCase {
			continue
		}
		t.cells[i].repeated = t.cells[i].value.Exists()
		t.cells[i].value = value
		if value.IsArray() {
			t.cells[i].items = value.Array()
		}
	}
}

// matchJSON tests the edge to one of the line's targets. A list runs beside a list of targets, as weights do.
func (t *splitScan) matchJSON(target, targets int, targetsAreList bool) (bool, error) {
	var v condition.Verdict
	for i, tested := range t.cells {
		c := &t.conditions[i]
		if tested.repeated {
			v.CannotTest(c, errors.New("the key appears twice"))
			continue
		}
		if tested.isObject && !tested.value.Exists() {
			v.CannotTest(c, errors.New("the key holds an object (name one of its members, as in link.rel)"))
			continue
		}
		value := tested.value
		if value.IsArray() && targetsAreList && len(tested.items) == targets {
			value = tested.items[target]
		}
		switch value.Type {
		case gjson.Null:
			v.Test(c, nil, false)
		case gjson.String:
			v.Test(c, []byte(value.Str), false)
		case gjson.JSON:
			v.CannotTest(c, fmt.Errorf("%s is neither one value nor a list with one for each target", cell.Quote(value.Raw)))
		default:
			v.Test(c, []byte(value.Raw), false)
		}
	}
	return v.Matches()
}

// failsAsWhole reports whether a line whose edges can't be told apart fails a condition on one of its single values.
func (t *splitScan) failsAsWhole() bool {
	matches, err := t.matchJSON(0, 0, false)
	return !matches && err == nil
}
