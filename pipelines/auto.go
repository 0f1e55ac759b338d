// The default algorithm: thresholds from local groups, and flow peeling (table.Flow). No paper has it, and
// docs/algorithms.md explains it.
//
// Invariant: a reduction holds every group that reaches its threshold, since each subset of such a group touches
// edges that pay its prices (question.Objective). The threshold may be a guess, so a search is finished only once its
// lower bound, which is proved, has reached the threshold that it has pruned by.
//
// Cost: two scans of the input, or three if its rows have no order. Then a few rounds, and two passes more if the ids
// keep no neighbours together.

package pipelines

import (
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/solve/local"
)

// auto is what the default algorithm keeps from one group to the next.
type auto struct {
	task
	rest    *reduce.Remainder
	guesser guesser
	// shared is the flow peeling of the remainder's reduction, and loaded tells that it has been handed off.
	shared flowPeel
	loaded bool
}

func newAuto(t task, rest *reduce.Remainder) finder {
	a := &auto{task: t, rest: rest}
	return a.next
}

func (a *auto) next() (reduce.Outcome, error) {
	s := a.newSearch()

	// The input may fit, or what an earlier group was found in may hold this one too.
	if o, err := reduce.SolveInMemory(s.Search, a.rest); o.Ended() || err != nil {
		return s.End(o, err)
	}
	if a.loaded {
		a.discard() // the group falls short of that kernel's threshold
	}

	// Prune at a threshold and solve, until the threshold turns out to be no higher than the optimum. That is so at the
	// latest when it comes from a group of the remainder itself.
	o, err := s.End(a.reduceUntilSafe(s))
	if err != nil || o.Finished {
		return o, err
	}

	// The search has met a limit. Make an answer of the best local group.
	if a.engine.Stopped() && a.rest.Sample == nil {
		if _, err := reduce.SolveSample(s.Search, a.rest, s.localKeys()); err != nil {
			return o, err
		}
	}
	return s.End(o, s.recountLocal())
}

func (a *auto) reduceUntilSafe(s *autoSearch) (reduce.Outcome, error) {
	for {
		if o, err := a.prepare(s); o.Ended() || err != nil {
			return o, err
		}
		o, used, err := a.solveReduction(s)
		if o.Kernel != nil {
			taken := func(g local.Group) bool { return g.Value().Cmp(o.Kernel.Threshold) >= 0 }
			a.shared.groups = slices.DeleteFunc(a.shared.groups, taken)
		}
		switch {
		case o.Ended() || err != nil || s.BelowFloor() || s.KeepsOptimum(used):
			return o, err
		case s.KeepsOptimum(a.rest.Reduction.Threshold):
			a.shared.groups = nil // some were parts of groups that have been removed
		default:
			a.discard()
		}
	}
}

// prepare makes sure of a reduction without the earlier groups, unless a sample ends the search.
func (a *auto) prepare(s *autoSearch) (reduce.Outcome, error) {
	if a.rest.Reduction != nil {
		return reduce.Outcome{}, a.rest.Update(s.Context(), s.problem)
	}
	threshold, o, err := a.guesser.threshold(s, a.rest)
	if o.Ended() || err != nil {
		return o, err
	}
	err = a.rest.Reduce(s.Context(), s.problem, threshold)
	a.shared = flowPeel{Reduction: a.rest.Reduction}
	return reduce.Outcome{}, err
}

func (a *auto) discard() {
	a.rest.Reduction.Close()
	a.rest.Reduction = nil
	a.rest.Kernel = nil
	a.loaded = false
}

// solveReduction peels the reduction for all groups to come. If that doesn't fit, it peels a copy for as many of them
// as do. It also returns the threshold that it has pruned by in the end.
func (a *auto) solveReduction(s *autoSearch) (o reduce.Outcome, used *big.Rat, err error) {
	wish := s.wish(a.rest.Wanted)
	// Once some groups are gone, a round for all the others pays only if they might then fit.
	farTooLarge := a.shared.Edges() > 2*a.engine.Budget.MaxEdges
	nextBatchIsKnown := len(a.shared.groups) > 1 && !wish.Single()
	if !farTooLarge || !nextBatchIsKnown {
		if err := a.shared.peel(s, wish); err != nil || s.BelowFloor() {
			return o, a.shared.Threshold, err
		}
	}
	if a.shared.Fits() {
		kernel, err := a.rest.Load()
		if err != nil {
			return o, nil, err
		}
		a.loaded = true
		o, err = s.Solve(kernel)
		return o, kernel.Threshold, err
	}
	batch := a.shared
	batch.Reduction = &reduce.Reduction{Survivors: a.shared.Branch(), Threshold: a.shared.Threshold}
	defer batch.Close()
	o, err = solveBatch(s, &batch, wish)
	return o, batch.Threshold, err
}

// solveBatch takes a copy of a reduction that doesn't fit, and may raise its threshold.
func solveBatch(s *autoSearch, batch *flowPeel, wish local.Wish) (o reduce.Outcome, err error) {
	if !wish.Single() {
		if err := batch.peelForFewer(s, wish.Groups); err != nil || s.BelowFloor() {
			return o, err
		}
	}
	if batch.Fits() {
		return s.HandOff(batch.Survivors, batch.Threshold)
	}
	if !s.KeepsOptimum(batch.Threshold) {
		if err := s.recountLocal(); err != nil || !s.KeepsOptimum(batch.Threshold) {
			return o, err
		}
	}
	problem, isDirected := s.problem.(*directedProblem)
	if !isDirected {
		return s.Finish(batch.Survivors)
	}
	if err := offerStar(s.Search, problem, batch.Survivors); err != nil {
		return o, err
	}
	return byRatios(s.task, s.Search, problem, batch.Survivors)
}

func (a *auto) newSearch() *autoSearch {
	s := &autoSearch{task: a.task, problem: newUndirected(a.task, goldberg), records: a.output != nil && a.rest.IsWhole()}
	if o := a.objective; o.Sided {
		s.problem = &directedProblem{Objective: o, Ratios: o.AllRatios(), solve: bestScore(o, a.engine.Budget)}
		s.records = false
	}
	s.Search = reduce.New(a.engine, s.problem, a.options)
	return s
}
