package input

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/text"
	"github.com/pithgraph/pith/internal/input/webgraph"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
)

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
	listed, notes, err := files.List(ctx, store, inputs, spool)
	if err != nil {
		return nil, err
	}
	openWith := func(o Options) (*Source, error) {
		p := &planner{ctx: ctx, store: store, options: o, notes: slices.Clone(notes)}
		return p.source(listed)
	}
	s, err := openWith(options)
	if err != nil || settle == nil {
		return s, err
	}
	shareIDs := func() (_ bool, err error) {
		asWritten := s
		if slices.ContainsFunc(s.files, func(f *plan.File) bool { return f.Mirrored }) {
			twoSided := options
			twoSided.Bipartite = true
			if asWritten, err = openWith(twoSided); err != nil {
				return false, err
			}
		}
		return asWritten.sidesShareIDs(ctx, store)
	}
	settled, err := settle(Sides{TwoKinds: s.TwoKinds, Doubt: s.doubt, ShareIDs: shareIDs})
	switch {
	case err != nil:
		return nil, err
	case reflect.DeepEqual(settled, options):
		return s, nil
	}
	return openWith(settled)
}

// CheckConditions returns an error if one of Options.Where isn't of the form COLUMN OP VALUE.
func CheckConditions(where []string) error {
	_, err := condition.ParseAll(where)
	return err
}

// sidesShareIDs reports whether some id is both a source and a target in the first rows.
func (s *Source) sidesShareIDs(ctx context.Context, store *storage.Store) (bool, error) {
	const enoughRows = 1 << 16
	sides := map[uint64]int{}
	rows := 0
	shared := false
	settings := Settings{Options: s.Options}
	settings.Options.Bipartite = true
	settings.Options.SplitSides = false
	_, err := Scan(ctx, store, s.Splits, settings, 1, func(_ int, b *Batch) error {
		for side, keys := range b.Keys {
			for _, key := range keys {
				sides[key] |= 1 << side
				shared = shared || sides[key] == 0b11
			}
		}
		rows += b.Len()
		if shared || rows >= enoughRows {
			return scan.ErrEnough
		}
		return nil
	})
	return shared, scan.UnlessEnough(err)
}

// planner plans the files of a source.
type planner struct {
	ctx        context.Context
	store      *storage.Store
	options    Options
	conditions []condition.Condition
	notes      []string
}

// source plans the listed files, and gathers their splits.
func (p *planner) source(listed []*files.File) (_ *Source, err error) {
	if p.conditions, err = condition.ParseAll(p.options.Where); err != nil {
		return nil, err
	}
	planned, err := p.planAll(listed)
	if err != nil {
		return nil, err
	}
	if err := text.CheckKeys(p.ctx, p.store, planned, p.conditions); err != nil {
		return nil, err
	}
	s := &Source{Options: p.options, Notes: p.notes, files: planned, undecoded: map[int]Split{}}
	if err := s.countLeftOut(p.ctx, p.store); err != nil {
		return nil, err
	}
	s.gather()
	s.joinMembers()
	s.Warnings = append(s.Warnings, webgraph.UnionWarnings(planned)...)
	return s, nil
}

