package reduce

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Sweeps is a table whose vertices fit in memory, and the search for its groups by package sweep.
type Sweeps struct {
	// Whole is the table, packed. It holds every optimum worth at least Threshold.
	Whole     *sweep.Graph
	Threshold *big.Rat
	// Cuts is nil unless flow peeling has deleted part of the core at that threshold.
	Cuts *engine.Cuts

	engine    *engine.Engine
	objective question.Objective
	table     *table.Table
	search    *sweep.Search
	file      *group.File
	rounds    int
	// latest is the latest round, whose groups have yet to leave the graph, and later those that Later has yet to return.
	latest round
	later  []*group.Group
}

// round is what a round of sweeps has found, as a checkpoint stores it.
type round struct {
	Groups []sweep.Found `json:"Groups"`
	// Last tells that no other group reaches the threshold.
	Last bool `json:"Last"`
	// Best is the best subgraph of a round without a group, if it has seen one.
	Best sweep.Found `json:"Best"`
}

// NodesFit reports whether the driver can hold arrays for so many vertices, or sources and targets.
func NodesFit(e *engine.Engine, nodes int64) bool { return e.Budget.HoldsNodes(nodes, sweep.NodeBytes) }

// CanSweep reports whether a table's vertices fit.
func CanSweep(e *engine.Engine, t *table.Table) bool { return NodesFit(e, t.Nodes()) }

// ForSweeps hands such a table over to the driver. It returns the context in which sweeps show their progress.
func ForSweeps(ctx context.Context, e *engine.Engine, t *table.Table) (context.Context, sweep.Source, error) {
	folder, err := e.Scratch()
	if err != nil {
		return nil, sweep.Source{}, err
	}
	// A checkpoint that went on with other passes may have removed the table, and must learn that before it is read.
	if _, _, err := engine.Remember(e, []any{"take over", t.Parts}, func() (bool, error) { return true, nil }); err != nil {
		return nil, sweep.Source{}, err
	}
	e.Tables.TakeOver(t)
	bytes := sweep.ScratchBytes(t)
	message := fmt.Sprintf("sweeping %s, with about %s of scratch files in %s", plural.Count(t.Edges(), "edge"), humanize.IBytes(uint64(bytes)), folder.Dir)
	e.Journal.Log.InfoContext(ctx, message, "edges", t.Edges(), "scratch_bytes", bytes)
	source := sweep.Source{Table: t, Store: e.Store, Folder: folder, Room: sweep.Room{MaxEdges: e.Budget.MaxEdges, Holds: e.Budget.Holds}}
	return progress.Stage(ctx, e.Journal.Log, "sweeping", 0), source, nil
}

// GroupFile returns a function that gives one file for the groups that are not to stay in memory.
func GroupFile(e *engine.Engine, withEdges bool) func() (*group.File, error) {
	return sync.OnceValues(func() (*group.File, error) {
		folder, err := e.Scratch()
		if err != nil {
			return nil, err
		}
		file, err := folder.Create()
		return group.NewFile(file, withEdges), err
	})
}

// Pack is ForSweeps, and packs the table. The caller must close the graph.
func Pack(ctx context.Context, e *engine.Engine, t *table.Table) (context.Context, *sweep.Graph, error) {
	ctx, source, err := ForSweeps(ctx, e, t)
	if err != nil {
		return nil, nil, err
	}
	packed, err := sweep.Pack(ctx, source)
	return ctx, packed, err
}

// Sweep is HandOff for survivors of which only the vertices fit. It needs Options.Exactly. So many groups are wanted in
// all, and the outcome's Sweeps goes on to the others.
func (s *Search) Sweep(survivors *engine.Survivors, threshold *big.Rat, wanted int) (Outcome, error) {
	w := &Sweeps{Threshold: threshold, Cuts: survivors.Cuts, engine: s.engine, objective: *s.options.Exactly, table: survivors.Table}
	ctx, packed, err := Pack(s.Context(), s.engine, w.table)
	if err == nil {
		w.file, err = s.options.GroupFile()
	}
	if err != nil {
		return Outcome{}, err
	}
	w.Whole = packed
	w.search = sweep.NewSearch(packed, w.objective, threshold)
	groups, err := w.next(ctx, wanted)
	if len(groups) > 0 {
		s.Tighten(threshold, groups[0].Value)
		s.Offer(groups[0])
		if !w.objective.Sided {
			s.Prefer(groups[0]) // the sweeps choose among equals
		}
		w.later = groups[1:]
		return Outcome{Finished: true, Sweeps: w}, nil
	}
	defer w.Close()
	if err == nil {
		s.tightenBelow(threshold)
	}
	_, upper := w.search.Bounds()
	s.Tighten(threshold, upper)
	if best := w.latest.Best; best != nil && s.engine.Deadline.Run.Err() == nil {
		written, failure := packed.Write(s.engine.Deadline.Run, w.file, w.objective, []sweep.Found{best})
		if failure == nil {
			s.Offer(written[0])
		}
		err = cmp.Or(err, failure)
	}
	if errors.Is(err, sweep.ErrNoRoom) {
		return Outcome{Limit: s.engine.Budget.Stall(w.table)}, nil
	}
	return Outcome{Finished: err == nil && s.KeepsOptimum(threshold)}, err
}

