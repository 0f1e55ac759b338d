package pipelines

import (
	"errors"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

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
