package input

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/storage"
)

// Source is a set of files, ready to scan.
type Source struct {
	Options Options
	Splits  []Split
	// Notes say what was detected, and Warnings what may be wrong.
	Notes, Warnings []string
	// Rows estimates the number of rows, and AtLeast is a number that they very likely reach. Rows leaves out those
	// that are known to fail Options.Where, and AtLeast also those that may: the first rows of a sorted file say
	// nothing about the share that passes.
	Rows, AtLeast int64

	// TwoKinds, unless empty, says what shows that sources and targets are different kinds of thing.
	TwoKinds string
	// doubt, unless empty, says what only hints at that.
	doubt string

	files   []*plan.File
	settled bool
	// isCopy tells that the splits are no longer those of the files.
	isCopy bool
	// undecoded holds, by file, the split whose place a decoded copy has taken.
	undecoded map[int]Split
}

// gather takes over what has been learnt of each file.
func (s *Source) gather() {
	var said []string
	for i, f := range s.files {
		whole := Split{File: f.Entry, Name: f.Name, Index: i, Links: f.Links}
		whole.File.Path = storage.Absolute(f.Path)
		for _, part := range f.Parts {
			s.Splits = append(s.Splits, whole.with(part))
		}
		if whole.Filtered = f.Filtered; whole.Filtered > 0 {
			s.Splits = append(s.Splits, whole)
		}
		for _, note := range f.Notes {
			if !slices.Contains(said, note) && len(said) < 20 { // the parts of a table mostly repeat the first
				said, s.Notes = append(said, note), append(s.Notes, f.Name+": "+note)
			}
		}
		s.Warnings = append(s.Warnings, f.Warnings...)
		if s.TwoKinds == "" && f.TwoKinds != "" {
			s.TwoKinds = f.Name + ": " + f.TwoKinds
		}
		if s.doubt == "" && f.Doubt != "" {
			s.doubt = f.Name + ": " + f.Doubt
		}
		s.Rows += f.Rows
		s.AtLeast += f.AtLeast
	}
}

// Version returns a text that changes whenever one of the files does.
func (s *Source) Version() string {
	hash := sha256.New()
	for _, f := range s.files {
		_, _ = fmt.Fprintln(hash, storage.Absolute(f.Path), f.Size, f.Version) // a hash takes any write
		if f.Member != nil {
			_, _ = fmt.Fprintln(hash, f.Member.Name)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Size returns the number of files, and their bytes as they are stored.
func (s *Source) Size() (files int, bytes int64) {
	for _, f := range s.files {
		bytes += f.TextSize()
	}
	return len(s.files), bytes
}

// Reads reports whether a path is one of the source's files.
func (s *Source) Reads(path string) bool {
	return slices.ContainsFunc(s.files, func(f *plan.File) bool { return storage.Absolute(f.Path) == storage.Absolute(path) })
}

// WrittenByPith reports whether some file is a table that pith wrote, as convert does.
func (s *Source) WrittenByPith() bool {
	return slices.ContainsFunc(s.files, func(f *plan.File) bool { return f.ByPith })
}

// SparesMirrors reports whether some file may have undirected edges that Options.Bipartite keeps from being reversed,
// although its splits don't show that.
func (s *Source) SparesMirrors() bool {
	return slices.ContainsFunc(s.files, func(f *plan.File) bool { return f.SparesMirrors })
}

// NeedsSettling reports whether Settle has anything to check or to decide.
func (s *Source) NeedsSettling() bool {
	return slices.ContainsFunc(s.files, func(f *plan.File) bool { return f.Counts != nil || f.Promised >= 0 })
}

// Held returns a split for each first line that may be an edge and may be counts, until Settle has decided.
func (s *Source) Held() []Split {
	var held []Split
	for i, f := range s.files {
		if f.Counts != nil && !s.settled {
			split := Split{Name: f.Name, Index: -1 - i, Filtered: 1}
			if !f.Counts.Filtered {
				split = Split{Name: f.Name, Index: -1 - i, Edge: &f.Counts.Edge, Mirror: f.Mirrored}
			}
			held = append(held, split)
		}
	}
	return held
}

// Settle takes the tally of the first whole scan. It numbers the examples, checks each file against its own header,
// and decides whether the held lines are edges. It returns the splits of those that are, and adds them to s.Splits.
func (s *Source) Settle(tally *Tally) ([]Split, error) {
	if tally.Weight > cell.MaxWeight {
		return nil, fmt.Errorf("%s: %w", s.files[0].Name, ErrTotalWeight)
	}
	if s.isCopy {
		return nil, nil
	}
	tally.NumberExamples(fileNames(s.files))
	if tally.Skipped > 0 && tally.Skipped == tally.Rows-tally.Filtered {
		return nil, fmt.Errorf("every row is bad and was skipped; the first is %s", tally.SkippedRows[0].Message)
	}
	var edges []Split
	for i, f := range s.files {
		if rows := tally.FileRows[i]; f.Promised >= 0 && rows != f.Promised {
			return nil, f.Errorf("its header promises %s, but it holds %d; it is truncated or damaged", plural.Count(f.Promised, "entry"), rows)
		}
	}
	for _, split := range s.Held() {
		index := -1 - split.Index
		f := s.files[index]
		f.Notes, f.Warnings = nil, nil
		isEdge, err := f.Counts.Decide(f, tally.FileRows[index])
		if err != nil {
			return nil, err
		}
		if isEdge {
			edges = append(edges, split)
		}
		for _, note := range f.Notes {
			s.Notes = append(s.Notes, f.Name+": "+note)
		}
		s.Warnings = append(s.Warnings, f.Warnings...)
	}
	s.Splits, s.settled = append(s.Splits, edges...), true
	return edges, nil
}

// ScanAll reads the whole source on the given number of workers, and settles it.
func (s *Source) ScanAll(ctx context.Context, store *storage.Store, settings Settings, workers int, visit func(worker int, b *Batch) error) (Tally, error) {
	tally, err := Scan(ctx, store, s.Splits, settings, workers, visit)
	if err != nil {
		return tally, err
	}
	edges, err := s.Settle(&tally)
	if err != nil {
		return tally, err
	}
	more, err := Scan(ctx, store, edges, settings, 1, visit)
	tally.Add(more)
	return tally, err
}

// ErrTotalWeight tells that the weights have too many digits.
var ErrTotalWeight = errors.New("the weights add up to more than 64 bits hold (use a lower --weight-precision)")

// joinMembers replaces the splits of each compressed tar file by one run.
func (s *Source) joinMembers() {
	runs := runsOf(s.Splits, func(a, b Split) bool { return s.files[a.Index].SharesStream(s.files[b.Index].File) })
	s.Splits = nil
	for _, run := range runs {
		first := run[0]
		if len(run) > 1 {
			first = Split{File: first.File, Name: first.Name, Index: first.Index, Members: run}
		}
		s.Splits = append(s.Splits, first)
	}
}
