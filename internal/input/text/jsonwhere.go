package text

import (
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

// keyReach is how much JSON is searched for a condition's key before it is taken for a mistake.
const keyReach = 64 << 20

// appendKeys adds the keys of a line that are new. A line that isn't JSON has none.
func appendKeys(keys []string, line []byte) []string {
	const mostKeys = 10_000 // a map from ids would make the search quadratic
	record, err := parseJSON(line)
	if err != nil {
		return keys
	}
	members(record, "", func(key string, _ gjson.Result) {
		if len(keys) < mostKeys && !slices.Contains(keys, key) {
			keys = append(keys, key)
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
		if t.Encoding == cell.Windows1252 {
			line.Text = cell.DecodeWindows(line.Text)
		}
		keys = appendKeys(keys, line.Text)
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
		if key != c.Key && !otherCase {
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
