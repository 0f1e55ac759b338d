package reduce

import (
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/sequence"
)

// The steps that take a search from the remainder to a table of its own. Each may end the search.

// Narrow takes the steps before a problem's own rounds: memory, the sample and the shared reduction. Unless one of
// them has ended the search, the remainder's reduction then holds every optimum.
func Narrow(s *Search, r *Remainder) (Outcome, error) {
	if o, err := SolveInMemory(s, r); o.Ended() || err != nil {
		return o, err
	}
	if o, err := SolveSample(s, r, nil); o.Ended() || err != nil {
		return o, err
	}
	return Share(s, r)
}

// SolveInMemory solves the whole input if it fits, or else the kernel that an earlier search has loaded, if there is one.
func SolveInMemory(s *Search, r *Remainder) (Outcome, error) {
	if r.Kernel == nil {
		whole, err := s.engine.Input.LoadWhole()
		if err != nil || whole == nil {
			return Outcome{}, err
		}
		r.Kernel = &Kernel{Graph: whole, Threshold: exact.Int(0)}
	}
	k := *r.Kernel
	k.Graph = r.Within(k.Graph)
	// A warm group, recounted, is a real subgraph of this graph. So it is a true lower bound however stale it is.
	for i := 0; i < len(r.Warm) && !r.WarmIsHint; i++ {
		if _, err := s.Solve(Kernel{Graph: k.Graph.Filter(&s.engine.Input.Settings.Keyer, r.Warm[i], true)}); err != nil {
			return Outcome{}, err
		}
	}
	o, err := s.Solve(k)
	if o.Kernel == nil {
		r.Kernel = nil
	}
	return o, err
}

// SolveSample gets a lower bound from the subgraph of the top degrees. A new sample takes the given keys first, and
// those of the warm groups, which recounts them.
func SolveSample(s *Search, r *Remainder, prefer []uint64) (o Outcome, err error) {
	if r.Sample != nil {
		o, err = s.SolveSample(r.Sample, r.removed)
		if err != nil || s.Best() != nil {
			return o, err
		}
	}
	for _, sides := range r.Warm {
		prefer = slices.Concat(prefer, s.engine.Input.Keys(sides[0]), s.engine.Input.Keys(sides[1]))
	}
	sampling := s.problem.Sampling()
	sampling.Prefer = slices.Compact(slices.Sorted(slices.Values(prefer)))
	r.Sample, err = s.engine.Scans.Sample(s.Context(), "floor", sampling)
	if err != nil {
		return Outcome{}, err
	}
	return s.SolveSample(r.Sample, [2][]string{})
}

// Share gives the remainder a reduction that holds every optimum of the search. If that fits and later groups will
// want it too, Share solves it.
func Share(s *Search, r *Remainder) (Outcome, error) {
	if err := reduceForAll(s, r); err != nil || r.Wanted == 1 || !r.Reduction.Fits() {
		return Outcome{}, err
	}
	k, err := r.Load()
	if err != nil {
		return Outcome{}, err
	}
	return s.Solve(k)
}

func reduceForAll(s *Search, r *Remainder) error {
	if r.Reduction != nil && r.Reduction.Threshold.Cmp(s.Lower()) <= 0 {
		return r.Update(s.Context(), s.problem)
	}
	threshold, err := LastThreshold(s, r)
	if err != nil {
		return err
	}
	if err := r.Reduce(s.Context(), s.problem, threshold); err != nil || r.Wanted == 1 {
		return err
	}
	// Rounds at the shared threshold serve every group, for as long as each deletes an eighth of the edges.
	return r.Reduction.Peel(func(pace engine.Pace) *engine.Peeling {
		if pace.Passes > 0 && r.Reduction.Edges() >= pace.Before.Edges()-pace.Before.Edges()/8 {
			return nil
		}
		return s.Peeling(threshold)
	})
}

// LastThreshold returns the value of the last wanted group, as far as the sample can tell.
func LastThreshold(s *Search, r *Remainder) (*big.Rat, error) {
	switch {
	case r.Wanted == question.AllGroups:
		return s.floor, nil
	case r.Wanted == 1 || r.Sample == nil:
		return s.Lower(), nil
	}
	g, _, err := s.engine.Scans.LoadSample(r.Sample)
	if err != nil {
		return nil, err
	}
	groups, err := sampleGroups(s, r, r.Within(g))
	if err != nil {
		return nil, err
	}
	if len(groups) < r.Wanted && s.floor != nil {
		return s.floor, nil
	}
	threshold := s.Lower()
	for _, found := range groups {
		threshold = exact.Min(threshold, found.Value)
	}
	return exact.Max(threshold, s.floor), nil
}

// sampleGroups returns the wanted groups of a sample, or as many as it has.
func sampleGroups(s *Search, r *Remainder, g *load.Graph) (groups []*group.Group, err error) {
	deadline := s.engine.Deadline
	if r.Sequence != nil {
		groups, err = r.Sequence(deadline.Search, g, sequence.Range{From: s.Lower(), Least: s.floor, Most: r.Wanted})
		if deadline.Caused(err) {
			err = nil
		}
		return groups, err
	}
	for range r.Wanted {
		found, err := s.problem.Solve(deadline.Search, g, exact.Int(0), false)
		if err != nil || found.Best == nil {
			return groups, err
		}
		groups = append(groups, found.Best)
		sides, err := found.Best.Sides(deadline.Run, s.engine.Store)
		if err != nil {
			return nil, err
		}
		g = g.Filter(&s.engine.Input.Settings.Keyer, sides, false)
	}
	return groups, nil
}
