package scan

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
)

// Tally counts what a scan has met.
type Tally struct {
	Rows        int64 `json:"Rows"`
	SelfLoops   int64 `json:"SelfLoops"`
	Skipped     int64 `json:"Skipped"`
	Excluded    int64 `json:"Excluded"`
	ZeroWeights int64 `json:"ZeroWeights"`
	Rounded     int64 `json:"Rounded"`
	// Weight is the weight of the rows passed on, held at MaxWeight+1 if it is more.
	Weight int64 `json:"Weight"`
	// Stray counts the rows with a text id in a file of integers.
	Stray    int64         `json:"Stray"`
	FileRows map[int]int64 `json:"FileRows"`
	// SkippedRows and StrayRows are the first few of their kind.
	SkippedRows []Example `json:"SkippedRows"`
	StrayRows   []Example `json:"StrayRows"`
	// Filtered counts the rows that fail Options.Where. Rows includes them.
	Filtered int64 `json:"Filtered,omitempty"`
	// NonWeb counts the rows that folding leaves out, because an end has no web host. Rows includes them.
	NonWeb int64 `json:"NonWeb,omitempty"`
	// Mirrored counts the reverses that were added for rows that stand for both directions. Rows lacks them.
	Mirrored int64 `json:"Mirrored,omitempty"`
	// NullWords counts each id for which MayBeNull holds.
	NullWords map[string]int64 `json:"NullWords,omitempty"`
	// Lines lets Settle give the examples their line numbers.
	Lines []SplitLines `json:"Lines,omitempty"`
}

// Example is a row worth showing.
type Example struct {
	File    int    `json:"File"`
	Line    int64  `json:"Line"`
	Message string `json:"Message"`
	// Start, if above zero, is the byte at which the row's split begins. Line then counts from there, and Message
	// lacks the place.
	Start int64 `json:"Start,omitempty"`
}

const mostExamples = 5

// Edges returns the number of rows that were passed on.
func (t *Tally) Edges(o Options) int64 {
	edges := t.Rows + t.Mirrored - t.Filtered - t.NonWeb - t.Skipped - t.Excluded - t.ZeroWeights
	if o.KeepSelfLoops {
		return edges
	}
	return edges - t.SelfLoops
}

// Add adds another tally to t.
func (t *Tally) Add(other Tally) {
	t.Rows += other.Rows
	t.SelfLoops += other.SelfLoops
	t.Skipped += other.Skipped
	t.Filtered += other.Filtered
	t.NonWeb += other.NonWeb
	t.Excluded += other.Excluded
	t.ZeroWeights += other.ZeroWeights
	t.Rounded += other.Rounded
	t.Stray += other.Stray
	t.Mirrored += other.Mirrored
	t.Weight = min(t.Weight+other.Weight, cell.MaxWeight+1)
	if t.FileRows == nil {
		t.FileRows = map[int]int64{}
	}
	for file, rows := range other.FileRows {
		t.FileRows[file] += rows
	}
	for word, count := range other.NullWords {
		t.addNullWord(word, count)
	}
	t.Lines = append(t.Lines, other.Lines...)
	t.SkippedRows = earliest(t.SkippedRows, other.SkippedRows)
	t.StrayRows = earliest(t.StrayRows, other.StrayRows)
}

func earliest(a, b []Example) []Example {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(x, y Example) int {
		return cmp.Or(cmp.Compare(x.File, y.File), cmp.Compare(x.Start, y.Start), cmp.Compare(x.Line, y.Line))
	})
	return all[:min(len(all), mostExamples)]
}

// A split in the middle of a text file doesn't know the number of its first line. So its examples count from its own
// start, each split reports how many lines it has, and Settle adds them up.

// mostBytesToNumber bounds what is read again to give a line number to the error that ends a run.
const mostBytesToNumber = 1 << 30

// SplitLines is the number of lines that begin in a split of a text file.
type SplitLines struct {
	File  int   `json:"File"`
	Start int64 `json:"Start"`
	Lines int64 `json:"Lines"`
}

// Place says how the lines of a split, which its reader counts from 1, are numbered in messages.
type Place struct {
	// Unit is empty for lines, or else a word such as "row".
	Unit string
	// Before counts those before the split, unless that begins at the byte Start, in the middle of a file of lines.
	Before, Start int64
	LineEnd       byte
}

// Example describes a line of the split.
func (s *Sink) Example(line int64, cause error) Example {
	e := Example{File: s.Index, Line: line, Message: cause.Error(), Start: s.Place.Start}
	switch {
	case s.Place.Unit != "":
		e.Line += s.Place.Before
		e.Message = fmt.Sprintf("%s: %s %d: %s", s.Name, s.Place.Unit, e.Line, e.Message)
	case e.Start == 0:
		e.number(s.Name, s.Place.Before)
	}
	return e
}

// number completes an example, given the lines before its split.
func (e *Example) number(name string, linesBefore int64) {
	e.Start = 0
	e.Line += linesBefore
	e.Message = fmt.Sprintf("%s:%d: %s", name, e.Line, e.Message)
}

// NumberExamples completes the examples in the tally of a whole scan.
func (t *Tally) NumberExamples(fileNames []string) {
	for _, examples := range [][]Example{t.SkippedRows, t.StrayRows} {
		for i, e := range examples {
			if e.Start > 0 {
				examples[i].number(fileNames[e.File], t.linesBefore(e.File, e.Start))
			}
		}
	}
}

func (t *Tally) linesBefore(file int, start int64) int64 {
	lines := int64(0)
	for _, split := range t.Lines {
		if split.File == file && split.Start < start {
			lines += split.Lines
		}
	}
	return lines
}

// Fatal returns an error at a line of the split that skipping can't get past. The other splits may never report
// their lines, so it counts them itself, or gives the place by a byte.
func (s *Sink) Fatal(line int64, cause error) error {
	e := s.Example(line, cause)
	if e.Start == 0 {
		return errors.New(e.Message)
	}
	lines, counted := s.countLinesBefore()
	if !counted {
		// Counted from 1, that byte is the last of the split before, so the split's first line is the second.
		return fmt.Errorf("%s: line %d from byte %d: %s", s.Name, line+1, e.Start, e.Message)
	}
	e.number(s.Name, lines)
	return errors.New(e.Message)
}

func (s *Sink) countLinesBefore() (lines int64, counted bool) {
	if s.Place.Start > mostBytesToNumber {
		return 0, false
	}
	r, err := s.Store.Read(s.Ctx, s.Entry, 0, s.Place.Start-1)
	if err != nil {
		return 0, false
	}
	defer r.Close()
	lines = 1
	buffer := make([]byte, 256<<10)
	for ended := false; !ended && err == nil; {
		var n int
		n, ended, err = files.Fill(r, buffer)
		lines += int64(bytes.Count(buffer[:n], []byte{s.Place.LineEnd}))
	}
	return lines, err == nil
}
