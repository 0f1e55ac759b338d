package graphfile

// An adjacency list differs from a table of edges only in what follows the second field: more ids, and not weights
// or times. So the evidence is whether those fields behave like ids.

import (
	"errors"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
)

// listEvidence describes rows as adjacency lists. The further fields are those after the second.
type listEvidence struct {
	rows   [][]string
	widths widths
	// distinct says that no vertex has two rows, and repeats that many rows name a neighbour twice.
	distinct, repeats bool
	// numbered says that the vertices are whole numbers.
	numbered bool
	further  int
	// Of the further fields: whole numbers, vertices with a row, vertices whose row points back, and names built
	// like those in the second column.
	integers, withRow, mutual, alike int
}

func weighLists(rows [][]string) listEvidence {
	vertices := columnAt(rows, 0)
	e := listEvidence{rows: rows, widths: widthsOf(rows), distinct: areDistinct(vertices), numbered: all(vertices, isNatural)}
	hasRow := setOf(vertices)
	patterns := map[string]bool{}
	repeats := 0
	listed := map[[2]string]bool{}
	for _, row := range rows {
		for _, neighbour := range row[1:] {
			pair := [2]string{row[0], neighbour}
			if listed[pair] {
				repeats++
			}
			listed[pair] = true
		}
		if len(row) > 1 {
			patterns[namePattern(row[1])] = true
		}
	}
	delete(patterns, "")
	e.repeats = 4*repeats > len(rows)
	for _, row := range rows {
		for _, field := range row[min(2, len(row)):] {
			e.further++
			if isNatural(field) {
				e.integers++
			}
			if hasRow[field] {
				e.withRow++
			}
			if patterns[namePattern(field)] {
				e.alike++
			}
			if field != row[0] && listed[[2]string{field, row[0]}] {
				e.mutual++
			}
		}
	}
	return e
}

// namePattern returns the letters that begin a name such as user17, and nothing for any other word.
func namePattern(word string) string {
	firstDigit := strings.IndexAny(word, "0123456789")
	if firstDigit < 0 || isNumber(word) {
		return ""
	}
	return word[:firstDigit]
}

// isSymmetric reports whether every further field that has a row is listed back, often enough to be no accident.
func (e listEvidence) isSymmetric() bool {
	return e.distinct && e.mutual >= enoughRows && 10*e.mutual >= 9*e.withRow
}

// isClosed reports whether nearly all further fields have rows of their own.
func (e listEvidence) isClosed() bool {
	return e.distinct && !e.repeats && 10*e.withRow >= 9*e.further
}

func (e listEvidence) mayBeIDs() bool {
	if 10*e.alike >= 9*e.further {
		return true
	}
	if e.numbered {
		return e.integers == e.further
	}
	return 5*e.withRow >= e.further
}

var weightedNeighbour = lazyregexp.New(`^[^:,]+[:,][0-9.]+\)?$`)

// hasWeights recognises "v n1:w1 n2:w2" and "v n1 w1 n2 w2".
func (e listEvidence) hasWeights() bool {
	if len(e.widths) < 3 || e.isSymmetric() {
		return false
	}
	hasPairs := func(row []string) bool { return len(row)%2 == 1 }
	hasTaggedNeighbours := func(row []string) bool {
		return !weightedNeighbour.MatchString(row[0]) && all(row[1:], weightedNeighbour.MatchString)
	}
	hasNumbersInPairs := e.widths.widest() >= 5 && len(e.rows) >= 5 && all(e.rows, hasPairs) && all(e.rows, hasNumberAfterEachNeighbour)
	return e.distinct && (hasNumbersInPairs || all(e.rows, hasTaggedNeighbours))
}

func hasNumberAfterEachNeighbour(row []string) bool {
	for i := 2; i < len(row); i += 2 {
		if !isNumber(row[i]) {
			return false
		}
	}
	return true
}

func detectAdjlist(s *sample) (bool, error) {
	if isMultilineAdjlist(s) {
		return true, nil
	}
	if isPlainTable(s) || dictionary.Match(s.text) {
		return false, nil
	}
	dialect, rows := newAdjlistDialect(s)
	if len(rows) == 0 {
		return false, nil
	}
	e := weighLists(rows)
	switch {
	case e.hasWeights():
		return false, errors.New("these look like adjacency lists with weights, which pith doesn't read (convert them to a list of edges, or use --format adjlist if every field is an id, or --format text for a table of edges)")
	case e.hasSizeLine():
		return false, errors.New("these look like adjacency lists after a line of counts (remove that line and use --format adjlist, or use --format metis or --format text)")
	case isDeclaredAdjlist(s, dialect, e):
		return true, nil
	case e.areListsOfWords() && !hasColumns(s):
		return false, unsureOfLists()
	case e.further == 0 || !e.mayBeIDs():
		return false, nil
	case len(e.widths) == 1:
		return detectNearestNeighbours(s, dialect, e)
	case isTable(s) && !e.isSymmetric():
		return false, nil
	}
	return detectRaggedLists(s, e)
}

