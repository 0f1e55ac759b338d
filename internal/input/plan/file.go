// Package plan holds what a format learns of one file before any row is read: its parts, its columns and its size,
// and the conditions that are left to its rows.
package plan

import (
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/plural"
)

// File is what has been learnt of one file.
type File struct {
	*files.File
	// Alone tells that the source has no other.
	Alone bool
	// Parts can each be read alone. They lack the Filtered rows, which are known to fail Options.Where.
	Parts    []scan.Reader
	Filtered int64
	// Rows estimates the number of rows, unless Counted is set, and AtLeast is a number that they very likely reach.
	Rows, AtLeast int64
	Counted       bool
	// Promised is the number of rows that the file's own header gives, or -1.
	Promised int64
	Counts   *CountsLine
	Filter   Filter

	// Columns holds the names of the file's columns, or nil if it has none, and Picked the ones that are read.
	Columns []string
	Picked  sniff.Picks
	// Width counts the fields in the first row of a table of text.
	Width int
	// Inherited names the columns of a text file without a header, which goes on from a part with one.
	Inherited []string
	// Folders holds the values of the last columns, if the names of the folders give them.
	Folders *FolderCells

	// Links is how it writes its targets, if they are folded.
	Links cell.LinkStyle

	// TwoKinds, unless empty, says what shows that its ends are different kinds of thing, and Doubt what hints at it.
	TwoKinds, Doubt string
	// Mirrored tells that its parts add each row's reverse, because it calls itself undirected.
	Mirrored bool
	// SparesMirrors tells that any of its edges may be undirected, and is read as written because the graph has two sides.
	SparesMirrors bool
	// ByPith tells that it is a table that pith wrote, and IsGraph that it is no table at all.
	ByPith, IsGraph bool

	Notes, Warnings []string
	// Failure is why the file couldn't be planned. It ends the run unless the file turns out to be no part of the edges.
	Failure error
}

// NewFile returns a file of which nothing has been learnt yet.
func NewFile(listed *files.File) *File { return &File{File: listed, Promised: -1} }

// Note tells the user what was detected.
func (f *File) Note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// Warn tells the user what may be wrong.
func (f *File) Warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, f.Name+": "+fmt.Sprintf(format, args...))
}

// SplitSize gives a small file 16 splits, and a large one few enough to list. Splits enter a checkpoint's digests, so
// they depend on the file alone.
func SplitSize(size int64) int64 { return min(max(size/16, 128<<10), 64<<20) }

// Filter is what Open learns of one file from Options.Where.
type Filter struct {
	// Conditions are those that the names of the file's folders leave to its rows, and folderKeys lists the keys
	// in those names.
	Conditions []condition.Condition
	folderKeys []string
	// Applied tells that the splits test the conditions. A format that doesn't set it can't be filtered.
	Applied bool
	// LeftOut tells that the file's folder fails a condition, so that its rows need only be counted.
	LeftOut bool
	// UnseenKeys are the conditions whose key isn't among SampledKeys, those in the first lines of JSON.
	UnseenKeys  []condition.Condition
	SampledKeys []string
}

// FindColumn returns the position of a condition's column. Names is nil if the file has no header.
func (f *File) FindColumn(names []string, c condition.Condition) (int, error) {
	at := sniff.Find(names, c.Column)
	switch {
	case at >= 0:
		return at, nil
	case names == nil:
		return 0, f.Errorf("no header, so no column %q for --where (give its position, or use --header yes)", c.Column)
	}
	return 0, f.UnknownColumn(names, c)
}

// UnknownColumn returns the error for a condition whose column isn't among the names.
func (f *File) UnknownColumn(names []string, c condition.Condition) error {
	return f.Errorf("no column %q for --where among %s", c.Column, cell.QuoteAll(slices.Concat(names, f.Filter.folderKeys)))
}

// TestFolders decides the conditions on the file's Hive keys, and keeps the others for its rows.
func (f *File) TestFolders(conditions []condition.Condition) error {
	var values []string
	if len(conditions) > 0 {
		f.Filter.folderKeys, values = f.FolderColumns()
	}
	var v condition.Verdict
	for _, c := range conditions {
		at := sniff.FindName(f.Filter.folderKeys, c.Column)
		if at < 0 {
			f.Filter.Conditions = append(f.Filter.Conditions, c)
			continue
		}
		f.Note("--where takes %q from the names of the folders", c.Column)
		v.Test(&c, []byte(values[at]), false)
	}
	matches, err := v.Matches()
	if err != nil {
		return f.Errorf("in its folder's name, %w", err)
	}
	f.Filter.LeftOut = !matches
	return nil
}

// CountsLine is a first line of two integers. Research files begin with "vertices rows", and others with an edge.
// It is held back until the rows after it have been counted.
type CountsLine struct {
	Values [2]uint64
	Number int64
	// Vertices is the number of distinct ids in the rows that were sampled.
	Vertices int
	// Highest is the largest of them.
	Highest uint64
	// Edge is the line as a row. CouldBeEdge is false if the rows have more columns that are needed.
	Edge        [2]uint64
	CouldBeEdge bool
	// Filtered tells that the line fails a condition.
	Filtered bool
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
