package input

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/ids"
)

// record reads one record and returns its length, or 0 if it goes on past the chunk.
func (t *textScan) record(chunk []byte, last bool) (int, error) {
	length := bytes.IndexByte(chunk, t.LineEnd) + 1
	line := trimLine(chunk[:length])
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
	fields, err := t.fields.split(line, t.separator)
	for errors.Is(err, errOpenQuote) && t.Multiline {
		closing := closingLine(chunk[length:], t.LineEnd)
		if closing == 0 && !last {
			return 0, nil
		} else if closing == 0 {
			return 0, t.fatal(t.line+1, errors.New("a quote is never closed"))
		}
		lines += int64(bytes.Count(chunk[length:length+closing], []byte{t.LineEnd}))
		length += closing
		fields, err = t.fields.split(trimLine(chunk[:length]), t.separator)
	}
	number := t.line + 1
	t.line += lines
	switch {
	case commentErr != nil || errors.Is(err, errOpenQuote):
		return 0, t.fatal(number, errors.Join(commentErr, err))
	case lines == 1 && hasLineBreak(line) && bytes.IndexByte(line, '"') < 0:
		return 0, t.fatal(number, errors.New("the file mixes CR and LF line ends (convert it to one kind)"))
	case err == nil && len(fields) == 0:
		return length, nil
	}
	t.tally.Rows++
	if err == nil {
		err = t.checkNotGlued(len(fields), chunk[length:])
	}
	if err == nil && len(t.Where) > 0 {
		return length, t.filterRow(fields, number)
	}
	weight := int64(1)
	if err == nil {
		weight, err = t.row(fields, number)
	}
	if err != nil {
		return length, t.reject(number, err)
	}
	return length, t.emitFields(fields, weight)
}

// closingLine returns the length of the lines up to the first one with an odd number of quotes, or 0.
func closingLine(text []byte, lineEnd byte) int {
	for length := 0; length < len(text); {
		line := text[length : length+bytes.IndexByte(text[length:], lineEnd)+1]
		length += len(line)
		if bytes.Count(line, []byte{'"'})%2 == 1 {
			return length
		}
	}
	return 0
}

func hasLineBreak(line []byte) bool {
	return bytes.IndexByte(line, '\r') >= 0 || bytes.IndexByte(line, '\n') >= 0
}

func endsLine(c byte) bool { return c == '\n' || c == '\r' || c == 0x1a }

// trimLine removes the line end, and the marks that begin and end a file, which concatenation leaves inside one.
func trimLine(line []byte) []byte {
	for len(line) > 0 && endsLine(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	if len(line) > 0 && line[0] == '\n' {
		line = line[1:]
	}
	return bytes.TrimPrefix(line, []byte(byteOrderMark))
}

func (t *textScan) isComment(line []byte) (bool, error) {
	marked, plain := commentMark(line, t.Options.Comments)
	if !marked || plain || t.Integers {
		return marked, nil
	}
	// Among text ids, "#tag" and "%C3%89cole" may be ids.
	fields, err := t.fields.split(line, t.separator)
	line = bytes.TrimLeft(line, " \t")
	percentEncoded := len(line) > 2 && line[0] == '%' && isHex(line[1]) && isHex(line[2])
	oneField := err == nil && len(fields) <= 1
	if percentEncoded && !oneField {
		return false, nil // it is a row, and will be reported as a bad one
	}
	otherWidth := err == nil && t.Delimiter == spaces && len(fields) != t.Width
	if oneField || otherWidth {
		return true, nil
	}
	return false, fmt.Errorf("%s may be a comment or an edge (use --comments '%c' or --comments none)", quote(line), line[0])
}

// commentMark reports whether a line starts with a comment mark, and whether it is surely a comment.
func commentMark(line []byte, marks string) (marked, plain bool) {
	line = trimLeft(line, spaces)
	switch {
	case len(line) == 0 || marks == "none":
		return false, false
	case marks != "":
		marked = strings.IndexByte(marks, line[0]) >= 0
		return marked, marked
	}
	hashMarked := line[0] == '#' && !beginsWithSheetError(line)
	marked = hashMarked || line[0] == '%'
	standsAlone := len(line) == 1 || line[1] == line[0] || line[1] == ' '
	return marked, marked && standsAlone
}

func isHex(c byte) bool { return c-'0' <= 9 || c|0x20-'a' <= 5 }

// row sets the ids of the next row and returns its weight.
func (t *textScan) row(fields [][]byte, number int64) (int64, error) {
	if t.Folders != nil && !t.isTooWide(fields) {
		return t.pickFields(t.Folders.withFolderFields(fields), number)
	}
	if needed := slices.Max(t.Columns[:]) + 1; len(fields) < needed {
		return 0, fmt.Errorf("expected %d columns, found %d", needed, len(fields))
	}
	if t.isTooWide(fields) {
		return 0, t.tooWide(fields)
	}
	return t.pickFields(fields, number)
}

func (t *textScan) pickFields(fields [][]byte, number int64) (int64, error) {
	var stray []byte
	for end := range 2 {
		id := fields[t.Columns[end]]
		if t.Encoding == windows1252 {
			id = decodeWindows(id)
		}
		if err := t.setTextID(end, id, t.coding); err != nil {
			return 0, err
		}
		if t.Integers && ids.Hashed(t.pending.Keys[end][t.n]) && !allDigits(id) {
			if err := checkStray(id); err != nil {
				return 0, err
			}
			stray = id
		}
	}
	if stray != nil {
		t.tally.Stray++
		if len(t.tally.StrayRows) == 0 {
			t.tally.StrayRows = append(t.tally.StrayRows, t.example(number, errors.New(quote(stray))))
		}
	}
	if t.Columns[weightColumn] < 0 {
		return 1, nil
	}
	return t.weight(fields[t.Columns[weightColumn]], t.numberStyle())
}

func (t *textSplit) isTooWide(fields [][]byte) bool {
	return t.MaxFields > 0 && len(fields) > t.MaxFields
}

func (t *textSplit) tooWide(fields [][]byte) error {
	return fmt.Errorf("expected %d columns, found %d; quote ids that hold the delimiter, or give --source and --target", t.MaxFields, len(fields))
}

func allDigits(id []byte) bool {
	id = bytes.TrimPrefix(id, []byte("-"))
	return len(id) > 0 && !slices.ContainsFunc(id, func(c byte) bool { return c-'0' > 9 })
}

// emit completes the row, and its reverse if each row of the file stands for both directions.
func (t *textScan) emit(weight int64) error {
	if t.Mirror {
		return t.commitBoth(weight)
	}
	return t.commit(weight)
}

// emitFields is emit for a row that may itself say that it is undirected.
func (t *textScan) emitFields(fields [][]byte, weight int64) error {
	hasDirection := t.Direction > 0 && t.Direction <= len(fields)
	if hasDirection && t.Options.reverses(calledUndirected) && bytes.EqualFold(fields[t.Direction-1], []byte("undirected")) {
		return t.commitBoth(weight)
	}
	return t.emit(weight)
}
