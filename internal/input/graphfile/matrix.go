package graphfile

// A dense matrix in delimited text, with or without labels. Each entry that isn't zero or empty is an arc from its
// row to its column.

import (
	"strconv"

	"github.com/pithgraph/pith/internal/plural"
)

type matrixReader struct {
	*scanner
	weighted bool
	columns  [][]byte
	// rowsAreColumns says that row i is column i, whatever its label.
	rowsAreColumns bool
	hasRowLabels   bool
	rows           int
	source         []byte
}

func readMatrix(s *scanner, o Options) error {
	if err := o.checkUnnamedWeight("a matrix"); err != nil {
		return err
	}
	layout := newMatrixLayout(s.head())
	hasOneLabel := layout.hasHeader != layout.hasRowLabels
	isHalfLabelledSquare := hasOneLabel && !layout.isRectangular()
	r := matrixReader{scanner: s, weighted: o.weighted(), hasRowLabels: layout.hasRowLabels}
	r.rowsAreColumns = isHalfLabelledSquare || layout.hasRewrittenLabels()
	if len(layout.cells) < 2 && !layout.whole {
		return s.damage("two rows of the matrix take more than the limit of %d KiB (convert it to a list of edges)", headSize>>10)
	}
	for i := range layout.columns() {
		label := strconv.Itoa(i + 1)
		if layout.hasHeader {
			label = layout.columnLabels[i]
		}
		r.columns = append(r.columns, []byte(label))
	}
	linesToSkip := 0
	if layout.hasSizeLine {
		linesToSkip++
	}
	if layout.hasHeader {
		linesToSkip++
	}
	var cells [][]byte
	for line := s.nextRow(); line != nil; line = s.nextRow() {
		if linesToSkip > 0 {
			linesToSkip--
			continue
		}
		cells = layout.split(cells[:0], line)
		if err := r.readRow(cells); err != nil {
			return err
		}
	}
	// Detection takes a long matrix for a square if it begins like one, so the rest must bear that out.
	beganAsSquare := !layout.whole && !layout.hasTwoKinds() && layout.beginsLikeSquare()
	if beganAsSquare && r.rows != len(r.columns) {
		return s.damage("the matrix begins like a square one, but has %s and %s (fetch it again, or convert it to a list of edges)", plural.Count(r.rows, "row"), plural.Count(len(r.columns), "column"))
	}
	return nil
}

func (r *matrixReader) readRow(cells [][]byte) error {
	r.source = strconv.AppendInt(r.source[:0], int64(r.rows+1), 10)
	if r.hasRowLabels && len(cells) > 0 {
		r.source = append(r.source[:0], cells[0]...)
		cells = cells[1:]
	}
	if r.rowsAreColumns {
		if r.rows == len(r.columns) {
			return r.damage("the matrix has more rows than columns, and labels for only one of them (label both)")
		}
		r.source = append(r.source[:0], r.columns[r.rows]...)
	}
	r.rows++
	if len(cells) == len(r.columns)+1 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(r.columns)]
	}
	if len(cells) != len(r.columns) {
		return r.damage("expected %s in this row of the matrix, found %d (fetch the file again, or check --format)", plural.Count(len(r.columns), "entry"), len(cells))
	}
	for i, cell := range cells {
		if err := r.readCell(r.columns[i], cell); err != nil {
			return err
		}
	}
	return nil
}

func (r *matrixReader) readCell(column, cell []byte) error {
	value, ok := number(cell)
	switch {
	case len(cell) == 0, ok && value == 0:
		return nil
	case !ok:
		return r.badEntry("the matrix entry %.40q is not a number", cell)
	case len(r.source) == 0 || len(column) == 0:
		return r.badEntryAt(r.line, errNoEnds)
	case r.weighted:
		return r.emit(r.source, column, cell, false)
	}
	return r.emit(r.source, column, nil, false)
}
