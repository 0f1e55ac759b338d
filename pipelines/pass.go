package pipelines

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"runtime/debug"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// pass is one pipeline.
type pass struct {
	kind      string
	threshold float64
	plan      passes.Plan
	// parts is the table that the rounds start from.
	parts []table.Part
	build func(s beam.Scope, plan passes.Ref) beam.PCollection
	// read takes the reports, and returns what is left after the pass.
	read func([]passes.Report) (edges, vertices int64, err error)
}

func (r *run) job() passes.Job {
	const rowsPerTask, clusterThreads = 100_000_000, 2
	job := passes.Job{Tasks: r.Tasks, Threads: r.budget.threads(), Memory: r.budget.working()}
	if !r.runner.InProcess() {
		if job.Threads = clusterThreads; job.Tasks == 0 {
			job.Tasks = min(max(*jobopts.Parallelism, int(r.source.Rows/rowsPerTask), 2), 1<<10)
		}
	}
	job.Tasks = max(job.Tasks, 1)
	return job
}

// do runs a pass, or takes its reports from the checkpoint.
func (r *run) do(p pass) error {
	if err := r.openWork(); err != nil {
		return err
	}
	digest := checkpoint.Digest(p.kind, p.plan, p.parts)
	data, seconds, err := r.work.Replay(r.ctx, digest)
	resumed, path := data != nil, ""
	if err == nil && !resumed {
		started := time.Now()
		if path, err = r.launch(p); err == nil {
			data, err = r.store.ReadAll(r.ctx, path)
		}
		seconds = time.Since(started).Seconds()
	}
	if err != nil {
		return err
	}
	var reports []passes.Report
	if err := json.Unmarshal(data, &reports); err != nil {
		return fmt.Errorf("%s: damaged reports: %w", storage.Join(r.work.Dir, "pith-pass*"), err)
	}
	entry := schemas.Pass{Kind: p.kind, Threshold: p.threshold, Seconds: seconds, Resumed: resumed}
	if entry.Edges, entry.Vertices, err = p.read(reports); err != nil {
		return err
	}
	if !resumed {
		if err := r.work.Commit(r.ctx, digest, path, seconds); err != nil {
			return err
		}
	}
	r.result.Passes = append(r.result.Passes, entry)
	r.Log.InfoContext(r.ctx, fmt.Sprintf("pass %d (%s): %s edges left, %.2f s", len(r.result.Passes), p.kind, humanize.Comma(entry.Edges), seconds),
		"pass", len(r.result.Passes), "kind", p.kind, "edges", entry.Edges, "vertices", entry.Vertices, "seconds", seconds, "resumed", resumed)
	return nil
}

// launch runs the pipeline and returns the path of its reports.
func (r *run) launch(p pass) (string, error) {
	if r.context().Err() != nil {
		return "", r.context().Err()
	}
	r.freeMemory()
	p.plan.Job = r.job()
	p.plan.Prefix = r.work.Prefix()
	plan, err := p.plan.Pack(r.ctx, r.store)
	if err != nil {
		return "", err
	}
	pipeline, scope := beam.NewPipelineWithRoot()
	passes.Publish(scope, plan, p.build(scope, plan))
	steps := len(p.plan.Splits) + 2*len(p.parts)*len(p.plan.Steps)
	if r.Runner != "" && r.Runner != "direct" {
		steps = 0
	}
	ctx := progress.Stage(r.context(), r.Log, fmt.Sprintf("pass %d (%s)", len(r.result.Passes)+1, p.kind), steps)
	if err := r.runner.Run(ctx, storage.Base(p.plan.Prefix)[len("pith-"):], pipeline); err != nil {
		return "", passes.Cause(err)
	}
	r.freeMemory()
	return r.work.Find(r.ctx, p.plan.Prefix, passes.ReportsSuffix)
}

// freeMemory returns the last stage's memory before the next one asks for its own.
func (r *run) freeMemory() {
	if r.source.Rows > 1<<22 {
		debug.FreeOSMemory()
	}
}

