package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Input is the edge table as this process reads it, without Beam.
type Input struct {
	view
	// Excluded lists the ids that the user has left out.
	Excluded []string

	ctx      context.Context
	config   *Config
	budget   Budget
	deadline Deadline
	journal  *Journal
	store    *storage.Store

	// files is the source as it was opened, and first the tally of its first whole scan.
	files *input.Source
	first *input.Tally
	// fileLines is what was held when the files were opened.
	fileLines []input.Split
	// notesSaid counts the source's notes that have been logged.
	notesSaid int
}

// view is the rows that scans now read: those of the files, or a copy that has taken their place.
type view struct {
	Source   *input.Source
	Settings input.Settings

	// held is the first lines that may be edges and may be counts.
	held []input.Split
	// tally is that of the latest whole scan.
	tally    input.Tally
	loaded   *load.Graph
	tooLarge bool
	touched  touched
	// stored, unless nil, is a table of all edges, which may have been released.
	stored *table.Table
}

func (in *Input) open(spool input.Spool) (err error) {
	c := in.config
	settle := func(sides input.Sides) (input.Options, error) {
		if c.Settle == nil {
			return c.Options, nil
		}
		return c.Settle(sides, in.journal)
	}
	in.files, err = input.Open(in.ctx, in.store, c.Inputs, c.Options, spool, settle)
	if err != nil {
		return err
	}
	c.Options = in.files.Options
	in.sayNotes()
	in.fileLines = in.files.Held()
	in.Excluded = c.Excluded
	if c.Exclude != "" {
		in.Excluded, err = input.ReadIDs(in.ctx, in.store, c.Exclude, c.Options.Fold)
	}
	in.readFiles()
	return err
}

// readFiles starts from the files themselves, with no keys of their own for any ids.
func (in *Input) readFiles() {
	in.Source, in.held = in.files, in.fileLines
	in.Settings = input.Settings{Options: in.config.Options, Keyer: ids.Keyer{Bits: in.config.HashBits}}
	in.Without([2][]string{})
}

// Directed reports whether a row and its reverse are different edges.
func (in *Input) Directed() bool { return in.config.directed() }

// Split reports whether the vertices have split ids. The graph is then undirected. See ids.Split.
func (in *Input) Split() bool { return in.config.Options.SplitSides }

// Weighted reports whether an edge can weigh more than 1.
func (in *Input) Weighted() bool { return in.config.weighted() }

// Sums reports whether repeated rows add up.
func (in *Input) Sums() bool { return in.config.Sum }

// Scale returns the number of units in a weight of 1.
func (in *Input) Scale() int64 {
	if in.config.Discount {
		return int64(math.Pow10(in.config.Options.Precision))
	}
	return in.config.Options.Scale()
}

// Edges returns the number of rows that the latest whole scan passed on.
func (in *Input) Edges() int64 { return in.tally.Edges(in.Settings.Options) }

// Weight returns the weight of those rows.
func (in *Input) Weight() int64 { return in.tally.Weight }

// Keys returns the keys of some ids, in order.
func (in *Input) Keys(list []string) []uint64 {
	keys := make([]uint64, len(list))
	for i, id := range list {
		keys[i] = in.Settings.Keyer.Key([]byte(id))
	}
	slices.Sort(keys)
	return keys
}

// UserEdge returns the ends of an edge as users know them, and whether it has turned it round to put the source first.
func (in *Input) UserEdge(u, v string) (source, target string, turned bool) {
	if !in.Split() {
		return u, v, false
	}
	u, side := ids.Unsplit(u)
	v, _ = ids.Unsplit(v)
	if side == 1 {
		return v, u, true
	}
	return u, v, false
}

// Without makes later scans leave out these sources and targets, beside the excluded ids.
func (in *Input) Without(sides [2][]string) {
	if in.Split() {
		members := sides[0]
		sides = [2][]string{}
		for _, member := range members {
			id, side := ids.Unsplit(member)
			sides[side] = append(sides[side], id)
		}
	}
	for side, list := range sides {
		in.Settings.Without[side] = slices.Concat(in.Excluded, list)
	}
}

// Scan reads every row, with the user's own ids, on the given number of threads. The stage names the work for the
// progress bar.
func (in *Input) Scan(stage string, threads int, visit func(thread int, b *input.Batch) error) error {
	unsplit := in.Settings
	unsplit.Options.SplitSides = false
	return in.scan(stage, unsplit, threads, visit)
}

func (in *Input) scan(stage string, settings input.Settings, threads int, visit func(thread int, b *input.Batch) error) error {
	ctx := progress.Stage(in.ctx, in.journal.Log, stage, len(in.Source.Splits))
	tally, err := in.Source.ScanAll(ctx, in.store, settings, threads, visit)
	if err != nil {
		return err
	}
	return in.account(tally)
}

