package reduce

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/sequence"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Sequence returns the groups of a graph in order, each with its bound. If ctx ends first, it returns those so far
// with the error.
type Sequence func(ctx context.Context, g *load.Graph, wanted sequence.Range) ([]*group.Group, error)

// Remainder is the graph without the groups found so far, in the forms that their searches have left behind. It
// knows nothing of a search.
//
// The groups share one reduction, made at the threshold that the last of them is expected to have. That is a
// guess. But whatever reaches it is exact, since removing vertices only lowers degrees. A group that falls short
// gets a new reduction.
type Remainder struct {
	// Wanted is the number of groups still to find, or question.AllGroups.
	Wanted int
	// Sequence, unless nil, finds many groups in memory faster than a search for each would.
	Sequence Sequence
	// Warm lists the sources and targets of some groups that a sample should hold. Unless WarmIsHint is set, they are
	// also tried as lower bounds.
	Warm       [][2][]string
	WarmIsHint bool

	// Each of these is nil until a search has needed it.
	Sample    *engine.Sample
	Kernel    *Kernel
	Reduction *Reduction
	// Stall is nil unless a reduction for all the wanted groups has had to be given up for fewer.
	Stall *schemas.Limit

	engine *engine.Engine
	// removed holds the sources and targets of the groups so far.
	removed [2][]string
}

// Reduction is a stored table that holds every optimum worth at least its threshold.
type Reduction struct {
	*engine.Survivors
	Threshold *big.Rat
	// Filter is the rule that its rows have passed.
	Filter passes.Sieve
	// lacks counts the removed sources and targets that have left it.
	lacks [2]int
}

// NewRemainder returns the whole graph.
func NewRemainder(e *engine.Engine, wanted int) *Remainder {
	return &Remainder{engine: e, Wanted: wanted}
}

// IsWhole reports whether no group has been removed yet.
func (r *Remainder) IsWhole() bool { return len(r.removed[0]) == 0 }

// Remove takes groups out of the graph. Their sources leave as sources, and their targets as targets.
func (r *Remainder) Remove(groups []*group.Group) error {
	for _, g := range groups {
		sides, err := g.Sides(r.engine.Deadline.Run, r.engine.Store)
		if err != nil {
			return err
		}
		for side, list := range sides {
			r.removed[side] = append(r.removed[side], list...)
		}
	}
	r.engine.Input.Without(r.removed)
	if r.Wanted != question.AllGroups {
		r.Wanted -= len(groups)
	}
	return nil
}

// Within returns what remains of a graph.
func (r *Remainder) Within(g *load.Graph) *load.Graph {
	return g.Filter(&r.engine.Input.Settings.Keyer, r.removed, false)
}

// Reduce replaces the reduction by the rows that pass a problem's filter at a threshold.
func (r *Remainder) Reduce(ctx context.Context, problem Problem, threshold *big.Rat) error {
	var filter passes.Sieve
	if threshold.Sign() > 0 || r.engine.Input.Directed() {
		filter = problem.Filter(threshold)
	}
	survivors, err := r.engine.Scans.Partition(ctx, filter, problem.Display(threshold))
	if err != nil {
		return err
	}
	if r.Reduction != nil {
		r.Reduction.Close()
	}
	r.Reduction = &Reduction{Survivors: survivors, Threshold: threshold, Filter: filter, lacks: r.counts()}
	return nil
}

func (r *Remainder) counts() [2]int { return [2]int{len(r.removed[0]), len(r.removed[1])} }

// Update takes the groups that have been removed since out of the reduction.
func (r *Remainder) Update(ctx context.Context, problem Problem) error {
	reduction := r.Reduction
	if reduction.lacks == r.counts() {
		return nil
	}
	var rule table.Peel
	rule.Drop[0] = r.engine.Input.Keys(r.removed[0][reduction.lacks[0]:])
	if r.engine.Input.Directed() {
		rule.Drop[1] = r.engine.Input.Keys(r.removed[1][reduction.lacks[1]:])
	}
	reduction.lacks = r.counts()
	reduction.StopRecording()
	return reduction.Advance(ctx, engine.NewRound("remove", problem.Display(reduction.Threshold), table.Step{Peel: &rule}))
}

// Load makes a kernel of a reduction that fits.
func (r *Remainder) Load() (Kernel, error) {
	g, err := r.Reduction.Load()
	if err != nil {
		return Kernel{}, err
	}
	r.Kernel = &Kernel{Graph: g, Threshold: r.Reduction.Threshold, Cuts: r.Reduction.Cuts}
	return *r.Kernel, nil
}

// Follow returns the wanted groups after an outcome's own that its kernel or its sweeps hold, and the threshold down to
// which those are all. That is nil if it hasn't looked. With an error, it returns the groups so far.
func (r *Remainder) Follow(o Outcome, floor *big.Rat) (groups []*group.Group, threshold *big.Rat, err error) {
	switch {
	case r.Sequence == nil:
		return nil, nil, nil
	case o.Sweeps != nil:
		groups, err = o.Sweeps.Later(r.Wanted - 1)
		return groups, o.Sweeps.Threshold, err
	case o.Kernel == nil:
		return nil, nil, nil
	}
	e := r.engine
	first, err := o.Best.Sides(e.Deadline.Run, e.Store)
	if err != nil {
		return nil, nil, err
	}
	wanted := sequence.Range{From: o.Best.Value, Least: exact.Max(o.Kernel.Threshold, floor), Most: r.Wanted - 1}
	groups, err = r.Sequence(e.Deadline.Search, o.Kernel.Graph.Filter(&e.Input.Settings.Keyer, first, false), wanted)
	return groups, o.Kernel.Threshold, err
}
