package passes

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/solve/local"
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
		_ = report.Emit(func(data []byte) { elements = append(elements, data) }) // plain data always encodes
	}
	s = s.Scope("pith.Stored")
	return spread(s, beam.CreateList(s, elements), len(elements))
}

// Round applies one of the plan's Steps. It takes and returns a PCollection<[]byte> of reports, so rounds chain.
// Only signals cross its one shuffle; the edges stay in their partitions.
func Round(s beam.Scope, plan Ref, step int, reports beam.PCollection) beam.PCollection {
	s = s.Scope(fmt.Sprintf("pith.Round%d", step+1))
	return beam.ParDo(s, &applyFn{plan, step}, signals(s, plan, step, reports))
}

// signals is the first half of a round. It returns the parcels that have reached each task.
func signals(s beam.Scope, plan Ref, step int, reports beam.PCollection) beam.PCollection {
	return beam.GroupByKey(s, beam.ParDo(s, &signalFn{plan, step}, reports))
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

// byPartition groups the parts of a report. Those with the same Index have been merged, and follow each other.
func byPartition(parts []table.Part) (partitions [][]table.Part) {
	for i, part := range parts {
		if i == 0 || part.Index != parts[i-1].Index {
			partitions = append(partitions, nil)
		}
		last := len(partitions) - 1
		partitions[last] = append(partitions[last], part)
	}
	return partitions
}

// load reads the parts of one partition, as they are before a step.
func (w *worker) load(step int, parts []table.Part) (*table.Partition, error) {
	var loaded []*table.Partition
	for _, part := range parts {
		p, err := table.Load(w.ctx, w.store, w.before(step), part)
		if err != nil {
			return nil, err
		}
		loaded = append(loaded, p)
	}
	return table.Join(loaded), nil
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
		boxes := w.outboxes(len(w.Shape.Layout.Starts))
		router := w.Shape.Layout.Router()
		partitions := byPartition(report.Parts)
		found := &findings{w: w, report: &report}
		err := parallel.Each(ctx, w.Threads, len(partitions), func(thread, i int) error {
			defer progress.Step(ctx)
			p, err := w.load(fn.Step, partitions[i])
			if err != nil {
				return err
			}
			err = w.Steps[fn.Step].Send(ctx, p, router, w.Hubs, func(part, side int, key, signal uint64) {
				record := boxes[thread].reserve(part, side, signalSize)
				binary.LittleEndian.PutUint64(record, key)
				binary.LittleEndian.PutUint64(record[8:], signal)
			})
			if err := cmp.Or(err, boxes[thread].err); err != nil {
				return err
			}
			return found.add(w.Steps[fn.Step], p.Found)
		})
		if err != nil {
			return err
		}
		own, err := json.Marshal(report)
		if err != nil {
			return err
		}
		return w.post(report.From, boxes, own, emit)
	})
}

// findings adds what the partitions of a task have found to the report that the task passes to itself.
type findings struct {
	w      *worker
	mu     sync.Mutex
	report *Report
}

func (f *findings) add(step table.Step, found table.Found) (err error) {
	var file storage.Entry
	if len(found.Shares) > 0 {
		rows := columns.FillEach(len(found.Shares), func(i int) table.Share { return found.Shares[i] })
		file, err = f.w.store.Write(f.w.ctx, f.w.Unique()+".shares.parquet", rows)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if file.Path != "" {
		f.report.Shares = append(f.report.Shares, file)
	}
	if len(found.Groups) > 0 {
		ranking := local.Ranking{Wish: step.Flow.Wish, Groups: f.report.Groups}
		ranking.Add(found.Groups...)
		f.report.Groups = ranking.Groups
	}
	return err
}

// receive is the start of a round's second half. It returns the report that the task has passed to itself, and a
// function that visits each of its partitions with the signals that have reached it.
func (w *worker) receive(step int, next func(*[]byte) bool) (Report, func(visitor) error, error) {
	var own Report
	segments, data, err := collect(next)
	if err == nil {
		err = json.Unmarshal(data, &own)
	}
	partitions := byPartition(own.Parts)
	each := func(visit visitor) error {
		return parallel.Each(w.ctx, w.Threads, len(partitions), func(thread, i int) error {
			defer progress.Step(w.ctx)
			inbox, err := w.readSignals(segments[partitions[i][0].Index])
			if err != nil {
				return err
			}
			p, err := w.load(step, partitions[i])
			if err != nil {
				return err
			}
			return visit(thread, p, partitions[i], inbox)
		})
	}
	return own, each, err
}

// visitor takes a partition, the parts that it was loaded from, and its signals.
type visitor func(thread int, p *table.Partition, from []table.Part, inbox *table.Inbox) error

func (w *worker) readSignals(segments []segment) (*table.Inbox, error) {
	inbox := new(table.Inbox)
	return inbox, w.read(segments, func(side int, records []byte) {
		for ; len(records) > 0; records = records[signalSize:] {
			inbox.Put(side, binary.LittleEndian.Uint64(records), binary.LittleEndian.Uint64(records[8:]))
		}
	})
}

type applyFn struct {
	Plan Ref
	Step int
}

func (fn *applyFn) ProcessElement(ctx context.Context, key int, next func(*[]byte) bool, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		before, eachPartition, err := w.receive(fn.Step, next)
		if err != nil {
			return err
		}
		after := w.newResults(w.taskOf(key), w.Shape.Layout)
		after.Groups = before.Groups
		after.Shares = before.Shares
		after.Summary.Collisions = before.Summary.Collisions
		err = eachPartition(func(_ int, p *table.Partition, from []table.Part, inbox *table.Inbox) error {
			change := w.Steps[fn.Step].Apply(p, after.router, inbox)
			if len(from) > 1 {
				change = table.ChangedArcs
			}
			return after.add(p, change, from[0], nil)
		})
		if err != nil {
			return err
		}
		return after.emit(emit)
	})
}
