package text

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tidwall/gjson"
	"golang.org/x/text/transform"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// opensArray matches an array of objects or of arrays.
var opensArray = lazyregexp.New(`^\s*\[\s*([\[{]|\]\s*$)`)

func namedJSONLines(name string) bool {
	return strings.Contains(name, ".jsonl") || strings.Contains(name, ".ndjson")
}

// IsJSON goes by the name, or by how the file opens.
func IsJSON(f *plan.File, c *plan.Contents) (bool, error) {
	opening := bytes.TrimSpace(c.Text)
	if namedJSONLines(f.PlainName()) || bytes.HasPrefix(opening, []byte("{")) || len(c.Lines) > 0 && isJSONValue(c.Lines[0].Text) {
		return true, nil
	}
	return opensArray.Match(opening) && !bytes.Contains(opening[:min(len(opening), 256)], []byte("]]\t")), nil
}

// PlanJSON tells one document from a value on each line, and plans either.
func PlanJSON(f *plan.File, c *plan.Contents) error {
	lines := slices.DeleteFunc(slices.Clone(c.Lines), sniff.Line.IsBlank)
	var isDocument bool
	switch {
	case len(lines) == 0:
		isDocument = true // its one line is longer than any sample
	case len(lines) == 1:
		isDocument = holdsEdgeList(lines[0].Text)
	case opensArray.Match(c.Text):
		isDocument = true
	default:
		isDocument = !namedJSONLines(f.PlainName()) && !isJSONValue(lines[0].Text) && !isJSONValue(lines[1].Text)
	}
	if isDocument {
		return planDocument(f, c)
	}
	return planJSONLines(f, c)
}

func isJSONValue(line []byte) bool {
	_, err := parseJSON(line)
	return err == nil
}

// parseJSON checks a line. Its nesting is measured first, because the validator recurses.
func parseJSON(line []byte) (gjson.Result, error) {
	depth, inString := 0, false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{' || c == '[':
			depth++
			if depth > cell.MaxNesting {
				return gjson.Result{}, fmt.Errorf("the JSON nests deeper than the limit of %d", cell.MaxNesting)
			}
		case c == '}' || c == ']':
			depth--
		}
	}
	if !gjson.ValidBytes(line) {
		line, _, _ = transform.Bytes(new(nonFinite), line) // it takes any text
		if !gjson.ValidBytes(line) {
			return gjson.Result{}, errors.New("the line isn't one whole JSON value")
		}
	}
	value := gjson.ParseBytes(line)
	if !value.IsObject() && !value.IsArray() {
		return value, errors.New("the line is neither a JSON object nor an array")
	}
	return value, nil
}

// members visits the values of an object by their dotted keys, or those of an array by their positions from 1.
func members(value gjson.Result, prefix string, visit func(key string, value gjson.Result)) {
	position := 0
	value.ForEach(func(key, member gjson.Result) bool {
		name := prefix + key.Str
		position++
		if value.IsArray() {
			name = strconv.Itoa(position)
		}
		if member.IsObject() && !value.IsArray() {
			members(member, name+".", visit)
		} else {
			visit(name, member)
		}
		return true
	})
}

// itemMembers visits the members of the objects in a list, by their dotted keys.
func itemMembers(key string, list gjson.Result, visit func(item int, key string, value gjson.Result)) (items int) {
	list.ForEach(func(_, item gjson.Result) bool {
		if item.IsObject() {
			members(item, key+".", func(key string, value gjson.Result) { visit(items, key, value) })
		}
		items++
		return true
	})
	return items
}

// isBelow reports whether a dotted key names something within the value of another.
func isBelow(key, outer string) bool {
	return len(key) > len(outer) && key[len(outer)] == '.' && strings.EqualFold(key[:len(outer)], outer)
}

