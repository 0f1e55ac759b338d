package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/table"
)

// guess is one ratio of directedBahmani, which stands for those from low to high.
type guess struct {
	costs     exact.Costs
	low, high *big.Rat
	// highest is the highest priced density that one of its thresholds has stood for.
	highest *big.Rat
}

// spreadGuesses covers every ratio so closely that pricing by the nearest guess loses at most the given factor.
func spreadGuesses(t *table.Table, loss float64) []guess {
	const precision = 1 << 24
	step := math.Exp(4 * math.Acosh(loss))
	low := big.NewRat(1, t.Sides[1].Nodes)
	last := exact.Int(t.Sides[0].Nodes)
	var guesses []guess
	for {
		high := exact.Min(last, exact.FromFloat(exact.Float(low)*step))
		middle := math.Sqrt(exact.Float(exact.Mul(low, high)))
		costs := exact.Costs{Source: int64(precision * max(1, 1/middle)), Target: int64(precision * max(1, middle))}
		guesses = append(guesses, guess{costs: costs, low: low, high: high, highest: exact.Int(0)})
		if high.Cmp(last) == 0 {
			return guesses
		}
		low = high
	}
}

// boundOf returns the squared density that no subgraph exceeds, once every guess has been peeled to its end.
func boundOf(guesses []guess) *big.Rat {
	upper := exact.Int(0)
	for _, g := range guesses {
		stretch := exact.Max(g.costs.Stretch(g.low), g.costs.Stretch(g.high))
		upper = exact.Max(upper, exact.Mul(g.highest, g.highest, stretch))
	}
	return upper
}

// guessPeel runs the batch peels of many guesses, and remembers the densest stage that any of them has passed.
type guessPeel struct {
	search  *reduce.Search
	problem *directedProblem
	// factor is the ratio of a threshold to the priced density.
	factor *big.Rat
	best   stage
}

// stage is what one guess has left of a table. Its survivors are nil for the whole graph.
type stage struct {
	survivors *engine.Survivors
	guess     int
	value     *big.Rat
}

// run peels up to table.MaxGuesses guesses until nothing is left.
func (p *guessPeel) run(from *engine.Survivors, guesses []guess) error {
	survivors := from.Branch()
	defer survivors.Close()
	for survivors.Edges() > 0 {
		step := table.Step{Guess: &table.Guess{Drop: make([][2]int64, len(guesses))}}
		for i := range guesses {
			weight, sources, targets := sizeOfGuess(survivors.Table, i)
			if weight == 0 {
				continue
			}
			threshold := p.threshold(guesses[i].costs, weight, sources, targets)
			guesses[i].highest = exact.Max(guesses[i].highest, threshold)
			step.Guess.Drop[i][0] = exact.Floor(exact.Mul(threshold, exact.Int(guesses[i].costs.Source)))
			step.Guess.Drop[i][1] = exact.Floor(exact.Mul(threshold, exact.Int(guesses[i].costs.Target)))
		}
		if err := survivors.Advance(p.search.Context(), engine.NewRound("batch peel", p.problem.Display(p.best.value), step)); err != nil {
			return err
		}
		p.keepBest(survivors)
	}
	return nil
}

func (p *guessPeel) threshold(costs exact.Costs, weight, sources, targets int64) *big.Rat {
	sourceCost := exact.Mul(exact.Int(costs.Source), exact.Int(sources))
	targetCost := exact.Mul(exact.Int(costs.Target), exact.Int(targets))
	return exact.Quo(exact.Mul(p.factor, exact.Int(weight)), exact.Add(sourceCost, targetCost))
}

func (p *guessPeel) keepBest(survivors *engine.Survivors) {
	if survivors.Edges() == 0 {
		return
	}
	for i := range survivors.Table.Guesses {
		value := exact.SquaredDensity(sizeOfGuess(survivors.Table, i))
		if value.Cmp(p.best.value) <= 0 {
			continue
		}
		if p.best.survivors != nil {
			p.best.survivors.Close()
		}
		p.best = stage{survivors: survivors.Branch(), guess: i, value: value}
	}
}

// sizeOfGuess returns what one guess has left of a table.
func sizeOfGuess(t *table.Table, i int) (weight, sources, targets int64) {
	if t.Guesses == 0 {
		return t.Weight(), t.Sides[0].Nodes, t.Sides[1].Nodes
	}
	return t.Sides[0].GuessWeight[i], t.Sides[0].GuessNodes[i], t.Sides[1].GuessNodes[i]
}
