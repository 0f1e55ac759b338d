// The default algorithm: thresholds from local groups, flow peeling (table.Flow), and sweeps. No paper has it, and
// docs/algorithms.md explains it.
//
// Invariant: a reduction holds every group that reaches its threshold, since each subset of such a group touches
// edges that pay its prices (question.Objective). The threshold may be a guess, so a search is finished only once its
// lower bound, which is proved, has reached the threshold that it has pruned by.
//
// Cost: two scans of the input, or three if its rows have no order. Then a few rounds, if the ids keep neighbours
// together or the vertices don't fit.

package pipelines

import "github.com/pithgraph/pith/internal/reduce"

// auto is what the default algorithm keeps from one group to the next.
type auto struct {
	task
	rest    *reduce.Remainder
	guesser guesser
}

func newAuto(t task, rest *reduce.Remainder) finder {
	a := &auto{task: t, rest: rest}
	return a.next
}

func (a *auto) next() (reduce.Outcome, error) {
	s := a.newSearch()

	// The input may fit. Otherwise an earlier group's kernel may give a lower bound.
	o, err := reduce.SolveInMemory(s.Search, a.rest)

	// Prune at a threshold and solve, until the threshold turns out to be no higher than the optimum. That is so at the
	// latest when it comes from a group of the remainder itself.
	for !o.Ended() && err == nil && !s.BelowFloor() {
		o, err = a.pruneAndSolve(s)
	}
	o, err = s.End(o, err)
	if err != nil || o.Finished || o.Kernel != nil {
		return o, err
	}

	// The search has met a limit. Make an answer of the best local group.
	if a.engine.Stopped() && a.rest.Sample == nil && (s.Best() == nil || s.local != nil) {
		if _, err := reduce.SolveSample(s.Search, a.rest, s.localKeys()); err != nil {
			return o, err
		}
	}
	return s.End(o, s.recountLocal())
}

func (a *auto) pruneAndSolve(s *autoSearch) (reduce.Outcome, error) {
	// Count the degrees, and choose a threshold for all the wanted groups.
	threshold, o, err := a.guesser.threshold(s, a.rest)
	if o.Ended() || err != nil {
		return o, err
	}

	// Store the edges that may matter, and peel them on Beam for as long as that pays.
	a.rest.Kernel = nil
	if err := a.rest.Reduce(s.Context(), s.problem, threshold); err != nil {
		return o, err
	}
	survivors := flowPeel{Reduction: a.rest.Reduction}
	if err := survivors.peel(s, s.wish(a.rest.Wanted)); err != nil {
		return o, err
	}
	if a.rest.Wanted > 1 && !survivors.Fits() && !reduce.CanSweep(a.engine, survivors.Table) {
		a.rest.Stall = s.Stall(survivors.Table)
		if err := survivors.peel(s, s.wish(1)); err != nil { // at least the next group may fit
			return o, err
		}
	}

	// Solve what is left: in memory if its edges fit, or by sweeps if its vertices do.
	switch {
	case s.BelowFloor():
		return o, nil
	case survivors.Fits():
		kernel, err := a.rest.Load()
		if err != nil {
			return o, err
		}
		return s.Solve(kernel)
	case reduce.CanSweep(a.engine, survivors.Table):
		s.Promise() // a sample gives an answer if time runs out
		return s.Sweep(survivors.Survivors, survivors.Threshold, min(a.rest.Wanted, a.Groups()))
	}
	return bound(s, survivors.Reduction)
}

// bound ends a search whose vertices don't fit with its best group and a close upper bound, unless the reduction may
// have lost the optimum.
func bound(s *autoSearch, r *reduce.Reduction) (o reduce.Outcome, err error) {
	if err := s.recountLocal(); err != nil || !s.KeepsOptimum(r.Threshold) {
		return o, err
	}
	problem, isDirected := s.problem.(*directedProblem)
	if !isDirected {
		return s.Unstall(r.Survivors)
	}
	if err := offerStar(s.Search, problem, r.Survivors); err != nil {
		return o, err
	}
	if o, err := s.Unstall(r.Survivors); err != nil || !o.Finished {
		return o, err
	}
	return breakTies(s.task, s.Search, problem, r.Survivors)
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
