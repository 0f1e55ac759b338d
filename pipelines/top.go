package pipelines

import (
	"cmp"
	"context"
	"errors"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/solve/sequence"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/schemas"
)

// finder searches for the best group of what the earlier groups have left.
type finder func() (reduce.Outcome, error)

// method returns the finder for all the groups of a run.
type method func(t task, rest *reduce.Remainder) finder

// always is the method of a search that keeps nothing from one group to the next but the remainder.
func always(search func(task, *reduce.Remainder) (reduce.Outcome, error)) method {
	return func(t task, rest *reduce.Remainder) finder {
		return func() (reduce.Outcome, error) { return search(t, rest) }
	}
}

// remainder returns the whole graph, in which so many groups are wanted.
func (t task) remainder(wanted int) *reduce.Remainder {
	rest := reduce.NewRemainder(t.engine, wanted)
	rest.Warm = warmGroups(t)
	rest.WarmIsHint = t.Algorithm.Approximate // a lower bound could change its answer
	return rest
}

// top returns the algorithm that finds one group after another, as many as were asked for. With inStages, it takes all
// further groups from a graph that one has been found in.
func top(newFinder method, inStages bool) algorithm {
	return func(t task) (found results.Findings, err error) {
		rest := t.remainder(t.Groups())
		if inStages {
			rest.Sequence = sequenceOf(t.objective)
		}
		find := newFinder(t, rest)
		for searches := 1; ; searches++ {
			before := len(found.Groups)
			last, err := nextGroups(t, rest, find, &found)
			if err != nil {
				return found, err
			}
			if last {
				err = certifyAfresh(t, &found, searches)
				return found, err
			}
			latest := found.Groups[before:]
			if err := cmp.Or(rest.Remove(latest), putAside(t, latest)); err != nil {
				return found, err
			}
		}
	}
}

// putAside moves groups to a file if the input doesn't fit, because the next search then needs the memory.
func putAside(t task, groups []*group.Group) error {
	if !t.engine.Scans.Counted() {
		return nil
	}
	file, err := t.options.GroupFile()
	for i := 0; i < len(groups) && err == nil; i++ {
		err = file.Move(t.engine.Deadline.Run, groups[i])
	}
	return err
}

// nextGroups adds the groups of one search to the findings, and reports whether no more can follow.
func nextGroups(t task, rest *reduce.Remainder, find finder, found *results.Findings) (last bool, err error) {
	o, err := nextGroup(t, find)
	found.Limit = o.Limit
	if err != nil || o.Best == nil {
		return true, err
	}
	defer o.Sweeps.Close()
	first, err := piecesOf(t, group.List(o.Best), rest.Wanted)
	if err != nil {
		return true, err
	}
	found.Groups = append(found.Groups, first...)
	if rest.IsWhole() {
		claimed := o
		claimed.Best = first[0]
		err = certify(t, claimed)
	}
	wanted := rest.Wanted - len(first)
	if err != nil || wanted == 0 {
		return true, err
	}
	last, err = follow(t, rest, o, wanted, found)
	if err == nil && last && rest.IsWhole() && (o.Kernel != nil || o.Sweeps != nil) {
		found.LaterCertificate, err = certifyLater(t, found.Groups, o)
	}
	return last, err
}

// follow adds the wanted groups that an outcome holds after its own, and reports whether no more can follow.
func follow(t task, rest *reduce.Remainder, o reduce.Outcome, wanted int, found *results.Findings) (last bool, err error) {
	if o.Limit == nil {
		more, threshold, err := rest.Follow(o, t.options.Floor)
		more, failure := piecesOf(t, more, wanted)
		found.Groups = append(found.Groups, more...)
		if len(more) == wanted && t.engine.Deadline.Run.Err() == nil {
			err = nil // what has failed wasn't needed
		}
		found.Limit, err = limitOf(t.engine, o, cmp.Or(failure, err))
		reachesFloor := threshold != nil && threshold.Cmp(exact.Max(exact.Int(0), t.options.Floor)) <= 0
		if err != nil || len(more) == wanted || reachesFloor && found.Limit == nil {
			return true, err
		}
	}
	return endEarly(t.engine, found)
}

// limitOf turns an error that only says that the time or the room has run out into a limit.
func limitOf(e *engine.Engine, o reduce.Outcome, err error) (*schemas.Limit, error) {
	switch {
	case e.Deadline.Caused(err):
		return e.Stop(), nil
	case errors.Is(err, sweep.ErrNoRoom):
		return o.Sweeps.Stall(), nil
	}
	return nil, err
}

