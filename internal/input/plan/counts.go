package plan

import (
	"fmt"

	"github.com/pithgraph/pith/internal/plural"
)

// CountsLine is a first line of two integers. Research files begin with "vertices rows", and others with an edge.
// It is held back until the rows after it have been counted.
type CountsLine struct {
	Values [2]uint64
	Number int64
	// Vertices is the number of distinct ids in the rows that were sampled.
	Vertices int
	// Highest is the largest of them.
	Highest uint64
	// CouldBeEdge is false if the rows have more columns that are needed.
	CouldBeEdge bool
	Reversed    bool
	// Filtered tells that the line fails a condition.
	Filtered bool
}

// Edge returns the line as a row.
func (c *CountsLine) Edge() *[2]uint64 {
	if c.Reversed {
		return &[2]uint64{c.Values[1], c.Values[0]}
	}
	return &c.Values
}

// Decide reports whether the line is an edge, given the number of rows after it.
func (c *CountsLine) Decide(f *File, rows int64) (bool, error) {
	const tiny = 100
	n, m := c.Values[0], c.Values[1]
	line := fmt.Sprintf("line %d, \"%d %d\",", c.Number, n, m)
	matches := m == uint64(rows)
	coversVertices := rows > 0 && n >= uint64(c.Vertices)
	likelyCounts := coversVertices || rows >= tiny || !c.CouldBeEdge
	switch {
	case matches && coversVertices && rows < tiny:
		f.Warn("%s is taken as the counts of vertices and rows, but in so small a file it may well be an edge (use --header no to keep it)", line)
		return false, nil
	case matches && likelyCounts:
		f.Note("%s is taken as the counts of vertices and rows, because %s (use --header no to keep it)", line, plural.Phrase(rows, "row follows", "rows follow"))
		return false, nil
	case !c.CouldBeEdge:
		return false, f.Errorf("%s is too short for a row, and isn't the counts either, because %s (use --skip-lines %d)", line, plural.Phrase(rows, "row follows", "rows follow"), c.Number)
	case matches && rows > 0:
		f.Warn("%s is taken as an edge: it could be counts, but the file has more than %s (use --skip-lines %d to drop it)", line, plural.Count(n, "vertex"), c.Number)
	case m > n && n >= c.Highest && rows >= tiny:
		f.Warn("%s is taken as an edge, because %s; if it gives the counts, the file may be truncated", line, plural.Phrase(rows, "row follows", "rows follow"))
	}
	return true, nil
}
