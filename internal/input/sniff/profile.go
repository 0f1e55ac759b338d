package sniff

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// valueKind is what nearly all of a column's values look like.
type valueKind int

const (
	noValues valueKind = iota
	textValues
	integerValues
	fractionValues
	dateValues
	proseValues
)

var (
	datePattern = lazyregexp.New(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d:\d\d)([ T.+Z][\d:.+Z APM-]*(UTC|GMT)?)?$`)
	digitRun    = lazyregexp.New(`\d+`)
)

// parseValue takes an id that was saved as a float for an integer.
func parseValue(value string) (kind valueKind, number float64) {
	number, err := strconv.ParseFloat(value, 64)
	switch {
	case value == "":
		return noValues, 0
	case value[0] <= '9' && err == nil && number == math.Trunc(number) && !strings.Contains(value, "_"):
		return integerValues, number
	case value[0] <= '9' && cell.IsNumber(value):
		return fractionValues, number
	case value[0] <= '9' && datePattern.MatchString(value):
		return dateValues, 0
	case strings.Count(value, " ") > 4:
		return proseValues, 0
	}
	return textValues, 0
}

// shapeOf returns what ids of one kind have in common, if they are URLs, addresses, hashes or numbered.
func shapeOf(value string) string {
	const shortestHash = 16
	scheme, _, isURL := strings.Cut(value, "://")
	switch {
	case isURL && !strings.ContainsAny(scheme, " \t,;|"):
		return "://"
	case strings.Contains(value, "@"):
		return "@"
	case len(value) >= shortestHash && strings.Trim(value, "0123456789abcdefABCDEFx-") == "":
		return strconv.Itoa(len(value))
	case strings.ContainsAny(value, "0123456789"):
		return digitRun.ReplaceAllString(value, "#")
	}
	return ""
}

// profile sums up the values of one column in the first rows.
type profile struct {
	values   []string
	distinct map[string]bool
	kind     valueKind
	// shape is that of nearly every value, or else empty.
	shape string
	// numbers has one for each value, which is 0 if that is no number.
	numbers []float64
	// runs counts the values that differ from the one before.
	runs int
}

func profileOf(values []string) *profile {
	p := &profile{values: values, distinct: map[string]bool{}, kind: textValues}
	kinds := map[valueKind]int{}
	shapes := map[string]int{}
	for i, value := range values {
		kind, number := parseValue(value)
		kinds[kind]++
		p.numbers = append(p.numbers, number)
		if kind != integerValues && kind != noValues && !p.distinct[value] {
			shapes[shapeOf(value)]++
		}
		p.distinct[value] = true
		if i == 0 || value != values[i-1] {
			p.runs++
		}
	}
	delete(p.distinct, "")
	if 2*kinds[fractionValues] > kinds[integerValues] {
		kinds[fractionValues] += kinds[integerValues]
	}
	for kind, count := range kinds {
		if filled := len(values) - kinds[noValues]; kind != noValues && 10*count >= 9*filled || filled == 0 {
			p.kind = kind
		}
	}
	for shape, count := range shapes {
		if 10*count >= 9*len(p.distinct) {
			p.shape = shape
		}
	}
	return p
}

// shared returns the number of distinct values that both columns have.
func (p *profile) shared(other *profile) (count int) {
	for value := range p.distinct {
		if other.distinct[value] {
			count++
		}
	}
	return count
}

// sharesIDs reports whether two columns have more values in common than chance explains.
func (p *profile) sharesIDs(other *profile) bool {
	const wideOverlap = 0.3 // a Jaccard index
	shared := p.shared(other)
	if p.kind == integerValues {
		return shared >= 2 && float64(shared) >= wideOverlap*float64(len(p.distinct)+len(other.distinct)-shared)
	}
	return shared >= max(min(len(p.distinct), len(other.distinct))/20, 2)
}

// isLike reports whether two columns could hold ids from one set, of which a sample may show few twice.
func (p *profile) isLike(other *profile) bool {
	if p.sharesIDs(other) || p.shape != "" && p.shape == other.shape {
		return true
	}
	median := func(p *profile) float64 { return slices.Sorted(slices.Values(p.numbers))[len(p.numbers)/2] }
	areClose := func(a, b float64) bool { return a <= 2*b && b <= 2*a }
	return p.kind == integerValues && other.kind == integerValues &&
		areClose(median(p), median(other)) && areClose(float64(len(p.distinct)), float64(len(other.distinct)))
}

// isHandful reports whether the column repeats a few values, as flags and classes do.
func (p *profile) isHandful() bool {
	return len(p.distinct) <= handful && len(p.values) >= max(3*len(p.distinct), leastProfiledRows)
}

func (p *profile) isNearlyUnique() bool { return 10*len(p.distinct) >= 9*len(p.values) }

// countsRows reports whether each value is one more than the last.
func (p *profile) countsRows() bool {
	n := len(p.numbers)
	isUnique := len(p.distinct) == n
	return p.kind == integerValues && n >= leastProfiledRows && isUnique && slices.IsSorted(p.numbers) && p.numbers[n-1]-p.numbers[0] == float64(n-1)
}

// mayBeTimes reports whether all values could be years, dates without dashes, or recent Unix times in any unit.
func (p *profile) mayBeTimes() bool {
	const year1990, year2040 = 631_152_000, 2_208_988_800
	isWithin := func(low, high float64) bool { return slices.Min(p.numbers) >= low && slices.Max(p.numbers) <= high }
	isUnixTime := func(unit float64) bool { return isWithin(year1990*unit, year2040*unit) }
	return p.kind == integerValues &&
		(isWithin(1900, 2100) || isWithin(1900_01_01, 2100_01_01) || slices.ContainsFunc([]float64{1, 1e3, 1e6, 1e9}, isUnixTime))
}

// boundRanges reports whether two columns hold times or measures, of which the same one is never the higher.
func boundRanges(a, b *profile) bool {
	var below, above bool
	for i := range min(len(a.numbers), len(b.numbers)) {
		below = below || a.numbers[i] < b.numbers[i]
		above = above || a.numbers[i] > b.numbers[i]
	}
	return below != above && (a.mayBeTimes() && b.mayBeTimes() || a.kind == fractionValues && b.kind == fractionValues)
}
