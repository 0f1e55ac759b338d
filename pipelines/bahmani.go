// Batch peeling, from Bahmani, Kumar and Vassilvitskii, "Densest Subgraph in Streaming and MapReduce" (2012).
//
// Each pass deletes every vertex whose degree is at most 2(1+ε) times the density, which leaves fewer than 1/(1+ε)
// of them, so there are O(log n/ε) passes. The first vertex of the optimum to go has a degree of at least the
// optimal density, so the highest threshold is a bound, and the best table seen is within 2(1+ε) of it.

package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// bahmani returns a 2(1+ε)-approximation or, with a least size, a 3(1+ε)-approximation.
func (r *run) bahmani(epsilon float64, atLeast int64) (*group, error) {
	t, err := r.partition(passes.Sieve{}, 0)
	if err != nil {
		return nil, err
	}
	l := r.newLossy(t, atLeast, math.MaxInt64)
	defer l.close()
	if err := l.start(); err != nil || l.best == nil {
		return nil, err
	}
	factor := exact.Mul(exact.Int(2), exact.Add(exact.Int(1), exact.FromFloat(epsilon)))
	for err == nil && l.Vertices > atLeast {
		err = l.batch(exact.Floor(exact.Mul(factor, big.NewRat(l.Weight(), l.Vertices))))
	}
	return l.answer(false), r.unlessStopped(err)
}

// guess is one ratio of the directed algorithm.
type guess struct {
	costs     exact.Costs
	low, high *big.Rat
	// level is the highest priced density that a threshold has stood for.
	level *big.Rat
}

// directedBahmani peels for many guesses of the ratio |S|/|T| at once, which share their passes. Each guess
// prices sources and targets, and peels both sides by degree per cost as the undirected algorithm does. Two
// thirds of ε go into the thresholds and one third into the spacing of the guesses, so the factor is 2(1+ε) in all.
func (r *run) directedBahmani(epsilon float64) (*group, error) {
	t, err := r.partition(passes.Sieve{}, 0)
	if err != nil || t.Edges() == 0 {
		return nil, err
	}
	goal := &directedGoal{r: r, product: new(big.Int)}
	s := r.newSearch(goal)
	s.consider(t, s.floor)
	factor := exact.FromFloat(2 * math.Pow(1+epsilon, 2.0/3))
	guesses := spreadGuesses(t, math.Pow(1+epsilon, 0.3))
	var best *table.Table
	bestGuess, bestValue, bound := 0, s.best.value, exact.Int(0)
	for first := 0; first < len(guesses) && err == nil; first += table.MaxGuesses {
		batch := guesses[first:min(first+table.MaxGuesses, len(guesses))]
		c := r.from(t)
		for err == nil && c.Edges() > 0 {
			err = c.advance("batch peel", goal.display(bestValue), nextThresholds(c.Table, batch, factor))
			for i := 0; i < c.Guesses && c.Edges() > 0; i++ {
				if value := exact.SquaredDensity(c.Sides[0].GuessWeight[i], c.Sides[0].GuessNodes[i], c.Sides[1].GuessNodes[i]); value.Cmp(bestValue) > 0 {
					if r.hold(c.Table); best != nil {
						r.release(best)
					}
					best, bestGuess, bestValue = c.Table, i, value
				}
			}
		}
		c.close()
		for _, g := range batch {
			bound = exact.Max(bound, exact.Mul(g.level, g.level, exact.Max(g.costs.Stretch(g.low), g.costs.Stretch(g.high))))
		}
	}
	if err == nil {
		s.tighten(s.floor, bound)
	} else if err = r.unlessStopped(err); err != nil {
		return nil, err
	}
	if r.answered = false; best != nil {
		selected, _, err := r.rounds("select", goal.display(bestValue), best, table.Step{Select: &table.Select{Guess: bestGuess}})
		if err != nil {
			return nil, err
		}
		s.offer(storedGroup(selected), false)
	}
	return s.answer(false), nil
}

// spreadGuesses covers every ratio so closely that pricing by the nearest guess loses at most the given factor.
func spreadGuesses(t *table.Table, loss float64) []guess {
	const precision = 1 << 24
	step := math.Exp(4 * math.Acosh(loss))
	var guesses []guess
	for low, last := big.NewRat(1, t.Sides[1].Nodes), exact.Int(t.Sides[0].Nodes); ; {
		high := exact.Min(last, exact.FromFloat(exact.Float(low)*step))
		middle := math.Sqrt(exact.Float(exact.Mul(low, high)))
		costs := exact.Costs{Source: int64(precision * max(1, 1/middle)), Target: int64(precision * max(1, middle))}
		if guesses, low = append(guesses, guess{costs, low, high, exact.Int(0)}), high; high.Cmp(last) == 0 {
			return guesses
		}
	}
}

func nextThresholds(t *table.Table, guesses []guess, factor *big.Rat) table.Step {
	step := &table.Guess{Drop: make([][2]int64, len(guesses))}
	for i := range guesses {
		weight, sources, targets := t.Weight(), t.Sides[0].Nodes, t.Sides[1].Nodes
		if t.Guesses > 0 {
			weight, sources, targets = t.Sides[0].GuessWeight[i], t.Sides[0].GuessNodes[i], t.Sides[1].GuessNodes[i]
		}
		if weight == 0 {
			continue
		}
		a, b := exact.Int(guesses[i].costs.Source), exact.Int(guesses[i].costs.Target)
		level := exact.Quo(exact.Mul(factor, exact.Int(weight)), exact.Add(exact.Mul(a, exact.Int(sources)), exact.Mul(b, exact.Int(targets))))
		guesses[i].level = exact.Max(guesses[i].level, level)
		step.Drop[i] = [2]int64{exact.Floor(exact.Mul(level, a)), exact.Floor(exact.Mul(level, b))}
	}
	return table.Step{Guess: step}
}
