package graphfile

import (
	"errors"
	"slices"
	"strings"
)

// minMatrixColumns keeps an edge list with a weight and a time from ever passing for a matrix without labels.
const minMatrixColumns = 5

// entries counts the cells of a matrix by their kind.
type entries struct{ all, zeros, ones, fractions, words int }

func countEntries(rows [][]string, columns int) entries {
	var e entries
	for _, row := range rows {
		for _, cell := range row[:min(len(row), columns)] {
			value, ok := number(cell)
			e.all++
			switch {
			case isLabel(cell):
				e.words++
			case !ok || value == 0:
				e.zeros++
			case value == 1:
				e.ones++
			case strings.Contains(cell, "."):
				e.fractions++
			}
		}
	}
	return e
}

func detectMatrix(s *sample) (bool, error) {
	if isLongAndNarrow(s.content()) {
		return false, nil
	}
	m := newMatrixLayout(s)
	columns := m.columns()
	fits := func(row []string) bool { return len(row) == columns }
	if columns < 2 || len(m.cells) == 0 || !fits(m.cells[0]) || !all(m.cells[:len(m.cells)-1], fits) {
		return false, nil
	}
	cells := countEntries(m.cells, columns)
	if cells.words > 0 || m.namesEnds() {
		return false, nil
	}
	if m.hasConvincingLabels() {
		return true, nil
	}
	if !areDistinct(m.rowLabels) {
		return false, nil
	}
	hasNamedRows := m.hasBlankCorner && all(m.rowLabels, isLabel)
	if columns < minMatrixColumns {
		if hasNamedRows && columns >= 4 && m.hasZerosInFirstColumns(1) {
			return false, unsureOfMatrix()
		}
		return false, nil
	}
	hasEnoughRows := len(m.cells) >= minMatrixColumns
	isVeryWide := columns >= 64
	if !hasEnoughRows && !isVeryWide {
		return false, nil
	}

	// A table of edges has ids where a matrix has its first entries.
	idColumns := 2
	if m.hasRowLabels {
		idColumns = 1
	}
	ids := countEntries(m.cells, idColumns)
	isBinary := cells.zeros+cells.ones == cells.all && cells.zeros > 0
	isSparse := 3*cells.zeros >= cells.all && 3*ids.zeros >= ids.all && m.hasZerosInFirstColumns(idColumns)
	isFractional := 5*cells.fractions >= 4*cells.all && 5*ids.fractions >= 4*ids.all && columns >= enoughRows
	isSymmetric := hasEnoughRows && !m.hasBothLabels() && !m.isRectangular() && m.beginsLikeSquare()
	isHollow := m.whole && !m.isRectangular() && m.hasZeroDiagonal()
	hasKnownShape := m.whole || m.isRectangular() || m.hasBothLabels()
	mayBeginWithSources := m.hasRowLabels && !m.hasHeader
	isWideAndSparse := isSparse && columns >= enoughRows && !mayBeginWithSources
	isCertain := isBinary || isWideAndSparse
	isLargeSquare := m.whole && !m.isRectangular() && columns > enoughRows && !m.mayBeLists()
	isWideGrid := isVeryWide && !m.hasHeader && cells.fractions == 0
	switch {
	case isSymmetric, isHollow, isCertain && hasKnownShape:
		return true, nil
	case isCertain:
		return false, errors.New("this looks like a matrix, and its start doesn't show whether it is square (use --format matrix, with --bipartite if its rows and columns are different things, or --format text for a table of edges)")
	case isSparse, isFractional, isLargeSquare, isWideGrid, hasNamedRows, m.hasBlankCorner && isVeryWide:
		return false, unsureOfMatrix()
	}
	return false, nil
}

func unsureOfMatrix() error { return errors.New("this may be a matrix " + eitherFormat("matrix")) }

// isLongAndNarrow rules out most tables of edges cheaply.
func isLongAndNarrow(lines []string) bool {
	if len(lines) <= minMatrixColumns {
		return false
	}
	separators := 0
	for _, c := range []byte(lines[len(lines)-1]) {
		if isOneOf(c, " \t,;|") {
			separators++
		}
	}
	return separators < minMatrixColumns-1
}

// namesEnds reports whether the header is that of a table of edges.
func (m *matrixLayout) namesEnds() bool {
	isTarget := func(label string) bool { return isAnyOf(label, "target", "to", "dst", "dest", "destination") }
	return slices.ContainsFunc(m.columnLabels[:min(len(m.columnLabels), 3)], isTarget) && !m.hasMatchingLabels()
}

