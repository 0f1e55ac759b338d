// Package sniff makes every guess about a table: its encoding, delimiter, header and ends, and the kind of its graph.
// Each is a pure function of a sample and of what the user has given.
package sniff

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pithgraph/pith/internal/input/cell"
)

// Given is what the user has said of a table. Whatever is empty is guessed.
type Given struct{ Source, Target, Weight, Delimiter, Header, Comments, Quote string }

// ColumnFlags returns the flags for the source, the target and the weight.
func (o Given) ColumnFlags() [3]string { return [3]string{o.Source, o.Target, o.Weight} }

// byName reports whether some flag names a column, so that there must be a header.
func (o Given) byName() bool {
	given := o.ColumnFlags()
	return slices.ContainsFunc(given[:], func(flag string) bool {
		_, err := strconv.Atoi(flag)
		return flag != "" && err != nil
	})
}

// Detection looks at this many rows, and for a header among the first few.
const (
	SampleRows = 400
	// The values in the columns are compared over more.
	ProfiledRows = 4000
	headerReach  = 12
)

// Line is one of the first lines of a text file.
type Line struct {
	Text   []byte
	Number int64
	// Start and end are its offsets in the decoded file.
	Start, End int64
	Fields     []string
}

// IsBlank reports whether the line holds only white space.
func (l Line) IsBlank() bool { return len(bytes.TrimSpace(l.Text)) == 0 }

// IntegersAt reports whether the row has integers in all the given columns.
func (l Line) IntegersAt(positions ...int) bool {
	return !slices.ContainsFunc(positions, func(at int) bool { return at >= len(l.Fields) || !cell.AllDigits([]byte(l.Fields[at])) })
}

// IntegerRowsAt counts the rows that have integers in the given columns.
func IntegerRowsAt(rows []Line, positions ...int) (count int) {
	for _, row := range rows {
		if row.IntegersAt(positions...) {
			count++
		}
	}
	return count
}

// Sample is the beginning of a text file.
type Sample struct {
	LineEnd byte
	// Text is what follows the lines that the user skips, and start its offset. It may end within a line.
	Text  []byte
	Start int64
	// Lines are its whole lines, from the first that isn't blank.
	Lines []Line
	// Whole tells that the file has no more.
	Whole bool
}

// SplitLines returns how many of the lines may be rows.
func (s *Sample) SplitLines() (rows int) {
	const mostLines = 1 << 17
	s.LineEnd = '\n'
	if bytes.Count(s.Text, []byte("\r")) > 4*bytes.Count(s.Text, []byte("\n")) {
		s.LineEnd = '\r'
	}
	s.Lines = make([]Line, 0, min(bytes.Count(s.Text, []byte{s.LineEnd})+1, mostLines))
	s.Start = int64(len(s.Text) - len(bytes.TrimPrefix(s.Text, []byte(cell.ByteOrderMark))))
	start := int(s.Start)
	for start < len(s.Text) && len(s.Lines) < mostLines {
		length := bytes.IndexByte(s.Text[start:], s.LineEnd) + 1
		if length == 0 && !s.Whole {
			break
		} else if length == 0 {
			length = len(s.Text) - start
		}
		line := TrimLine(s.Text[start : start+length])
		s.Lines = append(s.Lines, Line{Text: line, Number: int64(len(s.Lines) + 1), Start: int64(start), End: int64(start + length)})
		if _, comment := CommentMark(line, ""); !comment && len(line) > 0 {
			rows++
		}
		start += length
	}
	s.Whole = s.Whole && start == len(s.Text)
	return rows
}

// Skip drops the first lines, and then the blank ones.
func (s *Sample) Skip(lines int) {
	lines = min(lines, len(s.Lines))
	if lines > 0 {
		s.Start = s.Lines[lines-1].End
	}
	s.Text = s.Text[s.Start:]
	s.Lines = s.Lines[lines:]
	for len(s.Lines) > 0 && s.Lines[0].IsBlank() {
		s.Lines = s.Lines[1:]
	}
}

// EndsLine reports whether a byte ends a line or, as in DOS, a file.
func EndsLine(c byte) bool { return c == '\n' || c == '\r' || c == 0x1a }