// next runs a round, or takes it from the checkpoint. With an error, it returns the groups that are certain.
func (w *Sweeps) next(ctx context.Context, wanted int) ([]*group.Group, error) {
	if len(w.latest.Groups) > 0 {
		if err := w.search.Remove(ctx, w.latest.Groups); err != nil {
			return nil, err
		}
	}
	started := time.Now()
	w.rounds++
	plan := []any{"sweeps", w.table.Parts, w.Threshold, w.rounds, wanted}
	found, resumed, failure := engine.Remember(w.engine, plan, func() (r round, err error) {
		r.Groups, r.Last, err = w.search.Next(ctx, wanted)
		if len(r.Groups) == 0 {
			r.Best, _ = w.search.Bounds()
		}
		return r, err
	})
	w.latest = found
	run := w.engine.Deadline.Run
	if len(found.Groups) == 0 || run.Err() != nil {
		return nil, cmp.Or(failure, context.Cause(run))
	}
	groups, err := w.search.Rest().WriteOptima(run, w.file, w.objective, found.Groups)
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		g.Bound, g.Exact = g.Value, true
	}
	edges, seconds := w.search.Rest().Edges, time.Since(started).Seconds()
	message := fmt.Sprintf("sweeps, round %d: %s in %s, %.2f s", w.rounds, plural.Count(len(groups), "group"), plural.Count(edges, "edge"), seconds)
	w.engine.Journal.Log.InfoContext(run, message, "round", w.rounds, "groups", len(groups), "edges", edges, "seconds", seconds, "resumed", resumed)
	return groups, failure
}

// Later returns the groups after the first that reach the threshold, up to the wanted number. With an error, it
// returns those so far.
func (w *Sweeps) Later(wanted int) (groups []*group.Group, err error) {
	ctx := progress.Stage(w.engine.Deadline.Search, w.engine.Journal.Log, "sweeping", 0)
	for groups = w.later; len(groups) < wanted && !w.latest.Last && err == nil; {
		var more []*group.Group
		more, err = w.next(ctx, wanted-len(groups))
		groups = append(groups, more...)
	}
	return groups, err
}

// Stall returns the limit of sweeps that have met sweep.ErrNoRoom.
func (w *Sweeps) Stall() *schemas.Limit { return w.engine.Budget.Stall(w.table) }

// Close frees the scratch files, apart from that of the groups. It takes nil too.
func (w *Sweeps) Close() {
	if w != nil {
		w.search.Rest().Close()
		w.Whole.Close()
	}
}

// top returns the kernel of a packed graph at the lowest threshold, from a given one, at which a problem's filter leaves
// so little that it fits.
func top(ctx context.Context, g *sweep.Graph, problem Problem, from *big.Rat) (Kernel, error) {
	rule := func(threshold *big.Rat) sweep.Rule {
		filter := problem.Filter(threshold)
		return sweep.Rule{Min: filter.Min, Product: filter.Product}
	}
	kernel, threshold, err := g.Top(ctx, from, sweep.Thresholds{Rule: rule, Raise: problem.Raise})
	if err != nil {
		return Kernel{}, err
	}
	defer kernel.Close()
	loaded, err := kernel.Load(ctx)
	if err != nil {
		return Kernel{}, err
	}
	return Kernel{Graph: loaded.Graph, Threshold: threshold}, nil
}

// solveTop solves such a kernel of some survivors. That may raise the lower bound, and it gives an upper one, because an
// optimum above the kernel's threshold would be in it.
func (s *Search) solveTop(survivors *engine.Survivors) (Outcome, error) {
	ctx, packed, err := Pack(s.Context(), s.engine, survivors.Table)
	if err != nil {
		return Outcome{}, err
	}
	defer packed.Close()
	k, err := top(ctx, packed, s.problem, s.Threshold())
	if err != nil {
		return Outcome{}, err
	}
	return s.Solve(k)
}
