package text

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/lazyregexp"
	"github.com/pithgraph/pith/internal/plural"
)

// IsMatrixMarket goes by the banner, or by the name and a size line.
func IsMatrixMarket(f *plan.File, c *plan.Contents) (bool, error) {
	if len(c.Lines) == 0 {
		return false, nil
	}
	return matrixBanner.Match(c.Lines[0].Text) || filepath.Ext(f.PlainName()) == ".mtx" && hasSizeLine(c.Lines), nil
}

// matrixBanner allows one percent sign, as some collections have it.
var matrixBanner = lazyregexp.New(`(?i)^\s*%+\s*matrixmarket\b(.*)`)

// matrixHead is what the first lines of a Matrix Market file say.
type matrixHead struct {
	field, symmetry        string
	rows, columns, entries int64
	// sizeLine is the last line of the head.
	sizeLine sniff.Line
}

// PlanMatrixMarket plans a sparse matrix, with an edge for each entry.
func PlanMatrixMarket(f *plan.File, c *plan.Contents) error {
	t, err := newSplit(f, c)
	if err != nil {
		return err
	}
	head, err := parseMatrixHead(c.Lines)
	if err != nil {
		return fmt.Errorf("%s:%d: %w", f.Name, head.sizeLine.Number, err)
	}
	names := []string{"source", "target", "weight"}
	if head.field == "pattern" {
		names = names[:2]
	}
	options := c.Options
	if options.Weight == "value" {
		options.Weight = "weight"
	}
	t.Columns, err = sniff.Choose(names, options.Given())
	if err != nil {
		return f.Errorf("%w", err)
	}
	weightless := head.field == "complex" || head.symmetry == "skew-symmetric"
	if options.Weight != "" && weightless {
		return f.Errorf("the entries of a complex or skew-symmetric matrix can't be weights")
	}
	symmetric := head.symmetry != "general"
	if err := filterMatrix(f, t, names, symmetric, weightless); err != nil {
		return err
	}
	t.Delimiter = sniff.Spaces
	t.Integers = true
	t.Mirror = symmetric && options.Reverses(scan.HalfMatrix)
	t.skipPast(head.sizeLine)
	f.Promised = head.entries
	if head.rows != head.columns {
		f.TwoKinds = fmt.Sprintf("the matrix is %d × %d", head.rows, head.columns)
	}
	f.Note("%s, %s, %s", t.Describe("Matrix Market"), head.symmetry, plural.Count(head.entries, "entry"))
	t.cut(f, c)
	return nil
}

// parseMatrixHead takes a file without a banner for a general matrix. On an error, sizeLine is the line at fault.
func parseMatrixHead(lines []sniff.Line) (matrixHead, error) {
	head := matrixHead{field: "real", symmetry: "general", sizeLine: lines[0]}
	if banner := matrixBanner.FindSubmatch(lines[0].Text); banner != nil {
		words := strings.Fields(strings.ToLower(string(banner[1])))
		if len(words) != 4 || words[0] != "matrix" || words[1] != "coordinate" {
			return head, errors.New(`only "%%MatrixMarket matrix coordinate" files are supported`)
		}
		head.field = words[2]
		head.symmetry = words[3]
	}
	at := slices.IndexFunc(lines, isMatrixRow)
	if at < 0 {
		return head, errors.New("the matrix has no size line; the file is truncated")
	}
	head.sizeLine = lines[at]
	sizes := wholeNumbers(head.sizeLine.Text)
	if len(sizes) != 3 {
		return head, errors.New("expected the matrix's rows, columns and entries")
	}
	head.rows, head.columns, head.entries = sizes[0], sizes[1], sizes[2]
	return head, nil
}

func isMatrixRow(line sniff.Line) bool {
	text := bytes.TrimSpace(line.Text)
	return len(text) > 0 && text[0] != '%'
}

// wholeNumbers returns the numbers that a line begins with.
func wholeNumbers(line []byte) (numbers []int64) {
	for word := range strings.FieldsSeq(string(line)) {
		number, err := strconv.ParseInt(word, 10, 64)
		if err != nil || number < 0 {
			break
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// hasSizeLine reports whether the first row of a file without a banner gives the size of a matrix that the others fit.
func hasSizeLine(lines []sniff.Line) bool {
	head, err := parseMatrixHead(lines)
	if err != nil {
		return false
	}
	entries := int64(0)
	for _, line := range lines {
		if line.Number <= head.sizeLine.Number || !isMatrixRow(line) {
			continue
		}
		entry := wholeNumbers(line.Text)
		if len(entry) < 2 || entry[0] > head.rows || entry[1] > head.columns {
			return false
		}
		entries++
	}
	return entries > 0 && entries <= head.entries
}