func (r *run) scanPlan() passes.Plan {
	return passes.Plan{Splits: r.source.Splits, Settings: r.settings, Sketch: r.sketch, Sum: r.sums()}
}

func scanning(transform func(beam.Scope, passes.Ref, beam.PCollection) beam.PCollection) func(beam.Scope, passes.Ref) beam.PCollection {
	return func(s beam.Scope, plan passes.Ref) beam.PCollection { return transform(s, plan, passes.Tasks(s, plan)) }
}

// count makes the sketch, unless there is one.
func (r *run) count() error {
	if r.sketch != nil {
		return nil
	}
	sketch := &passes.Sketch{Directed: r.directed}
	if r.Reading.Weight != "" {
		var err error
		if sketch.Unit, err = r.weightUnit(); err != nil {
			return err
		}
	}
	sketch.Width = r.budget.sketchWidth(r.source.Rows, sketch.Planes(), r.job().Threads)
	plan := r.scanPlan()
	// A held line is counted as if it were an edge. That can only raise counts.
	held := r.source.Held()
	plan.Splits, plan.Sketch = slices.Concat(plan.Splits, held), sketch
	return r.do(pass{kind: "count", plan: plan, build: scanning(passes.Count), read: func(reports []passes.Report) (int64, int64, error) {
		var tally input.Tally
		r.sketch, r.nameBytes, r.slots = &passes.Sketch{Width: sketch.Width, Directed: sketch.Directed, Unit: sketch.Unit}, 0, 0
		for _, report := range reports {
			if report.Block != nil {
				r.sketch.Blocks = append(r.sketch.Blocks, *report.Block)
				r.work.Hold(report.Block.File.Path)
				r.slots += report.Block.Used
			} else {
				tally.Add(*report.Tally)
				r.nameBytes += report.NameBytes
			}
		}
		r.nameBytes /= 2*tally.Rows + 1
		r.slots /= int64(sketch.Planes())
		err := r.settle(&tally, held)
		return tally.Edges(r.settings.Options), r.slots, err
	}})
}

// settle takes the held lines that are no edges out of the tally again.
func (r *run) settle(tally *input.Tally, held []input.Split) error {
	edges, err := r.source.Settle(tally)
	if err != nil {
		return err
	}
	counts := slices.DeleteFunc(held, func(split input.Split) bool { return slices.Contains(edges, split) })
	extra, err := input.Scan(r.ctx, r.store, counts, r.settings, 1, func(int, *input.Batch) error { return nil })
	tally.Rows, tally.SelfLoops, tally.Excluded = tally.Rows-extra.Rows, tally.SelfLoops-extra.SelfLoops, tally.Excluded-extra.Excluded
	r.account(*tally)
	return err
}

