package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/schemas"
)

// pass is one pipeline.
type pass struct {
	// kind names the pass for people. It is also part of the pass's stored digest, as are plan and parts.
	kind      string
	threshold float64
	plan      passes.Plan
	// parts is the table that the rounds start from.
	parts []table.Part
	build func(s beam.Scope, plan passes.Ref) beam.PCollection
	// read takes the reports, and returns what is left after the pass.
	read func([]passes.Report) (edges, vertices int64, err error)
}

// jobs runs passes, and answers those that the work folder has seen from their stored reports.
type jobs struct {
	// ctx is for the driver's own reads and writes, which a time limit doesn't end.
	ctx      context.Context
	config   *Config
	budget   Budget
	deadline Deadline
	journal  *Journal
	store    *storage.Store
	// rows estimates the size of the input.
	rows int64
	// planned is the machine that sizes the sketch, the partitions and the chains of rounds.
	planned schemas.Machine
	// work is nil until something needs it.
	work *checkpoint.Folder
}

func (j *jobs) openWork() (err error) {
	if j.work != nil {
		return nil
	}
	j.work, err = checkpoint.Open(j.ctx, j.store, j.journal.Log, j.config.WorkDir)
	if err == nil {
		j.config.Runner.Use(runners.Folder{Path: j.work.Dir, Keep: j.keep})
	}
	return err
}

// keep copies a local file into the work folder.
func (j *jobs) keep(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	entry, err := j.spool(file)
	return entry.Path, err
}

func (j *jobs) spool(stream io.Reader) (storage.Entry, error) {
	if err := j.openWork(); err != nil {
		return storage.Entry{}, err
	}
	return j.work.Spool(j.ctx, stream)
}

// do runs a pass, or takes its reports from the checkpoint. If ctx ends, it cancels the job.
func (j *jobs) do(ctx context.Context, p pass) error {
	if err := j.openWork(); err != nil {
		return err
	}
	essence := p.plan
	essence.Survey = nil // it only adds hints to the reports, so a pass that was stored without one serves too
	digest := checkpoint.Digest(p.kind, essence, p.parts)
	data, seconds, err := j.work.Replay(j.ctx, digest)
	if err != nil {
		return err
	}
	if data != nil {
		entry, err := j.read(p, data)
		if err != nil {
			return err
		}
		entry.Resumed = true
		j.record(entry, seconds)
		return nil
	}
	started := time.Now()
	path, err := j.launchUntilDone(ctx, p)
	if err != nil {
		return err
	}
	data, err = j.store.ReadAll(j.ctx, path)
	if err != nil {
		return err
	}
	seconds = time.Since(started).Seconds()
	entry, err := j.read(p, data)
	if err != nil {
		return err
	}
	if err := j.work.Commit(j.ctx, digest, path, seconds); err != nil {
		return err
	}
	j.record(entry, seconds)
	return nil
}

func (j *jobs) read(p pass, data []byte) (schemas.Pass, error) {
	var reports []passes.Report
	if err := json.Unmarshal(data, &reports); err != nil {
		return schemas.Pass{}, fmt.Errorf("%s: damaged reports: %w", storage.Join(j.work.Dir, "pith-pass*"), err)
	}
	edges, vertices, err := p.read(reports)
	return schemas.Pass{Kind: p.kind, Threshold: p.threshold, Edges: edges, Vertices: vertices}, err
}

func (j *jobs) record(entry schemas.Pass, seconds float64) {
	entry.Seconds = seconds
	if entry.Kind == "count" {
		// A search that is cut short takes up to two more scans to collect its best group.
		j.deadline.keepBack(2 * time.Duration(seconds*float64(time.Second)))
	}
	j.journal.Passes = append(j.journal.Passes, entry)
	number := len(j.journal.Passes)
	message := fmt.Sprintf("pass %d (%s): %s left, %.2f s", number, entry.Kind, plural.Count(entry.Edges, "edge"), seconds)
	j.journal.Log.InfoContext(j.ctx, message,
		"pass", number, "kind", entry.Kind, "edges", entry.Edges, "vertices", entry.Vertices, "seconds", seconds, "resumed", entry.Resumed)
}

// launchUntilDone submits a pass again if Flink has failed, which by default gives up a batch job as soon as it loses
// a TaskManager. Dataflow tries each bundle four times itself.
func (j *jobs) launchUntilDone(ctx context.Context, p pass) (string, error) {
	const attempts = 3
	for attempt := 1; ; attempt++ {
		path, err := j.launch(ctx, p)
		failure, jobFailed := errors.AsType[*jobError](err)
		if !jobFailed {
			return path, err
		}
		if cause := passes.Cause(failure.err); cause != nil {
			return "", cause
		}
		// A job that someone has cancelled on the cluster is meant to stay so.
		cancelled := strings.Contains(failure.Error(), "Job was cancelled")
		if j.config.Runner.Name != "flink" || attempt == attempts || cancelled || ctx.Err() != nil {
			return "", failure.err
		}
		reason := strings.Join(strings.Fields(failure.Error()), " ")
		j.journal.Log.WarnContext(ctx, fmt.Sprintf("submitting the pass again, because %.300s", reason))
	}
}

// jobError is the failure of a job, as opposed to that of the driver's own reads and writes.
type jobError struct{ err error }

func (e *jobError) Error() string { return e.err.Error() }

// launch runs the pipeline and returns the path of its reports.
func (j *jobs) launch(ctx context.Context, p pass) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	j.freeMemory()
	p.plan.Job = j.width()
	p.plan.Prefix = j.work.Prefix()
	plan, err := p.plan.Pack(j.ctx, j.store)
	if err != nil {
		return "", err
	}
	pipeline, scope := beam.NewPipelineWithRoot()
	passes.Publish(scope, plan, p.build(scope, plan))
	stage := fmt.Sprintf("pass %d (%s)", len(j.journal.Passes)+1, p.kind)
	ctx = progress.Stage(ctx, j.journal.Log, stage, j.progressSteps(p))
	name := strings.TrimPrefix(storage.Base(p.plan.Prefix), "pith-")
	if err := j.config.Runner.Run(ctx, name, pipeline); err != nil {
		return "", &jobError{err}
	}
	j.freeMemory()
	return j.work.Find(j.ctx, p.plan.Prefix, passes.ReportsSuffix)
}

// progressSteps returns the length of a pass's progress bar. Only the direct runner's workers can move one.
func (j *jobs) progressSteps(p pass) int {
	if name := j.config.Runner.Name; name != "" && name != "direct" {
		return 0
	}
	return len(p.plan.Splits) + 2*len(p.parts)*len(p.plan.Steps)
}

// freeMemory returns the last stage's memory before the next one asks for its own.
func (j *jobs) freeMemory() {
	if j.rows > 1<<22 {
		debug.FreeOSMemory()
	}
}