// TrimLine removes the line end, and the marks that begin and end a file, which concatenation leaves inside one.
func TrimLine(line []byte) []byte {
	for len(line) > 0 && EndsLine(line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	if len(line) > 0 && line[0] == '\n' {
		line = line[1:]
	}
	return bytes.TrimPrefix(line, []byte(cell.ByteOrderMark))
}

// CommentMark reports whether a line starts with a comment mark, and whether it is surely a comment.
func CommentMark(line []byte, marks string) (marked, plain bool) {
	line = trimLeft(line, Spaces)
	switch {
	case len(line) == 0 || marks == "none":
		return false, false
	case marks != "":
		marked = strings.IndexByte(marks, line[0]) >= 0
		return marked, marked
	}
	hashMarked := line[0] == '#' && !cell.BeginsWithSheetError(line)
	marked = hashMarked || line[0] == '%'
	standsAlone := len(line) == 1 || line[1] == line[0] || line[1] == ' '
	return marked, marked && standsAlone
}

// WithoutMarked leaves out the rows that may be comments, unless there are no others.
func WithoutMarked(rows []Line, options Given) []Line {
	plain := slices.DeleteFunc(slices.Clone(rows), func(row Line) bool {
		marked, _ := CommentMark(row.Text, options.Comments)
		return marked
	})
	if len(plain) == 0 && !slices.ContainsFunc(rows, func(row Line) bool { return len(row.Fields) < 2 }) &&
		!slices.ContainsFunc(rows, func(row Line) bool { return len(row.Fields) != len(rows[0].Fields) }) {
		return rows
	}
	return plain
}

// Records splits the first rows into fields, and reports whether a quoted field spans lines.
func Records(lines []Line, s Separator, encoding string, options Given, most int) (rows []Line, multiline bool) {
	var splitter Splitter
	s.Quote = cmp.Or(s.Quote, options.Quote)
	rows = slices.Grow(rows, min(len(lines), most))
	for i := 0; i < len(lines) && len(rows) < most; i++ {
		row := lines[i]
		if _, comment := CommentMark(row.Text, options.Comments); comment {
			continue
		}
		fields, err := splitter.Split(row.Text, s)
		for last := i + 1; errors.Is(err, ErrOpenQuote) && last < min(len(lines), i+50); last++ {
			row.Text, row.End = slices.Concat(row.Text, []byte("\n"), lines[last].Text), lines[last].End
			if fields, err = splitter.Split(row.Text, s); err == nil {
				i, multiline = last, true
			}
		}
		row.Fields = slices.Grow(row.Fields, len(fields))
		for _, field := range fields {
			if encoding == cell.Windows1252 {
				field = cell.DecodeWindows(field)
			}
			row.Fields = append(row.Fields, string(field))
		}
		if len(fields) > 0 || err != nil {
			rows = append(rows, row)
		}
	}
	return rows, multiline
}

// ChooseEncoding returns the encoding that was asked for or that the first bytes show, or else "".
func ChooseEncoding(asked string, head []byte) string {
	switch asked {
	case "":
		return wideEncoding(head)
	case "utf-16":
		return cmp.Or(wideEncoding(head), "utf-16le")
	}
	return asked
}

// wideEncoding recognises UTF-16 by its byte-order mark, or by the zero bytes of its ASCII characters.
func wideEncoding(head []byte) string {
	var zeros [2]int
	head = head[:min(len(head), 512)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return "utf-16le"
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return "utf-16be"
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return "utf-16le"
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return "utf-16be"
	}
	return ""
}

// IsPlainText reports whether a file's first bytes are those of text.
func IsPlainText(head []byte) bool {
	isControl := func(c byte) bool { return c < ' ' && !strings.ContainsRune("\t\r\n", rune(c)) }
	return wideEncoding(head) != "" || !slices.ContainsFunc(head, isControl)
}

// IsCodePage reports whether some text is in a legacy encoding. Such text is hardly ever valid UTF-8 by chance, so
// text with both kinds of character is damaged or mixed.
func IsCodePage(text []byte) bool {
	if utf8.Valid(text) {
		return false
	}
	var valid, invalid int
	for utf8.FullRune(text) { // the sample may end within a character
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
	}
	return valid*4 < invalid
}