// weightUnit returns a small share of a typical weight, judged by the first rows. Any unit is safe.
func (r *run) weightUnit() (int64, error) {
	const stepsInWeight = 32
	unit, enough := int64(1), errors.New("enough")
	_, err := input.Scan(r.ctx, r.store, r.source.Splits, r.settings, 1, func(_ int, b *input.Batch) error {
		slices.Sort(b.Weights)
		unit = max(b.Weights[len(b.Weights)/2]/stepsInWeight, 1)
		return enough
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return unit, err
}

// sample is a stored top-degree subgraph.
type sample struct {
	passes.Sampling
	files []passes.SampleFile
}

func (r *run) takeSample(kind string, sampling passes.Sampling) (*sample, error) {
	if err := r.count(); err != nil {
		return nil, err
	}
	sampling.Rows = r.budget.sampleRows(r.tally.Rows, r.nameBytes)
	s, plan := &sample{Sampling: sampling}, r.scanPlan()
	plan.Sampling = &sampling
	return s, r.do(pass{kind: kind, plan: plan, build: scanning(passes.Sample), read: func(reports []passes.Report) (int64, int64, error) {
		for _, report := range reports {
			s.files = append(s.files, *report.Sample)
			r.work.Hold(report.Sample.File.Path)
		}
		return r.tally.Edges(r.settings.Options), r.slots, nil
	}})
}

// partition makes a table of the rows that pass the sieve. The caller holds the table.
func (r *run) partition(sieve passes.Sieve, threshold float64) (*table.Table, error) {
	if err := r.count(); err != nil {
		return nil, err
	}
	r.freeMemory()
	job := r.job()
	degrees, err := r.sketch.Load(r.ctx, r.store, job.Threads)
	if err != nil {
		return nil, err
	}
	arcs, partitions := r.budget.partitionArcs(job.Threads, r.nameBytes), r.Partitions
	if r.partitionArcs > 0 {
		arcs = r.partitionArcs
	}
	if partitions == 0 {
		partitions = job.Threads * job.Tasks
	}
	plan := r.scanPlan()
	plan.Shape = table.Shape{Layout: degrees.Layout(sieve, arcs, partitions), Directed: r.directed, Weighted: r.weighted()}
	if sieve != (passes.Sieve{}) {
		plan.Sieve = &sieve
	}
	t, _, err := r.tablePass(pass{kind: "partition", threshold: threshold, plan: plan, build: scanning(passes.Partition)}, plan.Shape)
	return t, err
}

// rounds applies steps to a table in one pipeline. The caller holds the new table, and the lists of vertices that
// the steps recorded are kept until the end.
func (r *run) rounds(kind string, threshold float64, from *table.Table, steps ...table.Step) (*table.Table, []table.Part, error) {
	plan := passes.Plan{Shape: from.Shape, Hubs: from.Hubs, Steps: steps}
	return r.tablePass(pass{kind: kind, threshold: threshold, plan: plan, parts: from.Parts, build: func(s beam.Scope, plan passes.Ref) beam.PCollection {
		reports := passes.Stored(s, plan, from.Parts)
		for step := range steps {
			reports = passes.Round(s, plan, step, reports)
		}
		return reports
	}}, steps[len(steps)-1].After(from.Shape))
}

func (r *run) tablePass(p pass, shape table.Shape) (t *table.Table, left []table.Part, err error) {
	p.read = func(reports []passes.Report) (int64, int64, error) {
		var summary table.Summary
		var parts []table.Part
		for _, report := range reports {
			summary.Add(report.Summary)
			parts, left = append(parts, report.Parts...), append(left, report.Left...)
		}
		t = table.New(shape, parts, summary)
		r.hold(t)
		for _, list := range left {
			r.work.Hold(list.Vertices.Path)
		}
		return t.Edges(), t.Vertices, nil
	}
	if err = r.do(p); err == nil && len(t.Collisions) > 0 {
		r.release(t)
		err = &ids.CollisionError{Texts: t.Collisions}
	}
	return t, left, err
}

func (r *run) hold(t *table.Table)    { r.work.Hold(t.Files()...) }
func (r *run) release(t *table.Table) { r.work.Release(t.Files()...) }

// cursor is a hold on a table that rounds move forward.
type cursor struct {
	*table.Table
	r *run
}

// from returns a cursor with a hold of its own.
func (r *run) from(t *table.Table) *cursor {
	r.hold(t)
	return &cursor{t, r}
}

func (c *cursor) close() { c.r.release(c.Table) }

func (c *cursor) fits() bool { return c.r.budget.fits(tableSize(c.Table)) }

// advance applies the steps, and lets go of the table before them.
func (c *cursor) advance(kind string, threshold float64, steps ...table.Step) error {
	next, _, err := c.r.rounds(kind, threshold, c.Table, steps...)
	if err == nil {
		c.moveTo(next)
	}
	return err
}

func (c *cursor) moveTo(next *table.Table) {
	c.close()
	c.Table = next
}

// chained repeats a peel as often as a job may.
func (r *run) chained(peel table.Peel) []table.Step {
	return slices.Repeat([]table.Step{{Peel: &peel}}, max(r.RoundsPerJob, 1))
}

// unscaled returns a density in the user's units.
func (r *run) unscaled(density *big.Rat) *big.Rat { return exact.Quo(density, exact.Int(r.scale())) }
