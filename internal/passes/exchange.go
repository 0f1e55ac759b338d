package passes

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// Task lets a transform of another package scan the input and shuffle records of its own.
type Task struct {
	*Plan
	Store  *storage.Store
	worker *worker
}

// RunTask unpacks the plan and runs do.
func (r Ref) RunTask(ctx context.Context, do func(Task) error) error {
	return r.work(ctx, func(w *worker) error { return do(Task{&w.Plan, w.store, w}) })
}

// Scan reads a task's share of the splits.
func (t Task) Scan(task int, visit func(thread int, b *input.Batch) error) (input.Tally, error) {
	return t.worker.scan(task, visit)
}

// LoadSieve returns the test of whether one end of a row passes the plan's Sieve.
func (t Task) LoadSieve() (passes func(key uint64, side int) bool, err error) {
	degrees, err := t.Sketch.Load(t.worker.ctx, t.Store, t.Threads)
	if err != nil {
		return nil, err
	}
	f := degrees.filter(*t.Sieve)
	return func(key uint64, side int) bool {
		slot := table.Slot(key, f.width)
		return f.sets[side].bits[slot/64]>>(slot%64)&1 == 1
	}, nil
}

// Post is the records that a task's threads send to the partitions.
type Post struct {
	worker *worker
	boxes  []*outbox
}

// NewPost returns an empty Post.
func (t Task) NewPost(partitions int) Post { return Post{t.worker, t.worker.outboxes(partitions)} }

// Put copies a record.
func (p Post) Put(thread, part int, record []byte) {
	copy(p.boxes[thread].reserve(part, 0, len(record)), record)
}

// Err returns the first error that a thread's records have met.
func (p Post) Err(thread int) error { return p.boxes[thread].err }

// Send emits the records as a PCollection<KV<int,[]byte>>, and the task's report so far to itself.
func (p Post) Send(report Report, emit func(int, []byte)) error {
	own, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return p.worker.post(report.From, p.boxes, own, emit)
}

// Receive takes what Send has emitted for one task, and visits each of its partitions on the task's threads. Read
// visits the partition's runs of records. Receive returns the report that the task has sent itself.
func (t Task) Receive(next func(*[]byte) bool, visit func(thread, part int, read func(func(records []byte)) error) error) (report Report, err error) {
	segments, own, err := collect(next)
	if err != nil {
		return report, err
	}
	if err := json.Unmarshal(own, &report); err != nil {
		return report, err
	}
	parts := slices.Sorted(maps.Keys(segments))
	return report, parallel.Each(t.worker.ctx, t.Threads, len(parts), func(thread, i int) error {
		return visit(thread, parts[i], func(take func([]byte)) error {
			return t.worker.read(segments[parts[i]], func(_ int, records []byte) { take(records) })
		})
	})
}
