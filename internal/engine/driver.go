package engine

import (
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/scratch"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// What the driver needs for its own work on a table that doesn't fit.

// Scratch returns the folder for local files that end with the run. It is the work folder, unless that is remote.
func (e *Engine) Scratch() (*scratch.Folder, error) {
	work, err := e.Work()
	if err != nil {
		return nil, err
	}
	e.scratch.Dir = work.Dir
	if storage.Remote(work.Dir) {
		e.scratch.Dir = os.TempDir()
	}
	return &e.scratch, nil
}

// TakeOver hands a table to the driver. Its files stay until the end, because a resumed run will read them again.
func (ts *Tables) TakeOver(t *table.Table) {
	j := ts.jobs
	ts.Hold(t)
	j.freeMemory()
	j.deadline.keepBack(j.config.finishingTime(min(t.Edges(), j.budget.MaxEdges)))
}

// Remember returns what find does, and stores that in the checkpoint, where a resumed run takes it from. The plan says
// all that it depends on.
func Remember[Found any](e *Engine, plan any, find func() (Found, error)) (found Found, resumed bool, err error) {
	ctx, work := e.Deadline.Run, e.jobs.work
	digest := checkpoint.Digest(plan)
	data, _, err := work.Replay(ctx, digest)
	if err != nil {
		return found, false, err
	}
	if data != nil {
		if err := json.Unmarshal(data, &found); err != nil {
			return found, true, fmt.Errorf("%s: damaged reports: %w", storage.Join(work.Dir, "pith-pass*"), err)
		}
		return found, true, nil
	}
	found, err = find()
	if err != nil {
		return found, false, err
	}
	return found, false, work.Remember(ctx, digest, found)
}

// RoundBeatsDriver reports whether the runner's workers would take less time for a round than the driver for a few
// sweeps. It goes by estimates and not by the clock, because a resumed run must plan the same passes.
func (s *Survivors) RoundBeatsDriver() bool {
	const driverTime = 100 * time.Nanosecond // for each edge, to pack it and sweep it a few times
	j := s.tables.jobs
	return !j.config.Runner.InProcess() && j.jobStart()+j.roundTime(s.Edges()) < time.Duration(s.Edges())*driverTime
}
