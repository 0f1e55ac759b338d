package sniff

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/pithgraph/pith/internal/input/cell"
)

// Content is what a file of a folder holds, beside one that is known to hold edges.
type Content int

// The kinds of content.
const (
	Edges Content = iota
	// Other is prose, a script, counts, or a table of vertices.
	Other
	Unclear
)

// Hints are what a file's name proposes.
type Hints struct{ Document, Vertices bool }

// Model is the ends of the first edges of a folder's main file.
type Model [2]*profile

// NewModel takes the sources and the targets.
func NewModel(ends [2][]string) Model { return Model{profileOf(ends[0]), profileOf(ends[1])} }

// resembles reports whether a value could be an id of the model's graph.
func (m Model) resembles(value string) bool {
	return slices.ContainsFunc(m[:], func(p *profile) bool {
		return p.distinct[value] || p.kind == integerValues && cell.AllDigits([]byte(value)) || p.shape != "" && p.shape == shapeOf(value)
	})
}

// fits reports whether a column could hold ids of the model's graph.
func (m Model) fits(p *profile) bool {
	others := slices.DeleteFunc(slices.Clone(p.values), m.resembles)
	return p.kind != fractionValues && 4*len(others) <= 3*len(p.values)
}

// JudgeText tells what some lines are. If they are a table, its ends would be the picked columns.
func (m Model) JudgeText(s *Sample, picked Picks, hints Hints, options Given) Content {
	separator, _ := DetectDelimiter(s.Lines, options)
	separator.Delimiter = cmp.Or(separator.Delimiter, Spaces)
	rows := plainRows(s.Lines, separator, options)
	widths := map[int]int{}
	width, pairs := 0, 0
	for _, row := range rows {
		if widths[len(row.Fields)]++; widths[len(row.Fields)] > widths[width] {
			width = len(row.Fields)
		}
		words := strings.FieldsFunc(string(row.Text), func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`,;|"'()[]{}<>`, c) })
		if len(slices.DeleteFunc(words, func(word string) bool { return !m.resembles(word) })) >= 2 {
			pairs++
		}
	}
	t := TableOf(nil, rows)
	isHinted := hints != Hints{}
	isEven := 10*widths[width] >= 9*len(rows)
	isWords := separator.Delimiter == Spaces && width > 2 && 2*IntegerRowsAt(rows, width-1) < len(rows) && !m.fits(t.profile(0))
	switch {
	case len(rows) == 0:
		return Edges // there is nothing to leave out
	case widths[1] == len(rows) && (isHinted || m.fits(t.profile(0)) || t.profile(0).kind != textValues):
		return Other
	case isHinted && (!isEven || width < 2):
		return Other
	case (!isEven || isWords) && 3*pairs < len(rows) && s.Whole && !t.profile(0).sharesIDs(t.profile(max(width-1, 1))):
		return Other
	case !isEven || width < 2:
		return Edges
	case hints.Vertices && IsVertexHeader(rows[0].Fields):
		return Other
	}
	if picked[SourceColumn] == picked[TargetColumn] || max(picked[0], picked[1]) >= width || min(picked[0], picked[1]) < 0 {
		picked = Picks{0, 1}
	}
	return m.Judge([2][]string{t.Values(picked[SourceColumn]), t.Values(picked[TargetColumn])}, hints)
}

// Judge tells what two columns are. A table of vertices has each id once, or gives each one of a few classes.
func (m Model) Judge(ends [2][]string, hints Hints) Content {
	first, second := profileOf(ends[0]), profileOf(ends[1])
	rows := len(first.values)
	isKeyed := len(first.distinct) == rows
	likeTargets := profileOf(m[1].values[:min(rows, len(m[1].values))])
	hasClasses := 4*len(second.distinct) < len(likeTargets.distinct)
	isGraph := first.kind == second.kind && first.kind != fractionValues && first.shared(second) > 0
	isLike := m.fits(first) && m.fits(second)
	if hints == (Hints{}) {
		isMapping := first.countsRows() && !isGraph && m[0].sharesIDs(m[1])
		isCounts := rows == 1 && len(m[1].values) >= SampleRows/4 && second.numbers[0] > max(first.numbers[0], slices.Max(m[1].numbers))
		switch {
		case isLike && (isKeyed && hasClasses && rows >= leastProfiledRows || isMapping || isCounts):
			return Unclear
		case isLike || isGraph || first.kind == m[0].kind && second.kind == m[1].kind:
			return Edges
		case isKeyed && m.fits(first) != m.fits(second):
			return Other
		}
		return Unclear
	}
	switch {
	case isLike && !hints.Vertices:
		return Edges
	case !isLike && (!isGraph || first.kind != m[0].kind), hasClasses, isKeyed && (slices.IsSorted(first.numbers) || rows < leastProfiledRows):
		return Other
	case isKeyed:
		return Unclear
	}
	return Edges
}

// IsVertexHeader reports whether some names are those of an id and its properties.
func IsVertexHeader(names []string) bool {
	if len(names) == 0 {
		return false
	}
	mayBeAnEnd := func(name string) bool {
		words := wordsOf(name)
		return hasAmong(words, roleWords) || hasAmong(words, "id ids node vertex friends neighbors neighbours links")
	}
	isKey := isAmong(simplify(names[0]), "id idid node nodeid vertex vertexid vid name")
	return isKey && !slices.ContainsFunc(names[1:], mayBeAnEnd)
}

// CheckOneKind refuses the lines of a report or a dump. Most begin with a label that recurs, and they differ in width.
func CheckOneKind(lines []Line, options Given) error {
	const leastRepeats = 3
	rows := plainRows(lines, Separator{Delimiter: Spaces, Quote: NoQuote}, options)
	repeats := map[string]int{}
	for _, row := range rows {
		repeats[row.Fields[0]]++
	}
	labelled := 0
	widths := map[int]bool{}
	for _, row := range rows {
		first := row.Fields[0]
		isMarked := strings.HasSuffix(first, ":") && repeats[first] >= leastRepeats
		isIndented := isBlank(row.Text[0], Spaces) && !isBlank(rows[0].Text[0], Spaces) && 2*repeats[first] > len(rows) && repeats[first] < len(rows)-1
		if unicode.IsLetter(rune(first[0])) && (isMarked || isIndented) {
			labelled++
		}
		widths[len(row.Fields)] = true
	}
	if 2*labelled <= len(rows) || len(widths) == 1 {
		return nil
	}
	if s, err := DetectDelimiter(lines, options); err == nil && s.Delimiter != Spaces && weigh(lines, s, options).even {
		return nil // the labels are parts of ids
	}
	return errors.New("its lines are of several kinds, as in a report, and are no table (write a source and a target on each line)")
}
