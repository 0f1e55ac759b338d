package graphfile

import (
	"bytes"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
	"github.com/pithgraph/pith/internal/plural"
)

// Adjacency lists: a vertex, then its neighbours. There is no standard, so the start of the file shows the dialect.

func readAdjlist(s *scanner, o Options) error {
	if err := o.checkNoWeight("an adjacency list"); err != nil {
		return err
	}
	head := s.head()
	if isMultilineAdjlist(head) {
		return readMultilineAdjlist(s)
	}
	dialect, _ := newAdjlistDialect(head)
	isHeader := dialect.hasHeader
	var cells [][]byte
	for line := s.nextRow(); line != nil; line = s.nextRow() {
		cells = dialect.split(cells[:0], line)
		if len(cells) == 0 {
			continue
		}
		if isHeader {
			isHeader = false
			continue
		}
		if err := dialect.emitList(s, cells[0], cells[1:]); err != nil {
			return err
		}
	}
	return nil
}

func (d adjlistDialect) emitList(s *scanner, vertex []byte, neighbours [][]byte) error {
	if d.hasDegrees && len(neighbours) > 0 {
		degree, ok := natural(neighbours[0])
		if !ok || degree != int64(len(neighbours)-1) {
			return s.badEntry("the degree is given as %.40q, but %s", neighbours[0], plural.Phrase(len(neighbours)-1, "neighbour follows", "neighbours follow"))
		}
		neighbours = neighbours[1:]
	}
	for _, neighbour := range neighbours {
		if err := s.emit(vertex, neighbour, nil, false); err != nil {
			return err
		}
	}
	return nil
}

type adjlistDialect struct {
	separators string
	// quotesHoldLists tells `1,"2,3"` from `"Doe, J","Roe, K"`.
	quotesHoldLists bool
	// hasColon marks "v: n1 n2", hasArrow "v -> n1 n2", and hasBrackets "v [n1, n2]".
	hasColon, hasArrow, hasBrackets bool
	hasHeader                       bool
	// hasDegrees says that the number of neighbours follows the vertex.
	hasDegrees bool
}

var (
	colonLine       = lazyregexp.New(`^[^:]+:(\s|$|\[)|^\d+:[^:]*$`)
	arrowLine       = lazyregexp.New(`^\S+\s*->`)
	bracketLine     = lazyregexp.New(`^[^\s\[({,;|]+[\s,;|]+"?[\[{][^\[\]{}]*[\]}]"?,?\s*$`)
	neighbourHeader = lazyregexp.New(`(?i)^(\w+_)?(neighbou?rs?|adjacen\w+|adj|friends|successors|targets|links|follow(s|ers|ing)|connections|edges|nn)(_?(\d+|ids|list))?$`)
	vertexHeader    = lazyregexp.New(`(?i)^(\w+_)?(id|node|vertex|source|src|from|user|name)$`)
)

// newAdjlistDialect picks the separators that give the most ids that look right, and returns the sample's lists too.
func newAdjlistDialect(s *sample) (adjlistDialect, [][]string) {
	lines := s.content()
	var base adjlistDialect
	if len(lines) > 0 {
		body := lines[min(1, len(lines)-1):]
		isLoneOr := func(pattern lazyregexp.Regexp) bool {
			fits := func(line string) bool { return !strings.ContainsAny(line, " \t,:") || pattern.MatchString(line) }
			return all(body, fits) && slices.ContainsFunc(body, pattern.MatchString)
		}
		base.hasColon = isLoneOr(colonLine)
		base.hasArrow = isLoneOr(arrowLine)
		base.hasBrackets = isLoneOr(bracketLine)
	}
	var best adjlistDialect
	var bestRows [][]string
	bestScore := -1
	namesHaveSpaces := !base.hasColon && !base.hasArrow && !base.hasBrackets && haveSpacedNames(lines)
	for _, candidate := range base.candidates(strings.Join(lines, "\n")) {
		if namesHaveSpaces && strings.Contains(candidate.separators, " ") {
			continue
		}
		rows := candidate.splitAll(lines)
		if score := plausibility(rows); score > bestScore {
			best = candidate
			bestRows = rows
			bestScore = score
		}
	}
	if len(bestRows) > 1 && isAdjlistHeader(bestRows) {
		best.hasHeader = true
		bestRows = bestRows[1:]
	}
	best.hasDegrees = haveDegrees(bestRows)
	if best.hasDegrees {
		for i, row := range bestRows {
			bestRows[i] = slices.Delete(row, 1, 2)
		}
	}
	return best, bestRows
}

// haveSpacedNames reports whether every line has a delimiter, and some have a space in the name before it.
func haveSpacedNames(lines []string) bool {
	for _, delimiter := range []string{"\t", ",", ";", "|"} {
		hasDelimiter := func(line string) bool { return strings.Contains(line, delimiter) }
		hasSpacedName := func(line string) bool {
			name, _, _ := strings.Cut(line, delimiter)
			words := strings.Fields(name)
			return len(words) > 1 && !all(words, isNumber)
		}
		if len(lines) > 0 && all(lines, hasDelimiter) {
			return slices.ContainsFunc(lines, hasSpacedName)
		}
	}
	return false
}

