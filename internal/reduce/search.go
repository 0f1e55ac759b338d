package reduce

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// Options tunes a search.
type Options struct {
	// OneHop makes a round delete only the vertices that fail at its start, as the papers' rounds do. Otherwise it
	// follows deletions within each partition.
	OneHop bool
	// BalanceRounds limits the rounds of load balancing after a stall.
	BalanceRounds int
	// Approximate tells that the solver promises no optimum. A warm start could then change its answer.
	Approximate bool
	// Certify tells that the answer will need a certificate.
	Certify bool
	// Floor, unless nil, is the least value of interest. It serves as a first lower bound.
	Floor *big.Rat
}

// Search is the search for one group: the best one so far, and the bounds on the optimum.
type Search struct {
	engine  *engine.Engine
	problem Problem
	options Options
	// incumbent is shared by the cases of a search.
	incumbent *incumbent
	// upper is at least the optimum that this search is responsible for, unless the lower bound is. Nil if unknown.
	upper *big.Rat
	// done tells that nothing better is left to find.
	done bool
	// solved is the graph in memory that held every optimum, or nil.
	solved *Kernel
	// late is such a graph whose solver the time limit couldn't wait for, or nil.
	late *Kernel
}

// incumbent is the best that a search has found.
type incumbent struct {
	best *group.Group
	// lower is the floor or the value of some real subgraph, though not always of one that could be reported.
	lower *big.Rat
	// local is the best local group, or nil. It takes a scan to make an answer of it.
	local *local.Group
}

// Kernel is a graph in memory that holds every optimum worth at least its threshold.
type Kernel struct {
	Graph     *load.Graph
	Threshold *big.Rat
	// Cuts is nil unless flow peeling has deleted part of the core at that threshold.
	Cuts *engine.Cuts
}

// New starts a search.
func New(e *engine.Engine, problem Problem, options Options) *Search {
	lower := exact.Max(exact.Int(0), options.Floor)
	return &Search{engine: e, problem: problem, options: options, incumbent: &incumbent{lower: lower}}
}

// Best returns the best group so far, or nil.
func (s *Search) Best() *group.Group { return s.incumbent.best }

// Lower returns the lower bound.
func (s *Search) Lower() *big.Rat { return s.incumbent.lower }

// Threshold returns the least value that is still of interest.
func (s *Search) Threshold() *big.Rat { return s.problem.Threshold(s.Lower()) }

// Done reports whether the search has run to its end.
func (s *Search) Done() bool { return s.done }

// Solved returns the graph in which the solver had its final word, or nil if there was none.
func (s *Search) Solved() *Kernel { return s.solved }

// hasAnswer reports whether the search could end now, with a group and a bound.
func (s *Search) hasAnswer() bool {
	hasGroup := s.Best() != nil || s.incumbent.local != nil
	return hasGroup && s.upper != nil
}

// Context returns the context for the next pass. The time limit applies only once there is an answer.
func (s *Search) Context() context.Context {
	if s.hasAnswer() && !s.engine.Journal.Stopped() {
		return s.engine.Deadline.Search
	}
	return s.engine.Deadline.Run
}

// End takes the error with which the search's steps ended. If that only says that a search with an answer was cut
// short, End records the limit and returns nil.
func (s *Search) End(err error) error {
	if s.hasAnswer() && s.engine.Deadline.Caused(err) {
		s.engine.RecordStop()
		return nil
	}
	return err
}

// Offer keeps a group if it is the best so far.
func (s *Search) Offer(g *group.Group) {
	if g != nil && g.Beats(s.Best()) {
		s.keep(g)
	}
}

// Prefer keeps a group unless the best so far is worth more.
func (s *Search) Prefer(g *group.Group) {
	if g == nil {
		return
	}
	if s.Best() == nil || g.Value.Cmp(s.Best().Value) >= 0 {
		s.keep(g)
	}
}

func (s *Search) keep(g *group.Group) {
	if g.Table != nil {
		s.engine.Tables.Hold(g.Table)
	}
	if old := s.Best(); old != nil && old.Table != nil {
		s.engine.Tables.Release(old.Table)
	}
	s.incumbent.best = g
	s.raiseLower(g.Value)
}

func (s *Search) raiseLower(value *big.Rat) { s.incumbent.lower = exact.Max(s.Lower(), value) }

