package sniff

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A table without a header is an edge list with its ends in columns 1 and 2, unless its values speak against that.
// The two ends of a graph's edges come from one set of ids, so they look alike and share values. A time, a row's own
// id and the name of a relation do neither.

const (
	leastProfiledRows = 8
	profiledColumns   = 6
	mostClasses       = 32
	// wideOverlap is the Jaccard index from which two columns of integers are taken to hold the same ids.
	wideOverlap = 0.3
)

// FindEnds returns the columns of the ends. If they aren't the first two, it says why. It leaves out the weight's column.
func FindEnds(rows []Line, weight int) (ends [2]int, why string, err error) {
	ends = [2]int{0, 1}
	columns := profileColumns(rows)
	if len(columns) < 3 {
		return ends, "", nil
	}
	if looksLikeMatrix(rows, columns) {
		return ends, "", errors.New("it looks like a matrix with a title or a damaged cell (use --format matrix, with --skip-lines if need be, or --source 1 --target 2)")
	}
	pair, found := bestOtherPair(columns, weight)
	if !found {
		return ends, "", checkFirstTwo(columns, weight)
	}
	displaced := 0
	if pair[0] == 0 {
		displaced = 1
	}
	source, target := columns[pair[0]], columns[pair[1]]
	role := roleOf(columns, displaced, source, target)
	if displaced == weight {
		role = "the weights"
	}
	if role == "" && !outweighsFirstTwo(columns, pair) {
		return ends, "", checkFirstTwo(columns, weight)
	}
	isSure := role != "" && sharesIDs(source, target)
	if source.kind == integerValues && role != timesRole && displaced != weight {
		isSure = false // integers may be weights, however much they look like ids
	}
	if !isSure {
		const format = "columns %d and %d look more like the two ends of an edge than 1 and 2 (use --source %[1]d --target %[2]d, or --source 1 --target 2)"
		return ends, "", fmt.Errorf(format, pair[0]+1, pair[1]+1)
	}
	return pair, fmt.Sprintf("column %d holds %s", displaced+1, role), nil
}

// profileColumns returns the profiles of the first columns that nearly every row has.
func profileColumns(rows []Line) (columns []*profile) {
	hasThird := func(row Line) bool { return len(row.Fields) > 2 }
	if len(rows) < 3 || !slices.ContainsFunc(rows, hasThird) {
		return nil
	}
	for at := range profiledColumns {
		column := profileOf(rows, at)
		if 10*column.rows < 9*len(rows) {
			break
		}
		columns = append(columns, column)
	}
	return columns
}

// looksLikeMatrix catches the wide tables of numbers that package graphfile hasn't taken for a matrix.
func looksLikeMatrix(rows []Line, columns []*profile) bool {
	const leastSide = 8
	width := len(rows[len(rows)-1].Fields)
	isText := func(column *profile) bool { return !column.numeric() }
	if width < leastSide || len(rows) < leastSide || slices.ContainsFunc(columns, isText) {
		return false
	}
	hasFewValues := len(columns[0].distinct) <= 3 && len(columns[1].distinct) <= 3
	return hasFewValues || len(rows) == width
}

// bestOtherPair returns the two columns, other than the first two, that look most like the same ids.
func bestOtherPair(columns []*profile, weight int) (pair [2]int, found bool) {
	best := -1.0
	for second := 2; second < len(columns); second++ {
		for first := range second {
			a, b := columns[first], columns[second]
			if first == weight || second == weight || !lookAlike(a, b) {
				continue
			}
			// Two later columns may give the classes of the two ends, and then overlap more than those do.
			mayBeClasses := first > 1 && len(a.distinct) < mostClasses
			score := a.overlap(b) + 1
			if first > 1 {
				score--
			}
			if !mayBeClasses && score > best {
				best = score
				pair = [2]int{first, second}
			}
		}
	}
	return pair, best >= 0
}

func lookAlike(a, b *profile) bool {
	fewest := min(len(a.distinct), len(b.distinct))
	switch {
	case a.kind != b.kind || fewest < 2:
		return false
	case a.kind == textValues:
		samePrefix := a.prefix != "" && a.prefix == b.prefix
		return samePrefix || sharesIDs(a, b)
	case a.kind != integerValues || a.isUnixTime() || b.isUnixTime():
		return false
	}
	sameSize := a.median() <= 2*b.median() && b.median() <= 2*a.median()
	sameVariety := 2*fewest >= max(len(a.distinct), len(b.distinct))
	if sameSize && sameVariety {
		return fewest >= min(leastProfiledRows, a.rows/2)
	}
	return sharesIDs(a, b)
}