// hasConvincingLabels reports whether rows and columns have the same labels, and not by chance.
func (m *matrixLayout) hasConvincingLabels() bool {
	if !m.hasMatchingLabels() || m.isRectangular() || !areDistinct(m.columnLabels) {
		return false
	}
	// An index that counts rows may match columns that are numbered too, as when pandas writes a table of edges.
	hasNames := slices.ContainsFunc(m.columnLabels, isLabel)
	if m.hasBlankCorner && hasNames {
		return true
	}
	if hasNames {
		return len(m.cells) >= 3
	}
	return m.columns() >= minMatrixColumns && (m.hasBlankCorner || !m.mayBeLists())
}

// mayBeLists reports whether each row holds distinct whole numbers, like the adjacency lists of a complete graph.
func (m *matrixLayout) mayBeLists() bool {
	return all(m.cells, func(row []string) bool { return areDistinct(row) && all(row, isNatural) })
}

// hasZerosInFirstColumns tells a sparse matrix from a star around vertex 0, which has zeros in one column only.
func (m *matrixLayout) hasZerosInFirstColumns(columns int) bool {
	rows := 0
	for _, row := range m.cells {
		if countEntries([][]string{row}, columns).zeros == columns {
			rows++
		}
	}
	return 5*rows >= len(m.cells) && rows >= min(2, len(m.cells))
}

func (m *matrixLayout) hasZeroDiagonal() bool {
	for i, row := range m.cells {
		if i >= len(row) {
			return false
		}
		if value, ok := number(row[i]); !ok || value != 0 {
			return false
		}
	}
	return true
}

// matrixLayout is what the start of a file shows of a matrix.
type matrixLayout struct {
	separators string
	// hasSizeLine marks a first line that gives the number of rows, or of rows and columns.
	hasSizeLine             bool
	hasHeader, hasRowLabels bool
	// hasBlankCorner says that the header has no name, or no cell, above the row labels.
	hasBlankCorner          bool
	columnLabels, rowLabels []string
	// cells holds the sample's rows without their labels.
	cells [][]string
	whole bool
}

func newMatrixLayout(s *sample) matrixLayout {
	m := matrixLayout{separators: " \t", whole: s.whole}
	lines := s.content()
	if len(lines) == 0 {
		return m
	}
	last := lines[len(lines)-1]
	most := 0
	for _, separator := range []string{"\t", ";", ",", "|"} {
		if count := strings.Count(last, separator); count > most {
			most = count
			m.separators = separator
		}
	}
	var rows [][]string
	for _, line := range lines {
		rows = append(rows, asStrings(m.split(nil, []byte(line))))
	}
	if len(rows) > 1 && isSizeLine(lines[0], len(rows[1])) {
		m.hasSizeLine = true
		rows = rows[1:]
	}
	m.findLabels(rows)
	return m
}

func (m *matrixLayout) split(cells [][]byte, line []byte) [][]byte {
	return splitCells(cells, line, m.separators, true)
}

func isSizeLine(line string, columns int) bool {
	sizes := naturals(strings.Fields(strings.ReplaceAll(line, ",", " ")))
	return columns > 2 && len(sizes) > 0 && len(sizes) <= 2 && sizes[len(sizes)-1] == int64(columns)
}

func isLabel(cell string) bool { return cell != "" && !isNumber(cell) && !isAnyOf(cell, "na", "nan") }

// mostlyLabels tells names, of which some may be numbers, from entries of which one is damaged.
func mostlyLabels(cells []string) bool {
	labels := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !isLabel(cell) })
	return len(labels) > 0 && (2*len(labels) >= len(cells) || areDistinct(cells))
}

