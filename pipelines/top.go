package pipelines

import (
	"context"
	"errors"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/proof"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/solve/sequence"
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
		for {
			o, err := nextGroup(t, find)
			found.Limit = o.Limit
			if err != nil || o.Best == nil {
				return found, err
			}
			found.Groups = append(found.Groups, o.Best)
			isFirst := len(found.Groups) == 1
			if isFirst {
				if err := certify(t, o); err != nil {
					return found, err
				}
			}
			if rest.Wanted == 1 || endEarly(t, &found) {
				return found, nil
			}
			rest.Remove(o.Best)
			more, last, err := rest.Follow(o.Kernel, o.Best.Value, t.options.Floor)
			found.Groups = append(found.Groups, more...)
			if t.engine.Deadline.Caused(err) {
				last, err = false, nil
			}
			if err == nil && isFirst {
				found.LaterCertificate, err = certifyLater(t, found.Groups, o.Kernel)
			}
			if err != nil || last || endEarly(t, &found) {
				return found, err
			}
		}
	}
}

// endEarly gives the findings a limit that rules out the groups after theirs, and reports whether there is one.
func endEarly(t task, found *results.Findings) bool {
	e := t.engine
	latest := found.Groups[len(found.Groups)-1]
	if found.Limit == nil && e.Deadline.Passed() {
		found.Limit = e.Stop()
	}
	switch {
	case found.Limit != nil:
		e.Journal.Warn("the search ended at a limit, so later groups are missing")
	case latest.Table != nil:
		found.Limit = e.Budget.Stall(latest.Table)
		e.Journal.Warn("a group is too large to remove within the budget, so later groups are missing")
	case e.Scans.Counted() && !e.Budget.Holds(sizeOf(found.Groups)):
		found.Limit = &schemas.Limit{Kind: engine.MemoryLimit}
	}
	return found.Limit != nil
}

func sizeOf(groups []*group.Group) (edges, vertices int64) {
	for _, g := range groups {
		edges += g.Edges
		vertices += int64(len(g.IDs))
	}
	return edges, vertices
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
	if mayLackEdges(t, o) {
		sides := o.Best.Sides()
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

// certify stages the certificate of an exact answer, if files are wanted.
func certify(t task, o reduce.Outcome) error {
	switch {
	case t.output == nil || !o.Best.Exact:
		return nil
	case t.objective.Sided:
		return proof.Directed(t.engine, t.output, o.Best, t.objective.Skew)
	case o.Kernel == nil:
		return proof.First(t.engine, t.output, o.Best, nil, nil)
	}
	return proof.First(t.engine, t.output, o.Best, o.Kernel.Graph, o.Kernel.Cuts)
}

// certifyLater stages the certificate of the groups that have followed the first one in its kernel.
func certifyLater(t task, groups []*group.Group, kernel *reduce.Kernel) (*schemas.LaterCertificate, error) {
	if t.output == nil || kernel == nil || !groups[0].Exact || t.objective.Sided {
		return nil, nil
	}
	return proof.Later(t.engine, t.output, groups, kernel.Graph, kernel.Cuts)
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
		if int64(len(s.Members)) <= t.engine.Budget.MaxEdges {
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
