package pipelines

import (
	"context"
	"errors"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/solve/sequence"
	"github.com/pithgraph/pith/schemas"
)

// finder searches for the best group of what the earlier groups have left. It returns its search even with an error.
type finder func(t task, rest *reduce.Remainder) (*reduce.Search, error)

// top returns the algorithm that finds one group after another, as many as were asked for. Unless later is nil, it
// takes all further groups from a graph that one has been found in.
func top(find finder, later func(task) reduce.Sequence) func(task) (results.Findings, error) {
	return func(t task) (found results.Findings, err error) {
		rest := reduce.NewRemainder(t.engine, wantedGroups(t), warmGroups(t))
		if later != nil {
			rest.Sequence = later(t)
		}
		for {
			best, search, err := nextGroup(t, rest, find)
			if err != nil || best == nil {
				return found, err
			}
			found.Groups = append(found.Groups, best)
			if len(found.Groups) == 1 {
				if err := certify(t, best, search); err != nil {
					return found, err
				}
			}
			if rest.Wanted == 1 || endEarly(t, found.Groups) {
				return found, nil
			}
			rest.Remove(best)
			more, last, err := rest.Follow(search)
			found.Groups = append(found.Groups, more...)
			if err == nil && len(found.Groups) == 1+len(more) {
				found.LaterCertificate, err = certifyLater(t, found.Groups, search)
			}
			if err != nil || last || endEarly(t, found.Groups) {
				return found, err
			}
		}
	}
}

func wantedGroups(t task) int {
	if t.asked.Top == 0 && t.options.Floor != nil {
		return reduce.AllGroups
	}
	return min(max(t.asked.Top, 1), reduce.AllGroups-1)
}

// endEarly records and reports a limit that rules out the groups after these.
func endEarly(t task, groups []*group.Group) bool {
	e := t.engine
	latest := groups[len(groups)-1]
	if e.Journal.Limit == nil && e.Deadline.Passed() {
		e.RecordStop()
	}
	switch {
	case e.Journal.Limit != nil:
		e.Journal.Warn("the search ended at a limit, so later groups are missing")
	case latest.Table != nil:
		e.RecordStall(latest.Table)
		e.Journal.Warn("a group is too large to remove within the budget, so later groups are missing")
	case e.Scans.Counted() && !e.Budget.Holds(sizeOf(groups)):
		e.Journal.Limit = &schemas.Limit{Kind: engine.MemoryLimit}
	}
	return e.Journal.Limit != nil
}

func sizeOf(groups []*group.Group) (edges, vertices int64) {
	for _, g := range groups {
		edges += g.Edges
		vertices += int64(len(g.IDs))
	}
	return edges, vertices
}

// sequenceOf returns the Sequence of a problem.
func sequenceOf(problem func(*load.Graph) sequence.Problem, skew exact.Skew) reduce.Sequence {
	return func(ctx context.Context, g *load.Graph, wanted sequence.Range) (groups []*group.Group, err error) {
		subgraphs, err := sequence.Find(ctx, problem(g), g.List, wanted)
		for _, subgraph := range subgraphs {
			found := group.Of(g, subgraph).Scored(skew)
			found.Bound = found.Value
			found.Exact = true
			groups = append(groups, found)
		}
		return groups, err
	}
}

// nextGroup returns a search's answer with all its edges, in memory if it fits. It is nil if none is left.
func nextGroup(t task, rest *reduce.Remainder, find finder) (*group.Group, *reduce.Search, error) {
	search, err := find(t, rest)
	if err := search.End(err); err != nil {
		return nil, nil, err
	}
	if !search.Done() && t.engine.Journal.Limit == nil {
		return nil, nil, errors.New("a fault in pith: a search has ended without a proof, and at no limit")
	}
	best := search.Answer()
	if best == nil {
		return nil, search, nil
	}
	best.Exact = search.Done() && !t.options.Approximate
	if mayLackEdges(t, best, search) {
		best, err = recount(t, best)
		if err != nil {
			return nil, nil, err
		}
	}
	if best.Table != nil && t.engine.Budget.Fits(best.Table) {
		loaded, err := t.engine.Tables.Load(best.Table)
		if err != nil {
			return nil, nil, err
		}
		best.Fetch(loaded)
	}
	return best, search, nil
}

// mayLackEdges reports whether a group may come from a graph that the product rule or the sample has thinned. An
// optimum has all its edges, and so has the core of the largest product, but a group within ε of the optimum need not.
func mayLackEdges(t task, g *group.Group, search *reduce.Search) bool {
	thinned := t.engine.Input.Directed() && t.engine.Scans.Counted() && g.Table == nil
	optimal := search.Done() && t.asked.Epsilon == 0
	return thinned && !optimal
}

// recount returns the group with all the edges between its sources and targets.
func recount(t task, g *group.Group) (*group.Group, error) {
	sides := g.Sides()
	members := [2][]uint64{t.engine.Input.Keys(sides[0]), t.engine.Input.Keys(sides[1])}
	induced, err := t.engine.Scans.Partition(t.engine.Deadline.Run, passes.Sieve{Only: &members}, 0)
	if err != nil {
		return nil, err
	}
	whole := group.OfTable(induced.Table).Scored(t.skew())
	whole.Bound = g.Bound
	whole.Core = g.Core
	return whole, nil
}

// certify stages the certificate of an exact answer, if files are wanted.
func certify(t task, best *group.Group, search *reduce.Search) error {
	if t.output == nil || !best.Exact {
		return nil
	}
	if t.engine.Input.Directed() {
		return results.CertifyDirected(t.engine, t.output, best, t.skew())
	}
	if kernel := search.Solved(); kernel != nil {
		return results.Certify(t.engine, t.output, best, kernel.Graph, kernel.Cuts)
	}
	return results.Certify(t.engine, t.output, best, nil, nil)
}

// certifyLater stages the certificate of the groups that have followed the first one in its kernel.
func certifyLater(t task, groups []*group.Group, search *reduce.Search) (*schemas.LaterCertificate, error) {
	kernel := search.Solved()
	if t.output == nil || kernel == nil || !groups[0].Exact || t.engine.Input.Directed() {
		return nil, nil
	}
	return results.CertifyLater(t.engine, t.output, groups, kernel.Graph, kernel.Cuts)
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
