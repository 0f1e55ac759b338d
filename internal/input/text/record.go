package text

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// record reads one record and returns its length, or 0 if it goes on past the chunk.
func (t *splitScan) record(chunk []byte, last bool) (int, error) {
	length := bytes.IndexByte(chunk, t.LineEnd) + 1
	line := sniff.TrimLine(chunk[:length])
	if t.JSON {
		t.line++
		return length, t.jsonRow(line)
	}
	comment, commentErr := t.isComment(line)
	if comment || bytes.Equal(line, t.Header) {
		t.line++
		return length, nil
	}
	lines := int64(1)
	fields, err := t.fields.Split(line, t.Separator)
	if errors.Is(err, sniff.ErrOpenQuote) && (t.Multiline || t.Delimiter != sniff.Spaces) {
		if length, fields, err = t.joinLines(chunk, length, last); length == 0 {
			return 0, err
		}
		lines = int64(bytes.Count(chunk[:length], []byte{t.LineEnd}))
	}
	number := t.line + 1
	t.line += lines
	switch {
	case commentErr != nil || errors.Is(err, sniff.ErrOpenQuote):
		return 0, t.Fatal(number, errors.Join(commentErr, err))
	case lines == 1 && t.breaksOutsideQuotes(line):
		return 0, t.Fatal(number, errors.New("the file mixes CR and LF line ends (convert it to one kind)"))
	case err == nil && len(fields) == 0:
		return length, nil
	}
	t.Tally.Rows++
	if err == nil {
		err = t.checkNotGlued(len(fields), chunk[length:])
	}
	if err != nil {
		return length, t.Reject(number, err)
	}
	return length, t.addRow(fields, number)
}

// addRow passes a row on if it meets the conditions, and its reverse if that is to be read and meets them too.
func (t *splitScan) addRow(fields [][]byte, number int64) (err error) {
	matches, reverseMatches := true, true
	if len(t.Where) > 0 {
		matches, reverseMatches, err = t.filter(fields)
	}
	if err != nil {
		return t.Reject(number, err)
	}
	if !matches {
		t.Tally.Filtered++
		return nil
	}
	weight, err := t.row(fields, number)
	if err != nil {
		return t.Reject(number, err)
	}
	return t.CommitRow(weight, reverseMatches && (t.Mirror || t.Direction > 0 && t.saysUndirected(fields)))
}

func (t *splitScan) saysUndirected(fields [][]byte) bool {
	hasDirection := t.Direction <= len(fields)
	return hasDirection && bytes.EqualFold(fields[t.Direction-1], []byte("undirected")) && t.Options.Reverses(scan.CalledUndirected)
}

// breaksOutsideQuotes reports whether a line has a line break of the other kind before its first quote or after its last.
func (t *splitScan) breaksOutsideQuotes(line []byte) bool {
	hasBreak := func(text []byte) bool { return bytes.IndexByte(text, '\r') >= 0 || bytes.IndexByte(text, '\n') >= 0 }
	if !hasBreak(line) {
		return false
	}
	mark, quotes := t.QuoteMark()
	first, last := bytes.IndexByte(line, mark), bytes.LastIndexByte(line, mark)
	return !quotes || first < 0 || hasBreak(line[:first]) || hasBreak(line[last:])
}

func (t *splitScan) isComment(line []byte) (bool, error) {
	marked, plain := sniff.CommentMark(line, t.Options.Comments)
	if !marked || plain || t.Integers {
		return marked, nil
	}
	// Among text ids, "#tag" and "%C3%89cole" may be ids.
	fields, err := t.fields.Split(line, t.Separator)
	line = bytes.TrimLeft(line, " \t")
	percentEncoded := len(line) > 2 && line[0] == '%' && isHex(line[1]) && isHex(line[2])
	oneField := err == nil && len(fields) <= 1
	if percentEncoded && !oneField {
		return false, nil // it is a row, and will be reported as a bad one
	}
	otherWidth := err == nil && t.Delimiter == sniff.Spaces && len(fields) != t.Width
	if oneField || otherWidth {
		return true, nil
	}
	return false, fmt.Errorf("%s may be a comment or an edge (use --comments '%c' or --comments none)", cell.Quote(line), line[0])
}

