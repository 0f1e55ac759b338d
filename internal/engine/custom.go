package engine

import (
	"context"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// Custom is what a pass needs that another package defines, and that brings records of its own together with the input.
type Custom struct {
	// Plan scans the input.
	Plan passes.Plan
	// Rows is about the number of rows, and NameBytes the length of an average id if the input has been counted.
	Rows, NameBytes int64
	// LeastPartitions and RoundsPerJob are what the user and the runner ask for.
	LeastPartitions, RoundsPerJob int
}

// Prepare starts the plan of such a pass. It counts the input first if the pass needs its degrees, or if only a count
// can tell whether a first line is an edge.
func (s *Scans) Prepare(needsDegrees bool) (Custom, error) {
	j := s.jobs
	if err := s.discount(j.deadline.Run); err != nil {
		return Custom{}, err
	}
	c := Custom{Rows: s.input.Source.Rows, LeastPartitions: max(j.plannedThreads(), j.config.Partitions), RoundsPerJob: j.config.RoundsPerJob}
	if needsDegrees || len(s.input.held) > 0 {
		if err := s.count(j.deadline.Run, nil); err != nil {
			return c, err
		}
		c.Rows = s.input.Edges()
		c.NameBytes = s.census.nameBytes
	}
	c.Plan = s.plan(nil)
	return c, nil
}

// PartitionBytes returns the memory that one partition may take, given the length of an average id.
func (s *Scans) PartitionBytes(nameBytes int64) int64 {
	return s.jobs.partitionArcs(nameBytes) * passes.ArcBytes
}

// AddSieve gives a plan a filter, and a layout for the rows that pass it. The input must have been counted.
func (s *Scans) AddSieve(plan *passes.Plan, sieve passes.Sieve, partitionArcs int64, leastPartitions int) error {
	degrees, err := s.takeSketch()
	if err != nil {
		return err
	}
	plan.Sketch = s.census.sketch
	plan.Sieve = &sieve
	plan.Shape = table.Shape{Layout: degrees.Layout(sieve, partitionArcs, leastPartitions)}
	return nil
}

// Run runs such a pass on a collection of task numbers. Read takes its reports, and returns the edges that are left.
func (s *Scans) Run(kind string, threshold float64, plan passes.Plan, transform Transform, read func([]passes.Report) (int64, error)) error {
	return s.run(s.jobs.deadline.Run, kind, threshold, plan, transform, read)
}

func (s *Scans) run(ctx context.Context, kind string, threshold float64, plan passes.Plan, transform Transform, read func([]passes.Report) (int64, error)) error {
	p := pass{kind: kind, threshold: threshold, plan: plan, build: scanning(transform)}
	p.read = func(reports []passes.Report) (int64, int64, error) {
		edges, err := read(reports)
		if err != nil || s.Counted() {
			return edges, 0, err
		}
		var tally input.Tally
		for _, report := range reports {
			tally.Add(*report.Tally)
		}
		return edges, 0, s.input.settle(tally)
	}
	return s.jobs.do(ctx, p)
}

// Work returns the work folder, which the workers can read.
func (e *Engine) Work() (*checkpoint.Folder, error) {
	err := e.jobs.openWork()
	return e.jobs.work, err
}

// FreeMemory returns the last stage's memory before the next one asks for its own.
func (e *Engine) FreeMemory() { e.jobs.freeMemory() }
