package pipelines

import (
	"encoding/json"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/checkpoint"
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
