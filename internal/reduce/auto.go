package reduce

import (
	"github.com/pithgraph/pith/internal/local"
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

// reduceUntilSafe tries the shared reduction, and makes a new one if its threshold turns out to be above the optimum.
func (r *Remainder) reduceUntilSafe(s *Search, rule FlowRule) error {
	for {
		if err := r.prepare(s, rule); err != nil || s.solved != nil {
			return err
		}
		if err := r.solveReduction(s, rule); err != nil {
			return err
		}
		if s.done || r.engine.Journal.Stopped() || s.keepsOptimum(r.shared.threshold) {
			return nil
		}
		r.discard()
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
// of them as do.
func (r *Remainder) solveReduction(s *Search, rule FlowRule) error {
	wish := r.wish(rule)
	// Once some groups are gone, a round for all the others pays only if they might then fit.
	farTooLarge := r.shared.survivors.Edges() > 2*r.engine.Budget.MaxEdges && len(r.shared.groups) > 1
	if !farTooLarge {
		if err := s.peelByFlow(r.shared, rule, wish); err != nil || s.done {
			return err
		}
	}
	if r.shared.survivors.Fits() {
		return r.handOff(s)
	}
	own := *r.shared
	own.survivors = own.survivors.Branch()
	defer own.survivors.Close()
	if !wish.Single() {
		if err := s.peelForFewer(&own, rule, wish.Groups); err != nil || s.done {
			return err
		}
	}
	if own.survivors.Fits() {
		return s.HandOff(own.survivors, own.threshold)
	}
	if !s.keepsOptimum(own.threshold) {
		if err := s.recountLocal(); err != nil {
			return err
		}
	}
	if !s.keepsOptimum(own.threshold) {
		return nil
	}
	return rule.Unstall(s, own.survivors)
}
