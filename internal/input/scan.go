package input

import (
	"context"
	"errors"
	"fmt"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
)

// Scan reads the splits on the given number of workers. Visit is called from all of them.
func Scan(ctx context.Context, store *storage.Store, splits []Split, settings Settings, workers int, visit func(worker int, b *Batch) error) (Tally, error) {
	return ScanEach(ctx, store, splits, settings, workers, func(worker, _ int, b *Batch) error { return visit(worker, b) })
}

// ScanEach is Scan for a visitor that needs to know which of the splits a batch is from.
func ScanEach(ctx context.Context, store *storage.Store, splits []Split, settings Settings, workers int, visit func(worker, split int, b *Batch) error) (Tally, error) {
	without := [2]*scan.IDSet{scan.NewIDSet(&settings.Keyer, settings.Without[0]), scan.NewIDSet(&settings.Keyer, settings.Without[1])}
	sinks := make([]*scan.Sink, workers)
	err := parallel.Each(ctx, workers, len(splits), func(worker, i int) error {
		if sinks[worker] == nil {
			sinks[worker] = scan.NewSink(ctx, store, settings, without)
		}
		defer progress.Step(ctx)
		sinks[worker].Visit = func(b *Batch) error { return visit(worker, i, b) }
		return splits[i].scan(sinks[worker])
	})
	var tally Tally
	for _, s := range sinks {
		if s != nil {
			tally.Add(s.Tally)
		}
	}
	return tally, err
}

// scan reads the split. It advises to skip a bad row only after it has tried that on the first rows.
func (s *Split) scan(into *scan.Sink) error {
	err := s.read(into)
	var bad scan.BadRowError
	if s.Members != nil || !errors.As(err, &bad) {
		return err
	}
	trial := scan.NewSink(into.Ctx, into.Store, into.Settings, [2]*scan.IDSet{})
	trial.Options.SkipBadRows, trial.IsTrial = true, true
	trial.Visit = func(*Batch) error { return scan.ErrEnough }
	failure := scan.UnlessEnough(s.read(trial))
	switch tried := trial.Tally; {
	case 2*tried.Skipped > tried.Rows && tried.Skipped > 1:
		return fmt.Errorf("%w; %d of %d rows here are bad, so check the format and the columns (see pith inspect)", bad.Cause, tried.Skipped, tried.Rows)
	case failure != nil:
		return fmt.Errorf("%w; and past that, %w", bad.Cause, failure)
	}
	return err
}

func (s *Split) read(into *scan.Sink) (err error) {
	into.Begin(s.File, s.Name, s.Index)
	into.Links = s.Links
	before := into.Tally.Rows
	switch r := s.reader(); {
	case r != nil:
		err = r.Read(into)
	case s.Filtered > 0:
		into.Tally.Rows += s.Filtered
		into.Tally.Filtered += s.Filtered
	default:
		into.Tally.Rows++
		into.Pending.Keys[0][into.Filled], into.Pending.Keys[1][into.Filled] = s.Edge[0], s.Edge[1]
		err = into.CommitRow(1, s.Mirror)
	}
	if err == nil {
		err = into.Flush()
	}
	into.Tally.FileRows[s.Index] += into.Tally.Rows - before
	return err
}

// IsHeld reports whether the split is one that Source.Held has returned.
func (s Split) IsHeld() bool { return s.Index < 0 }

// memberRun is the splits of members of one compressed tar file, which one decompression serves.
type memberRun []Split

func (run memberRun) Read(s *scan.Sink) error {
	outer := s.Ctx
	ctx, release := archive.InOrder(outer, 0)
	defer release()
	s.Ctx = ctx
	defer func() { s.Ctx = outer }()
	before := s.Tally.Rows
	for i := range run {
		if err := run[i].scan(s); err != nil {
			return err
		}
	}
	s.Tally.FileRows[run[0].Index] -= s.Tally.Rows - before // the scan of the run counts them all for its first file
	return nil
}