// LoadWhole returns the input in memory, or nil if its distinct edges don't fit. That may show only in the reading, so
// it may give up midway, which wastes no more than one budget's worth of edges.
func (in *Input) LoadWhole() (*load.Graph, error) {
	if in.loaded != nil || in.tooLarge {
		return in.loaded, nil
	}
	var err error
	in.loaded, err = in.load()
	in.tooLarge = errors.Is(err, load.ErrTooLarge)
	if in.tooLarge {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	in.deadline.keepBack(in.config.finishingTime(int64(in.loaded.List.Rows())))
	if !in.config.Runner.InProcess() {
		in.journal.Log.InfoContext(in.ctx, "the graph fits the budget, so no job is submitted")
	}
	return in.loaded, nil
}

func (in *Input) load() (*load.Graph, error) {
	threads := in.budget.Threads()
	if in.Source.Exceeds(in.ctx, in.store, in.budget.MaxEdges, threads) {
		return nil, load.ErrTooLarge
	}
	loader := load.New(load.Params{
		Workers:    threads,
		Weighted:   in.Settings.Options.Weight != "",
		Sum:        in.config.Sum,
		Undirected: !in.config.Options.Directed,
		Dense:      in.budget.dense(in.Source.Rows),
		Fits:       in.budget.fits,
	})
	if err := in.scan("reading", in.Settings, threads, loader.Add); err != nil {
		return nil, err
	}
	g, err := loader.Finish()
	if err == nil && in.lacksDiscount() {
		err = g.Discount(in.discountUnits(), in.config.Options.Directed)
	}
	return g, err
}

// Unload lets go of the graph that LoadWhole has kept.
func (in *Input) Unload() { in.loaded, in.touched = nil, touched{} }

// Describe returns what the first whole scan met, and how it was asked to read.
func (in *Input) Describe(reading schemas.Reading) schemas.Input {
	read := schemas.Input{Paths: in.config.Inputs, Reading: reading, Where: in.config.Options.Where, ExcludedIDs: len(in.Excluded)}
	if t := in.first; t != nil {
		read.Rows = t.Rows
		read.SelfLoops = t.SelfLoops
		read.SkippedRows = t.Skipped
		read.FilteredRows = t.Filtered
		read.NonWebRows = t.NonWeb
		read.ExcludedRows = t.Excluded
		read.ZeroWeightRows = t.ZeroWeights
	}
	return read
}

func (in *Input) sayNotes() {
	for _, note := range in.files.Notes[in.notesSaid:] {
		in.journal.Log.InfoContext(in.ctx, note)
	}
	in.notesSaid = len(in.files.Notes)
	for _, warning := range in.files.Warnings {
		in.journal.warnOfInput(warning)
	}
}

// account records a whole scan, and warns of what the first one met.
func (in *Input) account(t input.Tally) error {
	in.tally = t
	if in.first != nil {
		return nil
	}
	if t.Rows < in.config.MinRows {
		return fmt.Errorf("the input has %s, and --min-rows asks for %s", plural.Count(t.Rows, "row"), humanize.Comma(in.config.MinRows))
	}
	in.first = &t
	in.sayNotes()
	warn := in.journal.warnOfInput
	if t.Skipped > 0 {
		warn("skipped " + plural.Count(t.Skipped, "bad row"))
	}
	for _, row := range t.SkippedRows {
		warn("skipped " + row.Message)
	}
	if t.Stray > 0 {
		warn(fmt.Sprintf("%s a text id in a file of integers, such as %s; such rows count as edges", plural.Phrase(t.Stray, "row has", "rows have"), t.StrayRows[0].Message))
	}
	for _, word := range slices.Sorted(maps.Keys(t.NullWords)) {
		// Few vertices of any graph have a degree near the root of its size.
		if count := t.NullWords[word]; count >= max(5, int64(math.Sqrt(float64(t.Rows))/2)) {
			warn(input.NullWarning(in.Settings.Options, word, fmt.Sprintf("occurs %d times", count)))
		}
	}
	if t.Filtered > 0 && t.Filtered == t.Rows {
		warn("no row matches --where")
	}
	if t.Rounded > 0 {
		warn(fmt.Sprintf("weights were rounded to %s (see --weight-precision)", plural.Count(in.Settings.Options.Precision, "decimal place")))
	}
	if in.config.Exclude != "" && len(in.Excluded) > 0 && t.Excluded == 0 {
		warn(fmt.Sprintf("%s lists %s, of which none is in the input", in.config.Exclude, plural.Count(len(in.Excluded), "id")))
	}
	return nil
}

// counted returns the splits of a first pass. It takes the held lines, which may be no edges, as if they were. That
// can only raise counts.
func (in *Input) counted() []input.Split {
	return append(slices.DeleteFunc(slices.Clone(in.Source.Splits), input.Split.IsHeld), in.held...)
}

// isEdge reports whether a held line has been settled as an edge.
func (in *Input) isEdge(held input.Split) bool {
	return slices.ContainsFunc(in.Source.Splits, func(split input.Split) bool { return split.Index == held.Index })
}

// settle accounts for a pass's tally, after taking out the held lines that are no edges.
func (in *Input) settle(tally input.Tally) error {
	if _, err := in.Source.Settle(&tally); err != nil {
		return err
	}
	counts := slices.DeleteFunc(slices.Clone(in.held), in.isEdge)
	extra, err := input.Scan(in.ctx, in.store, counts, in.Settings, 1, func(int, *input.Batch) error { return nil })
	tally.Rows -= extra.Rows
	tally.Mirrored -= extra.Mirrored
	tally.SelfLoops -= extra.SelfLoops
	tally.Excluded -= extra.Excluded
	tally.Filtered -= extra.Filtered
	return cmp.Or(err, in.account(tally))
}

// weightUnit returns a small share of a typical weight, judged by the first rows. Any unit is safe.
func (in *Input) weightUnit() (int64, error) {
	const stepsInWeight = 32
	unit := int64(1)
	enough := errors.New("enough")
	_, err := input.Scan(in.ctx, in.store, in.Source.Splits, in.Settings, 1, func(_ int, b *input.Batch) error {
		slices.Sort(b.Weights)
		unit = max(b.Weights[len(b.Weights)/2]/stepsInWeight, 1)
		return enough
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return unit, err
}
