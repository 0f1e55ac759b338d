// Package input reads edge tables as people have them: Parquet, delimited text, JSON, Matrix Market, BVGraph and the
// formats of package graphfile.
//
// Open looks at each file once and cuts it into splits. A split carries everything that was detected, so a Scanner
// on any machine can read it alone.
package input

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/storage"
)

// Limits, set far above real use.
const (
	MaxLine    = 16 << 20
	MaxID      = 64 << 10
	MaxNesting = 64
	// MaxWeight bounds the sum of all weights, in units of the last decimal place.
	MaxWeight = 1<<61 - 1
)

// Options says how to read. Empty strings ask for detection. docs/inputs.md describes the values.
type Options struct {
	Source        string `json:"Source"`
	Target        string `json:"Target"`
	Weight        string `json:"Weight"`
	Format        string `json:"Format"`
	Delimiter     string `json:"Delimiter"`
	Encoding      string `json:"Encoding"`
	Header        string `json:"Header"`
	Comments      string `json:"Comments"`
	Fold          string `json:"Fold"`
	SkipLines     int    `json:"SkipLines"`
	Multiline     bool   `json:"Multiline"`
	SkipBadRows   bool   `json:"SkipBadRows"`
	KeepSelfLoops bool   `json:"KeepSelfLoops"`
	// Directed tells that a row and its reverse are different edges.
	Directed bool `json:"Directed"`
	// Precision is the number of decimal places that weights keep.
	Precision int `json:"Precision"`
	// Bipartite tells that sources and targets are different kinds of thing, so that no row is a self-loop.
	Bipartite bool `json:"Bipartite,omitempty"`
	// SplitSides gives the rows their split ids, last of all. See ids.Split.
	SplitSides bool `json:"SplitSides,omitempty"`
	// Where lists the conditions that a row must meet, as the user wrote them.
	Where []string `json:"Where,omitempty"`
}

// Split is a part of one file.
type Split struct {
	File storage.Entry `json:"File"`
	// Name is the file as messages call it, and Index its place among the source's files.
	Name  string `json:"Name"`
	Index int    `json:"Index"`

	Text    *textSplit    `json:"Text,omitempty"`
	Parquet *parquetSplit `json:"Parquet,omitempty"`
	BVGraph *bvgraphSplit `json:"BVGraph,omitempty"`
	Graph   *graphSplit   `json:"Graph,omitempty"`
	// Members are the splits of several files in one compressed tar file. Name and Index are those of the first.
	Members memberRun `json:"Members,omitempty"`
	// Decoded makes File a decoded copy of the file that Name and Index stand for.
	Decoded *decodedSplit `json:"Decoded,omitempty"`
	// Edge is a first line that was held back until the rows after it had been counted.
	Edge *[2]uint64 `json:"Edge,omitempty"`
	// Mirror adds the reverse of that edge.
	Mirror bool `json:"Mirror,omitempty"`
	// Filtered is a number of rows that are known to fail Options.Where. Such a split only counts them.
	Filtered int64 `json:"Filtered,omitempty"`
}

// IsHeld reports whether the split is one that Source.Held has returned.
func (s Split) IsHeld() bool { return s.Index < 0 }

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
	// Doubt, unless empty, says what only hints at that.
	Doubt string

	files   []*file
	settled bool
}

// file is what Open learns of one file.
type file struct {
	storage.Entry
	name            string
	alone           bool
	splits          []Split
	notes, warnings []string
	rows, atLeast   int64
	// promised is the number of rows that the file's own header gives, or -1.
	promised int64
	counts   *countsLine
	filter   fileFilter
	// columns holds the names of the file's columns, or nil if it has none, and picked the ones that are read.
	columns []string
	picked  picks
	// inherited names the columns of a text file without a header, which goes on from a part with one.
	inherited []string
	// twoKinds, unless empty, says what shows that its sources and targets are different kinds of thing.
	twoKinds string
	// doubt, unless empty, says what only hints at that.
	doubt string
	// mirrored tells that its splits add the reverse of some rows.
	mirrored bool
	// byPith tells that it is a table that pith wrote.
	byPith bool
	// member is set for a file in an archive, and group for one that wasn't named itself.
	member *archive.Member
	group  *fileGroup
	// failure is why the file couldn't be planned. It ends the run unless the file turns out to be no part of the edges.
	failure error
	// folders holds the values of the last columns, if the names of the folders give them.
	folders *folderCells
	// undecoded is the split whose place a decoded copy has taken.
	undecoded Split
}

func (f *file) note(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

func (f *file) warn(format string, args ...any) {
	f.warnings = append(f.warnings, f.name+": "+fmt.Sprintf(format, args...))
}

func (f *file) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.name, fmt.Errorf(format, args...))
}

// Spool stores a stream that can be read only once, such as standard input.
type Spool func(io.Reader) (storage.Entry, error)

// Sides is what the files say about whether sources and targets are different kinds of thing.
type Sides struct {
	// TwoKinds, unless empty, says what shows that they are, and Doubt what only hints at it.
	TwoKinds, Doubt string
	// ShareIDs reports whether some id is both a source and a target in the first rows.
	ShareIDs func() (bool, error)
}

