package sniff

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
)

// hiveDelimiter is what Hive puts between the columns of a text table.
const hiveDelimiter = '\x01'

func splitRows(lines []Line, s Separator, options Given) []Line {
	rows, _ := Records(lines, s, "", options, SampleRows)
	return rows
}

func plainRows(lines []Line, s Separator, options Given) []Line {
	return WithoutMarked(splitRows(lines, s, options), options)
}

// DetectDelimiter returns the given delimiter, or else the one that fits the lines best.
func DetectDelimiter(lines []Line, options Given) (Separator, error) {
	if named, ok := parseSeparator(options.Delimiter); ok {
		return named, nil
	}
	for _, text := range []string{"::", "||", "->"} {
		if long := severalOf(text); splitsIntegers(lines, long, options) {
			return long, nil
		}
	}
	c, err := likeliestByte(lines, options)
	if err != nil {
		return Separator{}, err
	}
	chosen := Separator{Delimiter: c}
	if c != '\t' || options.Source != "" || options.Target != "" {
		return chosen, nil
	}
	return withKeyDelimiter(lines, options)
}

// splitsIntegers reports whether most rows begin with two integers, or with known names.
func splitsIntegers(lines []Line, s Separator, options Given) bool {
	if !slices.ContainsFunc(lines[:min(len(lines), SampleRows)], func(l Line) bool { return bytes.Contains(l.Text, []byte(s.Texts[0])) }) {
		return false
	}
	rows := plainRows(lines, s, options)
	return 2*IntegerRowsAt(rows, 0, 1) > len(rows) || len(rows) > 0 && IsNamed(rows[0].Fields, options)
}

// withKeyDelimiter looks for what MapReduce jobs write: both ends in one key, and then a tab and a count. It returns
// the tab alone for any other file.
func withKeyDelimiter(lines []Line, options Given) (Separator, error) {
	tab := Separator{Delimiter: '\t'}
	rows := plainRows(lines, tab, options)
	if len(rows) < leastProfiledRows || !profileOf(rows, 1).numeric() {
		return tab, nil
	}
	for _, inner := range []string{"|", ",", ";", " ", "->", "::"} {
		lacking := func(row Line) bool { return len(row.Fields) == 0 || !strings.Contains(row.Fields[0], inner) }
		if slices.ContainsFunc(rows, lacking) {
			continue
		}
		both := severalOf(inner, "\t")
		if keyHoldsEnds(plainRows(lines, both, options), len(rows[0].Fields)-1) {
			return both, nil
		}
	}
	return tab, nil
}

// evidence is how well one delimiter fits the first rows.
type evidence struct {
	delimiter byte
	// header is the row that the delimiter splits into known names, if there is one.
	header []byte
	// integer tells that most rows begin with two integers, and even that nearly all have one width.
	integer, even bool
	// split counts the rows that it splits, or else those that begin with integers.
	split int
}

func weigh(lines []Line, delimiter byte, options Given) evidence {
	rows := splitRows(lines, Separator{Delimiter: delimiter}, options)
	e := evidence{delimiter: delimiter}
	for _, row := range rows[:min(len(rows), headerReach)] {
		if IsNamed(row.Fields, options) {
			e.header = row.Text
			break
		}
	}
	rows = WithoutMarked(rows, options)
	integers := IntegerRowsAt(rows, 0, 1)
	widths := map[int]int{}
	usual := 0
	for _, row := range rows {
		if len(row.Fields) >= 2 {
			e.split++
			widths[len(row.Fields)]++
			usual = max(usual, widths[len(row.Fields)])
		}
	}
	e.integer = integers > 0 && 2*integers >= len(rows)
	e.even = usual > 0 && 10*usual >= 9*len(rows)
	if 2*e.split < len(rows) {
		e.header = nil
	}
	if e.integer {
		e.split = integers
	}
	return e
}

// weighAll returns the evidence for each delimiter that occurs, with that for spaces last.
func weighAll(lines []Line, options Given) (all []evidence) {
	for _, c := range []byte{hiveDelimiter, '\t', ';', ',', '|'} {
		occurs := func(line Line) bool { return bytes.IndexByte(line.Text, c) >= 0 }
		if slices.ContainsFunc(lines[:min(len(lines), 4*SampleRows)], occurs) {
			all = append(all, weigh(lines, c, options))
		}
	}
	// Runs of blanks would swallow an empty field between two tabs.
	if len(all) > 0 && all[0].delimiter == '\t' && all[0].integer {
		lacksTab := func(row Line) bool { return bytes.IndexByte(row.Text, '\t') < 0 && len(row.Fields) > 1 }
		if !slices.ContainsFunc(plainRows(lines, Separator{Delimiter: Spaces}, options), lacksTab) {
			return all
		}
	}
	blanks := weigh(lines, Spaces, options)
	// In "Source page,Target page" the spaces lie within the names.
	splitsHeaderToo := func(e evidence) bool { return e.even && bytes.IndexByte(blanks.header, e.delimiter) >= 0 }
	if slices.ContainsFunc(all, splitsHeaderToo) {
		blanks.header = nil
	}
	return append(all, blanks)
}

// likeliestByte prefers the delimiter that gives known column names, then the one that gives integer ids,
// then the one that splits nearly every row alike.
func likeliestByte(lines []Line, options Given) (byte, error) {
	all := weighAll(lines, options)
	for _, fits := range []func(evidence) bool{
		func(e evidence) bool { return e.header != nil },
		func(e evidence) bool { return e.integer },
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
	case len(even) == 1 || even[0].delimiter == '\t' || even[0].delimiter == hiveDelimiter:
		return even[0].delimiter, nil
	}
	return settleDelimiter(lines, even[0].delimiter, even[1].delimiter, options)
}

// settleDelimiter chooses between two delimiters that both split every row.
func settleDelimiter(lines []Line, first, second byte, options Given) (byte, error) {
	inNumbers := func(outer byte, inner byte) bool { // decimal commas
		rows := splitRows(lines, Separator{Delimiter: outer}, options)
		return !slices.ContainsFunc(rows[len(rows)/2:], func(row Line) bool {
			return slices.ContainsFunc(row.Fields, func(field string) bool { return strings.IndexByte(field, inner) >= 0 && !cell.IsNumber(field) })
		})
	}
	rows := splitRows(lines, Separator{Delimiter: Spaces}, options)
	switch {
	case inNumbers(first, second):
		return first, nil
	case inNumbers(second, first):
		return second, nil
	case second == Spaces && !slices.ContainsFunc(rows, func(row Line) bool {
		return len(row.Fields) == 2 && strings.Contains(row.Fields[0], "://") && strings.Contains(row.Fields[1], "://") && row.Fields[0][len(row.Fields[0])-1] != first
	}):
		return first, nil
	}
	return 0, fmt.Errorf("both %s and %s split every row (choose with --delimiter)", delimiterName(first), delimiterName(second))
}
