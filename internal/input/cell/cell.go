// Package cell reads one value of a table: an id, a URL or a number as people write it.
package cell

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/pithgraph/pith/internal/lazyregexp"
)

// Limits on what is read, set far above real use.
const (
	MaxLine    = 16 << 20
	MaxID      = 64 << 10
	MaxNesting = 64
	// MaxWeight bounds the sum of all weights, in units of the last decimal place.
	MaxWeight = 1<<61 - 1
)

// ByteOrderMark is UTF-8's.
const ByteOrderMark = "\xef\xbb\xbf"

// Quote shows a value from the input safely, and briefly.
func Quote[T string | []byte](text T) string {
	if len(text) > 60 {
		return strconv.Quote(string(text[:60])) + "…"
	}
	return strconv.Quote(string(text))
}

// QuoteAll is Quote for the first few of some names.
func QuoteAll(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), 12)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > len(quoted) {
		quoted = append(quoted, "…")
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// AllDigits reports whether a value is an integer, perhaps with a minus.
func AllDigits(id []byte) bool {
	id = bytes.TrimPrefix(id, []byte("-"))
	return len(id) > 0 && !slices.ContainsFunc(id, func(c byte) bool { return c-'0' > 9 })
}

// IsNumber reports whether a value is a finite number as it is written, with a decimal point or comma.
func IsNumber(field string) bool {
	_, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return err == nil && strings.ContainsAny(field, "0123456789")
}

// Windows1252 is the encoding of text that isn't UTF-8, unless the user names another.
const Windows1252 = "windows-1252"

// DecodeWindows maps the five unassigned bytes to themselves, as Windows does, so that no two ids merge.
func DecodeWindows(text []byte) []byte {
	if !slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf }) {
		return text
	}
	var decoded []byte
	for _, c := range text {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError {
			r = rune(c)
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded
}

// Spreadsheets and careless copies leave text that still parses. These checks name it.

const sheetErrors = `#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|N/B|N/D|WERT!|BEZUG!|VALEUR!)|#{4,}`

var (
	// sheetError matches what a spreadsheet leaves in a cell that it couldn't compute, or show.
	sheetError = lazyregexp.New(`(?i)^(` + sheetErrors + `)$`)
	// sheetErrorRow matches a row that begins with one, and so is no comment.
	sheetErrorRow = lazyregexp.New(`(?i)^(` + strings.TrimSuffix(sheetErrors, `|#{4,}`) + `)([\s,;|]|$)`)
	// scientific matches a number of twelve digits or more, from which spreadsheets use that notation.
	scientific = lazyregexp.New(`^-?\d(?:[.,](\d+))?[eE]\+0?(1[1-9]|[2-9]\d)$`)
)

// BeginsWithSheetError reports whether a line that begins with # is a row, and no comment.
func BeginsWithSheetError(line []byte) bool { return sheetErrorRow.Match(line) }

// IsMissing reports whether an id is what a database or a spreadsheet writes for none, and nobody's name.
func IsMissing(id []byte) bool {
	return string(id) == `\N` || bytes.HasPrefix(id, []byte("#")) && sheetError.Match(id)
}

// NullError returns the cause of a bad row whose id stands for none.
func NullError(id []byte) error {
	if id[0] == '#' {
		return fmt.Errorf("an id is null (%s, a spreadsheet's error)", Quote(id))
	}
	return fmt.Errorf(`an id is null ("%s")`, id)
}

// CheckText returns an error for an id that a spreadsheet or a careless copy has damaged.
func CheckText(id []byte) error {
	switch {
	case bytes.IndexByte(id, 0) >= 0 || bytes.IndexByte(id, '\n') >= 0 || bytes.IndexByte(id, '\r') >= 0:
		return fmt.Errorf("the id %s holds a zero byte or a line break", Quote(id))
	case isRounded(id):
		return fmt.Errorf("the id %s has lost digits, as in a spreadsheet, so different ids may have merged (export the column as text)", Quote(id))
	}
	return nil
}

// isRounded reports whether an id is a number in scientific notation that lacks some of its digits.
func isRounded(id []byte) bool {
	const shortest, longest = len("1e+11"), 32
	if len(id) < shortest || len(id) > longest || bytes.IndexByte(id, '+') < 0 {
		return false
	}
	match := scientific.FindSubmatch(id)
	if match == nil {
		return false
	}
	exponent, _ := strconv.Atoi(string(match[2])) // it is two digits
	return len(match[1]) < exponent
}
