package reduce

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/solve/sequence"
)

// AllGroups wants every group down to the floor.
const AllGroups = math.MaxInt32

// Sequence returns the groups of a graph in order, each with its bound. If ctx ends first, it returns those so far
// with the error.
type Sequence func(ctx context.Context, g *load.Graph, wanted sequence.Range) ([]*group.Group, error)

// Follow takes a search whose answer has been removed. It finds and removes the later groups that the search's kernel
// holds, and reports whether those were the last that reach the floor.
func (r *Remainder) Follow(s *Search) (groups []*group.Group, last bool, err error) {
	kernel := s.Solved()
	if r.Sequence == nil || kernel == nil {
		return nil, false, nil
	}
	floor := exact.Max(exact.Int(0), s.options.Floor)
	wanted := sequence.Range{From: s.Lower(), Least: exact.Max(kernel.Threshold, floor), Most: r.Wanted}
	groups, err = r.Sequence(r.engine.Deadline.Search, r.filter(kernel.Graph, r.removed, false), wanted)
	r.Remove(groups...)
	if r.shared != nil {
		taken := func(g local.Group) bool { return g.Value().Cmp(wanted.Least) >= 0 }
		r.shared.groups = slices.DeleteFunc(r.shared.groups, taken)
	}
	if r.engine.Deadline.Caused(err) {
		r.engine.RecordStop()
		return groups, false, nil
	}
	return groups, r.Wanted == 0 || kernel.Threshold.Cmp(floor) <= 0, err
}

// peelForFewer raises a reduction's threshold to that of ever fewer local groups, until it fits or only one is left.
func (s *Search) peelForFewer(r *reduction, rule FlowRule, groups int) error {
	for !r.survivors.Fits() && !s.done {
		share := min(float64(s.engine.Budget.MaxEdges)/float64(r.survivors.Edges()), 1)
		groups = min(leading(r.groups, share*3/4), groups*3/4)
		if groups <= 1 {
			return s.peelByFlow(r, rule, local.Wish{Groups: 1, Skew: rule.Skew})
		}
		r.threshold = exact.Max(r.threshold, r.groups[groups-1].Value())
		if err := s.peelByFlow(r, rule, local.Wish{Groups: AllGroups, Skew: rule.Skew}); err != nil {
			return err
		}
	}
	return nil
}

// leading returns how many of the first groups have no more than a share of the weight of all.
func leading(groups []local.Group, share float64) int {
	room := 0.0
	for _, g := range groups {
		room += share * float64(g.Weight)
	}
	for i, g := range groups {
		room -= float64(g.Weight)
		if room < 0 {
			return i
		}
	}
	return len(groups)
}

// RecordStall notes the budget at which the reduction for all groups would have fitted.
func (r *Remainder) RecordStall() { r.engine.RecordStall(r.shared.survivors.Table) }

// lastThreshold returns the value of the last wanted group, as far as the sample can tell.
func (r *Remainder) lastThreshold(s *Search) (*big.Rat, error) {
	floor := s.options.Floor
	switch {
	case r.Wanted == AllGroups:
		return floor, nil
	case r.Wanted == 1 || r.sample == nil:
		return s.Lower(), nil
	}
	g, _, err := r.engine.Scans.LoadSample(r.sample)
	if err != nil {
		return nil, err
	}
	groups, err := r.sampleGroups(s, r.filter(g, r.removed, false))
	if err != nil {
		return nil, err
	}
	if len(groups) < r.Wanted && floor != nil {
		return floor, nil
	}
	threshold := s.Lower()
	for _, found := range groups {
		threshold = exact.Min(threshold, found.Value)
	}
	return exact.Max(threshold, floor), nil
}

// sampleGroups returns the wanted groups of a sample, or as many as it has.
func (r *Remainder) sampleGroups(s *Search, g *load.Graph) (groups []*group.Group, err error) {
	ctx := r.engine.Deadline.Search
	if r.Sequence != nil {
		groups, err = r.Sequence(ctx, g, sequence.Range{From: s.Lower(), Least: s.options.Floor, Most: r.Wanted})
		if r.engine.Deadline.Caused(err) {
			err = nil
		}
		return groups, err
	}
	for range r.Wanted {
		found, err := s.problem.Solve(ctx, g, exact.Int(0), false)
		if err != nil || found.Best == nil {
			return groups, err
		}
		groups = append(groups, found.Best)
		g = r.filter(g, found.Best.Sides(), false)
	}
	return groups, nil
}