// pluck returns, as a list, what a key such as links.url names in each object of the list links. An object that lacks
// the key gives null.
func pluck(key string, list gjson.Result, wanted string, anyCase bool) gjson.Result {
	var found []string
	fill := func(items int) {
		for len(found) < items {
			found = append(found, "null")
		}
	}
	fill(itemMembers(key, list, func(item int, key string, value gjson.Result) {
		if key != wanted && (!anyCase || !strings.EqualFold(key, wanted)) {
			return
		}
		fill(item)
		if len(found) > item { // the key appears twice, and a list of both is valid nowhere
			found[item] = "[" + found[item] + "," + value.Raw + "]"
			return
		}
		found = append(found, value.Raw)
	}))
	return gjson.Result{Type: gjson.JSON, Raw: "[" + strings.Join(found, ",") + "]"}
}

// withItemKeys adds the keys within lists of objects that the flags name. The first lines may have empty lists.
func withItemKeys(names []string, lines []sniff.Line, given sniff.Given) []string {
	for _, flag := range given.ColumnFlags() {
		if !strings.Contains(flag, ".") {
			continue
		}
		for i := 0; i < len(lines) && sniff.FindName(names, flag) < 0; i++ {
			keys := appendKeys(nil, lines[i].Text)
			if at := sniff.FindName(keys, flag); at >= 0 {
				names = append(names, keys[at])
			}
		}
	}
	return names
}

func planJSONLines(f *plan.File, c *plan.Contents) error {
	t, err := newSplit(f, c)
	if err != nil {
		return err
	}
	if err := chooseKeys(f, t, c.Lines, c.Options); err != nil {
		return err
	}
	f.Note("%s, %s", t.Describe("JSON Lines"), t.Columns.Describe(f.Columns))
	t.cut(f, c)
	return nil
}

// chooseKeys picks the columns from the first of some rows of JSON.
func chooseKeys(f *plan.File, t *Split, lines []sniff.Line, options scan.Options) error {
	t.JSON = true
	var failure error
	for _, line := range lines {
		if len(bytes.TrimSpace(line.Text)) == 0 {
			continue
		}
		value, err := parseJSON(line.Text)
		var names []string
		if err == nil && value.IsObject() {
			names = []string{}
			members(value, "", func(key string, _ gjson.Result) { names = append(names, key) })
			names = withItemKeys(names, lines, options.Given())
		}
		table := jsonTable(names, len(value.Array()), lines)
		if err == nil {
			t.Columns, err = f.ChooseWithFolders(table, options.Given())
			t.Folders = f.Folders
		}
		if err != nil {
			if failure == nil {
				failure = fmt.Errorf("%s:%d: %w", f.Name, line.Number, err)
			}
			if options.SkipBadRows {
				continue
			}
			break
		}
		for role, at := range t.Columns {
			t.Keys[role] = strconv.Itoa(at + 1)
			if f.Columns != nil && at >= 0 {
				t.Keys[role] = f.Columns[at]
			}
		}
		t.ListsObjects = slices.ContainsFunc(names, func(name string) bool { return isBelow(t.Keys[sniff.TargetColumn], name) })
		if err := f.LearnLinks(table, t.Columns, options.Fold); err != nil {
			return f.Errorf("%w", err)
		}
		filterJSON(f, t, names, lines)
		return nil
	}
	return failure
}

// jsonTable returns the table of some rows of JSON. A list stands for its first item there.
func jsonTable(names []string, width int, lines []sniff.Line) sniff.Table {
	rows := sync.OnceValue(func() (rows []sniff.Line) {
		for _, line := range lines[:min(len(lines), sniff.ProfiledRows)] {
			record, err := parseJSON(line.Text)
			if err != nil {
				continue
			}
			fields := make([]string, max(len(names), width))
			set := func(key string, value gjson.Result) {
				if at := sniff.Find(names, key); at >= 0 && at < len(fields) {
					fields[at] = value.String()
				}
			}
			members(record, "", func(key string, value gjson.Result) {
				if value.IsArray() {
					value = value.Get("0")
				}
				set(key, value)
				if value.IsObject() {
					members(value, key+".", set)
				}
			})
			rows = append(rows, sniff.Line{Fields: fields})
		}
		return rows
	})
	return sniff.Table{Names: names, Width: width, Values: func(column int) []string { return sniff.TableOf(names, rows()).Values(column) }}
}

