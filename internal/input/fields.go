package input

import (
	"bytes"
	"errors"
)

// spaces is the delimiter that stands for any run of spaces and tabs.
const spaces = ' '

var (
	errOpenQuote  = errors.New("a quote isn't closed on its line (if fields hold line breaks, use --multiline)")
	errAfterQuote = errors.New("text follows a closing quote")
)

// fieldSplitter cuts a record into fields, which are valid until its next use.
type fieldSplitter struct {
	fields [][]byte
	// unquoted holds the fields whose doubled quotes had to be undone.
	unquoted []byte
}

func isBlank(c, delimiter byte) bool {
	if c == '\t' {
		return delimiter != '\t'
	}
	return c == ' '
}

func trimLeft(text []byte, delimiter byte) []byte {
	for len(text) > 0 && isBlank(text[0], delimiter) {
		text = text[1:]
	}
	return text
}

func trimRight(text []byte, delimiter byte) []byte {
	for len(text) > 0 && isBlank(text[len(text)-1], delimiter) {
		text = text[:len(text)-1]
	}
	return text
}

// split trims the blanks around each field, and leaves out the empty fields at the end.
func (f *fieldSplitter) split(record []byte, delimiter byte) ([][]byte, error) {
	f.fields, f.unquoted = f.fields[:0], f.unquoted[:0]
	used := 0
	for record = trimLeft(record, delimiter); len(record) > 0; record = trimLeft(record, delimiter) {
		field, rest, err := f.next(record, delimiter)
		if err != nil {
			return nil, err
		}
		f.fields, record = append(f.fields, field), rest
		if len(field) > 0 {
			used = len(f.fields)
		}
	}
	return f.fields[:used], nil
}

func (f *fieldSplitter) next(record []byte, delimiter byte) (field, rest []byte, err error) {
	if record[0] == '"' {
		field, rest, err = f.quoted(record, delimiter)
		// Tab-separated files often have no quoting at all, and then a field may begin with a quoted word.
		if !errors.Is(err, errAfterQuote) || delimiter != '\t' {
			return field, rest, err
		}
	}
	end := bytes.IndexByte(record, delimiter)
	if end < 0 {
		end = len(record)
	}
	if delimiter == spaces {
		if tab := bytes.IndexByte(record[:end], '\t'); tab >= 0 {
			end = tab
		}
	}
	return trimRight(record[:end], delimiter), record[min(end+1, len(record)):], nil
}

func (f *fieldSplitter) quoted(record []byte, delimiter byte) (field, rest []byte, err error) {
	start := len(f.unquoted)
	for rest = record[1:]; ; rest = rest[1:] {
		end := bytes.IndexByte(rest, '"')
		if end < 0 {
			return nil, nil, errOpenQuote
		}
		f.unquoted, rest = append(f.unquoted, rest[:end]...), rest[end+1:]
		if len(rest) == 0 || rest[0] != '"' {
			break
		}
		f.unquoted = append(f.unquoted, '"')
	}
	if delimiter != spaces {
		rest = trimLeft(rest, delimiter)
	}
	if len(rest) > 0 && rest[0] != delimiter && !isBlank(rest[0], delimiter) {
		return nil, nil, errAfterQuote
	}
	return f.unquoted[start:], rest[min(1, len(rest)):], nil
}
