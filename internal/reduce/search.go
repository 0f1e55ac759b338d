package reduce

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Options tunes a search.
type Options struct {
	// OneHop makes a round delete only the vertices that fail at its start, as the papers' rounds do. Otherwise it
	// follows deletions within each partition.
	OneHop bool
	// BalanceRounds limits the rounds of load balancing after a stall.
	BalanceRounds int
	// Floor, unless nil, is the least value of interest. It serves as a first lower bound.
	Floor *big.Rat
	// Exactly is set if the problem is to find the optimum of that objective, which sweeps can do on their own.
	Exactly *question.Objective
	// GroupFile takes the groups that sweeps find.
	GroupFile func() (*group.File, error)
}

// Search is the search for one group. It holds the bounds, and each of its steps returns an Outcome.
type Search struct {
	Bounds

	engine  *engine.Engine
	problem Problem
	options Options
}

// Outcome is how a search has ended. A step after which it goes on returns the zero value.
type Outcome struct {
	// Best is the best group with the bound that has been proved, or nil if none reaches the floor. End sets it.
	Best *group.Group
	// Finished tells that nothing better is left to find.
	Finished bool
	// Kernel is the graph in memory that held every optimum, or nil if there was none.
	Kernel *Kernel
	// Sweeps takes its place if the edges have stayed on disk.
	Sweeps *Sweeps
	// Tied tells that the bounds have met, but that a heavier group may be as good.
	Tied bool
	// Limit is nil unless one was met.
	Limit *schemas.Limit
}

// Ended reports whether the search is over.
func (o Outcome) Ended() bool { return o.Finished || o.Kernel != nil || o.Limit != nil }

// Kernel is a graph in memory that holds every optimum worth at least its threshold.
type Kernel struct {
	Graph     *load.Graph
	Threshold *big.Rat
	// Cuts is nil unless flow peeling has deleted part of the core at that threshold.
	Cuts *engine.Cuts
}

// New starts a search.
func New(e *engine.Engine, problem Problem, options Options) *Search {
	return &Search{Bounds: newBounds(e.Tables, options.Floor), engine: e, problem: problem, options: options}
}

// Threshold returns the least value that is still of interest.
func (s *Search) Threshold() *big.Rat { return s.problem.Threshold(s.Lower()) }

// KeepsOptimum reports whether pruning at a threshold has lost no optimum. Nil stands for any loss.
func (s *Search) KeepsOptimum(threshold *big.Rat) bool {
	return threshold != nil && threshold.Cmp(s.Threshold()) <= 0
}

// Proved reports whether the bounds leave nothing to find.
func (s *Search) Proved() bool {
	switch {
	case s.BelowFloor():
		return true
	case s.upper == nil || s.problem.NeedsSolver():
		return false
	}
	return s.upper.Cmp(s.Threshold()) < 0 || s.Best() != nil && s.upper.Cmp(s.Best().Value) <= 0
}

// Context returns the context for the next pass. The time limit applies only once there is an answer.
func (s *Search) Context() context.Context {
	if s.hasAnswer() && !s.engine.Stopped() {
		return s.engine.Deadline.Search
	}
	return s.engine.Deadline.Run
}

// End completes what the search's steps have returned. An error that only says that a search with an answer was cut
// short becomes its limit.
func (s *Search) End(o Outcome, err error) (Outcome, error) {
	if s.hasAnswer() && s.engine.Deadline.Caused(err) {
		o.Limit = s.engine.Stop()
		err = nil
	}
	o.Finished = o.Finished || s.BelowFloor()
	o.Best = s.Answer()
	return o, err
}

// Consider takes what a table, peeled at the given threshold, shows without being loaded.
func (s *Search) Consider(t *table.Table, threshold *big.Rat) {
	judgement := s.problem.Judge(t)
	s.Offer(judgement.Answer)
	s.RaiseLower(judgement.Lower)
	s.Tighten(threshold, judgement.Upper)
}

// Solve searches a kernel. If its threshold is nil, or turns out to be above the optimum, that only improves the bounds.
func (s *Search) Solve(k Kernel) (Outcome, error) {
	progress.Stage(s.engine.Deadline.Run, s.engine.Journal.Log, "solving", 0)
	final := s.KeepsOptimum(k.Threshold)
	found, err := s.solveInTime(k, final)
	switch {
	case err != nil && final:
		return Outcome{Kernel: &k}, err
	case err != nil:
		return Outcome{}, err
	case !final:
		s.Offer(found.Best)
		if !s.KeepsOptimum(k.Threshold) {
			s.Tighten(k.Threshold, found.Upper)
			return Outcome{}, nil
		}
		if !found.Definitive {
			return s.Solve(k) // the graph has turned out to be all that matters
		}
	}
	if found.Finished && found.WinsTies {
		s.Prefer(found.Best)
	} else {
		s.Offer(found.Best)
	}
	k.Threshold = exact.Min(k.Threshold, s.Lower())
	s.Tighten(k.Threshold, found.Upper)
	o := Outcome{Finished: found.Finished, Kernel: &k}
	if !found.Finished && s.engine.Deadline.Passed() {
		o.Limit = s.engine.Stop()
	}
	return o, nil
}

// HandOff loads survivors that fit, and solves them. The threshold is the one that they were peeled at.
func (s *Search) HandOff(survivors *engine.Survivors, threshold *big.Rat) (Outcome, error) {
	g, err := survivors.Load()
	if err != nil {
		return Outcome{}, err
	}
	return s.Solve(Kernel{Graph: g, Threshold: threshold, Cuts: survivors.Cuts})
}

// SolveSample solves a sample without the given sources and targets.
func (s *Search) SolveSample(sample *engine.Sample, without [2][]string) (Outcome, error) {
	g, rank, err := s.engine.Scans.LoadSample(sample)
	if err != nil {
		return Outcome{}, err
	}
	k := Kernel{Graph: g.Filter(&s.engine.Input.Settings.Keyer, without, false)}
	if rank != nil {
		k.Threshold = s.problem.Covered(rank)
	}
	return s.Solve(k)
}

// Split searches some cases that together cover the problem. They share the best group and the lower bound.
func (s *Search) Split(cases []Problem, search func(i int, part *Search) (Outcome, error)) (Outcome, error) {
	var upper *big.Rat
	all := Outcome{Finished: true}
	for i, problem := range cases {
		part := *s
		part.problem = problem
		o, err := search(i, &part)
		if err != nil {
			return Outcome{}, err
		}
		finished := o.Finished || part.BelowFloor()
		if !finished && s.engine.Deadline.Passed() {
			return Outcome{Limit: s.engine.Stop()}, nil
		}
		upper = exact.Max(upper, part.upper)
		o.Sweeps.Close()
		all = Outcome{Finished: all.Finished && finished, Tied: all.Tied || o.Tied, Limit: engine.JoinLimits(all.Limit, o.Limit)}
	}
	s.Tighten(s.Lower(), upper)
	return all, nil
}