// endEarly gives the findings a limit that rules out the groups after theirs, and reports whether there is one. A run
// that has been cancelled has no result to warn of.
func endEarly(e *engine.Engine, found *results.Findings) (bool, error) {
	if e.Deadline.Run.Err() != nil {
		return true, context.Cause(e.Deadline.Run)
	}
	members := int64(0)
	for _, g := range found.Groups {
		members += g.Members()
	}
	switch {
	case found.Limit != nil:
	case e.Deadline.Passed():
		found.Limit = e.Stop()
	case e.Scans.Counted() && !e.Budget.Excludes(members):
		found.Limit = &schemas.Limit{Kind: engine.MemoryLimit}
	default:
		return false, nil
	}
	e.Journal.Warn("the search ended at a limit, so later groups are missing")
	return true, nil
}

func sequenceOf(o question.Objective) reduce.Sequence {
	return func(ctx context.Context, g *load.Graph, wanted sequence.Range) (groups []*group.Group, err error) {
		subgraphs, err := sequence.Find(ctx, sequence.For(o, g.Compare), g.List, wanted)
		for _, subgraph := range subgraphs {
			found := group.Of(g, subgraph).Scored(o)
			found.Bound = found.Value
			found.Exact = true
			groups = append(groups, found)
		}
		return groups, err
	}
}

// nextGroup returns a search's outcome, whose group has all its edges, and is in memory if it fits.
func nextGroup(t task, find finder) (reduce.Outcome, error) {
	o, err := find()
	switch {
	case err != nil:
		return reduce.Outcome{}, err
	case !o.Finished && o.Limit == nil:
		return reduce.Outcome{}, errors.New("a fault in pith: a search has ended without a proof, and at no limit")
	case o.Best == nil:
		return o, nil
	}
	o.Best.Exact = o.Finished && !t.Algorithm.Approximate
	if o.Best.Exact && o.Tied {
		t.engine.Journal.Warn(unbrokenTie)
	}
	if mayLackEdges(t, o) {
		sides, err := o.Best.Sides(t.engine.Deadline.Run, t.engine.Store)
		if err != nil {
			return reduce.Outcome{}, err
		}
		whole, err := recount(t, [2][]uint64{t.engine.Input.Keys(sides[0]), t.engine.Input.Keys(sides[1])})
		if err != nil {
			return reduce.Outcome{}, err
		}
		whole.Bound, whole.Core = o.Best.Bound, o.Best.Core
		o.Best = whole
	}
	if o.Best.Table != nil && t.engine.Budget.Fits(o.Best.Table) {
		loaded, err := t.engine.Tables.Load(o.Best.Table)
		if err != nil {
			return reduce.Outcome{}, err
		}
		o.Best.Fetch(loaded)
	}
	return o, nil
}

// mayLackEdges reports whether a group may come from a graph that the product rule or the sample has thinned. An
// optimum has all its edges, and so has the core of the largest product, but a group within ε of the optimum need not.
func mayLackEdges(t task, o reduce.Outcome) bool {
	thinned := t.objective.Sided && t.engine.Scans.Counted() && o.Best.Table == nil
	optimal := o.Finished && t.Epsilon == 0
	return thinned && !optimal
}

// recount returns the group of all the edges from some sources to some targets, or nil if there are none. It takes one
// scan.
func recount(t task, members [2][]uint64) (*group.Group, error) {
	induced, err := t.engine.Scans.Partition(t.engine.Deadline.Run, passes.Sieve{Only: &members}, 0)
	if err != nil {
		return nil, err
	}
	return group.OfTable(induced.Table).Scored(t.objective), nil
}

// warmGroups returns the sources and targets of the warm start's groups, except those too large to try.
func warmGroups(t task) (warm [][2][]string) {
	if t.previous == nil {
		return nil
	}
	const mostWarm = 16 // each costs a solve, and only the best one counts
	for _, s := range t.previous.Subgraphs[:min(len(t.previous.Subgraphs), mostWarm)] {
		sides := results.Sides(s)
		switch {
		case t.engine.Input.Split():
			sides[0] = append(splitIDs(sides[0], 0), splitIDs(sides[1], 1)...)
			sides[1] = sides[0]
		case s.Sources > 0 && !t.engine.Input.Directed():
			sides[0] = append(sides[0], sides[1]...)
			sides[1] = sides[0]
		}
		if len(s.Members) > 0 && int64(len(s.Members)) <= t.engine.Budget.MaxEdges {
			warm = append(warm, sides)
		}
	}
	return warm
}

func splitIDs(list []string, side int) (split []string) {
	for _, id := range list {
		split = append(split, ids.Split(id, side))
	}
	return split
}

// boundedFindings is for a group that is exact just if its bounds have met. A limit has then cost nothing.
func boundedFindings(best *group.Group, limit *schemas.Limit) results.Findings {
	if best != nil && best.Exact {
		limit = nil
	}
	return results.Findings{Groups: group.List(best), Limit: limit}
}
