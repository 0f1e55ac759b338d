package reduce

import (
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// Remainder is the graph without the groups found so far, in the forms that their searches have left behind.
//
// The groups share one reduction, made at the threshold that the last of them is expected to have. That is a
// guess. But whatever reaches it is exact, since removing vertices only lowers degrees. A group that falls short
// gets a new reduction.
type Remainder struct {
	engine *engine.Engine
	// Wanted is the number of groups still to find, or AllGroups.
	Wanted int
	// Sequence, unless nil, finds many groups in memory faster than a search for each would.
	Sequence Sequence
	// Cover asks a reduction by flow to also keep the densest so many vertices.
	Cover int64
	// warm lists the sources and targets of the groups to start from.
	warm [][2][]string
	// removed holds the sources and targets of the groups so far.
	removed [2][]string

	sample *engine.Sample
	kernel *Kernel
	shared *reduction
	// hasSurvey tells that the input has been surveyed, and passing is nil until its probe has been needed.
	hasSurvey bool
	passing   probe
	// surveyed is the threshold that the survey gave, and guess the latest that was guessed. Either may be nil.
	surveyed, guess *big.Rat
}

// reduction is a stored table that holds every optimum worth at least its threshold.
type reduction struct {
	survivors *engine.Survivors
	threshold *big.Rat
	filter    passes.Sieve
	// cases is those of the latest round of flow peeling, and loaded tells that the table has been handed off.
	cases  []Case
	loaded bool
	// groups is the best local groups of that round. Removals since then may have broken some.
	groups []local.Group
	// pending holds the sources and targets that have yet to leave it.
	pending [2][]string
}

// NewRemainder returns the whole graph. The warm groups, as sources and targets, are tried as lower bounds.
func NewRemainder(e *engine.Engine, wanted int, warm [][2][]string) *Remainder {
	return &Remainder{engine: e, Wanted: wanted, warm: warm}
}

// IsWhole reports whether no group has been removed yet.
func (r *Remainder) IsWhole() bool { return len(r.removed[0]) == 0 }

// Sample returns the sample that a search has taken, or nil.
func (r *Remainder) Sample() *engine.Sample { return r.sample }

// Filter returns the rule that the rows of the latest reduction have passed.
func (r *Remainder) Filter() passes.Sieve { return r.shared.filter }

// Remove takes groups out of the graph. Their sources leave as sources, and their targets as targets.
func (r *Remainder) Remove(groups ...*group.Group) {
	for _, g := range groups {
		for side, list := range g.Sides() {
			r.removed[side] = append(r.removed[side], list...)
			if r.shared != nil {
				r.shared.pending[side] = append(r.shared.pending[side], list...)
			}
		}
	}
	r.engine.Input.Without(r.removed)
	if r.Wanted != AllGroups {
		r.Wanted -= len(groups)
	}
}

func (r *Remainder) filter(g *load.Graph, sides [2][]string, inside bool) *load.Graph {
	return g.Filter(&r.engine.Input.Settings.Keyer, sides, inside)
}

// SolveInMemory solves the whole input if it fits, or else the kernel that an earlier search has loaded, if there is
// one. It reports whether that has settled the search.
func (r *Remainder) SolveInMemory(s *Search) (solved bool, err error) {
	if r.kernel == nil && r.shared == nil {
		whole, err := r.engine.Input.LoadWhole()
		if err != nil || whole == nil {
			return false, err
		}
		r.kernel = &Kernel{Graph: whole, Threshold: exact.Int(0)}
	}
	if r.kernel == nil {
		return false, nil
	}
	g := r.filter(r.kernel.Graph, r.removed, false)
	// A warm group, recounted, is a real subgraph of this graph. So it is a true lower bound however stale it is.
	for _, sides := range r.warm {
		if s.options.Approximate {
			break
		}
		if err := s.Solve(r.filter(g, sides, true), nil); err != nil {
			return false, err
		}
	}
	if err := s.solve(Kernel{Graph: g, Threshold: r.kernel.Threshold, Cuts: r.kernel.Cuts}); err != nil {
		return false, err
	}
	if s.solved == nil {
		r.kernel = nil
	}
	return s.solved != nil, nil
}

// SolveSample gets a lower bound from the subgraph of the top degrees. It reports whether that has settled the search.
func (r *Remainder) SolveSample(s *Search) (solved bool, err error) {
	if r.sample != nil {
		err := s.SolveSample(r.sample, r.removed)
		if err != nil || s.Best() != nil {
			return s.solved != nil, err
		}
	}
	sampling := s.problem.Sampling()
	sampling.Prefer = r.preferred(s)
	r.sample, err = r.engine.Scans.Sample(s.Context(), "floor", sampling)
	if err != nil {
		return false, err
	}
	err = s.SolveSample(r.sample, [2][]string{})
	return s.solved != nil, err
}

// preferred returns the vertices that a sample takes first, which recounts their groups: those of the warm start and,
// if time is up, that of the best local group.
func (r *Remainder) preferred(s *Search) (keys []uint64) {
	if best := s.incumbent.local; best != nil && r.engine.Journal.Stopped() {
		keys = slices.Concat(best.Members[0], best.Members[1])
	}
	for _, sides := range r.warm {
		keys = slices.Concat(keys, r.engine.Input.Keys(sides[0]), r.engine.Input.Keys(sides[1]))
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Survivors returns a table that holds every optimum of the search. It stays the remainder's own.
func (r *Remainder) Survivors(s *Search) (*engine.Survivors, error) {
	if r.shared != nil && r.shared.threshold.Cmp(s.Lower()) <= 0 {
		return r.shared.survivors, r.removePending(s)
	}
	threshold, err := r.lastThreshold(s)
	if err != nil {
		return nil, err
	}
	if err := r.partition(s, threshold); err != nil {
		return nil, err
	}
	survivors := r.shared.survivors
	if r.Wanted == 1 {
		return survivors, nil
	}
	// Rounds at the shared threshold serve every group.
	return survivors, survivors.Peel(func(pace engine.Pace) *engine.Peeling {
		if pace.Passes > 0 && !shrank(pace.Before.Edges(), survivors.Edges()) {
			return nil
		}
		return s.peeling(threshold)
	})
}

// shrank reports whether a pass has deleted more than an eighth of the edges.
func shrank(before, after int64) bool { return after < before-before/8 }

// partition replaces the shared reduction by the rows that pass the filter at a threshold.
func (r *Remainder) partition(s *Search, threshold *big.Rat) error {
	var filter passes.Sieve
	if threshold.Sign() > 0 || r.engine.Input.Directed() {
		filter = s.problem.Filter(threshold)
	}
	survivors, err := r.engine.Scans.Partition(s.Context(), filter, s.problem.Display(threshold))
	if err != nil {
		return err
	}
	if r.shared != nil {
		r.shared.survivors.Close()
	}
	r.shared = &reduction{survivors: survivors, threshold: threshold, filter: filter}
	return nil
}

func (r *Remainder) removePending(s *Search) error {
	if len(r.shared.pending[0]) == 0 {
		return nil
	}
	var rule table.Peel
	rule.Drop[0] = r.engine.Input.Keys(r.shared.pending[0])
	if r.engine.Input.Directed() {
		rule.Drop[1] = r.engine.Input.Keys(r.shared.pending[1])
	}
	r.shared.pending = [2][]string{}
	r.shared.survivors.StopRecording()
	round := engine.NewRound("remove", s.problem.Display(r.shared.threshold), table.Step{Peel: &rule})
	return r.shared.survivors.Advance(s.Context(), round)
}

// SolveShared loads the shared reduction, if it fits and later groups will want it too, and solves it. It reports
// whether it did.
func (r *Remainder) SolveShared(s *Search) (solved bool, err error) {
	if r.Wanted == 1 || !r.shared.survivors.Fits() {
		return false, nil
	}
	return true, r.handOff(s)
}

func (r *Remainder) handOff(s *Search) error {
	g, err := r.shared.survivors.Load()
	if err != nil {
		return err
	}
	r.shared.loaded = true
	r.kernel = &Kernel{Graph: g, Threshold: r.shared.threshold, Cuts: r.shared.survivors.Cuts}
	return s.solve(*r.kernel)
}

// Narrow takes the steps before a problem's own rounds: memory, the sample and the shared reduction. It returns
// nil if one of them has settled the search, or has failed.
func (r *Remainder) Narrow(s *Search) (*engine.Survivors, error) {
	if solved, err := r.SolveInMemory(s); solved || err != nil {
		return nil, err
	}
	if solved, err := r.SolveSample(s); solved || err != nil {
		return nil, err
	}
	survivors, err := r.Survivors(s)
	if err != nil {
		return nil, err
	}
	if solved, err := r.SolveShared(s); solved || err != nil {
		return nil, err
	}
	return survivors, nil
}
