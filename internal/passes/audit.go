package passes

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/verify/check"
)

func init() {
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func(int, []byte), error](&auditStepFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&auditEndFn{})
}

// Audit asks a pass to check a result against the input. Its plan's Sieve passes the rows that may be in the core,
// and its Shape has their partitions. A later pass, which only peels, has no Splits and no Sieve.
type Audit struct {
	Question   check.Question `json:"Question"`
	Steps      int            `json:"Steps"`
	Partitions int            `json:"Partitions"`
	// Split tells that the sketch and the layout go by split ids. The rows are read with the user's own.
	Split bool `json:"Split"`
	// Files holds the records of the result's tables, or those that the pass before has left.
	Files []RecordFile `json:"Files"`
	// Listed holds the check.Filter of the vertices whose edges are counted. Without one, all are.
	Listed *RecordFile `json:"Listed,omitempty"`
}

// Audited is what one task of an audit has found.
type Audited struct {
	Findings check.Findings `json:"Findings"`
	// Files holds the records that the last step has left.
	Files []RecordFile `json:"Files,omitempty"`
}

// Check takes the steps of the plan's Audit, with a shuffle before each. It takes a PCollection<int> of tasks and
// returns a PCollection<[]byte> of reports.
func Check(s beam.Scope, plan Ref, steps int, tasks beam.PCollection) beam.PCollection {
	s = s.Scope("pith.Check")
	parcels := beam.ParDo(s, &auditRouteFn{plan}, tasks)
	for step := range steps - 1 {
		s := s.Scope(fmt.Sprintf("Step%d", step+1))
		parcels = beam.ParDo(s, &auditStepFn{plan, step}, beam.GroupByKey(s, parcels))
	}
	return beam.ParDo(s, &auditEndFn{plan}, beam.GroupByKey(s, parcels))
}

// auditOutbox lets the steps write to one thread's side of a shuffle.
func (w *worker) auditOutbox(box *outbox) *check.Outbox {
	put := func(part int, record []byte) { copy(box.reserve(part, 0, len(record)), record) }
	return &check.Outbox{Partitions: w.Audit.Partitions, Put: put}
}

// postWithReport sends the records, and the task's report so far to itself.
func (w *worker) postWithReport(report Report, boxes []*outbox, emit func(int, []byte)) error {
	own, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return w.post(report.From, boxes, own, emit)
}

// auditStep takes a step on each of a task's partitions, and returns the task's report with their findings added.
func (w *worker) auditStep(number int, next func(*[]byte) bool, outs []*check.Outbox) (Report, error) {
	var report Report
	segments, own, err := collect(next)
	if err != nil {
		return report, err
	}
	if err := json.Unmarshal(own, &report); err != nil {
		return report, err
	}
	parts := slices.Sorted(maps.Keys(segments))
	var mu sync.Mutex
	err = parallel.Each(w.ctx, w.Threads, len(parts), func(thread, i int) error {
		read := func(visit func([]byte)) error {
			return w.read(segments[parts[i]], func(_ int, records []byte) { visit(records) })
		}
		step := check.Step{Question: w.Audit.Question, Number: number, Last: number == w.Audit.Steps-1, Part: parts[i], Read: read, Out: outs[thread]}
		found, err := step.Run()
		mu.Lock()
		defer mu.Unlock()
		report.Audited.Findings.Add(found)
		return err
	})
	return report, err
}

type auditStepFn struct {
	Plan Ref
	Step int
}

func (fn *auditStepFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func(int, []byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		boxes := w.outboxes(w.Audit.Partitions)
		outs := make([]*check.Outbox, len(boxes))
		for thread, box := range boxes {
			outs[thread] = w.auditOutbox(box)
		}
		report, err := w.auditStep(fn.Step, next, outs)
		if err != nil {
			return err
		}
		return w.postWithReport(report, boxes, emit)
	})
}

// auditEndFn takes the last step, and stores what that sends.
type auditEndFn struct{ Plan Ref }

func (fn *auditEndFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		writers := make([]RecordWriter, w.Threads)
		outs := make([]*check.Outbox, w.Threads)
		for thread := range outs {
			writers[thread].Write = func(data []byte) (RecordFile, error) { return w.WriteRecordFile(ctx, w.store, data) }
			outs[thread] = &check.Outbox{Partitions: 1, Put: func(_ int, record []byte) { writers[thread].Add(record) }}
		}
		report, err := w.auditStep(w.Audit.Steps-1, next, outs)
		if err != nil {
			return err
		}
		for i := range writers {
			if err := writers[i].Flush(); err != nil {
				return err
			}
			report.Audited.Files = append(report.Audited.Files, writers[i].Files...)
		}
		return report.emit(emit)
	})
}
