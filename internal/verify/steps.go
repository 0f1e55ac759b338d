package verify

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/verify/check"
)

func init() {
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func(int, []byte), error](&stepFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&lastStepFn{})
}

// auditPlan is a check pass's own part of its plan. The plan's Sieve passes the rows that may be in the core, and its
// Shape has their partitions. A later pass, which only peels, has no Splits and no Sieve.
type auditPlan struct {
	Question   check.Question `json:"Question"`
	Steps      int            `json:"Steps"`
	Partitions int            `json:"Partitions"`
	// Split tells that the sketch and the layout go by split ids. The rows are read with the user's own.
	Split bool `json:"Split"`
	// Files holds the records of the result's tables, or those that the pass before has left.
	Files []recordFile `json:"Files"`
	// Listed holds the ids.Filter of the vertices whose edges are counted. Without one, all are.
	Listed *recordFile `json:"Listed,omitempty"`
}

// audited is what one task has found.
type audited struct {
	Findings check.Findings `json:"Findings"`
	// Files holds the records that the last step has left.
	Files []recordFile `json:"Files,omitempty"`
}

func toJSON(value any) json.RawMessage {
	data, _ := json.Marshal(value) // plain data always encodes
	return data
}

// checkSteps returns the transform that takes so many steps, with a shuffle before each.
func checkSteps(steps int) engine.Transform {
	return func(s beam.Scope, plan passes.Ref, tasks beam.PCollection) beam.PCollection {
		s = s.Scope("pith.Check")
		parcels := beam.ParDo(s, &routeFn{plan}, tasks)
		for step := range steps - 1 {
			s := s.Scope(fmt.Sprintf("Step%d", step+1))
			parcels = beam.ParDo(s, &stepFn{plan, step}, beam.GroupByKey(s, parcels))
		}
		return beam.ParDo(s, &lastStepFn{plan}, beam.GroupByKey(s, parcels))
	}
}

// auditTask is a task of a check pass.
type auditTask struct {
	passes.Task
	audit auditPlan
}

func runTask(ctx context.Context, plan passes.Ref, do func(auditTask) error) error {
	return plan.RunTask(ctx, func(task passes.Task) error {
		t := auditTask{Task: task}
		if err := json.Unmarshal(task.Own, &t.audit); err != nil {
			return err
		}
		return do(t)
	})
}

// outboxes lets each thread's steps write to a shuffle.
func (t auditTask) outboxes(post passes.Post) (outs []*check.Outbox) {
	for thread := range t.Threads {
		put := func(part int, record []byte) { post.Put(thread, part, record) }
		outs = append(outs, &check.Outbox{Partitions: t.audit.Partitions, Put: put})
	}
	return outs
}

// step takes a step on each of the task's partitions. It returns the task's report, and all its findings so far.
func (t auditTask) step(number int, next func(*[]byte) bool, outs []*check.Outbox) (report passes.Report, all audited, err error) {
	fresh := make([]check.Findings, t.Threads)
	report, err = t.Receive(next, func(thread, part int, read func(func([]byte)) error) error {
		step := check.Step{Question: t.audit.Question, Number: number, Last: number == t.audit.Steps-1, Part: part, Read: read, Out: outs[thread]}
		found, err := step.Run()
		fresh[thread].Add(found)
		return err
	})
	if err == nil {
		err = json.Unmarshal(report.Own, &all)
	}
	for _, found := range fresh {
		all.Findings.Add(found)
	}
	return report, all, err
}

type stepFn struct {
	Plan passes.Ref
	Step int
}

func (fn *stepFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func(int, []byte)) error {
	return runTask(ctx, fn.Plan, func(t auditTask) error {
		post := t.NewPost(t.audit.Partitions)
		report, found, err := t.step(fn.Step, next, t.outboxes(post))
		if err != nil {
			return err
		}
		report.Own = toJSON(found)
		return post.Send(report, emit)
	})
}

// lastStepFn takes the last step, and stores what that sends.
type lastStepFn struct{ Plan passes.Ref }

func (fn *lastStepFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func([]byte)) error {
	return runTask(ctx, fn.Plan, func(t auditTask) error {
		writers := make([]recordWriter, t.Threads)
		outs := make([]*check.Outbox, t.Threads)
		for thread := range outs {
			writers[thread].write = func(data []byte) (recordFile, error) { return writeRecordFile(ctx, t.Store, t.Job, data) }
			outs[thread] = &check.Outbox{Partitions: 1, Put: func(_ int, record []byte) { writers[thread].add(record) }}
		}
		report, found, err := t.step(t.audit.Steps-1, next, outs)
		if err != nil {
			return err
		}
		for i := range writers {
			if err := writers[i].flush(); err != nil {
				return err
			}
			found.Files = append(found.Files, writers[i].files...)
		}
		report.Own = toJSON(found)
		return report.Emit(emit)
	})
}
