package sniff

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Spaces is the delimiter that stands for any run of spaces and tabs.
const Spaces = ' '

// Separator is what lies between the fields of a row.
type Separator struct {
	Delimiter byte `json:"Delimiter"`
	// Texts, if there are any, are the delimiters, and any of them ends a field. Delimiter is then a tab, for the way
	// in which that treats blanks and quotes.
	Texts []string `json:"Texts,omitempty"`
	// Brackets tells that those around a row are dropped, and that nothing within others is cut. Quotes are text then.
	Brackets bool `json:"Brackets,omitempty"`
	// Quote is the character that quotes a field, or NoQuote. If it is empty, that is the double quote.
	Quote string `json:"Quote,omitempty"`
}

// NoQuote is the Quote of a table in which quotes are text.
const NoQuote = "none"

// QuoteMark returns the character that quotes a field, if there is one.
func (s Separator) QuoteMark() (mark byte, quotes bool) {
	return cmp.Or(s.Quote, `"`)[0], s.Quote != NoQuote
}

func severalOf(texts ...string) Separator { return Separator{Delimiter: '\t', Texts: texts} }

var delimiterNames = map[string]string{"tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "space": " ", "spaces": " "}

// IsDelimiter reports whether a text can be Options.Delimiter.
func IsDelimiter(flag string) bool {
	_, ok := parseSeparator(flag)
	return ok
}

func parseSeparator(flag string) (Separator, bool) {
	alternatives := strings.Split(flag, "+")
	if slices.Contains(alternatives, "") {
		alternatives = []string{flag}
	}
	var texts []string
	for _, alternative := range alternatives {
		text := delimiterText(alternative)
		isMisspeltName := len(text) > 1 && strings.TrimFunc(text, unicode.IsLetter) == ""
		if text == "" || isMisspeltName || strings.ContainsAny(text, "\"\r\n0123456789") || !utf8.ValidString(text) {
			return Separator{}, false
		}
		texts = append(texts, text)
	}
	if len(texts) == 1 && len(texts[0]) == 1 {
		return Separator{Delimiter: texts[0][0]}, true
	}
	return severalOf(texts...), true
}

// delimiterText resolves a name, or escapes such as \t and \x01.
func delimiterText(written string) string {
	if text, named := delimiterNames[written]; named {
		return text
	}
	if text, err := strconv.Unquote(`"` + written + `"`); err == nil {
		return text
	}
	return written
}

func delimiterName(c byte) string {
	if name, ok := map[byte]string{'\t': "tab", ',': "comma", ';': "semicolon", '|': "pipe", Spaces: "space"}[c]; ok {
		return name
	}
	return strconv.QuoteRune(rune(c))
}

// Label returns the separator as a message calls it.
func (s Separator) Label() string {
	if len(s.Texts) == 0 {
		return delimiterName(s.Delimiter)
	}
	names := make([]string, len(s.Texts))
	for i, text := range s.Texts {
		if names[i] = strconv.Quote(text); len(text) == 1 {
			names[i] = delimiterName(text[0])
		}
	}
	return strings.Join(names, "+")
}

// lengthAt returns the length of the delimiter that a text begins with, or 0.
func (s Separator) lengthAt(text []byte) int {
	if len(s.Texts) == 0 {
		if text[0] == s.Delimiter || isBlank(text[0], s.Delimiter) {
			return 1
		}
		return 0
	}
	longest := 0
	for _, delimiter := range s.Texts {
		if bytes.HasPrefix(text, []byte(delimiter)) {
			longest = max(longest, len(delimiter))
		}
	}
	return longest
}

// cut returns what comes before and after the first delimiter.
func (s Separator) cut(record []byte) (field, rest []byte) {
	if len(s.Texts) > 0 {
		for at := range record {
			if length := s.lengthAt(record[at:]); length > 0 {
				return record[:at], record[at+length:]
			}
		}
		return record, nil
	}
	end := bytes.IndexByte(record, s.Delimiter)
	if end < 0 {
		end = len(record)
	}
	if s.Delimiter == Spaces {
		if tab := bytes.IndexByte(record[:end], '\t'); tab >= 0 {
			end = tab
		}
	}
	return record[:end], record[min(end+1, len(record)):]
}

// The ways in which quoting can be broken.
var (
	ErrOpenQuote  = errors.New("a quote isn't closed on its line (use --multiline if fields hold line breaks, or --quote none if quotes are text)")
	errAfterQuote = errors.New("text follows a closing quote; if quotes are text, use --quote none")
)

// Splitter cuts a record into fields, which are valid until its next use.
type Splitter struct {
	fields [][]byte
	// unquoted holds the fields whose doubled quotes had to be undone.
	unquoted []byte
	// backslashes tells that a backslash escapes a quote, as Spark writes it. Otherwise a quote is doubled.
	backslashes bool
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

// Split trims the blanks around each field, and leaves out the empty fields at the end.
func (f *Splitter) Split(record []byte, s Separator) ([][]byte, error) {
	if s.Brackets {
		return f.splitOutsideBrackets(record, s)
	}
	f.backslashes = false
	fields, err := f.split(record, s)
	mark, quotes := s.QuoteMark()
	if !quotes || bytes.IndexByte(record, '\\') < 0 || !bytes.Contains(record, []byte{'\\', mark}) {
		return fields, err
	}
	// A field may simply end in a backslash. Then every quote of the row has its part, and none is left as text.
	if err == nil && !slices.ContainsFunc(fields, func(field []byte) bool { return bytes.IndexByte(field, mark) >= 0 }) {
		return fields, nil
	}
	f.backslashes = true
	fields, escapedErr := f.split(record, s)
	if escapedErr == nil || errors.Is(err, errAfterQuote) {
		return fields, escapedErr
	}
	f.backslashes = false
	return f.split(record, s)
}

func (f *Splitter) split(record []byte, s Separator) ([][]byte, error) {
	delimiter := s.Delimiter
	f.fields, f.unquoted = f.fields[:0], f.unquoted[:0]
	used := 0
	for record = trimLeft(record, delimiter); len(record) > 0; record = trimLeft(record, delimiter) {
		field, rest, err := f.next(record, s)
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

func (f *Splitter) next(record []byte, s Separator) (field, rest []byte, err error) {
	if mark, quotes := s.QuoteMark(); record[0] == mark && quotes {
		field, rest, err = f.quoted(record, s)
		// Tab-separated files often have no quoting at all, and then a field may begin with a quoted word.
		if !errors.Is(err, errAfterQuote) || s.Delimiter != '\t' || f.backslashes {
			return field, rest, err
		}
	}
	field, rest = s.cut(record)
	return trimRight(field, s.Delimiter), rest, nil
}

func (f *Splitter) quoted(record []byte, s Separator) (field, rest []byte, err error) {
	start := len(f.unquoted)
	mark := record[0]
	for rest = record[1:]; ; rest = rest[1:] {
		end := bytes.IndexByte(rest, mark)
		if end < 0 {
			return nil, nil, ErrOpenQuote
		}
		text := rest[:end]
		rest = rest[end:]
		isEscaped := len(rest) > 1 && rest[1] == mark
		if f.backslashes {
			isEscaped = (len(text)-len(bytes.TrimRight(text, `\`)))%2 == 1
			if isEscaped {
				text = text[:end-1]
			}
			text = bytes.ReplaceAll(text, []byte(`\\`), []byte(`\`))
		}
		f.unquoted = append(f.unquoted, text...)
		if !isEscaped || !f.backslashes {
			rest = rest[1:]
		}
		if !isEscaped {
			break
		}
		f.unquoted = append(f.unquoted, mark)
	}
	if len(rest) > 0 && !slices.Contains(s.Texts, " ") && s.Delimiter != Spaces {
		rest = trimLeft(rest, s.Delimiter)
	}
	if len(rest) == 0 {
		return f.unquoted[start:], nil, nil
	}
	length := s.lengthAt(rest)
	if length == 0 {
		return nil, nil, errAfterQuote
	}
	return f.unquoted[start:], rest[length:], nil
}