// jsonRow reads one line. Its target may be a list, and its weight a list of the same length.
func (t *splitScan) jsonRow(line []byte) error {
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	record, err := parseJSON(t.AsUTF8(line))
	if err != nil {
		t.Tally.Rows++
		return t.Reject(t.line, err)
	}
	values, err := t.jsonValues(record)
	targets, weights := []gjson.Result{values[sniff.TargetColumn]}, []gjson.Result{values[sniff.WeightColumn]}
	if values[sniff.TargetColumn].IsArray() {
		targets = values[sniff.TargetColumn].Array()
	}
	if values[sniff.WeightColumn].IsArray() {
		weights = values[sniff.WeightColumn].Array()
		if len(weights) != len(targets) {
			err = errors.New("the lists of targets and of weights differ in length")
		}
	}
	if err != nil {
		t.Tally.Rows++
		if t.failsAsWhole() {
			t.Tally.Filtered++
			return nil
		}
		return t.Reject(t.line, err)
	}
	for i, target := range targets {
		t.Tally.Rows++
		matches, err := t.matchJSON(i, len(targets), values[sniff.TargetColumn].IsArray())
		if err == nil && !matches {
			t.Tally.Filtered++
			continue
		}
		weight := int64(1)
		if err == nil {
			err = t.jsonID(0, values[sniff.SourceColumn])
		}
		if err == nil {
			err = t.jsonID(1, target)
		}
		if err == nil && t.Columns[sniff.WeightColumn] >= 0 {
			w := weights[min(i, len(weights)-1)]
			weight, err = t.Weights.Parse([]byte(strings.Trim(w.Raw, `"`)), cell.NumberStyle{})
		}
		if err != nil {
			err = t.Reject(t.line, err)
		} else {
			err = t.CommitRow(weight, t.Mirror)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *splitScan) jsonValues(record gjson.Result) (values [3]gjson.Result, err error) {
	clear(t.cells)
	members(record, "", func(key string, value gjson.Result) {
		t.takeCell(key, value)
		for role, wanted := range t.Keys {
			if t.Columns[role] < 0 {
				continue
			}
			value := value
			switch {
			case key == wanted:
			case isBelow(wanted, key) && value.IsArray():
				value = pluck(key, value, wanted, false)
			case isBelow(wanted, key) && value.Type == gjson.Null && t.ListsObjects && role != sniff.SourceColumn:
				value = gjson.Parse("[]")
			default:
				continue
			}
			if values[role].Exists() {
				err = fmt.Errorf("the key %s appears twice", cell.Quote(key))
			}
			values[role] = value
		}
	})
	setFolderValues(t.Folders, &values, t.Columns)
	for role, key := range t.Keys {
		if t.Columns[role] >= 0 && !values[role].Exists() {
			err = fmt.Errorf("the key %s is missing", cell.Quote(key))
		}
	}
	return values, err
}

func (t *splitScan) jsonID(end int, value gjson.Result) error {
	switch value.Type {
	case gjson.Null:
		return scan.ErrNull
	case gjson.String:
		// A lone surrogate decodes to U+FFFD, which would merge different ids.
		loneSurrogate := strings.Contains(value.Str, "\uFFFD") && strings.Contains(strings.ToLower(value.Raw), `\ud`)
		if !utf8.ValidString(value.Str) || loneSurrogate {
			return fmt.Errorf("the id %s isn't valid Unicode", cell.Quote(value.Raw))
		}
		return t.SetTextID(end, []byte(value.Str), files.Coding{})
	case gjson.Number:
		if whole := []byte(strings.TrimSuffix(value.Raw, ".0")); cell.AllDigits(whole) {
			return t.SetID(end, whole)
		}
	}
	if value.IsObject() {
		return fmt.Errorf("the id %s is an object (name one of its members, as in --target links.url)", cell.Quote(value.Raw))
	}
	return fmt.Errorf("the id %s is neither a string nor a whole number", cell.Quote(value.Raw))
}

// setFolderValues gives the folders' cells to the roles that they have.
func setFolderValues(c *plan.FolderCells, values *[3]gjson.Result, chosen sniff.Picks) {
	for role, at := range chosen {
		if value, found := c.Cell(at); found {
			values[role] = gjson.Result{Type: gjson.String, Str: value, Raw: strconv.Quote(value)}
		}
	}
}
