package passes

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(int, []byte), error](&signalFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&applyFn{})
}

// Stored returns a stored table as a PCollection<[]byte> of reports, one for each task.
func Stored(s beam.Scope, plan Ref, parts []table.Part) beam.PCollection {
	reports := make([]Report, plan.Tasks)
	for _, part := range parts {
		owner := &reports[part.Index%plan.Tasks]
		owner.Parts = append(owner.Parts, part)
	}
	var elements [][]byte
	for task, report := range reports {
		report.From = task
		_ = report.emit(func(data []byte) { elements = append(elements, data) }) // plain data always encodes
	}
	s = s.Scope("pith.Stored")
	return spread(s, beam.CreateList(s, elements), len(elements))
}

// Round applies one of the plan's Steps. It takes and returns a PCollection<[]byte> of reports, so rounds chain.
// Only signals cross its one shuffle; the edges stay in their partitions.
func Round(s beam.Scope, plan Ref, step int, reports beam.PCollection) beam.PCollection {
	s = s.Scope(fmt.Sprintf("pith.Round%d", step+1))
	return beam.ParDo(s, &applyFn{plan, step}, beam.GroupByKey(s, beam.ParDo(s, &signalFn{plan, step}, reports)))
}

// EachPartition visits the partitions of one task's report.
func EachPartition(ctx context.Context, data []byte, visit func(*table.Partition)) error {
	var report Report
	if err := json.Unmarshal(data, &report); err != nil {
		return err
	}
	if len(report.Summary.Collisions) > 0 {
		return &ids.CollisionError{Texts: report.Summary.Collisions}
	}
	store := new(storage.Store)
	defer store.Close()
	for _, part := range report.Parts {
		p, err := table.Load(ctx, store, table.Shape{}, part)
		if err != nil {
			return err
		}
		visit(p)
	}
	return nil
}

const signalSize = 16

// before returns the shape of the table that a step starts from.
func (w *worker) before(step int) table.Shape {
	if step == 0 {
		return w.Shape
	}
	return w.Steps[step-1].After(w.Shape)
}

type signalFn struct {
	Plan Ref
	Step int
}

func (fn *signalFn) ProcessElement(ctx context.Context, data []byte, emit func(int, []byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		var report Report
		if err := json.Unmarshal(data, &report); err != nil {
			return err
		}
		boxes := w.outboxes()
		router := w.Shape.Layout.Router()
		err := parallel.Each(ctx, w.Threads, len(report.Parts), func(thread, i int) error {
			defer progress.Step(ctx)
			p, err := table.Load(ctx, w.store, w.before(fn.Step), report.Parts[i])
			if err != nil {
				return err
			}
			w.Steps[fn.Step].Send(p, router, w.Hubs, func(part, side int, key, signal uint64) {
				record := boxes[thread].reserve(part, side, signalSize)
				binary.LittleEndian.PutUint64(record, key)
				binary.LittleEndian.PutUint64(record[8:], signal)
			})
			return boxes[thread].err
		})
		if err != nil {
			return err
		}
		return w.post(report.From, boxes, data, emit)
	})
}

type applyFn struct {
	Plan Ref
	Step int
}

func (fn *applyFn) ProcessElement(ctx context.Context, task int, next func(*[]byte) bool, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		segments, own, err := collect(next)
		var before Report
		if err == nil {
			err = json.Unmarshal(own, &before)
		}
		if err != nil {
			return err
		}
		after := w.newResults(task)
		after.Left = before.Left
		after.Summary.Collisions = before.Summary.Collisions
		err = parallel.Each(ctx, w.Threads, len(before.Parts), func(_, i int) error {
			defer progress.Step(ctx)
			return w.apply(fn.Step, &before.Parts[i], segments[before.Parts[i].Index], after)
		})
		if err != nil {
			return err
		}
		return after.emit(emit)
	})
}

func (w *worker) apply(step int, part *table.Part, segments []segment, after *results) error {
	var inbox table.Inbox
	err := w.read(segments, func(side int, records []byte) {
		for ; len(records) > 0; records = records[signalSize:] {
			inbox.Put(side, binary.LittleEndian.Uint64(records), binary.LittleEndian.Uint64(records[8:]))
		}
	})
	if err != nil {
		return err
	}
	p, err := table.Load(w.ctx, w.store, w.before(step), *part)
	if err != nil {
		return err
	}
	changed, left := w.Steps[step].Apply(p, after.router, &inbox)
	if len(left.Keys) > 0 {
		list, err := left.Save(w.ctx, w.store, w.unique())
		if err != nil {
			return err
		}
		after.mu.Lock()
		after.Left = append(after.Left, list)
		after.mu.Unlock()
	}
	if changed {
		part = nil
	}
	return after.add(p, part, nil)
}
