// The steps of the default algorithm.
//
// Invariant: a reduction holds every group that reaches its threshold. The threshold may be a guess, so a search is
// done only once its lower bound, which is proved, has reached the threshold that it has pruned by.

package reduce

import (
	"math/big"

	"github.com/pithgraph/pith/internal/solve/local"
)

// SolveByFlow runs a whole search: it takes a threshold from local groups, peels by flow until the survivors fit,
// and solves them.
func (r *Remainder) SolveByFlow(s *Search, rule FlowRule) error {
	if solved, err := r.SolveInMemory(s); solved || err != nil {
		return err
	}
	if r.shared != nil && r.shared.loaded {
		r.discard() // the group falls short of its threshold
	}
	if err := s.End(r.reduceUntilSafe(s, rule)); err != nil || s.done {
		return err
	}
	if r.engine.Journal.Stopped() && r.sample == nil {
		if _, err := r.SolveSample(s); err != nil {
			return err
		}
	}
	return s.recountLocal()
}

// reduceUntilSafe tries the shared reduction until the threshold that was used turns out to be no higher than the
// optimum. That is so at the latest when it comes from a group of the remainder itself.
func (r *Remainder) reduceUntilSafe(s *Search, rule FlowRule) error {
	for {
		if err := r.prepare(s, rule); err != nil || s.solved != nil {
			return err
		}
		used, err := r.solveReduction(s, rule)
		switch {
		case err != nil || s.done || r.engine.Journal.Stopped() || s.keepsOptimum(used):
			return err
		case s.keepsOptimum(r.shared.threshold):
			r.shared.groups = nil // some were parts of groups that have been removed
		default:
			r.discard()
		}
	}
}

func (r *Remainder) discard() {
	r.shared.survivors.Close()
	r.shared = nil
	r.kernel = nil
}

func (r *Remainder) wish(rule FlowRule) local.Wish {
	return local.Wish{Groups: r.Wanted, Vertices: r.Cover, Skew: rule.Skew}
}

// prepare makes sure of a shared reduction without the earlier groups, unless a sample settles the search.
func (r *Remainder) prepare(s *Search, rule FlowRule) error {
	if r.shared != nil {
		return r.removePending(s)
	}
	threshold, err := r.chooseThreshold(s, rule)
	if err != nil || s.solved != nil {
		return err
	}
	return r.partition(s, threshold)
}

// solveReduction peels the shared reduction for all groups to come. If that doesn't fit, it peels a copy for as many
// of them as do. It returns the threshold that it has pruned by in the end.
func (r *Remainder) solveReduction(s *Search, rule FlowRule) (used *big.Rat, err error) {
	wish := r.wish(rule)
	// Once some groups are gone, a round for all the others pays only if they might then fit.
	farTooLarge := r.shared.survivors.Edges() > 2*r.engine.Budget.MaxEdges
	nextBatchIsKnown := len(r.shared.groups) > 1 && !wish.Single()
	if !farTooLarge || !nextBatchIsKnown {
		if err := s.peelByFlow(r.shared, rule, wish); err != nil || s.done {
			return r.shared.threshold, err
		}
	}
	if r.shared.survivors.Fits() {
		return r.shared.threshold, r.handOff(s)
	}
	batch := *r.shared
	batch.survivors = batch.survivors.Branch()
	defer batch.survivors.Close()
	err = s.solveBatch(&batch, rule, wish)
	return batch.threshold, err
}

// solveBatch takes a copy of a reduction that doesn't fit, and may raise its threshold.
func (s *Search) solveBatch(batch *reduction, rule FlowRule, wish local.Wish) error {
	if !wish.Single() {
		if err := s.peelForFewer(batch, rule, wish.Groups); err != nil || s.done {
			return err
		}
	}
	if batch.survivors.Fits() {
		return s.HandOff(batch.survivors, batch.threshold)
	}
	if !s.keepsOptimum(batch.threshold) {
		if err := s.recountLocal(); err != nil {
			return err
		}
	}
	if !s.keepsOptimum(batch.threshold) {
		return nil
	}
	return rule.Unstall(s, batch.survivors)
}