func (d adjlistDialect) candidates(content string) []adjlistDialect {
	var candidates []adjlistDialect
	for _, separators := range []string{" \t", "\t", ",", ";", "|", "\t,", "\t,;|", " \t,;|"} {
		marks := strings.TrimLeft(separators, " \t")
		if marks == "" {
			marks = "\t"
		}
		if len(candidates) > 0 && !strings.ContainsAny(content, marks) {
			continue
		}
		d.separators = separators
		d.quotesHoldLists = d.hasBrackets
		candidates = append(candidates, d)
		if !d.hasBrackets && strings.Contains(content, `"`) {
			d.quotesHoldLists = true
			candidates = append(candidates, d)
		}
	}
	return candidates
}

// plausibility counts the distinct vertices that have neighbours, and the neighbours that are numbers or have a line.
func plausibility(rows [][]string) int {
	vertices := map[string]bool{}
	score := 0
	for _, row := range rows {
		if len(row) > 1 && !vertices[row[0]] {
			score++
		}
		vertices[row[0]] = true
	}
	for _, row := range rows {
		for _, neighbour := range row[1:] {
			if vertices[neighbour] || isNatural(neighbour) {
				score++
			}
		}
	}
	return score
}

func isAdjlistHeader(rows [][]string) bool {
	first := rows[0]
	if len(first) < 2 || slices.ContainsFunc(first, isNumber) {
		return false
	}
	namesColumns := vertexHeader.MatchString(first[0]) && isAnyOf(first[1], "target", "to", "dst")
	hasDigit := func(word string) bool { return strings.ContainsAny(word, "0123456789") }
	haveDigits := func(row []string) bool { return all(row, hasDigit) }
	isUnlikeTheRest := !hasDigit(first[0]) && all(rows[1:], haveDigits)
	return namesColumns || neighbourHeader.MatchString(first[1]) || isUnlikeTheRest
}

func haveDegrees(rows [][]string) bool {
	longest := 0
	for _, row := range rows {
		if len(row) < 2 {
			return false
		}
		if degree, ok := natural(row[1]); !ok || degree != int64(len(row)-2) {
			return false
		}
		longest = max(longest, len(row)-2)
	}
	return len(rows) >= 4 && longest >= 2
}

func (d adjlistDialect) splitAll(lines []string) [][]string {
	var rows [][]string
	var cells [][]byte
	for _, line := range lines {
		cells = d.split(cells[:0], []byte(line))
		if len(cells) > 0 {
			rows = append(rows, asStrings(cells))
		}
	}
	return rows
}

// split returns a line's vertex and its neighbours.
func (d adjlistDialect) split(cells [][]byte, line []byte) [][]byte {
	line, _, _ = bytes.Cut(line, []byte(" # "))
	if d.hasColon || d.hasArrow {
		mark := ":"
		if d.hasArrow {
			mark = "->"
		}
		if vertex, list, ok := bytes.Cut(line, []byte(mark)); ok {
			cells = append(cells, unquote(bytes.TrimSpace(vertex)))
			line = list
		}
	}
	cells = splitCells(cells, line, d.separators, !d.quotesHoldLists)
	kept := cells[:0]
	for _, cell := range cells {
		if d.quotesHoldLists {
			cell = bytes.Trim(cell, `"`)
		}
		if d.hasBrackets {
			cell = bytes.Trim(cell, `[]{}"' `)
		}
		isArrow := d.hasArrow && string(cell) == "->"
		if len(cell) > 0 && !isArrow {
			kept = append(kept, cell)
		}
	}
	return kept
}

// networkx's multiline adjacency list: "vertex degree", then a line for each neighbour, perhaps with a dictionary.

func isMultilineAdjlist(s *sample) bool {
	var due int64
	lists := 0
	hasDictionary := false
	neighbours := 0
	for _, row := range s.words() {
		if due > 0 {
			if len(row) > 1 && !strings.HasPrefix(row[1], "{") {
				return false
			}
			hasDictionary = hasDictionary || len(row) > 1
			neighbours++
			due--
			continue
		}
		if len(row) != 2 || !isNatural(row[1]) {
			return false
		}
		due, _ = natural(row[1])
		lists++
	}
	return hasDictionary || min(lists, neighbours) >= 3
}

func readMultilineAdjlist(s *scanner) error {
	var vertex []byte
	for s.nextContent("#") {
		vertex = s.keepWord(vertex)
		degree, ok := natural(s.word())
		if !ok || s.word() != nil {
			return s.damage("expected a vertex and its degree (write the multiline adjacency list again)")
		}
		for range degree {
			if !s.nextContent("#") {
				return s.damage("the file ends among the %s of %.40q (fetch it again)", plural.Count(degree, "neighbour"), vertex)
			}
			if err := s.emit(vertex, s.word(), nil, false); err != nil {
				return err
			}
		}
	}
	return nil
}
