package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Detection looks at this many rows, and for a header among the first few.
const (
	sampleRows  = 400
	headerReach = 12
)

// Delimiter returns the byte that a --delimiter value stands for.
func Delimiter(name string) (byte, bool) {
	named := map[string]byte{"tab": '\t', `\t`: '\t', "comma": ',', "semicolon": ';', "pipe": '|', "space": spaces, "spaces": spaces}
	if c, ok := named[name]; ok {
		return c, true
	}
	if len(name) == 1 && !strings.ContainsAny(name, "\"\r\n0123456789") && name[0] < 0x80 {
		return name[0], true
	}
	return 0, false
}

func delimiterName(c byte) string {
	if name, ok := map[byte]string{'\t': "tab", ',': "comma", ';': "semicolon", spaces: "space"}[c]; ok {
		return name
	}
	return strconv.QuoteRune(rune(c))
}

func (f *file) planDelimited(t *textSplit, s sample, options Options) (err error) {
	lines := s.lines
	if hint, found := bytes.CutPrefix(bytes.Trim(lines[0].text, `"`), []byte("sep=")); found && len(hint) == 1 { // Excel's
		t.skipPast(lines[0])
		lines = lines[1:]
		if options.Delimiter == "" {
			options.Delimiter = string(hint)
		}
	}
	if t.Delimiter, err = detectDelimiter(lines, options); err != nil {
		return f.errorf("%w", err)
	}
	rows, multiline := sampleRecords(lines, t, options)
	t.Multiline = options.Multiline
	if t.Delimiter != spaces {
		readAsOneSplit := !t.seekable() || f.Size < 2*splitSize(f.Size)
		t.Multiline = options.Multiline || multiline || readAsOneSplit
	}
	names, rows := f.findHeader(t, lines, rows, options)
	if t.Columns, err = choose(names, options); err != nil {
		return f.errorf("%w", err)
	}
	header := "no header"
	if names != nil {
		header = "header"
	}
	f.note("%s, %s, %s", t.describe(delimiterName(t.Delimiter)+"-separated text"), header, t.Columns.describe(names))
	rows = withoutMarked(rows, options)
	if err := f.filterDelimited(t, names, rows); err != nil {
		return err
	}
	widths := map[int]int{}
	integers := 0
	for _, row := range rows {
		widths[len(row.fields)]++
		if widths[len(row.fields)] > widths[t.Width] {
			t.Width = len(row.fields)
		}
		if row.integersAt(t.Columns[0], t.Columns[1]) {
			integers++
		}
	}
	t.Integers = 2*integers > len(rows)
	f.noteFloats(rows, t.Columns)
	if options.Source == "" || options.Target == "" {
		// More fields than usual mean an unquoted delimiter, or rows of another kind.
		t.MaxFields = max(t.Width, len(names), 2)
		blankDelimiter := t.Delimiter == spaces || t.Delimiter == '\t'
		if t.Integers && blankDelimiter && names == nil {
			t.MaxFields = 0 // research data often has optional weights and times
		}
		if t.Integers && len(widths) > 3 {
			return f.errorf("its rows have %d different lengths, like an adjacency list (to read two columns anyway, use --source 1 --target 2)", len(widths))
		}
	}
	if len(rows) > 0 && names == nil && options.Header == "" {
		f.holdCounts(t, rows)
	}
	return nil
}

// noteFloats warns of an id column that was saved as floats, as pandas does with one that has had a null.
func (f *file) noteFloats(rows []sampleLine, columns picks) {
	for _, at := range columns[:2] {
		floats, example := 0, ""
		for _, row := range rows {
			if at >= len(row.fields) {
				continue
			}
			id := row.fields[at]
			spelledAsFloat := strings.HasSuffix(id, ".0") || strings.Contains(strings.ToLower(id), "e+")
			if value, err := strconv.ParseFloat(id, 64); err == nil && value == math.Trunc(value) && spelledAsFloat {
				floats, example = floats+1, cmp.Or(example, id)
			}
		}
		if 2*floats > len(rows) {
			f.warn("an id is text, so %s is not the same vertex as the integer of that value (if it should be, save the column as integers)", quote(example))
			return
		}
	}
}

func (l sampleLine) integersAt(positions ...int) bool {
	return !slices.ContainsFunc(positions, func(at int) bool { return at >= len(l.fields) || !allDigits([]byte(l.fields[at])) })
}

// withoutMarked leaves out the rows that may be comments, unless there are no others.
func withoutMarked(rows []sampleLine, options Options) []sampleLine {
	plain := slices.DeleteFunc(slices.Clone(rows), func(row sampleLine) bool {
		marked, _ := commentMark(row.text, options.Comments)
		return marked
	})
	if len(plain) == 0 && !slices.ContainsFunc(rows, func(row sampleLine) bool { return len(row.fields) < 2 }) &&
		!slices.ContainsFunc(rows, func(row sampleLine) bool { return len(row.fields) != len(rows[0].fields) }) {
		return rows
	}
	return plain
}

