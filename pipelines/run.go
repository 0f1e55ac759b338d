package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/big"
	"slices"
	"time"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/schemas"
)

var errTimeLimit = errors.New("the time limit was reached")

// run is one call of an entry point.
type run struct {
	Params
	result *schemas.Result
	// ctx ends the run with an error. Soft also ends at the time limit, and applies once there is an answer.
	ctx, soft context.Context
	answered  bool

	directed bool
	budget   budget
	store    *storage.Store
	runner   *runners.Runner
	work     *checkpoint.Folder
	output   *storage.Folder
	// identity holds the problem's own parameters, as far as they shape the passes.
	identity any
	// previous is the warm start.
	previous *schemas.Result

	source   *input.Source
	settings input.Settings
	excluded []string
	// said counts the source's notes and warnings that have been logged.
	said    [2]int
	tallied bool

	// The input in memory, or its sketch. Both are made when first needed.
	loaded    *load.Graph
	tooLarge  bool
	sketch    *passes.Sketch
	tally     input.Tally
	nameBytes int64 // of an average id
	slots     int64
}

// execute sets a run up, calls solve until it ends without having to start over, and publishes its groups.
func execute(ctx context.Context, p Params, result *schemas.Result, identity any, solve func(*run) ([]*group, error)) (_ *schemas.Result, err error) {
	started := time.Now()
	r := &run{Params: p, result: result, ctx: ctx, soft: ctx, directed: result.Directed, identity: identity, store: new(storage.Store)}
	defer func() {
		r.close(err == nil)
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		}
	}()
	if p.TimeLimit > 0 {
		var stop context.CancelFunc
		r.soft, stop = context.WithTimeoutCause(ctx, p.TimeLimit, errTimeLimit)
		defer stop()
	}
	if err := r.open(); err != nil {
		return nil, err
	}
	for {
		groups, err := solve(r)
		if err == nil {
			err = r.publish(groups, started)
		}
		if err == nil {
			return result, nil
		}
		if err = r.startOver(err); err != nil {
			return nil, err
		}
	}
}

// startOver returns nil if the failure is one that another attempt will get past.
func (r *run) startOver(err error) error {
	if r.work != nil && r.ctx.Err() == nil {
		err = r.work.Recover(r.ctx, err)
	}
	if collision, ok := errors.AsType[*ids.CollisionError](err); ok {
		r.Log.InfoContext(r.ctx, "some ids share a hash; starting again with keys of their own")
		r.settings.Keyer.Separate(slices.Sorted(slices.Values(collision.Texts)))
	} else if errors.Is(err, checkpoint.ErrStale) {
		r.result.Passes, r.settings.Keyer.Exceptions = r.result.Passes[:0], nil
	} else {
		return err
	}
	r.loaded, r.sketch, r.answered, r.result.Limit, r.result.Subgraphs = nil, nil, false, nil, r.result.Subgraphs[:0]
	r.settings.Without = [2][]string{r.excluded, r.excluded}
	return nil
}

func (r *run) open() (err error) {
	if r.Log == nil {
		r.Log = slog.New(slog.DiscardHandler)
	}
	r.result.FormatVersion, r.result.Passes, r.result.Subgraphs = schemas.FormatVersion, []schemas.Pass{}, []schemas.Subgraph{}
	r.result.Input.Paths, r.result.Input.Reading = r.Inputs, r.Reading
	if err := r.check(); err != nil {
		return err
	}
	options, err := readOptions(r.Reading, r.directed)
	if err != nil {
		return err
	}
	if err := r.openRunner(); err != nil {
		return err
	}
	if r.budget = newBudget(&r.Params, r.directed, r.weighted()); r.Memory > 0 && r.Memory < leastMemory {
		r.warn(fmt.Sprintf("pith itself takes about %d MiB, so a budget below %d MiB can't be kept", baseline>>20, leastMemory>>20))
	}
	if r.source, err = input.Open(r.ctx, r.store, r.Inputs, options, r.spool); err != nil {
		return err
	}
	r.sayNotes()
	if r.Exclude != "" {
		if r.excluded, err = input.ReadIDs(r.ctx, r.store, r.Exclude, options.Fold); err != nil {
			return err
		}
	}
	if r.Names != "" {
		if err := input.Check(r.ctx, r.store, r.Names); err != nil {
			return err
		}
	}
	r.result.Input.ExcludedIDs = len(r.excluded)
	r.settings = input.Settings{Options: options, Keyer: ids.Keyer{Bits: r.hashBits}, Without: [2][]string{r.excluded, r.excluded}}
	if r.Output != "" {
		for _, name := range resultFiles() {
			if path := storage.Join(r.Output, name); r.source.Reads(path) {
				return usagef("%s is an input, and --output would replace it", path)
			}
		}
		if r.output, err = r.store.OpenFolder(r.ctx, r.Output, resultFiles()); err != nil {
			return err
		}
	}
	if r.WorkDir == "" && r.work == nil {
		return nil
	}
	if err := r.openWork(); err != nil {
		return err
	}
	return r.work.Begin(r.ctx, r.source.Version(), checkpoint.Digest(r.work.Dir, r.identity, r.Reading, r.excluded, r.budget.maxEdges, r.Memory, r.Partitions, r.RoundsPerJob))
}