// isPlainTable settles most files cheaply: every line has as many fields as the others, and sources repeat.
func isPlainTable(s *sample) bool {
	var sources []string
	var cells [][]byte
	width := 0
	for _, line := range s.content() {
		cells = splitCells(cells[:0], []byte(line), " \t,;|", false)
		changesWidth := width > 0 && len(cells) != width
		if len(cells) == 0 || changesWidth {
			return false
		}
		width = len(cells)
		sources = append(sources, string(cells[0]))
	}
	return 2*len(setOf(sources)) < len(sources)
}

// areListsOfWords reports whether each vertex has one row of any length, though its neighbours' rows are out of sight.
func (e listEvidence) areListsOfWords() bool {
	return e.distinct && len(e.widths) >= 5 && !e.numbered && !e.mayBeIDs()
}

// dictionary matches the attributes in an edge list of networkx.
var dictionary = lazyregexp.New(`\{\s*['"]+\w+['"]+\s*:|(?m)^\S+[ \t,]\S+[ \t,]\{\}`)

// isDeclaredAdjlist reports whether the name, a comment, the header or the punctuation says so.
func isDeclaredAdjlist(s *sample, dialect adjlistDialect, e listEvidence) bool {
	hasList := e.further > 0
	hasLoneVertex := e.widths[1] > 0
	isFromNetworkx := len(s.lines) > 1 && strings.HasPrefix(s.lines[1], "# GMT ")
	hasListHeader := dialect.hasHeader && hasNeighbourHeader(s, dialect)
	hasPunctuation := dialect.hasColon || dialect.hasArrow || dialect.hasBrackets
	hasLists := e.distinct && (hasList || hasLoneVertex)
	switch {
	case isFromNetworkx && e.distinct, dialect.hasDegrees && e.distinct:
		return true
	case dialect.hasColon && e.distinct && e.further == 0:
		return true
	case hasPunctuation:
		return hasLists && (e.mayBeIDs() || e.widths.areRagged())
	case hasListHeader && hasLists:
		return true
	case s.isNamed(".adjlist") && hasLists:
		return e.mayBeIDs() || !e.hasNumbers()
	case s.isNamed(".adj", ".adjlist"):
		isRagged := hasLoneVertex || e.widths.areRagged()
		isSure := isRagged && e.mayBeIDs()
		isUnlikeWeights := len(e.widths) >= 3 || e.hasVariedColumns()
		isLikely := e.isClosed() && isUnlikeWeights
		return isLikely || isSure
	}
	return false
}

// hasNumbers reports whether a further field is a number.
func (e listEvidence) hasNumbers() bool {
	return slices.ContainsFunc(e.rows, func(row []string) bool { return slices.ContainsFunc(row[min(2, len(row)):], isNumber) })
}

// hasNeighbourHeader reports whether every column but the first is named after neighbours.
func hasNeighbourHeader(s *sample, dialect adjlistDialect) bool {
	header := dialect.splitAll(s.content()[:1])
	return len(header) == 1 && len(header[0]) > 1 && all(header[0][1:], neighbourHeader.MatchString)
}

// hasSizeLine reports whether a line "n m" comes before lists for the vertices in order.
func (e listEvidence) hasSizeLine() bool {
	vertices := columnAt(e.rows, 0)
	isSizeLine := len(naturals(e.rows[0])) == 2 && !countsUp(vertices)
	return isSizeLine && len(vertices) > 3 && countsUp(vertices[1:]) && e.widths.areRagged() && e.mayBeIDs()
}

// columnsOf returns the cells of the lines if a delimiter gives them all one width of at least minWidth.
func columnsOf(lines []string, minWidth int) [][]string {
	for _, delimiter := range []string{"\t", ",", ";", "|"} {
		if !all(lines, func(line string) bool { return strings.Contains(line, delimiter) }) {
			continue
		}
		var rows [][]string
		for _, line := range lines {
			rows = append(rows, asStrings(splitCells(nil, []byte(line), delimiter, true)))
		}
		if w := widthsOf(rows); len(w) == 1 && w.widest() >= minWidth {
			return rows
		}
	}
	return nil
}

func hasColumns(s *sample) bool { return columnsOf(s.content(), 2) != nil }

