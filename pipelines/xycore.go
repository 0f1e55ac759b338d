// The [x,y]-core: Ma et al., "Efficient Algorithms for Densest Subgraph Discovery on Large Directed Graphs",
// SIGMOD 2020. This file is its pruning on Beam. The paper's solvers are in inmemory/directed/coreexact.go and
// inmemory/cores/product.go.
//
// Invariant: the survivors of an interval [a,b] hold every optimum with |S|/|T| in it. If its density is at least λ,
// such an optimum lies in the [λ/(2√b), λ√a/2]-core (Theorem 5.6). Whatever its ratio, each of its edges therefore
// has a degree product of at least λ²/4.
//
// Cost: one shuffle for each round, and a few rounds for each interval. An interval is halved, as in DC-Exact
// (Algorithm 5), only while its core doesn't fit.

package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/table"
)

// Filter is Theorem 5.6, and the degree product that follows from it.
func (d *directedProblem) Filter(squaredDensity *big.Rat) passes.Sieve {
	return passes.Sieve{Min: d.Degrees(squaredDensity, d.Ratios), Product: d.Product(squaredDensity)}
}

// xyCores returns the method that prunes by cores, and hands them to a solver in memory.
func xyCores(newProblem func(task) *directedProblem) method {
	return always(func(t task, rest *reduce.Remainder) (reduce.Outcome, error) {
		problem := newProblem(t)
		search := reduce.New(t.engine, problem, t.options)
		if o, err := reduce.Narrow(search, rest); o.Ended() || err != nil {
			return search.End(o, err)
		}
		problem.product = rest.Reduction.Filter.Product
		return search.End(allRatios(t, search, problem, rest.Reduction.Survivors))
	})
}

// allRatios prunes by the degree product for as long as that pays, and then searches by ratios.
func allRatios(t task, search *reduce.Search, problem *directedProblem, from *engine.Survivors) (reduce.Outcome, error) {
	survivors := from.Branch()
	defer survivors.Close()
	search.Consider(survivors.Table, search.Lower())
	for paying := true; paying && !survivors.Fits(); {
		before := survivors.Edges()
		problem.product = problem.Filter(search.Lower()).Product
		if err := search.Advance(survivors, "degree product", table.Step{Product: &table.Product{Min: problem.product}}); err != nil {
			return reduce.Outcome{}, err
		}
		search.Consider(survivors.Table, search.Lower())
		paying = survivors.Edges() < before-before/4
	}
	if err := offerStar(search, problem, survivors); err != nil {
		return reduce.Outcome{}, err
	}
	return byRatios(t, search, problem, survivors)
}

// byRatios peels to the core of the problem's interval, and solves it. If it doesn't fit, byRatios halves the
// interval, because narrower ones have much smaller cores.
func byRatios(t task, search *reduce.Search, problem *directedProblem, from *engine.Survivors) (reduce.Outcome, error) {
	core := from.Branch()
	defer core.Close()
	if err := search.Peel(core, reduce.Hasty); err != nil {
		return reduce.Outcome{}, err
	}
	if !core.Fits() && search.Proved() {
		return breakTies(t, search, problem, core)
	}
	middle := problem.middleRatio(core.Table, search.Lower())
	if core.Fits() || middle == nil {
		o, err := search.Finish(core)
		if err != nil || !o.Finished || o.Kernel != nil || o.Sweeps != nil {
			return o, err
		}
		return breakTies(t, search, problem, core)
	}
	halves := problem.halves(middle, search.Best())
	return search.Split([]reduce.Problem{halves[0], halves[1]}, func(i int, half *reduce.Search) (reduce.Outcome, error) {
		return byRatios(t, half, halves[i], core)
	})
}

// middleRatio returns where to halve the interval, or nil if it is too narrow for that to pay.
func (d *directedProblem) middleRatio(t *table.Table, squaredDensity *big.Rat) *big.Rat {
	const narrow = 2 // high/low
	// Beyond this ratio and its inverse, the core's degrees no longer change on one side, and only grow on the other.
	reach := max(exact.Float(squaredDensity)/4, 1)
	low, high := d.ratios(t)
	from := max(exact.Float(low), 1/reach)
	to := min(exact.Float(high), reach)
	bounded := d.Low != nil || d.High != nil
	if bounded && to <= narrow*from {
		return nil
	}
	return exact.FromFloat(math.Sqrt(from * to))
}