func (r *run) openRunner() (err error) {
	r.runner, err = runners.New(runners.Params{Name: r.Runner, SharedFilesystem: r.SharedFilesystem, Log: r.Log})
	if err == nil {
		err = r.runner.CheckPath("--work-dir", r.WorkDir)
	}
	for _, path := range r.Inputs {
		if err == nil && path != "-" {
			err = r.runner.CheckPath("input such as "+path, path)
		}
	}
	if err != nil {
		return &UsageError{err.Error()}
	}
	return r.runner.Ping(r.ctx)
}

func (r *run) openWork() (err error) {
	if r.work == nil {
		r.work, err = checkpoint.Open(r.ctx, r.store, r.Log, r.WorkDir)
	}
	return err
}

func (r *run) spool(stream io.Reader) (storage.Entry, error) {
	if err := r.openWork(); err != nil {
		return storage.Entry{}, err
	}
	return r.work.Spool(r.ctx, stream)
}

func (r *run) close(finished bool) {
	if r.Log != nil {
		progress.Stage(r.ctx, r.Log, "", 0)
	}
	if r.output != nil {
		r.output.Close(r.ctx)
	}
	if r.work != nil {
		r.work.Close(r.ctx, finished)
	}
	r.store.Close()
}

func (r *run) weighted() bool { return r.Reading.Weight != "" || r.sums() }
func (r *run) sums() bool     { return r.Reading.Duplicates == "sum" }

// scale returns the number of units in a weight of 1.
func (r *run) scale() int64 { return r.settings.Options.Scale() }

func (r *run) warn(message string) {
	if !slices.Contains(r.result.Warnings, message) {
		r.result.Warnings = append(r.result.Warnings, message)
		r.Log.WarnContext(r.ctx, message)
	}
}

func (r *run) sayNotes() {
	for _, note := range r.source.Notes[r.said[0]:] {
		r.Log.InfoContext(r.ctx, note)
	}
	for _, warning := range r.source.Warnings[r.said[1]:] {
		r.warn(warning)
	}
	r.said = [2]int{len(r.source.Notes), len(r.source.Warnings)}
}

// account records what the first whole scan met.
func (r *run) account(t input.Tally) {
	if r.tally = t; r.tallied {
		return
	}
	r.tallied = true
	r.sayNotes()
	in := &r.result.Input
	in.Rows, in.SelfLoops, in.SkippedRows, in.ExcludedRows, in.ZeroWeightRows = t.Rows, t.SelfLoops, t.Skipped, t.Excluded, t.ZeroWeights
	if t.Skipped > 0 {
		r.warn(fmt.Sprintf("skipped %d bad rows", t.Skipped))
	}
	for _, row := range t.SkippedRows {
		r.warn("skipped " + row.Message)
	}
	if t.Stray > 0 {
		r.warn(fmt.Sprintf("%d rows have a text id in a file of integers, such as %s; they count as edges", t.Stray, t.StrayRows[0].Message))
	}
	if t.Rounded > 0 {
		r.warn(fmt.Sprintf("weights were rounded to %d decimal places (see --weight-precision)", r.settings.Options.Precision))
	}
	if r.Exclude != "" && len(r.excluded) > 0 && t.Excluded == 0 {
		r.warn(fmt.Sprintf("none of the %d ids in %s is in the input", len(r.excluded), r.Exclude))
	}
}

// context returns the context for work that a time limit may cut short.
func (r *run) context() context.Context {
	if r.answered {
		return r.soft
	}
	return r.ctx
}

// stopped reports whether the search has to end early with what it has, and records why.
func (r *run) stopped() bool {
	if r.soft.Err() == nil {
		return false
	}
	if r.result.Limit = (&schemas.Limit{Kind: "time"}); r.ctx.Err() != nil {
		r.result.Limit.Kind = "interrupt"
	}
	if r.answered = false; r.work != nil {
		r.work.Freeze()
	}
	return true
}

// unlessStopped drops an error that only says that the search was cut short.
func (r *run) unlessStopped(err error) error {
	if r.answered && (errors.Is(err, context.Cause(r.soft)) || errors.Is(err, r.soft.Err())) && err != nil && r.stopped() {
		return nil
	}
	return err
}

// unscaled returns a density in the user's units.
func (r *run) unscaled(density *big.Rat) *big.Rat { return exact.Quo(density, exact.Int(r.scale())) }
