package passes

import (
	"encoding/json"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
)

// share returns the items that are dealt to a task.
func share[T any](items []T, task, tasks int) []T {
	var dealt []T
	for i := task; i < len(items); i += tasks {
		dealt = append(dealt, items[i])
	}
	return dealt
}

// loadSplits fills in the plan's Splits, if they travel apart from it.
func (w *worker) loadSplits() error {
	if w.SplitsFile == nil || w.Splits != nil {
		return nil
	}
	data, err := w.store.ReadRange(w.ctx, *w.SplitsFile, 0, w.SplitsFile.Size)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, &w.Splits)
}

// scan reads a task's share of the splits.
func (w *worker) scan(task int, visit func(thread int, b *input.Batch) error) (input.Tally, error) {
	if err := w.loadSplits(); err != nil {
		return input.Tally{}, err
	}
	return w.scanSplits(share(w.Splits, task, w.Tasks), visit)
}

func (w *worker) scanSplits(splits []input.Split, visit func(thread int, b *input.Batch) error) (input.Tally, error) {
	tally, err := input.Scan(w.ctx, w.store, splits, w.Settings, w.Threads, visit)
	w.count("rows_read", tally.Rows)
	return tally, err
}

// decode copies the files that can't be split into the work folder, and adds the copies' splits to the report. For
// each split it returns those to read in its place, which for most is the split itself.
func (w *worker) decode(splits []input.Split, report *Report) ([][]input.Split, error) {
	const wantedSplits = 256
	wanted := max(wantedSplits/max(len(w.Splits), 1), 1)
	pieces := make([][]input.Split, len(splits))
	err := parallel.Each(w.ctx, w.Threads, len(splits), func(_, i int) (err error) {
		if !splits[i].NeedsDecoding() {
			pieces[i] = splits[i : i+1]
			return nil
		}
		pieces[i], err = input.Decode(w.ctx, w.store, splits[i], w.Settings.Options, w.Unique()+".rows", wanted)
		return err
	})
	for i := range splits {
		if splits[i].NeedsDecoding() {
			report.Decoded = append(report.Decoded, pieces[i]...)
		}
	}
	return pieces, err
}
