package sniff

import (
	"bytes"
	"cmp"
	"errors"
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

// DetectDelimiter returns the given delimiter, or else the one that fits the lines best. It doesn't cut within brackets
// if that would leave most ids with half of a pair.
func DetectDelimiter(lines []Line, options Given) (Separator, error) {
	s, err := detectDelimiter(lines, false, options)
	if err == nil && !cutsBrackets(lines, s, options) {
		return s, nil
	}
	if whole, err := detectDelimiter(lines, true, options); err == nil && weigh(lines, whole, options).even {
		return whole, nil
	}
	return s, cmp.Or(err, errors.New("the rows have brackets that the ends lie within (remove those, or name them as delimiters too, as in --delimiter 'comma+(+)')"))
}

func detectDelimiter(lines []Line, brackets bool, options Given) (Separator, error) {
	if named, ok := parseSeparator(options.Delimiter); ok {
		named.Brackets = brackets
		return named, nil
	}
	for _, text := range []string{"::", "||", "->"} {
		if long := severalOf(text); occurs(lines, text) && !brackets {
			if e := weigh(lines, long, options); e.integer || e.header != nil {
				return long, nil
			}
		}
	}
	chosen, err := likeliest(lines, weighAll(lines, brackets, options), options)
	if err != nil || chosen.Delimiter != '\t' || chosen.whole || options.Source != "" || options.Target != "" {
		return chosen.Separator, err
	}
	return withKeyDelimiter(lines, chosen.Separator, options), nil
}

func occurs(lines []Line, text string) bool {
	return slices.ContainsFunc(lines[:min(len(lines), 4*SampleRows)], func(line Line) bool { return bytes.Contains(line.Text, []byte(text)) })
}

// withKeyDelimiter looks for what MapReduce jobs write: both ends in one key, and then a tab and a count. It returns
// the tab alone for any other file.
func withKeyDelimiter(lines []Line, tab Separator, options Given) Separator {
	rows := plainRows(lines, tab, options)
	if kind := TableOf(nil, rows).profile(1).kind; len(rows) < leastProfiledRows || kind != integerValues && kind != fractionValues {
		return tab
	}
	for _, inner := range []string{"|", ",", ";", " ", "->", "::"} {
		lacking := func(row Line) bool { return len(row.Fields) == 0 || !strings.Contains(row.Fields[0], inner) }
		if slices.ContainsFunc(rows, lacking) {
			continue
		}
		both := severalOf(inner, "\t")
		t := TableOf(nil, plainRows(lines, both, options))
		for second := range min(t.Width-len(rows[0].Fields)+1, leastProfiledRows) {
			for first := range second {
				if a, b := t.profile(first), t.profile(second); a.isLike(b) || a.kind == integerValues && b.kind == integerValues {
					return both
				}
			}
		}
	}
	return tab
}

// evidence is how well one delimiter fits the first rows.
type evidence struct {
	Separator
	// header is the row that the delimiter splits into known names, if there is one.
	header []byte
	// integer tells that most rows begin with two integers, and even that nearly all have one width.
	integer, even bool
	// whole tells that the first two fields are like ids, which another delimiter would cut apart.
	whole bool
	// split counts the rows that it splits, or else those that begin with integers.
	split int
}

func weigh(lines []Line, s Separator, options Given) evidence {
	rows := splitRows(lines, s, options)
	e := evidence{Separator: s}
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
	if t := TableOf(nil, rows); e.even && !e.integer {
		const marks = " ,;|:"
		holdsDelimiter := func(at int) bool { return strings.ContainsAny(strings.Trim(t.Values(at)[len(rows)-1], marks), marks) }
		e.whole = holdsDelimiter(0) && holdsDelimiter(1) && t.profile(0).isLike(t.profile(1))
	}
	if 2*e.split < len(rows) {
		e.header = nil
	}
	if e.integer {
		e.split = integers
	}
	return e
}

// weighAll returns the evidence for each delimiter that occurs, with that for spaces last.
func weighAll(lines []Line, brackets bool, options Given) (all []evidence) {
	for _, c := range []byte{hiveDelimiter, '\t', ';', ',', '|'} {
		if occurs(lines, string(c)) {
			all = append(all, weigh(lines, Separator{Delimiter: c, Brackets: brackets}, options))
		}
	}
	// Runs of blanks would swallow an empty field between two tabs.
	if len(all) > 0 && all[0].Delimiter == '\t' && all[0].integer {
		lacksTab := func(row Line) bool { return bytes.IndexByte(row.Text, '\t') < 0 && len(row.Fields) > 1 }
		if !slices.ContainsFunc(plainRows(lines, Separator{Delimiter: Spaces}, options), lacksTab) {
			return all
		}
	}
	blanks := weigh(lines, Separator{Delimiter: Spaces, Brackets: brackets}, options)
	// In "Source page,Target page" the spaces lie within the names.
	splitsHeaderToo := func(e evidence) bool { return e.even && bytes.IndexByte(blanks.header, e.Delimiter) >= 0 }
	if slices.ContainsFunc(all, splitsHeaderToo) {
		blanks.header = nil
	}
	return append(all, blanks)
}

// likeliest prefers the delimiter that gives known column names, then the one that leaves like ids whole, then the one
// that gives integer ids, then the one that splits nearly every row alike.
func likeliest(lines []Line, all []evidence, options Given) (evidence, error) {
	bySplit := func(a, b evidence) int { return a.split - b.split }
	those := func(fits func(evidence) bool) []evidence {
		return slices.DeleteFunc(slices.Clone(all), func(e evidence) bool { return !fits(e) })
	}
	for _, fits := range []func(evidence) bool{
		func(e evidence) bool { return e.header != nil },
		func(e evidence) bool { return e.whole },
		func(e evidence) bool { return e.integer },
	} {
		if good := those(fits); len(good) > 0 {
			return slices.MaxFunc(good, bySplit), nil
		}
	}
	even := those(func(e evidence) bool { return e.even })
	switch {
	case len(even) == 0: // ids hold spaces far more often than they hold the other delimiters
		most := slices.MaxFunc(all, bySplit).split
		return those(func(e evidence) bool { return 2*e.split >= most })[0], nil
	case len(even) == 1 || even[0].Delimiter == '\t' || even[0].Delimiter == hiveDelimiter:
		return even[0], nil
	}
	return settleDelimiter(lines, even[0], even[1], options)
}

// settleDelimiter chooses between two delimiters that both split every row.
func settleDelimiter(lines []Line, first, second evidence, options Given) (evidence, error) {
	inNumbers := func(outer, inner evidence) bool { // decimal commas
		rows := splitRows(lines, outer.Separator, options)
		isText := func(field string) bool {
			return strings.IndexByte(field, inner.Delimiter) >= 0 && !cell.IsNumber(field)
		}
		return !slices.ContainsFunc(rows[len(rows)/2:], func(row Line) bool { return slices.ContainsFunc(row.Fields, isText) })
	}
	switch {
	case inNumbers(second, first) && !inNumbers(first, second):
		return second, nil
	case inNumbers(first, second) || second.Delimiter == Spaces:
		return first, nil
	}
	return first, fmt.Errorf("both %s and %s split every row (choose with --delimiter)", first.Label(), second.Label())
}
