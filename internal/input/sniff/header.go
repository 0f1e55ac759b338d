package sniff

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
)

// IsNamed reports whether the fields hold names for both ends: the usual ones, or those that the flags give.
func IsNamed(fields []string, options Given) bool {
	for end := range 2 {
		flag := options.ColumnFlags()[end]
		if _, err := strconv.Atoi(flag); flag != "" && err != nil {
			if Find(fields, flag) < 0 {
				return false
			}
		} else if len(usual(fields, end)) == 0 {
			return false
		}
	}
	return true
}

// Header is what stands above a table's rows.
type Header struct {
	// Names is nil if the columns have none.
	Names []string
	// Rows counts the rows to skip: the header, and any title above it.
	Rows     int
	Warnings []string
}

// FindHeader looks for the names of the columns. If isHinted, something else has found a name in the first row.
func FindHeader(s Separator, lines, rows []Line, options Given, isHinted bool) (h Header) {
	if options.Header == "no" || len(rows) == 0 {
		return h
	}
	at := headerRow(rows, options)
	if at < 0 {
		h.Names = commentedNames(s, lines, rows[0], options)
		isAskedFor := isHinted || options.Header == "yes" || options.byName() && !rows[0].IntegersAt(0, 1)
		if h.Names != nil || !isAskedFor {
			return h
		}
		at = 0
	}
	const asTitle = "a title and skipped"
	warn := func(row Line, as string) {
		h.Warnings = append(h.Warnings, fmt.Sprintf("line %d, %s, is taken as %s (use --header no if it is an edge)", row.Number, cell.Quote(row.Text), as))
	}
	for _, title := range rows[:at] {
		if marked, _ := CommentMark(title.Text, options.Comments); !marked {
			warn(title, asTitle)
		}
	}
	h.Names, h.Rows = rows[at].Fields, at+1
	below := rows[h.Rows:]
	if len(below) > 0 && len(h.Names) == len(below[0].Fields)-1 && isCounter(below) {
		h.Names = append([]string{""}, h.Names...) // R leaves its row names without a heading
	}
	switch {
	case IsNamed(h.Names, options) || SuggestsEnds(h.Names) || options.Header == "yes" || options.byName():
	case len(below) > 0 && len(h.Names) != len(below[0].Fields):
		warn(rows[at], asTitle)
		h.Names = nil
	default:
		warn(rows[at], "a header")
	}
	return h
}

// headerRow returns the index of the first row with known names, or else of the last row of words above a column
// of numbers, or -1.
func headerRow(rows []Line, options Given) int {
	hasNumber := func(row Line) bool { return slices.ContainsFunc(row.Fields, cell.IsNumber) }
	for at, row := range rows[:min(len(rows), headerReach)] {
		if namesColumns(rows, at, options) {
			return at
		}
		if row.IntegersAt(0, 1) {
			break
		}
	}
	for at := min(len(rows)-2, headerReach); at >= 0; at-- {
		below := rows[at+1:]
		if marked, _ := CommentMark(rows[at].Text, options.Comments); marked || hasNumber(rows[at]) || !hasNumber(below[0]) || reappears(rows, at) {
			continue
		}
		if slices.ContainsFunc(rows[:at], func(row Line) bool { return len(row.Fields) == len(below[0].Fields) && hasNumber(row) }) {
			continue
		}
		for column := range below[0].Fields {
			numbers := 0
			for _, row := range below {
				if column < len(row.Fields) && cell.IsNumber(row.Fields[column]) {
					numbers++
				}
			}
			// Rows of the same width above it could be edges too, so they need strong evidence against them.
			opensItsWidth := at == 0 || len(rows[at-1].Fields) != len(rows[at].Fields)
			if 10*numbers >= 9*len(below) && opensItsWidth {
				return at
			}
		}
	}
	if len(rows) > 1 && len(rows[0].Fields) > 2 && rows[0].Fields[0] == "" && isCounter(rows[1:]) { // a pandas index
		return 0
	}
	if isWordsAboveCodes(rows) {
		return 0
	}
	return -1
}