// Tighten records that every optimum worth at least the threshold is worth at most upper. If either is nil, that
// says nothing.
func (s *Search) Tighten(threshold, upper *big.Rat) {
	if threshold == nil || upper == nil {
		return
	}
	s.upper = exact.Min(s.upper, exact.Max(threshold, upper))
	if floor := s.options.Floor; floor != nil && threshold.Cmp(floor) <= 0 && upper.Cmp(floor) < 0 {
		s.done = true // nothing reaches the floor
	}
}

// Consider takes what a table, peeled at the given threshold, shows without being loaded.
func (s *Search) Consider(t *table.Table, threshold *big.Rat) {
	judgement := s.problem.Judge(t)
	s.Offer(judgement.Answer)
	s.raiseLower(judgement.Lower)
	s.Tighten(threshold, judgement.Upper)
}

// keepsOptimum reports whether pruning at a threshold has lost no optimum. Nil stands for any loss.
func (s *Search) keepsOptimum(threshold *big.Rat) bool {
	return threshold != nil && threshold.Cmp(s.Threshold()) <= 0
}

// Solve searches a graph that holds every optimum worth at least the threshold. If that is nil, or turns out to be
// above the optimum, the graph only improves the bounds.
func (s *Search) Solve(g *load.Graph, threshold *big.Rat) error {
	return s.solve(Kernel{Graph: g, Threshold: threshold})
}

func (s *Search) solve(k Kernel) error {
	progress.Stage(s.engine.Deadline.Run, s.engine.Journal.Log, "solving", 0)
	found, err := s.solveInTime(k)
	if err != nil {
		return err
	}
	if !s.keepsOptimum(k.Threshold) {
		s.Offer(found.Best)
		if !s.keepsOptimum(k.Threshold) {
			s.Tighten(k.Threshold, found.Upper)
			return nil
		}
		if !found.Definitive {
			return s.solve(k) // the graph has turned out to be all that matters
		}
	}
	if found.Finished && found.WinsTies {
		s.Prefer(found.Best)
	} else {
		s.Offer(found.Best)
	}
	s.done = found.Finished
	k.Threshold = exact.Min(k.Threshold, s.Lower())
	s.solved = &k
	s.Tighten(k.Threshold, found.Upper)
	if !found.Finished && s.engine.Deadline.Passed() {
		s.engine.RecordStop()
	}
	return nil
}

// HandOff loads survivors that fit, and solves them. The threshold is the one that they were peeled at.
func (s *Search) HandOff(survivors *engine.Survivors, threshold *big.Rat) error {
	g, err := survivors.Load()
	if err != nil {
		return err
	}
	return s.solve(Kernel{Graph: g, Threshold: threshold, Cuts: survivors.Cuts})
}

// SolveSample solves a sample without the given sources and targets.
func (s *Search) SolveSample(sample *engine.Sample, without [2][]string) error {
	g, rank, err := s.engine.Scans.LoadSample(sample)
	if err != nil {
		return err
	}
	var threshold *big.Rat
	if rank != nil {
		threshold = s.problem.Covered(rank)
	}
	return s.Solve(g.Filter(&s.engine.Input.Settings.Keyer, without, false), threshold)
}

// boundsMeet reports whether the upper bound leaves nothing to find.
func (s *Search) boundsMeet() bool {
	if s.upper == nil || s.problem.NeedsSolver() {
		return false
	}
	if s.upper.Cmp(s.Threshold()) < 0 {
		return true
	}
	return s.Best() != nil && s.upper.Cmp(s.Best().Value) <= 0
}

// Conclude ends the search if its bounds have met, and returns Done.
func (s *Search) Conclude() bool {
	if s.boundsMeet() {
		s.done = true
	}
	return s.done
}

// Split searches some cases that together cover the problem. They share the best group and the lower bound.
func (s *Search) Split(cases []Problem, search func(i int, part *Search) error) error {
	var upper *big.Rat
	done := true
	for i, problem := range cases {
		part := *s
		part.problem = problem
		if err := search(i, &part); err != nil {
			return err
		}
		if !part.done && s.engine.Deadline.Passed() {
			s.engine.RecordStop()
			return nil
		}
		upper = exact.Max(upper, part.upper)
		done = done && part.done
	}
	s.done = done
	s.Tighten(s.Lower(), upper)
	return nil
}

// Answer returns a copy of the best group with the bound that has been proved, or nil if none reaches the floor.
func (s *Search) Answer() *group.Group {
	if s.Best() == nil {
		return nil
	}
	if floor := s.options.Floor; floor != nil && s.Best().Value.Cmp(floor) < 0 {
		return nil
	}
	answer := *s.Best()
	answer.Bound = exact.Max(s.Lower(), s.upper)
	return &answer
}
