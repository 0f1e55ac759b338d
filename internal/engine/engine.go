// Package engine runs and checkpoints Beam passes. It owns the input, the stored tables, the memory budget and the
// deadline, and knows nothing of density.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/scratch"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/runners"
)

// Config describes a run. The fields that pipelines.Params also has mean the same here.
type Config struct {
	Inputs  []string
	Options input.Options
	// Settle, unless nil, returns the options once the files have shown whether they have two kinds of vertex.
	Settle func(input.Sides, *Journal) (input.Options, error)
	// Sum makes repeated rows add up.
	Sum bool
	// Discount divides each edge's weight by the logarithm of a degree.
	Discount bool
	// Exclude names a file of ids to leave out. Without one, Excluded lists them.
	Exclude  string
	Excluded []string
	MinRows  int64

	Memory, MaxEdges int64
	TimeLimit        time.Duration
	// Writes tells that the answer will be written as tables, which takes time.
	Writes bool

	Runner                          *runners.Runner
	WorkDir                         string
	Tasks, Partitions, RoundsPerJob int
	Log                             *slog.Logger

	// These let tests force collisions, hubs and vertices that don't fit on tiny graphs.
	MostNodes     int64
	HashBits      int
	PartitionArcs int64
}

// Engine is the parts of one run. Each has a file of its own.
type Engine struct {
	Budget   Budget
	Deadline Deadline
	Journal  *Journal
	Store    *storage.Store
	Input    *Input
	Scans    *Scans
	Tables   *Tables

	jobs         *jobs
	scratch      scratch.Folder
	stopWatching context.CancelFunc
	// stopped tells that Stop has been called.
	stopped bool
}

// Open looks at the input, and settles how to read it. The caller must close the engine. If the run loses the lease of
// a folder, the contexts of its Deadline end, and Store.Lost tells why.
func Open(ctx context.Context, c Config) (*Engine, error) {
	store := new(storage.Store)
	ctx, stopWatching := store.UntilLost(ctx)
	e := &Engine{Deadline: newDeadline(ctx, c.TimeLimit), Journal: &Journal{Log: c.Log}, Store: store, stopWatching: stopWatching}
	tooSmall := func(memory int64) bool { return memory > 0 && memory < leastMemory }
	if tooSmall(c.Memory) || tooSmall(c.Runner.WorkerMemory) {
		e.Journal.Warn(fmt.Sprintf("pith itself takes about %d MiB, so a budget below %d MiB can't be kept", baseline>>20, leastMemory>>20))
	}
	e.jobs = &jobs{ctx: ctx, config: &c, deadline: e.Deadline, journal: e.Journal, store: e.Store}
	e.Input = &Input{ctx: ctx, config: &c, deadline: e.Deadline, journal: e.Journal, store: e.Store}
	if err := e.Input.open(e.jobs.spool); err != nil {
		e.Close(false)
		return nil, err
	}
	e.jobs.rows = e.Input.Source.Rows
	e.jobs.budget = newBudget(&c, cmp.Or(c.Memory, DefaultMemory()))
	e.planFor(e.jobs.machine())
	e.Tables = &Tables{jobs: e.jobs}
	e.Scans = &Scans{input: e.Input, jobs: e.jobs, tables: e.Tables}
	return e, nil
}

// Attempt calls solve until it ends without having to start over, as it must if two ids share a hash or if the
// checkpoint turns out to be stale.
func (e *Engine) Attempt(solve func() error) error {
	e.Journal.beginAttempts()
	for {
		err := solve()
		if err == nil {
			return nil
		}
		if err := e.startOver(err); err != nil {
			return err
		}
	}
}

// startOver returns nil if the failure is one that another attempt will get past.
func (e *Engine) startOver(failure error) error {
	ctx := e.Deadline.Run
	if e.jobs.work != nil && ctx.Err() == nil {
		failure = e.jobs.work.Recover(ctx, failure)
	}
	keyer := &e.Input.Settings.Keyer
	collision, collided := errors.AsType[*ids.CollisionError](failure)
	switch {
	case collided:
		e.Journal.Log.InfoContext(ctx, "some ids share a hash; starting again with keys of their own")
		keyer.Separate(slices.Sorted(slices.Values(collision.Texts)))
	case errors.Is(failure, checkpoint.ErrStale):
		e.Journal.Passes = nil
		e.Input.readFiles()
	default:
		return failure
	}
	e.stopped = false
	e.scratch.Close()
	e.Journal.forgetAttempt()
	e.Input.Unload()
	e.Input.Without([2][]string{})
	e.Input.stored = nil
	e.Scans.census = nil
	return nil
}

// Close releases the work folder. It removes the work files of a run that has finished.
func (e *Engine) Close(finished bool) {
	ctx := e.Deadline.Run
	progress.Stage(ctx, e.Journal.Log, "", 0)
	if e.jobs.work != nil {
		e.jobs.work.Close(ctx, finished)
	}
	e.scratch.Close()
	e.Store.Close()
	e.Deadline.stop()
	e.stopWatching()
}
