// The default algorithm: thresholds from local groups, and flow peeling (table.Flow). No paper has it, and
// docs/algorithms.md explains it. The steps are in reduce.Remainder.SolveByFlow, and this file gives the prices.
//
// Invariant: the survivors hold every optimum that reaches the threshold. Take any subset R of an optimum of density
// ρ. The edges that touch R weigh at least ρ·|R|, or the optimum would be denser without R. In a directed optimum with
// |S|/|T| = c they weigh at least ρ/(2√c) for each source of R and ρ√c/2 for each target, since √(|S|·|T|) is at most
// (|S|/√c + |T|·√c)/2 for what is left.
//
// Cost: two scans of the input, or three if its rows have no order. Then a few rounds, and two passes more if the ids
// keep no neighbours together.

package pipelines

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/table"
)

func auto(t task, rest *reduce.Remainder) (*reduce.Search, error) {
	options := t.options
	options.Certify = t.output != nil && rest.IsWhole()
	search := reduce.New(t.engine, newUndirected(t, goldberg), options)
	rule := reduce.FlowRule{Cases: undirectedCases, SmallShare: 1.0 / 6, Unstall: (*reduce.Search).Finish}
	return search, rest.SolveByFlow(search, rule)
}

// undirectedCases prices every vertex at the threshold, rounded down.
func undirectedCases(_ *table.Table, density *big.Rat, scale int64, _ []reduce.Case) []reduce.Case {
	price := exact.Floor(exact.Mul(density, exact.Int(scale)))
	return []reduce.Case{{Prices: [2]int64{price, price}}}
}

func directedAuto(t task, rest *reduce.Remainder) (*reduce.Search, error) {
	problem := &directedProblem{solve: fastestDirected, scale: t.engine.Input.Scale()}
	search := reduce.New(t.engine, problem, t.options)
	unstall := func(search *reduce.Search, survivors *engine.Survivors) error {
		if err := offerStar(search, problem, survivors); err != nil {
			return err
		}
		return byRatios(search, problem, survivors)
	}
	rule := reduce.FlowRule{Cases: directedCases, SmallShare: 1.0 / 3, Unstall: unstall}
	return search, rest.SolveByFlow(search, rule)
}

// directedCases has a case for each interval of ratios. It drops those in which nothing is live, and shares the free
// cases out among the others, because narrower intervals have higher prices.
func directedCases(t *table.Table, squaredDensity *big.Rat, scale int64, previous []reduce.Case) (cases []reduce.Case) {
	const narrowest = 1.02 // high/low
	live := t.LiveCases
	if previous == nil {
		previous = []reduce.Case{possibleRatios(t, squaredDensity)}
		live = 1
	}
	mostPieces := table.MaxCases / bits.OnesCount64(live)
	for parent, c := range previous {
		if live>>parent&1 == 0 {
			continue
		}
		width := math.Log(exact.Float(exact.Quo(c.High, c.Low)))
		pieces := min(int(width/math.Log(narrowest))+1, mostPieces)
		low := c.Low
		for piece := 1; piece <= pieces; piece++ {
			high := c.High
			if piece < pieces {
				high = exact.FromFloat(exact.Float(c.Low) * math.Exp(width*float64(piece)/float64(pieces)))
			}
			cases = append(cases, reduce.Case{Prices: ratioPrices(squaredDensity, low, high, scale), Low: low, High: high, Parent: parent})
			low = high
		}
	}
	return cases
}

// possibleRatios returns the interval of |S|/|T| in which a subgraph of the table can reach a squared density. Its
// weight is at most |S| times the largest out-degree, and |T| times the largest in-degree.
func possibleRatios(t *table.Table, squaredDensity *big.Rat) reduce.Case {
	low := big.NewRat(1, t.Sides[1].Nodes)
	high := exact.Int(t.Sides[0].Nodes)
	if squaredDensity.Sign() > 0 {
		out := exact.Int(t.Sides[0].MaxDegree)
		in := exact.Int(t.Sides[1].MaxDegree)
		low = exact.Max(low, exact.Quo(squaredDensity, exact.Mul(out, out)))
		high = exact.Min(high, exact.Quo(exact.Mul(in, in), squaredDensity))
	}
	return reduce.Case{Low: low, High: exact.Max(low, high)}
}

// ratioPrices returns the lowest prices of a source and of a target in an interval, rounded down: ρ/(2√high) and
// ρ·√low/2.
func ratioPrices(squaredDensity, low, high *big.Rat, scale int64) [2]int64 {
	quarter := exact.Mul(squaredDensity, big.NewRat(scale*scale, 4))
	source := exact.CeilSqrt(exact.Quo(quarter, high))
	target := exact.CeilSqrt(exact.Mul(quarter, low))
	return [2]int64{max(source-1, 0), max(target-1, 0)}
}
