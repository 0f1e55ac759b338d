package pipelines

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/schemas"
)

// request is what an entry point asks for.
type request struct {
	question.Question
	run algorithm
	// identity is the request as a checkpoint stores it. A change to its JSON strands users' work folders.
	identity any
	// interruptible tells that a cancelled run still returns the best answer so far.
	interruptible bool
	warmStart     string
	// reviewed names a file of group ids.
	reviewed string
	// balanceRounds is nil for the default.
	balanceRounds *int
}

// task is the arguments of an algorithm.
type task struct {
	question.Question
	objective question.Objective
	engine    *engine.Engine
	// output takes the files that an algorithm adds to the result. It is nil if none are wanted.
	output  *storage.Folder
	options reduce.Options
	// previous is the warm start, or nil.
	previous *schemas.Result
}

// execute sets a run up, runs its algorithm, and publishes what that finds.
func execute(ctx context.Context, p Params, r request) (*schemas.Result, error) {
	const defaultBalanceRounds = 64
	if err := checkPaths(r.warmStart, r.reviewed); err != nil {
		return nil, err
	}
	started := time.Now()
	var result *schemas.Result
	q := r.Question
	err := withEngine(ctx, p, graphKind{question: &q, detects: true}, nil, func(e *engine.Engine) error {
		output, err := openOutput(e, p)
		if err != nil {
			return err
		}
		if output != nil {
			defer output.Close(ctx)
		}
		if err := e.Resume(r.identity, p.Reading); err != nil {
			return err
		}
		previous, err := readWarmStart(e, r.warmStart, p.Output, q)
		if err != nil {
			return err
		}
		reviewed, err := readReviewed(e, r.reviewed)
		if err != nil {
			return err
		}
		t := task{Question: q, objective: q.Objective(e.Input.Scale()), engine: e, output: output}
		if previous != nil {
			t.previous = previous.Result
		}
		if len(reviewed) > 0 && q.Groups() < question.AllGroups {
			t.Top = q.Groups() + len(reviewed)
		}
		t.options = reduce.Options{BalanceRounds: *cmp.Or(r.balanceRounds, new(defaultBalanceRounds)), Floor: t.objective.Floor}
		if q.Problem.Measure == question.ByDensity && !q.Algorithm.Approximate {
			t.options.Exactly = &t.objective
		}
		publication := results.Publication{
			Question: q, Reading: p.Reading, Started: started, Output: output, Names: p.Names, Members: p.Members, Previous: previous, Reviewed: reviewed,
		}
		return e.Attempt(func() error {
			t.options.GroupFile = reduce.GroupFile(e, output != nil)
			found, err := r.run(t)
			if err != nil {
				return err
			}
			publishing := e.Deadline.Run
			if r.interruptible && len(found.Groups) > 0 {
				publishing = context.WithoutCancel(ctx)
			}
			result, err = results.Publish(publishing, e, publication, found)
			return err
		})
	})
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return result, err
}

// withEngine checks the parameters, and calls use with an open engine. The ids are left out unless p names others.
func withEngine(ctx context.Context, p Params, kind graphKind, excluded []string, use func(*engine.Engine) error) (err error) {
	if p.Log == nil {
		p.Log = slog.New(slog.DiscardHandler)
	}
	if err := p.check(); err != nil {
		return err
	}
	if p.Reading.Discount && kind.isTable {
		return usagef("--discount applies only to densest, layers and cores")
	}
	options, err := readOptions(p.Reading, p.Where)
	if err != nil {
		return err
	}
	runner, err := openRunner(ctx, p)
	if err != nil {
		return err
	}
	e, err := engine.Open(ctx, engine.Config{
		Inputs: p.Inputs, Options: kind.apply(options), Settle: kind.settler(ctx, options, p.Reading),
		Sum: p.Reading.Duplicates == "sum", Discount: p.Reading.Discount, Exclude: p.Exclude, Excluded: excluded, MinRows: p.MinRows,
		Memory: p.Memory, MaxEdges: p.MaxEdges, TimeLimit: p.TimeLimit, Writes: p.Output != "",
		Runner: runner, WorkDir: p.WorkDir, Tasks: p.Tasks, Partitions: p.Partitions, RoundsPerJob: p.RoundsPerJob, Log: p.Log,
		MostNodes: p.mostNodes, HashBits: p.hashBits, PartitionArcs: p.partitionArcs,
	})
	if err != nil {
		return err
	}
	finished := false
	defer func() { e.Close(finished) }()
	err = use(e)
	err = cmp.Or(e.Store.Lost(), err) // whatever the work has made of being cancelled
	finished = err == nil
	return err
}

func openRunner(ctx context.Context, p Params) (*runners.Runner, error) {
	runner, err := runners.New(p.runnerParams())
	if err == nil {
		err = runner.CheckPath("--work-dir", p.WorkDir)
	}
	for _, path := range p.Inputs {
		if err == nil && path != "-" {
			err = runner.CheckPath("input such as "+path, path)
		}
	}
	if err != nil {
		return nil, usage(err)
	}
	return runner, runner.Ping(ctx)
}

// openOutput checks what publishing will need, and locks the output folder. It returns nil if there is none.
func openOutput(e *engine.Engine, p Params) (*storage.Folder, error) {
	ctx := e.Deadline.Run
	if p.Names != "" {
		if err := input.CheckNames(ctx, e.Store, p.Names); err != nil {
			return nil, err
		}
	}
	if p.Output == "" {
		return nil, nil
	}
	for _, name := range results.Files() {
		if path := storage.Join(p.Output, name); e.Input.Source.Reads(path) {
			return nil, usagef("%s is an input, and --output would replace it", path)
		}
	}
	names, err := fileNames(e, p.Output)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(names, input.IsPartName) {
		return nil, usagef("%s holds an edge table, and the result's files would be read as part of it (choose another --output)", p.Output)
	}
	return e.Store.OpenFolder(ctx, p.Output, results.Files())
}