// planAll returns the files that hold edges, planned.
func (p *planner) planAll(listed []*files.File) ([]*plan.File, error) {
	planned := make([]*plan.File, len(listed))
	for i, f := range listed {
		planned[i] = plan.NewFile(f)
		planned[i].Alone = len(listed) == 1
	}
	err := eachFile(p.ctx, planned, func(ctx context.Context, f *plan.File) error {
		f.Failure = p.planFiltered(ctx, f, p.options)
		if f.Group == nil {
			return f.Failure
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	var kept []*plan.File
	for _, run := range runsOf(planned, func(a, b *plan.File) bool { return a.Group == b.Group }) {
		if group := run[0].Group; group != nil {
			run, err = p.compare(&comparison{group, files.SharedFolder(fileNames(run))}, run)
		}
		if err != nil {
			return nil, err
		}
		kept = append(kept, run...)
	}
	return kept, checkSameReading(kept)
}

// checkSameReading refuses files that have the same columns, if their values point to different ends.
func checkSameReading(planned []*plan.File) error {
	first := map[string]*plan.File{}
	for _, f := range planned {
		if f.Columns == nil && f.Width == 0 || len(f.Parts) == 0 {
			continue
		}
		layout := fmt.Sprint(f.Columns, max(len(f.Columns), f.Width))
		first[layout] = cmp.Or(first[layout], f)
		if model := first[layout]; model.Picked != f.Picked {
			const format = "its values point to %s, and those of %s to %s (name the ends with --source and --target)"
			return f.Errorf(format, f.Picked.Describe(f.Columns), model.Name, model.Picked.Describe(f.Columns))
		}
	}
	return nil
}

// planFiltered plans a file, unless its folder fails a condition.
func (p *planner) planFiltered(ctx context.Context, f *plan.File, options Options) error {
	if err := f.TestFolders(p.conditions); err != nil || f.Filter.LeftOut {
		return err
	}
	if err := planFile(ctx, p.store, f, options); err != nil {
		return err
	}
	if len(f.Filter.Conditions) == 0 || f.Filter.Applied || len(f.Parts) == 0 {
		return nil
	}
	return f.Errorf("--where %q needs a column, and this format has none (write it as a table with pith convert, and filter that)", f.Filter.Conditions[0].Written)
}

// eachFile visits files in parallel, but the members of a compressed tar file in order.
func eachFile(ctx context.Context, planned []*plan.File, visit func(context.Context, *plan.File) error) error {
	runs := runsOf(planned, func(a, b *plan.File) bool { return a.SharesStream(b.File) })
	return parallel.Each(ctx, 2*parallel.Cores(), len(runs), func(_, i int) error {
		ctx, release := archive.InOrder(ctx, 2*cell.MaxLine)
		defer release()
		for _, f := range runs[i] {
			if err := visit(ctx, f); err != nil {
				return err
			}
		}
		return nil
	})
}

// runsOf cuts a list wherever two neighbours don't belong together.
func runsOf[T any](list []T, together func(a, b T) bool) (runs [][]T) {
	start := 0
	for end := 1; end <= len(list); end++ {
		if end == len(list) || !together(list[end-1], list[end]) {
			runs = append(runs, list[start:end])
			start = end
		}
	}
	return runs
}

// mostBytesToCount bounds the left-out files that are read only to count their rows.
const mostBytesToCount = 16 << 20

// countLeftOut counts the rows of each file that its folder leaves out. A file that is too costly to count, or
// damaged, has no part in the answer, so it is worth a warning and no more.
func (s *Source) countLeftOut(ctx context.Context, store *storage.Store) error {
	options := s.Options
	options.Where = nil
	options.SkipBadRows = true
	leftOut := slices.DeleteFunc(slices.Clone(s.files), func(f *plan.File) bool { return !f.Filter.LeftOut })
	var unfiltered []*plan.File
	for _, f := range leftOut {
		unfiltered = append(unfiltered, plan.NewFile(f.File))
	}
	err := eachFile(ctx, unfiltered, func(ctx context.Context, f *plan.File) error {
		f.Failure = planFile(ctx, store, f, options)
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	bytesToRead := int64(0)
	for _, f := range unfiltered {
		if _, known := knownRows(f); !known && f.Failure == nil {
			bytesToRead += f.TextSize()
		}
	}
	var uncounted []string
	for i, f := range unfiltered {
		rows, known := knownRows(f)
		if !known && f.Failure == nil && bytesToRead <= mostBytesToCount {
			one := &Source{files: []*plan.File{f}}
			one.gather()
			tally, err := one.ScanAll(ctx, store, Settings{Options: options}, parallel.Cores(), func(int, *Batch) error { return nil })
			rows, known = tally.Rows, err == nil
		}
		if known {
			leftOut[i].Filtered = rows
		} else {
			uncounted = append(uncounted, f.Name)
		}
	}
	if len(uncounted) > 0 {
		const format = "the counts of rows and filtered rows lack %d of the files that --where skips by their folders, such as %s"
		s.Warnings = append(s.Warnings, fmt.Sprintf(format, len(uncounted), uncounted[0]))
	}
	return ctx.Err()
}

// knownRows returns the number of rows in a file, if its plan tells that without a scan.
func knownRows(f *plan.File) (rows int64, known bool) {
	if f.Promised >= 0 {
		return f.Promised, f.Failure == nil
	}
	return f.Rows, f.Failure == nil && (f.Counted || len(f.Parts) == 0)
}
