package passes

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/storage"
)

func init() {
	register.DoFn3x1[context.Context, int, func([]byte), error](&measureFn{})
	register.DoFn3x1[context.Context, int, func([]byte), error](&convertFn{})
}

// Measured is what a task has learnt of its splits.
type Measured struct {
	// Edges holds the edges of a split by its place in the plan. A decoded file has a number for each split of its copy.
	Edges map[int][]int64 `json:"Edges"`
	// TextIDs tells that some id is no 64-bit integer.
	TextIDs bool `json:"TextIDs"`
}

// Measure counts the edges of each split, and decodes the files that can't be split. It takes a PCollection<int> of
// tasks and returns a PCollection<[]byte> of reports.
func Measure(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("pith.Measure"), &measureFn{plan}, tasks)
}

type measureFn struct{ Plan Ref }

func (fn *measureFn) ProcessElement(ctx context.Context, task int, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		if err := w.loadSplits(); err != nil {
			return err
		}
		report := Report{From: task}
		pieces, err := w.decode(share(w.Splits, task, w.Tasks), &report)
		if err != nil {
			return err
		}
		splits := slices.Concat(pieces...)
		edges := make([]int64, len(splits))
		var textIDs atomic.Bool
		tally, err := input.ScanEach(ctx, w.store, splits, w.Settings, w.Threads, func(_, split int, b *input.Batch) error {
			edges[split] += int64(b.Len())
			if !textIDs.Load() && hasTextID(b) {
				textIDs.Store(true)
			}
			return nil
		})
		if err != nil {
			return err
		}
		w.count("rows_read", tally.Rows)
		report.Tally = &tally
		report.Measured = &Measured{Edges: map[int][]int64{}, TextIDs: textIDs.Load()}
		for i, ofSplit := range pieces {
			report.Measured.Edges[task+i*w.Tasks] = edges[:len(ofSplit)]
			edges = edges[len(ofSplit):]
		}
		return report.Emit(emit)
	})
}

// Conversion asks for the edges as Parquet files of even length, which keep their order.
type Conversion struct {
	// Paths has one for each part.
	Paths []string `json:"Paths"`
	// Edges holds the number of edges in each of the plan's splits.
	Edges   []int64 `json:"Edges"`
	TextIDs bool    `json:"TextIDs"`
}

// Convert writes the parts of the plan's Conversion. It takes a PCollection<int> of tasks and returns a
// PCollection<[]byte> of reports. No edge is shuffled: the writer of a part reads the splits that hold its edges.
func Convert(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("pith.Convert"), &convertFn{plan}, tasks)
}

type convertFn struct{ Plan Ref }

func (fn *convertFn) ProcessElement(ctx context.Context, task int, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		c := w.Conversion
		parts := (len(c.Paths) - task + w.Tasks - 1) / w.Tasks
		err := parallel.Each(ctx, w.writers(), parts, func(_, i int) error {
			part := task + i*w.Tasks
			scan := func(visit func(*input.Batch) error) error { return w.scanPart(part, visit) }
			return w.put(c.Paths[part], EdgeTable(scan, w.Settings.Options, c.TextIDs))
		})
		if err != nil {
			return err
		}
		return Report{From: task}.Emit(emit)
	})
}

// writers returns how many threads can each hold a row group.
func (w *worker) writers() int {
	groupBytes := int64(24 << 20)
	if w.Conversion.TextIDs {
		groupBytes = 96 << 20
	}
	return int(max(min(int64(w.Threads), w.Memory/groupBytes), 1))
}

// locate returns the split in which a part begins, the edges that come before the part in that split, and
// the length of the part.
func (c *Conversion) locate(part int) (firstSplit int, skip, length int64) {
	total := int64(0)
	for _, edges := range c.Edges {
		total += edges
	}
	parts := int64(len(c.Paths))
	skip = total * int64(part) / parts
	length = total*int64(part+1)/parts - skip
	for firstSplit < len(c.Edges) && skip >= c.Edges[firstSplit] {
		skip -= c.Edges[firstSplit]
		firstSplit++
	}
	return firstSplit, skip, length
}

func (w *worker) scanPart(part int, visit func(*input.Batch) error) error {
	firstSplit, skip, left := w.Conversion.locate(part)
	if left == 0 {
		return nil
	}
	if err := w.loadSplits(); err != nil {
		return err
	}
	full := errors.New("the part is full")
	_, err := input.Scan(w.ctx, w.store, w.Splits[firstSplit:], w.Settings, 1, func(_ int, b *input.Batch) error {
		from := min(skip, int64(b.Len()))
		to := min(from+left, int64(b.Len()))
		skip -= from
		left -= to - from
		b.Trim(int(from), int(to))
		if err := visit(b); err != nil || left > 0 {
			return err
		}
		return full
	})
	switch {
	case errors.Is(err, full):
		return nil
	case err == nil:
		return fmt.Errorf("the input has %s fewer than when it was measured", plural.Count(left, "edge"))
	}
	return err
}

// put stores a file whole or not at all, even while another attempt at the same bundle writes it too.
func (w *worker) put(path string, fill func(io.Writer) error) error {
	if storage.Remote(path) {
		return w.store.Put(w.ctx, path, fill)
	}
	attempt := filepath.Join(filepath.Dir(path), storage.Base(w.Unique()))
	if err := w.store.Replace(w.ctx, attempt, fill); err != nil {
		return err
	}
	return os.Rename(attempt, path)
}