func isHex(c byte) bool { return c-'0' <= 9 || c|0x20-'a' <= 5 }

// row sets the ids of the next row and returns its weight.
func (t *splitScan) row(fields [][]byte, number int64) (int64, error) {
	if t.Folders != nil && !t.isTooWide(fields) {
		return t.pickFields(withFolderFields(t.Folders, fields), number)
	}
	if needed := slices.Max(t.Columns[:]) + 1; len(fields) < needed {
		return 0, fmt.Errorf("expected %d columns, found %d", needed, len(fields))
	}
	if t.isTooWide(fields) {
		return 0, t.tooWide(fields)
	}
	return t.pickFields(fields, number)
}

func (t *splitScan) pickFields(fields [][]byte, number int64) (int64, error) {
	var stray []byte
	for end := range 2 {
		id := t.AsUTF8(fields[t.Columns[end]])
		if err := t.SetTextID(end, id, t.Coding); err != nil {
			return 0, err
		}
		if t.Integers && ids.Hashed(t.Pending.Keys[end][t.Filled]) && !cell.AllDigits(id) {
			if err := t.checkStray(id); err != nil {
				return 0, err
			}
			stray = id
		}
	}
	if stray != nil {
		t.Tally.Stray++
		if len(t.Tally.StrayRows) == 0 {
			t.Tally.StrayRows = append(t.Tally.StrayRows, t.Example(number, errors.New(cell.Quote(stray))))
		}
	}
	if t.Columns[sniff.WeightColumn] < 0 {
		return 1, nil
	}
	return t.Weights.Parse(fields[t.Columns[sniff.WeightColumn]], t.numberStyle())
}

func (t *Split) isTooWide(fields [][]byte) bool {
	return t.MaxFields > 0 && len(fields) > t.MaxFields
}

func (t *Split) tooWide(fields [][]byte) error {
	return fmt.Errorf("expected %d columns, found %d; quote ids that hold the delimiter, or give --source and --target", t.MaxFields, len(fields))
}

// withFolderFields puts the folders' cells after the fields of a row of text.
func withFolderFields(c *plan.FolderCells, fields [][]byte) [][]byte {
	for len(fields) < c.First {
		fields = append(fields, nil)
	}
	fields = fields[:c.First:c.First]
	for _, value := range c.Values {
		fields = append(fields, []byte(value))
	}
	return fields
}

// checkStray returns an error for a text id, in a file of integers, that can't be meant as one.
func (t *splitScan) checkStray(id []byte) error {
	if condition.IsNull(id) && !t.Options.AllAreIDs {
		return cell.NullError(id)
	}
	if gluedComment.Match(id) {
		return fmt.Errorf("the id %s runs into a comment; were two files joined without a line break?", cell.Quote(id))
	}
	return nil
}

// gluedComment matches an integer that the next file's first comment has been glued to.
var gluedComment = lazyregexp.New(`^\d+[#%]`)

// gluedWidth returns the fields of two rows that have lost the line break between them, or 0 if a row of that width
// shows nothing, or is caught by MaxFields.
func (t *splitScan) gluedWidth() int {
	columnsAreGiven := t.Options.Source != "" && t.Options.Target != ""
	if t.MaxFields > 0 || t.Ragged || t.Width < 2 || columnsAreGiven {
		return 0
	}
	return 2*t.Width - 1
}

// checkNotGlued refuses a row of that width that stands alone. Several in a row have an optional column.
func (t *splitScan) checkNotGlued(fields int, following []byte) error {
	if fields != t.gluedWidth() {
		return nil
	}
	followsOddRow := t.lastOdd > 0 && t.lastOdd == t.line-1
	t.lastOdd = t.line
	next, _, _ := bytes.Cut(following, []byte{t.LineEnd})
	if followsOddRow || len(bytes.Fields(next)) == fields {
		return nil
	}
	const format = "expected %d columns, found %d, as if two files were joined without a line break; if the row is right, give --source and --target"
	return fmt.Errorf(format, t.Width, fields)
}