// sharesIDs reports whether two columns have more values in common than chance explains.
func sharesIDs(a, b *profile) bool {
	fewest := min(len(a.distinct), len(b.distinct))
	if a.kind == integerValues {
		return fewest >= leastProfiledRows && a.overlap(b) >= wideOverlap
	}
	return a.shared(b) >= max(fewest/20, 2)
}

const timesRole = "times"

// roleOf says what one of the first two columns holds, if that is plainly not ids like those of a source and a target.
func roleOf(columns []*profile, at int, source, target *profile) string {
	column, other := columns[at], columns[1-at]
	fewest := min(len(source.distinct), len(target.distinct))
	foreign := column.shared(other) == 0 && !lookAlike(column, other)
	switch {
	case isTime(column, other):
		return timesRole
	case column.rows < leastProfiledRows:
		if foreign && at == 1 && source.kind == textValues && len(column.distinct) == 1 {
			return "the name of a relation"
		}
		return ""
	case at == 0 && column.counts() && !source.unique():
		return "the rows' numbers"
	case at == 0 && foreign && column.unique() && column.kind == textValues:
		return "the rows' own ids"
	case 4*len(column.distinct) > fewest && len(column.distinct) > 1:
		return ""
	case foreign && source.kind == textValues && at == 1:
		return "the names of relations"
	case foreign && source.kind == textValues && !source.unique():
		return "labels"
	case at == 1 && source.kind == integerValues:
		return "few values"
	}
	return ""
}

// isTime tells times from ids of the same size by the column beside them, and by their order.
func isTime(column, other *profile) bool {
	if column.kind == dateValues {
		return other.kind != dateValues
	}
	if !column.isUnixTime() || column.shared(other) > 0 {
		return false
	}
	isSmaller := other.kind != integerValues || other.median() < column.median()/10
	return isSmaller && 4*len(column.distinct) >= column.rows
}

// outweighsFirstTwo reports whether a pair shares its ids, while few of column 1's values are in column 2.
func outweighsFirstTwo(columns []*profile, pair [2]int) bool {
	first, second := columns[0], columns[1]
	if pair[0] > 1 || first.rows < leastProfiledRows {
		return false
	}
	// A sorted list may begin with the many edges of one vertex.
	if len(first.distinct) < 3 && second.unique() {
		return false
	}
	a, b := columns[pair[0]], columns[pair[1]]
	if a.kind == textValues {
		return first.shared(second) == 0 && !lookAlike(first, second)
	}
	return sharesIDs(a, b) && 4*first.shared(second) < len(first.distinct)
}

// checkFirstTwo refuses a table in which one of the first two columns can't be ids, though no other pair stands out.
func checkFirstTwo(columns []*profile, weight int) error {
	for at := range 2 {
		column, other := columns[at], columns[1-at]
		inOrder := column.kind == dateValues || slices.IsSorted(column.integers) && len(column.integers) >= leastProfiledRows
		manyValuesFollow := len(columns[2].distinct) > 10 && columns[2].kind != fractionValues && !columns[2].isUnixTime()
		holdsTimes := isTime(column, other) && inOrder && (manyValuesFollow || column.kind == dateValues)
		if at != weight && (holdsTimes || holdsFractions(column) && !holdsFractions(other)) {
			return fmt.Errorf("column %d holds times or measures, and not ids (name the ends with --source and --target)", at+1)
		}
	}
	return nil
}

// holdsFractions is false for ids that were saved as floats.
func holdsFractions(column *profile) bool {
	if column.kind != fractionValues {
		return false
	}
	fractions := 0
	for value := range column.distinct {
		if number, err := strconv.ParseFloat(value, 64); err == nil && number != math.Trunc(number) {
			fractions++
		}
	}
	return 2*fractions > len(column.distinct)
}

// keyHoldsEnds reports whether two of the columns before the last few hold the same ids.
func keyHoldsEnds(rows []Line, last int) bool {
	columns := profileColumns(rows)
	columns = columns[:max(min(len(columns), len(rows[0].Fields)-last), 0)]
	for second, b := range columns {
		for _, a := range columns[:second] {
			bothIntegers := a.kind == integerValues && b.kind == integerValues
			if bothIntegers || lookAlike(a, b) {
				return true
			}
		}
	}
	return false
}