// sampleRecords splits the first rows into fields, and reports whether a quoted field spans lines.
func sampleRecords(lines []sampleLine, t *textSplit, options Options) (rows []sampleLine, multiline bool) {
	var splitter fieldSplitter
	for i := 0; i < len(lines) && len(rows) < sampleRows; i++ {
		row := lines[i]
		if _, comment := commentMark(row.text, options.Comments); comment {
			continue
		}
		fields, err := splitter.split(row.text, t.Delimiter)
		for last := i + 1; errors.Is(err, errOpenQuote) && last < min(len(lines), i+50); last++ {
			row.text, row.end = slices.Concat(row.text, []byte("\n"), lines[last].text), lines[last].end
			if fields, err = splitter.split(row.text, t.Delimiter); err == nil {
				i, multiline = last, true
			}
		}
		for _, field := range fields {
			if t.Encoding == "windows-1252" {
				field = decodeWindows(field)
			}
			row.fields = append(row.fields, string(field))
		}
		if len(fields) > 0 || err != nil {
			rows = append(rows, row)
		}
	}
	return rows, multiline
}

// detectDelimiter prefers the delimiter that gives known column names, then the one that gives integer ids,
// then the one that splits nearly every row alike.
func detectDelimiter(lines []sampleLine, options Options) (byte, error) {
	if c, ok := Delimiter(options.Delimiter); ok {
		return c, nil
	}
	type evidence struct {
		delimiter            byte
		named, integer, even bool
		split                int
	}
	var all []evidence
	for _, c := range []byte{'\t', ';', ',', '|', spaces} {
		if c != spaces && !slices.ContainsFunc(lines[:min(len(lines), 4*sampleRows)], func(l sampleLine) bool { return bytes.IndexByte(l.text, c) >= 0 }) {
			continue
		}
		rows, _ := sampleRecords(lines, &textSplit{Delimiter: c}, options)
		e := evidence{delimiter: c}
		e.named = slices.ContainsFunc(rows[:min(len(rows), headerReach)], func(row sampleLine) bool { return isNamed(row.fields, options) })
		rows = withoutMarked(rows, options)
		// Runs of blanks would swallow an empty field between two tabs.
		if c == spaces && len(all) > 0 && all[0].delimiter == '\t' && all[0].integer &&
			!slices.ContainsFunc(rows, func(row sampleLine) bool { return bytes.IndexByte(row.text, '\t') < 0 && len(row.fields) > 1 }) {
			continue
		}
		integers := 0
		widths := map[int]int{}
		usual := 0
		for _, row := range rows {
			if row.integersAt(0, 1) {
				integers++
			}
			if len(row.fields) >= 2 {
				e.split++
				widths[len(row.fields)]++
				usual = max(usual, widths[len(row.fields)])
			}
		}
		e.integer, e.even = 2*integers >= len(rows) && integers > 0, 10*usual >= 9*len(rows) && usual > 0
		e.named = e.named && 2*e.split >= len(rows)
		if e.integer {
			e.split = integers
		}
		all = append(all, e)
	}
	for _, fits := range []func(evidence) bool{
		func(e evidence) bool { return e.named }, func(e evidence) bool { return e.integer },
	} {
		if good := slices.DeleteFunc(slices.Clone(all), func(e evidence) bool { return !fits(e) }); len(good) > 0 {
			return slices.MaxFunc(good, func(a, b evidence) int { return a.split - b.split }).delimiter, nil
		}
	}
	even := slices.DeleteFunc(slices.Clone(all), func(e evidence) bool { return !e.even })
	switch {
	case len(even) == 0:
		most := slices.MaxFunc(all, func(a, b evidence) int { return a.split - b.split })
		for _, e := range all { // ids hold spaces far more often than they hold the other delimiters
			if e.split > 0 && 2*e.split >= most.split {
				return e.delimiter, nil
			}
		}
		return most.delimiter, nil
	case len(even) == 1 || even[0].delimiter == '\t':
		return even[0].delimiter, nil
	}
	return settleDelimiter(lines, even[0].delimiter, even[1].delimiter, options)
}

// settleDelimiter chooses between two delimiters that both split every row.
func settleDelimiter(lines []sampleLine, first, second byte, options Options) (byte, error) {
	inNumbers := func(outer byte, inner byte) bool { // decimal commas
		rows, _ := sampleRecords(lines, &textSplit{Delimiter: outer}, options)
		return !slices.ContainsFunc(rows[len(rows)/2:], func(row sampleLine) bool {
			return slices.ContainsFunc(row.fields, func(field string) bool { return strings.IndexByte(field, inner) >= 0 && !isNumber(field) })
		})
	}
	rows, _ := sampleRecords(lines, &textSplit{Delimiter: spaces}, options)
	switch {
	case inNumbers(first, second):
		return first, nil
	case inNumbers(second, first):
		return second, nil
	case second == spaces && !slices.ContainsFunc(rows, func(row sampleLine) bool {
		return len(row.fields) == 2 && strings.Contains(row.fields[0], "://") && strings.Contains(row.fields[1], "://") && row.fields[0][len(row.fields[0])-1] != first
	}):
		return first, nil
	}
	return 0, fmt.Errorf("both %s and %s split every row (choose with --delimiter)", delimiterName(first), delimiterName(second))
}

func isNumber(field string) bool {
	_, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return err == nil && strings.ContainsAny(field, "0123456789")
}
