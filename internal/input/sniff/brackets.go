package sniff

import (
	"bytes"
	"errors"
)

// Spark writes a row as (1,2), and NetworkX writes an id as (0, 1).

// depthChange is 1 for a bracket that opens, and -1 for one that closes.
var depthChange = [256]int{'(': 1, '[': 1, '{': 1, ')': -1, ']': -1, '}': -1}

// outside returns the first place outside all brackets that passes a test, or else the end, or -1 if one stays open.
func outside(text []byte, passes func(at int) bool) int {
	depth := 0
	for at, c := range text {
		if depth == 0 && passes(at) {
			return at
		}
		depth = max(depth+depthChange[c], 0)
	}
	if depth > 0 {
		return -1
	}
	return len(text)
}

// cutsBrackets reports whether most rows have a first field that opens a bracket, and a later one that closes it.
func cutsBrackets(lines []Line, s Separator, options Given) bool {
	isOpen := func(text []byte) bool { return outside(text, func(int) bool { return false }) < 0 }
	rows := plainRows(lines, s, options)
	cut := 0
	for _, row := range rows {
		if len(row.Fields) > 1 && isOpen([]byte(row.Fields[0])) && !isOpen(row.Text) {
			cut++
		}
	}
	return 2*cut > len(rows)
}

// splitOutsideBrackets is Split for a separator with Brackets.
func (f *Splitter) splitOutsideBrackets(record []byte, s Separator) ([][]byte, error) {
	record = bytes.TrimSpace(record)
	if isWrapped := len(record) > 1 && outside(record, func(at int) bool { return at > 0 }) == len(record); isWrapped {
		record = record[1 : len(record)-1]
	}
	delimiterAt := func(at int) bool {
		return s.lengthAt(record[at:]) > 0 && (s.Delimiter == Spaces || !isBlank(record[at], s.Delimiter))
	}
	for f.fields = f.fields[:0]; len(record) > 0; record = trimLeft(record, s.Delimiter) {
		end := outside(record, delimiterAt)
		if end < 0 {
			return nil, errors.New("a bracket isn't closed")
		}
		f.fields = append(f.fields, bytes.TrimSpace(record[:end]))
		if record = record[end:]; len(record) > 0 {
			record = record[s.lengthAt(record):]
		}
	}
	return f.fields, nil
}
