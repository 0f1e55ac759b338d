package pipelines

import (
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
)

// finder searches for the best group of what the earlier groups have left. It returns its search even with an error.
type finder func(t task, rest *reduce.Remainder) (*reduce.Search, error)

// top returns the algorithm that finds one group after another, as many as were asked for.
func top(find finder) func(task) (results.Findings, error) {
	return func(t task) (found results.Findings, err error) {
		rest := reduce.NewRemainder(t.engine, max(t.asked.Top, 1), warmGroups(t))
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
			if rest.Wanted == 1 || endEarly(t, best) {
				return found, nil
			}
			rest.Remove(best)
		}
	}
}

// endEarly records and reports a limit that rules out the groups after this one.
func endEarly(t task, latest *group.Group) bool {
	e := t.engine
	if e.Journal.Limit == nil && e.Deadline.Passed() {
		e.RecordStop()
	}
	switch {
	case e.Journal.Limit != nil:
		e.Journal.Warn("the search ended at a limit, so later groups are missing")
	case latest.Table != nil:
		e.RecordStall(latest.Table)
		e.Journal.Warn("a group is too large to remove within the budget, so later groups are missing")
	}
	return e.Journal.Limit != nil
}

// nextGroup returns a search's answer with all its edges, in memory if it fits. It is nil if no edge is left.
func nextGroup(t task, rest *reduce.Remainder, find finder) (*group.Group, *reduce.Search, error) {
	search, err := find(t, rest)
	if err := search.End(err); err != nil {
		return nil, nil, err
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
	whole := group.OfTable(induced.Table)
	whole.Bound = g.Bound
	whole.Core = g.Core
	return whole, nil
}

// certify stages the certificate of an exact undirected answer, if files are wanted.
func certify(t task, best *group.Group, search *reduce.Search) error {
	if t.output == nil || !best.Exact || t.engine.Input.Directed() {
		return nil
	}
	if kernel := search.Solved(); kernel != nil {
		return results.Certify(t.engine, t.output, best, kernel.Graph, kernel.Cuts)
	}
	return results.Certify(t.engine, t.output, best, nil, nil)
}

// warmGroups returns the sources and targets of the warm start's groups, except those too large to try.
func warmGroups(t task) (warm [][2][]string) {
	if t.previous == nil {
		return nil
	}
	for _, s := range t.previous.Subgraphs {
		sides := results.Sides(s)
		if s.Sources > 0 && !t.engine.Input.Directed() {
			sides[0] = append(sides[0], sides[1]...)
			sides[1] = sides[0]
		}
		if int64(len(s.Members)) <= t.engine.Budget.MaxEdges {
			warm = append(warm, sides)
		}
	}
	return warm
}
