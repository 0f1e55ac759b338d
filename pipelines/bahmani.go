// Batch peeling: Bahmani, Kumar and Vassilvitskii, "Densest Subgraph in Streaming and MapReduce" (2012), which Wu and
// Shen call ApproxMR.
//
// Invariant: the first vertex of the optimum to go has a degree of at least the optimal density. So the highest
// threshold is an upper bound, and the best table seen is within 2(1+ε) of it.
//
// Cost: a pass deletes every vertex whose degree is at most 2(1+ε) times the density, which leaves fewer than 1/(1+ε)
// of them. So there are O(log n/ε) passes, and nothing has to fit in memory.

package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/table"
)

// bahmani finds a 2(1+ε)-approximation or, with a least size, a 3(1+ε)-approximation.
func bahmani(t task) (found results.Findings, err error) {
	// S ← V.
	survivors, err := t.engine.Scans.Partition(t.engine.Deadline.Run, passes.Sieve{}, 0)
	if err != nil {
		return found, err
	}
	defer survivors.Close()
	peel := newBatchPeel(t, sizes{least: int64(t.AtLeast), most: math.MaxInt64})
	if err := peel.start(survivors); err != nil {
		return found, err
	}
	// While S isn't empty, delete the degrees up to 2(1+ε)·ρ(S), and keep the densest S.
	factor := exact.Mul(exact.Int(2), exact.Add(exact.Int(1), exact.FromFloat(t.Epsilon)))
	for err == nil && survivors.Table.Vertices > peel.sizes.least {
		density := big.NewRat(survivors.Table.Weight(), survivors.Table.Vertices)
		err = peel.deleteUpTo(survivors, exact.Floor(exact.Mul(factor, density)))
	}
	o, err := peel.search.End(reduce.Outcome{}, err)
	return results.Findings{Groups: group.List(o.Best), Limit: o.Limit}, err
}

// directedBahmani peels for many guesses of the ratio |S|/|T| at once, which share their passes. Each guess
// prices sources and targets, and peels both sides by degree per cost as the undirected algorithm does. Two
// thirds of ε go into the thresholds and one third into the spacing of the guesses, so the factor is 2(1+ε) in all.
func directedBahmani(t task) (found results.Findings, err error) {
	all, err := t.engine.Scans.Partition(t.engine.Deadline.Run, passes.Sieve{}, 0)
	if err != nil || all.Edges() == 0 {
		return found, err
	}
	problem := &directedProblem{Objective: t.objective, product: new(big.Int)}
	search := reduce.New(t.engine, problem, t.options)
	search.Consider(all.Table, search.Lower())
	peel := guessPeel{search: search, problem: problem, factor: exact.FromFloat(2 * math.Pow(1+t.Epsilon, 2.0/3))}
	peel.best.value = search.Best().Value

	guesses := spreadGuesses(all.Table, math.Pow(1+t.Epsilon, 0.3))
	for first := 0; first < len(guesses) && err == nil; first += table.MaxGuesses {
		err = peel.run(all, guesses[first:min(first+table.MaxGuesses, len(guesses))])
	}
	if err == nil {
		search.Tighten(search.Lower(), boundOf(guesses))
	}
	o, err := search.End(reduce.Outcome{}, err)
	if err != nil {
		return found, err
	}
	if best := peel.best; best.survivors != nil {
		selection := engine.NewRound("select", problem.Display(best.value), table.Step{Select: &table.Select{Guess: best.guess}})
		if err := best.survivors.Advance(t.engine.Deadline.Run, selection); err != nil {
			return found, err
		}
		search.Offer(group.OfTable(best.survivors.Table))
	}
	return results.Findings{Groups: group.List(search.Answer()), Limit: o.Limit}, nil
}
