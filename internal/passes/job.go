// Package passes holds pith's Beam transforms: count, sample, partition and round.
//
// An element is never one edge. It is a task's number, a block of degrees, a parcel of packed records, or a
// task's report. A task spreads its work over threads itself, because the direct runner has only one.
//
// A runner may run a bundle twice. So every attempt writes under names of its own, every element says which task
// sent it, a receiver takes one element from each task, and only the driver's manifest makes a file count.
package passes

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/storage"
)

func init() {
	register.DoFn3x1[context.Context, int, func(*[]byte) bool, error](&publishFn{})
	register.Iter1[[]byte]()
	register.Emitter1[[]byte]()
	register.Emitter2[int, []byte]()
}

// Job says where and how widely a pass runs.
type Job struct {
	// Prefix begins the path of every file that the pass writes.
	Prefix string `json:"Prefix"`
	// Tasks is the number of elements that the work is dealt into, and Threads the goroutines of each.
	Tasks   int `json:"Tasks"`
	Threads int `json:"Threads"`
	// Memory is the number of bytes that a task may hold.
	Memory int64 `json:"Memory"`
	// Slots is the parallelism of a Flink job, and 0 on other runners.
	Slots int `json:"Slots,omitempty"`
	// Separate tells that the workers are processes of their own, whose memory nothing else limits.
	Separate bool `json:"Separate,omitempty"`
}

// Unique returns a path that no other attempt uses.
func (j Job) Unique() string { return j.Prefix + "-" + strings.ToLower(rand.Text()[:12]) }

// Ref is a Plan as it travels in a pipeline: the plan itself, or the path of a file that holds a large one.
type Ref struct {
	JSON  string `json:"JSON"`
	Path  string `json:"Path"`
	Tasks int    `json:"Tasks"`
}

// Inline returns the plan as it travels within a pipeline.
func (p *Plan) Inline() Ref {
	data, _ := json.Marshal(p) // plain data always encodes
	return Ref{JSON: string(data), Tasks: p.Tasks}
}

// Pack is Inline, except that it puts a large plan in files: runners limit the size of a pipeline.
func (p *Plan) Pack(ctx context.Context, store *storage.Store) (Ref, error) {
	const largestInline = 32 << 10
	ref := p.Inline()
	if len(ref.JSON) <= largestInline {
		return ref, nil
	}
	if len(p.Splits) > 0 {
		return p.packSplits(ctx, store)
	}
	entry, err := store.Write(ctx, p.Unique()+".plan.json", storage.Bytes([]byte(ref.JSON)))
	return Ref{Path: entry.Path, Tasks: p.Tasks}, err
}

func (p *Plan) packSplits(ctx context.Context, store *storage.Store) (Ref, error) {
	data, _ := json.Marshal(p.Splits) // plain data always encodes
	entry, err := store.Write(ctx, p.Unique()+".plan.json", storage.Bytes(data))
	if err != nil {
		return Ref{}, err
	}
	rest := *p
	rest.Splits = nil
	rest.SplitsFile = &entry
	return rest.Pack(ctx, store)
}

// worker is a plan on a worker, for the time of one element.
type worker struct {
	Plan
	ctx   context.Context
	store *storage.Store
}

// work unpacks the plan and runs do.
func (r Ref) work(ctx context.Context, do func(*worker) error) error {
	w := &worker{ctx: ctx, store: new(storage.Store)}
	defer w.store.Close()
	data := []byte(r.JSON)
	var err error
	if r.Path != "" {
		data, err = w.store.ReadAll(ctx, r.Path)
	}
	if err == nil {
		err = json.Unmarshal(data, &w.Plan)
	}
	if w.Separate {
		defer limitMemory(w.Memory)()
	}
	if err == nil {
		err = do(w)
	}
	if err != nil {
		return fmt.Errorf("[pith[%w]pith]", err)
	}
	return nil
}

var workerMessage = regexp.MustCompile(`(?s)\[pith\[(.*?)\]pith\]`)

// Cause cuts a worker's own message out of the layers that a runner has wrapped around it. It returns nil if the
// failure is the runner's.
func Cause(err error) error {
	if match := workerMessage.FindStringSubmatch(err.Error()); match != nil {
		return errors.New(match[1])
	}
	return nil
}

func (w *worker) count(name string, n int64) { beam.NewCounter("pith", name).Inc(w.ctx, n) }

// Tasks returns a PCollection<int> of the task numbers, spread over the workers.
func Tasks(s beam.Scope, plan Ref) beam.PCollection {
	tasks := make([]int, plan.Tasks)
	for i := range tasks {
		tasks[i] = i
	}
	return spread(s.Scope("pith.Tasks"), beam.CreateList(s, tasks), len(tasks))
}

func spread(s beam.Scope, elements beam.PCollection, n int) beam.PCollection {
	if n == 1 {
		return elements
	}
	return beam.Reshuffle(s, elements)
}

// ReportsSuffix ends the name of the file that Publish writes.
const ReportsSuffix = ".reports.json"

// Publish writes a PCollection<[]byte> of reports as one file, for the driver to read.
func Publish(s beam.Scope, plan Ref, reports beam.PCollection) {
	s = s.Scope("pith.Publish")
	beam.ParDo0(s, &publishFn{plan}, beam.GroupByKey(s, beam.AddFixedKey(s, reports)))
}

type publishFn struct{ Plan Ref }

func (fn *publishFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		var reports []Report
		for data := []byte(nil); next(&data); {
			reports = append(reports, Report{})
			if err := json.Unmarshal(data, &reports[len(reports)-1]); err != nil {
				return err
			}
		}
		slices.SortStableFunc(reports, func(a, b Report) int { return a.From - b.From })
		reports = slices.CompactFunc(reports, func(a, b Report) bool { return a.From == b.From })
		data, err := json.Marshal(reports)
		if err != nil {
			return err
		}
		return w.store.Put(ctx, w.Unique()+ReportsSuffix, storage.Bytes(data))
	})
}
