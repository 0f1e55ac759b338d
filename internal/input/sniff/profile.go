package sniff

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// valueKind is what nearly all of a column's values look like.
type valueKind int

const (
	textValues valueKind = iota
	integerValues
	fractionValues
	dateValues
)

var datePattern = lazyregexp.New(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d:\d\d)([ T.+Z][\d:.+Z APM-]*)?$`)

func kindOfValue(value string) valueKind {
	switch {
	case cell.AllDigits([]byte(value)):
		return integerValues
	case value == "" || value[0] > '9':
		return textValues
	case cell.IsNumber(value):
		return fractionValues
	case datePattern.MatchString(value):
		return dateValues
	}
	return textValues
}

// profile sums up the values of one column in the first rows.
type profile struct {
	kind     valueKind
	rows     int
	distinct map[string]bool
	// integers holds the values in the order of the rows, if they are integers.
	integers []int64
	// prefix is what comes before the first digit of nearly every text, if that is the same.
	prefix string
}

func profileOf(rows []Line, column int) *profile {
	p := &profile{distinct: map[string]bool{}}
	var kinds [dateValues + 1]int
	prefixes := map[string]int{}
	for _, row := range rows {
		if column >= len(row.Fields) {
			continue
		}
		value := row.Fields[column]
		p.rows++
		p.distinct[value] = true
		kinds[kindOfValue(value)]++
		if number, err := strconv.ParseInt(value, 10, 64); err == nil {
			p.integers = append(p.integers, number)
		} else if digit := strings.IndexAny(value, "0123456789"); digit > 0 {
			prefixes[value[:digit]]++
		}
	}
	nearlyAll := func(count int) bool { return count > 0 && 10*count >= 9*len(rows) }
	switch {
	case nearlyAll(len(p.integers)) && kinds[fractionValues] == 0:
		p.kind = integerValues
	case nearlyAll(kinds[integerValues] + kinds[fractionValues]):
		p.kind = fractionValues
	case nearlyAll(kinds[dateValues]):
		p.kind = dateValues
	}
	for prefix, count := range prefixes {
		if nearlyAll(count) {
			p.prefix = prefix
		}
	}
	return p
}

func (p *profile) numeric() bool { return p.kind == integerValues || p.kind == fractionValues }

func (p *profile) unique() bool { return len(p.distinct) == p.rows }

// shared returns the number of distinct values that both columns have.
func (p *profile) shared(other *profile) (count int) {
	for value := range p.distinct {
		if other.distinct[value] {
			count++
		}
	}
	return count
}

// overlap returns the Jaccard index of two columns' values.
func (p *profile) overlap(other *profile) float64 {
	shared := p.shared(other)
	return float64(shared) / float64(max(len(p.distinct)+len(other.distinct)-shared, 1))
}

func (p *profile) median() float64 {
	return float64(slices.Sorted(slices.Values(p.integers))[len(p.integers)/2])
}

// counts reports whether the column numbers the rows.
func (p *profile) counts() bool {
	if p.kind != integerValues {
		return false
	}
	for i, value := range p.integers {
		if value != p.integers[0]+int64(i) {
			return false
		}
	}
	return true
}

// isUnixTime reports whether all values could be recent times, in seconds or in thousandths, millionths or billionths.
func (p *profile) isUnixTime() bool {
	const year1990, year2040 = 631_152_000, 2_208_988_800
	if p.kind != integerValues {
		return false
	}
	for _, unit := range []int64{1, 1e3, 1e6, 1e9} {
		if slices.Min(p.integers)/unit >= year1990 && slices.Max(p.integers)/unit < year2040 {
			return true
		}
	}
	return false
}