// namesColumns reports whether a row is a header by its names.
func namesColumns(rows []Line, at int, options Given) bool {
	fields := rows[at].Fields
	if !options.byName() && isNumberedLikeIDs(rows, at) {
		return false
	}
	if IsNamed(fields, options) {
		return at == 0 || !reappears(rows, at)
	}
	opensItsWidth := at == 0 || len(rows[at-1].Fields) != len(fields)
	return opensItsWidth && SuggestsEnds(fields) && !reappears(rows, at)
}

// isNumberedLikeIDs reports whether a row such as "node1,node2" stands among ids such as "node7".
func isNumberedLikeIDs(rows []Line, at int) bool {
	for column, name := range rows[at].Fields[:min(len(rows[at].Fields), 3)] {
		stem := strings.TrimRight(name, "0123456789")
		if stem == name || stem == "" {
			continue
		}
		isAlike := func(row Line) bool {
			if column >= len(row.Fields) || bytes.Equal(row.Text, rows[at].Text) {
				return false
			}
			number, hasStem := strings.CutPrefix(row.Fields[column], stem)
			return hasStem && cell.AllDigits([]byte(number))
		}
		if slices.ContainsFunc(rows, isAlike) {
			return true
		}
	}
	return false
}

// isWordsAboveCodes reports whether the first row is plain words, and every other has URLs, hosts or numbered ids.
func isWordsAboveCodes(rows []Line) bool {
	const enoughRows = 20
	isCode := func(field string) bool { return strings.ContainsAny(field, "0123456789./@") }
	if len(rows) < enoughRows || len(rows[0].Fields) < 2 || slices.ContainsFunc(rows[0].Fields, isCode) || reappears(rows, 0) {
		return false
	}
	return !slices.ContainsFunc(rows[1:], func(row Line) bool {
		return len(row.Fields) < 2 || !isCode(row.Fields[0]) || !isCode(row.Fields[1])
	})
}

// reappears reports whether a field of the given row is an id in another, as a column name hardly would be.
func reappears(rows []Line, at int) bool {
	return slices.ContainsFunc(rows, func(row Line) bool {
		return !bytes.Equal(row.Text, rows[at].Text) && slices.ContainsFunc(row.Fields[:min(2, len(row.Fields))], func(id string) bool {
			return id != "" && slices.Contains(rows[at].Fields, id)
		})
	})
}

func isCounter(rows []Line) bool {
	for i, row := range rows {
		if len(row.Fields) == 0 || row.Fields[0] != strconv.Itoa(i) && row.Fields[0] != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}

// commentedNames returns the names in one of the last comments above the first row, as SNAP's files have them.
func commentedNames(s Separator, lines []Line, first Line, options Given) []string {
	const reach = 2 // the last may give each column's size
	if headerIsARow := options.Header == "yes" && !options.byName(); headerIsARow {
		return nil
	}
	comments := lines[:first.Number-lines[0].Number]
	for _, comment := range slices.Backward(comments[max(len(comments)-reach, 0):]) {
		for _, delimiter := range []Separator{s, {Delimiter: Spaces}} {
			rows := splitRows([]Line{{Text: bytes.TrimLeft(comment.Text, "#% \t")}}, delimiter, options)
			if len(rows) != 1 || len(rows[0].Fields) != len(first.Fields) || len(first.Fields) < 2 {
				continue
			}
			names := rows[0].Fields
			if IsNamed(names, options) || SuggestsEnds(names) {
				return names
			}
			if isList := delimiter.Delimiter != Spaces; isList && kindOf(simplify(names[0])) >= 0 && !cell.IsNumber(names[1]) {
				clear(names[2:]) // so little is known of them that the first two stay the ends
				return names
			}
		}
	}
	return nil
}

// NamesEnds reports whether a header has names for a source and a target.
func NamesEnds(names []string) bool { return hasPairedNames(names...) || IsNamed(names, Given{}) }

// NamesOneEnd reports whether the first row names one end, and some other names the other.
func NamesOneEnd(rows []Line, others []string, o Given) bool {
	first := rows[0].Fields
	return !IsNamed(first, o) && !IsNamed(others, o) && IsNamed(slices.Concat(first, others), o) && !reappears(rows, 0)
}
