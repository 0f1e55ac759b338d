package engine

import (
	"encoding/json"
	"slices"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Resume takes up the work folder's passes, if they were run for the same input and the same question. The question
// and the reading parameters are stored as a digest of their JSON.
func (e *Engine) Resume(question any, reading schemas.Reading) error {
	j := e.jobs
	if j.config.WorkDir == "" && j.work == nil {
		return nil
	}
	if err := j.openWork(); err != nil {
		return err
	}
	stored, err := j.work.Stored(e.Deadline.Run)
	if err != nil {
		return err
	}
	manifest := e.manifest(question, reading, j.planned)
	if stored != nil && stored.Input+unmirrored == manifest.Input && !j.mayHaveMirrored(stored) {
		stored.Input = manifest.Input
	}
	if stored != nil && j.canFollow(stored.Machine) {
		followed := e.manifest(question, reading, stored.Machine)
		if followed.Input == stored.Input && followed.Options == stored.Options {
			manifest = followed
			e.planFor(stored.Machine)
		}
	}
	return j.work.Begin(e.Deadline.Run, manifest, stored)
}

// manifest returns that of a run which is planned for a machine, before its first pass.
func (e *Engine) manifest(question any, reading schemas.Reading, machine schemas.Machine) schemas.Checkpoint {
	c := e.jobs.config
	maxEdges := digestedMaxEdges(c, machine.Memory)
	options := []any{e.jobs.work.Dir, question, reading, e.Input.Excluded, maxEdges, c.Memory, c.Partitions, c.RoundsPerJob}
	if len(c.Options.Where) > 0 {
		options = append(options, c.Options.Where)
	}
	version := e.Input.Source.Version()
	if e.Input.Source.SparesMirrors() {
		version += unmirrored
	}
	return schemas.Checkpoint{Input: version, Options: checkpoint.Digest(options...), Machine: machine}
}

// digestedMaxEdges stands for the budget in a digest. It is part of the stored format, so it keeps the sizes of the first
// release whatever an edge takes now.
func digestedMaxEdges(c *Config, memory int64) int64 {
	edgeBytes := int64(52)
	if c.directed() {
		edgeBytes = 72
	}
	if c.weighted() {
		edgeBytes *= 2
	}
	edges := max(min(max(memory-64<<20, memory/4)/edgeBytes, 500_000_000), 1)
	if c.MaxEdges > 0 {
		return min(edges, c.MaxEdges)
	}
	return edges
}

// unmirrored marks the version of an input in which earlier releases reversed the undirected edges between two sides.
// Their passes have the same digests, and serve only if they met no such edge.
const unmirrored = "-unmirrored"

// mayHaveMirrored goes by the tallies of a checkpoint's first pass.
func (j *jobs) mayHaveMirrored(stored *schemas.Checkpoint) bool {
	if len(stored.Passes) == 0 {
		return false
	}
	var reports []passes.Report
	data, err := j.store.ReadAll(j.ctx, storage.Join(j.work.Dir, stored.Passes[0].Reports))
	if err != nil || json.Unmarshal(data, &reports) != nil {
		return true
	}
	return slices.ContainsFunc(reports, func(r passes.Report) bool { return r.Tally != nil && r.Tally.Mirrored > 0 })
}

// canFollow reports whether a plan for another machine keeps within the budgets of this run.
func (j *jobs) canFollow(other schemas.Machine) bool {
	own := j.machine()
	if other.Threads <= 0 || other.Tasks <= 0 {
		return false
	}
	return other.Memory <= own.Memory && other.WorkerMemory <= own.WorkerMemory
}

func (e *Engine) planFor(machine schemas.Machine) {
	e.Budget = newBudget(e.jobs.config, machine.Memory)
	e.Input.budget = e.Budget
	e.jobs.budget = e.Budget
	e.jobs.planned = machine
}
