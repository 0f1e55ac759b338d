// Ties among directed optima, where the bounds have met and no solver has seen the survivors.
//
// Invariant: the answer is the one that the solver would choose. No subgraph is denser than √(largest out-degree ·
// largest in-degree), and one that reaches this has those degrees at every vertex. So the core of those two degrees is
// the union of all optima, and is the heaviest one.
//
// Cost: nothing if the answer is all that survives, and otherwise the rounds of one peel.

package pipelines

import (
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/table"
)

const unbrokenTie = "no group is better than the answer, but a larger budget may find a heavier one that is as good"

// breakTies ends a search whose bounds have met. It replaces the answer by the heaviest optimum among the survivors,
// and peels them.
func breakTies(t task, search *reduce.Search, problem *directedProblem, survivors *engine.Survivors) (reduce.Outcome, error) {
	finished := reduce.Outcome{Finished: true}
	if !mayHoldTie(search, problem, survivors.Table) {
		return finished, nil
	}
	if t.options.Exactly != nil && reduce.CanSweep(t.engine, survivors.Table) {
		return search.Sweep(survivors, search.Lower(), 1)
	}
	if err := search.Peel(survivors, reduce.Patient); err != nil {
		return finished, err
	}
	switch left := survivors.Table; {
	case !mayHoldTie(search, problem, left):
	case survivors.Fits():
		return search.HandOff(survivors, search.Lower())
	case problem.Judge(left).Upper.Cmp(search.Lower()) == 0:
		return finished, offerRegularCore(search, problem, survivors)
	default: // only the balanced loads have proved the bound
		finished.Tied = true
	}
	return finished, nil
}

// mayHoldTie reports whether a table may hold a subgraph that is as good as the answer, and comes before it.
func mayHoldTie(search *reduce.Search, problem *directedProblem, t *table.Table) bool {
	best := search.Best()
	if best == nil || problem.Judge(t).Upper.Cmp(search.Lower()) < 0 {
		return false
	}
	mayHaveMoreSources := t.Weight() == best.Weight && t.Sides[0].Nodes > best.Sources
	return t.Weight() > best.Weight || mayHaveMoreSources
}

// offerRegularCore peels the survivors to the core of their largest degrees.
func offerRegularCore(search *reduce.Search, problem *directedProblem, survivors *engine.Survivors) error {
	sides := survivors.Table.Sides
	rule := table.Peel{Min: [2]int64{sides[0].MaxDegree, sides[1].MaxDegree}, Cascade: true}
	for engine.Deletes(rule, survivors.Table) {
		if err := search.Advance(survivors, "peel", table.Step{Peel: &rule}); err != nil {
			return err
		}
	}
	core := group.OfTable(survivors.Table).Scored(problem.Objective)
	if core != nil && problem.largestProduct {
		valueByProduct(core, rule.Min)
	}
	search.Offer(core)
	return nil
}
