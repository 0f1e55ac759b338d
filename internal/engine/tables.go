package engine

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// Tables makes, keeps and loads the stored tables. A table's files are removed once nothing holds it.
type Tables struct{ jobs *jobs }

// Hold keeps a table until as many calls of Release.
func (ts *Tables) Hold(t *table.Table) { ts.jobs.work.Hold(t.Files()...) }

// Release undoes one Hold.
func (ts *Tables) Release(t *table.Table) { ts.jobs.work.Release(t.Files()...) }

// Round is a pass over a table: one step, or several in a row.
type Round struct {
	// Kind names the pass, and Threshold is the density or size that the log shows for it.
	Kind      string
	Threshold float64
	Steps     []table.Step
}

// NewRound returns the round of the given steps.
func NewRound(kind string, threshold float64, steps ...table.Step) Round {
	return Round{Kind: kind, Threshold: threshold, Steps: steps}
}

// outcome is what a pass that makes a table has reported. The caller holds the table, and the files of shares are
// kept until the end of the run.
type outcome struct {
	table  *table.Table
	groups []local.Group
	shares []storage.Entry
}

// apply runs a round.
func (ts *Tables) apply(ctx context.Context, from *table.Table, round Round) (outcome, error) {
	build := func(s beam.Scope, plan passes.Ref) beam.PCollection {
		reports := passes.Stored(s, plan, from.Parts)
		if round.Steps[0].Move != nil {
			return passes.Regroup(s, plan, reports)
		}
		for step := range round.Steps {
			reports = passes.Round(s, plan, step, reports)
		}
		return reports
	}
	plan := passes.Plan{Shape: from.Shape, Hubs: from.Hubs, Steps: round.Steps}
	last := round.Steps[len(round.Steps)-1]
	return ts.make(ctx, pass{kind: round.Kind, threshold: round.Threshold, plan: plan, parts: from.Parts, build: build}, last.After(from.Shape))
}

// make runs a pass that reports a table.
func (ts *Tables) make(ctx context.Context, p pass, shape table.Shape) (made outcome, err error) {
	p.read = func(reports []passes.Report) (int64, int64, error) {
		var summary table.Summary
		var parts []table.Part
		for _, report := range reports {
			summary.Add(report.Summary)
			parts = append(parts, report.Parts...)
			made.groups = append(made.groups, report.Groups...)
			made.shares = append(made.shares, report.Shares...)
		}
		made.table = table.New(shape, parts, summary)
		ts.Hold(made.table)
		for _, file := range made.shares {
			ts.jobs.work.Hold(file.Path)
		}
		return made.table.Edges(), made.table.Vertices, nil
	}
	if err := ts.jobs.do(ctx, p); err != nil {
		return outcome{}, err
	}
	if collisions := made.table.Collisions; len(collisions) > 0 {
		ts.Release(made.table)
		return outcome{}, &ids.CollisionError{Texts: collisions}
	}
	return made, nil
}

// Load hands a table to the in-memory stage.
func (ts *Tables) Load(t *table.Table) (*load.Graph, error) {
	j := ts.jobs
	ts.TakeOver(t)
	j.journal.Log.InfoContext(j.ctx, fmt.Sprintf("loading %s into memory", plural.Count(t.Edges(), "edge")), "edges", t.Edges())
	threads := j.budget.Threads()
	loader := load.New(load.Params{Workers: threads, Weighted: t.Weighted, Dense: j.budget.dense(t.Vertices / 2), Named: true})
	if err := ts.loadNames(t, loader); err != nil {
		return nil, err
	}
	err := parallel.Each(j.ctx, threads, len(t.Parts), func(thread, i int) error {
		p, err := table.Load(j.ctx, j.store, t.Shape, t.Parts[i])
		if err == nil {
			loadEdges(p, loader, thread)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return loader.Finish()
}

func (ts *Tables) loadNames(t *table.Table, loader *load.Loader) error {
	if t.NameBytes == 0 {
		return nil
	}
	for _, part := range t.Parts {
		p, err := table.Load(ts.jobs.ctx, ts.jobs.store, t.Shape, table.Part{Vertices: part.Vertices})
		if err != nil {
			return err
		}
		for v, key := range p.Keys {
			if ids.Hashed(key) {
				loader.Name(key, p.Name(v))
			}
		}
	}
	return nil
}

func loadEdges(p *table.Partition, loader *load.Loader, thread int) {
	var b input.Batch
	flush := func() {
		if b.Len() > 0 {
			_ = loader.Add(thread, &b) // it has no limit to pass
		}
		b.Keys[0] = b.Keys[0][:0]
		b.Keys[1] = b.Keys[1][:0]
		b.Weights = b.Weights[:0]
	}
	p.Edges(func(v int, head uint64, weight int64) {
		b.Keys[0] = append(b.Keys[0], p.Keys[v])
		b.Keys[1] = append(b.Keys[1], head)
		b.Weights = append(b.Weights, weight)
		if b.Len() == input.BatchSize {
			flush()
		}
	})
	flush()
}