func (m *matrixLayout) findLabels(rows [][]string) {
	first, others := rows[0], rows[1:]
	m.cells = rows
	if len(first) == 0 || slices.ContainsFunc(others, func(row []string) bool { return len(row) == 0 }) {
		return
	}
	labels := columnAt(others, 0)
	lacksCorner := len(others) > 0 && len(others[0]) == len(first)+1
	m.hasBlankCorner = lacksCorner || first[0] == "" && areDistinct(first)
	corner, _ := number(first[0])
	repeatsLabels := corner == 0 && len(others) >= 2 && areDistinct(labels) && startAlike(first[1:], labels)
	hasNames := mostlyLabels(first[1:])
	isSquareAsItStands := m.whole && len(rows) == len(first)
	isNumbered := len(first) >= 5 && countsUp(first) && !isSquareAsItStands
	hasCornerName := isLabel(first[0]) && areDistinct(first) && len(others) > 0 && !isLabel(labels[0])
	m.hasHeader = m.hasBlankCorner || repeatsLabels || hasNames || isNumbered || hasCornerName
	isRowNumbered := m.hasHeader && len(others) >= 3 && countsUp(labels)
	m.hasRowLabels = m.hasBlankCorner || repeatsLabels || isRowNumbered || mostlyLabels(labels)
	if m.hasHeader {
		m.columnLabels = first
		m.cells = others
	}
	if m.hasHeader && m.hasRowLabels && !lacksCorner {
		m.columnLabels = first[1:]
	}
	if m.hasRowLabels {
		for i, row := range m.cells {
			m.rowLabels = append(m.rowLabels, row[0])
			m.cells[i] = row[1:]
		}
	}
	m.dropTrailingSeparator()
}

// dropTrailingSeparator leaves out the last column if it is empty in every line.
func (m *matrixLayout) dropTrailingSeparator() {
	endsEmpty := func(row []string) bool { return len(row) > 0 && row[len(row)-1] == "" }
	isSquare := len(m.cells) == m.columns()
	if m.hasHeader {
		if !endsEmpty(m.columnLabels) {
			return
		}
		m.columnLabels = m.columnLabels[:len(m.columnLabels)-1]
	} else if isSquare {
		return
	}
	if all(m.cells, endsEmpty) {
		for i, row := range m.cells {
			m.cells[i] = row[:len(row)-1]
		}
	}
}

func areDistinct(words []string) bool { return len(setOf(words)) == len(words) }

func setOf(words []string) map[string]bool {
	set := make(map[string]bool, len(words))
	for _, word := range words {
		set[word] = true
	}
	return set
}

func startAlike(a, b []string) bool {
	length := min(len(a), len(b))
	return length >= 2 && slices.Equal(a[:length], b[:length])
}

// countsUp reports whether the words are 0, 1, 2... or 1, 2, 3...
func countsUp(words []string) bool {
	numbers := naturals(words)
	for i, n := range numbers {
		if n != numbers[0]+int64(i) {
			return false
		}
	}
	return len(numbers) > 0 && numbers[0] <= 1
}

func (m *matrixLayout) columns() int {
	if m.hasHeader {
		return len(m.columnLabels)
	}
	if len(m.cells) == 0 {
		return 0
	}
	return len(m.cells[0])
}

// isRectangular is false for a long file until it has shown more rows than columns.
func (m *matrixLayout) isRectangular() bool {
	if m.whole {
		return len(m.cells) != m.columns()
	}
	return len(m.cells) > m.columns()
}

func (m *matrixLayout) hasBothLabels() bool { return m.hasHeader && m.hasRowLabels }

// hasMatchingLabels reports whether each row's label is also a column's, perhaps as R rewrites it: X7 for 7, a.b for a b.
func (m *matrixLayout) hasMatchingLabels() bool {
	columns := setOf(m.columnLabels)
	isColumn := func(label string) bool { return columns[label] }
	return m.hasBothLabels() && areDistinct(m.rowLabels) && (all(m.rowLabels, isColumn) || m.hasRewrittenLabels())
}

func (m *matrixLayout) hasRewrittenLabels() bool {
	if !m.hasBothLabels() || m.isRectangular() {
		return false
	}
	dots := strings.NewReplacer(" ", ".", "-", ".", "'", ".")
	isRewritten := false
	for i, label := range m.rowLabels {
		column := m.columnLabels[i]
		if column == label {
			continue
		}
		if column != dots.Replace(label) && column != "X"+label && column != "V"+label {
			return false
		}
		isRewritten = true
	}
	return isRewritten
}

func (m *matrixLayout) hasTwoKinds() bool {
	hasOtherLabels := m.hasBothLabels() && !m.hasMatchingLabels()
	return m.isRectangular() || hasOtherLabels
}

// beginsLikeSquare reports whether the labels match, or else the top left corner is symmetric and not diagonal.
func (m *matrixLayout) beginsLikeSquare() bool {
	if m.hasBothLabels() {
		return m.hasMatchingLabels()
	}
	side := min(len(m.cells), m.columns())
	hasPair := false
	for i, row := range m.cells[:side] {
		if len(row) < side {
			return false
		}
		for j := range i {
			below, _ := number(row[j])
			above, _ := number(m.cells[j][i])
			if below != above {
				return false
			}
			hasPair = hasPair || below != 0
		}
	}
	return hasPair
}