// Open lists the inputs and detects the form of each file. It then calls settle, unless that is nil, and the source
// is as if it had been opened with the options that settle returns.
func Open(ctx context.Context, store *storage.Store, inputs []string, options Options, spool Spool, settle func(Sides) (Options, error)) (*Source, error) {
	if err := CheckConditions(options.Where); err != nil {
		return nil, err
	}
	files, notes, err := list(ctx, store, inputs, spool)
	if err != nil {
		return nil, err
	}
	s, err := plan(ctx, store, files, notes, options)
	if err != nil || settle == nil {
		return s, err
	}
	shareIDs := func() (bool, error) {
		twoSided := options
		twoSided.Bipartite = true
		asWritten := s
		if slices.ContainsFunc(s.files, func(f *file) bool { return f.mirrored }) {
			var err error
			if asWritten, err = plan(ctx, store, files, notes, twoSided); err != nil {
				return false, err
			}
		}
		return asWritten.SidesShareIDs(ctx, store)
	}
	settled, err := settle(Sides{TwoKinds: s.TwoKinds, Doubt: s.Doubt, ShareIDs: shareIDs})
	switch {
	case err != nil:
		return nil, err
	case reflect.DeepEqual(settled, options):
		return s, nil
	}
	return plan(ctx, store, files, notes, settled)
}

// plan makes a source of listed files, which it leaves as they are.
func plan(ctx context.Context, store *storage.Store, listed []*file, notes []string, options Options) (*Source, error) {
	conditions, err := parseConditions(options.Where)
	if err != nil {
		return nil, err
	}
	files := make([]*file, len(listed))
	for i, f := range listed {
		files[i] = f.unplanned()
	}
	p := &planner{ctx: ctx, store: store, options: options, conditions: conditions, notes: slices.Clone(notes)}
	files, err = p.planAll(files)
	if err != nil {
		return nil, err
	}
	s := &Source{Options: options, Notes: p.notes, files: files}
	if err := s.checkKeys(ctx, store, conditions); err != nil {
		return nil, err
	}
	if err := s.countLeftOut(ctx, store); err != nil {
		return nil, err
	}
	s.gather()
	s.joinMembers()
	s.warnOfUnion()
	return s, nil
}

// gather takes over what has been learnt of each file.
func (s *Source) gather() {
	var said []string
	for i, f := range s.files {
		for _, split := range f.splits {
			split.File = f.Entry
			split.Name = f.name
			split.Index = i
			split.File.Path = storage.Absolute(f.Path)
			s.Splits = append(s.Splits, split)
			f.mirrored = f.mirrored || split.Text != nil && split.Text.Mirror
		}
		for _, note := range f.notes {
			if !slices.Contains(said, note) && len(said) < 20 { // the parts of a table mostly repeat the first
				said, s.Notes = append(said, note), append(s.Notes, f.name+": "+note)
			}
		}
		s.Warnings = append(s.Warnings, f.warnings...)
		if s.TwoKinds == "" && f.twoKinds != "" {
			s.TwoKinds = f.name + ": " + f.twoKinds
		}
		if s.Doubt == "" && f.doubt != "" {
			s.Doubt = f.name + ": " + f.doubt
		}
		s.Rows += f.rows
		s.AtLeast += f.atLeast
		f.splits = nil
	}
}

// Version returns a text that changes whenever one of the files does.
func (s *Source) Version() string {
	hash := sha256.New()
	for _, f := range s.files {
		_, _ = fmt.Fprintln(hash, storage.Absolute(f.Path), f.Size, f.Version) // a hash takes any write
		if f.member != nil {
			_, _ = fmt.Fprintln(hash, f.member.Name)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Size returns the number of files, and their bytes as they are stored.
func (s *Source) Size() (files int, bytes int64) {
	for _, f := range s.files {
		bytes += f.textSize()
	}
	return len(s.files), bytes
}

// Reads reports whether a path is one of the source's files.
func (s *Source) Reads(path string) bool {
	return slices.ContainsFunc(s.files, func(f *file) bool { return storage.Absolute(f.Path) == storage.Absolute(path) })
}

// WrittenByPith reports whether some file is a table that pith wrote, as convert does.
func (s *Source) WrittenByPith() bool {
	return slices.ContainsFunc(s.files, func(f *file) bool { return f.byPith })
}

// NeedsSettling reports whether Settle has anything to check or to decide.
func (s *Source) NeedsSettling() bool {
	return slices.ContainsFunc(s.files, func(f *file) bool { return f.counts != nil || f.promised >= 0 })
}

// Held returns a split for each first line that may be an edge and may be counts, until Settle has decided.
func (s *Source) Held() []Split {
	var held []Split
	for i, f := range s.files {
		if f.counts != nil && !s.settled {
			split := f.counts.split()
			split.Name = f.name
			split.Index = -1 - i
			held = append(held, split)
		}
	}
	return held
}

// Settle takes the tally of the first whole scan. It numbers the examples, checks each file against its own header,
// and decides whether the held lines are edges. It returns the splits of those that are, and adds them to s.Splits.
func (s *Source) Settle(tally *Tally) ([]Split, error) {
	if tally.Weight > MaxWeight {
		return nil, fmt.Errorf("%s: %w", s.files[0].name, errTotalWeight)
	}
	s.numberExamples(tally)
	if tally.Skipped > 0 && tally.Skipped == tally.Rows-tally.Filtered {
		return nil, fmt.Errorf("every row is bad and was skipped; the first is %s", tally.SkippedRows[0].Message)
	}
	var edges []Split
	for i, f := range s.files {
		if rows := tally.FileRows[i]; f.promised >= 0 && rows != f.promised {
			return nil, f.errorf("its header promises %s, but it holds %d; it is truncated or damaged", plural.Count(f.promised, "entry"), rows)
		}
	}
	for _, split := range s.Held() {
		index := -1 - split.Index
		f := s.files[index]
		f.notes, f.warnings = nil, nil
		isEdge, err := f.counts.decide(f, tally.FileRows[index])
		if err != nil {
			return nil, err
		}
		if isEdge {
			edges = append(edges, split)
		}
		for _, note := range f.notes {
			s.Notes = append(s.Notes, f.name+": "+note)
		}
		s.Warnings = append(s.Warnings, f.warnings...)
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