// isTable reports whether the raggedness lies within one of three or more columns, or in empty cells. Lists that are
// padded to one width have many empty cells, all at the end.
func isTable(s *sample) bool {
	rows := columnsOf(s.content(), 3)
	filled := widths{}
	for _, row := range rows {
		width := slices.Index(append(row, ""), "")
		filled[width]++
		hasGap := strings.Join(row[width:], "") != ""
		if hasGap {
			return true
		}
	}
	return rows != nil && !filled.areRagged()
}

func unsureOfLists() error {
	return errors.New("the lines look like lists of ids and not like pairs (use --format adjlist if each is a vertex and its neighbours, or --format text for a table of edges)")
}

func detectRaggedLists(s *sample, e listEvidence) (bool, error) {
	isRagged := e.widths.areRagged()
	isVeryRagged := len(e.widths) >= 5
	isSmallAndSymmetric := s.whole && e.isClosed() && e.mutual == e.further && e.mutual >= 3
	switch {
	case e.isSymmetric(), isSmallAndSymmetric:
		return true, nil
	case e.hasRelation():
		return false, errors.New("the lines look like a source, a relation and several targets " + eitherFormat("sif"))
	case isRagged && e.isClosed() && e.further >= 4:
		return true, nil
	case isRagged && e.distinct && e.areFurtherFieldsInRange(),
		isVeryRagged && e.areFurtherFieldsInRange() && !hasColumns(s),
		e.isClosed() && len(e.widths) >= 3 && e.further >= enoughRows,
		e.isClosed() && e.widths.widest() > 3 && e.hasVariedColumns():
		return false, unsureOfLists()
	}
	return false, nil
}

// hasRelation reports whether the second column holds a few words that are no vertices.
func (e listEvidence) hasRelation() bool {
	isVertex := setOf(columnAt(e.rows, 0))
	relations := map[string]bool{}
	for _, row := range e.rows {
		if len(row) == 1 {
			continue
		}
		if len(row) == 2 || isVertex[row[1]] || isNumber(row[1]) {
			return false
		}
		relations[row[1]] = true
	}
	return len(e.widths) >= 3 && 4*len(relations) <= len(e.rows) && 2*e.withRow >= e.further
}

// areFurtherFieldsInRange tells ids from times and amounts, which lie far beyond the numbers in the first two columns.
func (e listEvidence) areFurtherFieldsInRange() bool {
	if !e.numbered {
		return true
	}
	const slack = 1000
	var largestEnd, largestFurther int64
	for _, row := range e.rows {
		for i, field := range row {
			n, _ := natural(field)
			if i < 2 {
				largestEnd = max(largestEnd, n)
			} else {
				largestFurther = max(largestFurther, n)
			}
		}
	}
	return largestFurther/slack <= largestEnd
}

// hasVariedColumns reports whether each further column takes many values, as ids do and most weights don't.
func (e listEvidence) hasVariedColumns() bool {
	var columns [][]string
	for _, row := range e.rows {
		for i, field := range row[min(2, len(row)):] {
			if i == len(columns) {
				columns = append(columns, nil)
			}
			columns[i] = append(columns[i], field)
		}
	}
	isVaried := func(column []string) bool {
		values := len(setOf(column))
		return values > enoughRows && 3*values >= len(column)
	}
	return len(columns) > 0 && len(e.rows) >= 2*enoughRows && all(columns, isVaried)
}

// detectNearestNeighbours judges rows of one width.
func detectNearestNeighbours(s *sample, dialect adjlistDialect, e listEvidence) (bool, error) {
	if e.isSymmetric() && !e.repeats {
		return true, nil
	}
	mayBeWeights := e.widths.widest() <= 3 || !e.hasVariedColumns()
	if !e.distinct || e.repeats || mayBeWeights {
		return false, nil
	}
	// In a graph of nearest neighbours many arcs have their reverse.
	isOftenMutual := e.mutual >= 2*enoughRows && 4*e.mutual >= e.withRow
	mayContinue := !s.whole && !dialect.hasHeader && e.withRow > 0 && e.haveColumnsOneRange()
	switch {
	case isOftenMutual && (e.isClosed() || mayContinue):
		return true, nil
	case e.isClosed(), mayContinue:
		return false, unsureOfLists()
	}
	return false, nil
}

// haveColumnsOneRange reports whether the largest numbers of all columns but the first are about the same.
func (e listEvidence) haveColumnsOneRange() bool {
	largest := make([]int64, len(e.rows[0])-1)
	for _, row := range e.rows {
		for i, field := range row[1:] {
			n, _ := natural(field)
			largest[i] = max(largest[i], n)
		}
	}
	// The nearest neighbour of a vertex may be the vertex itself.
	if all(e.rows, func(row []string) bool { return row[0] == row[1] }) {
		largest = largest[1:]
	}
	return slices.Max(largest)/2 <= slices.Min(largest)
}
