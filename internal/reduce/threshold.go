package reduce

import (
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/passes"
)

// evenlyDense is the share of the rows that a graph keeps under its lower bound's filter if it has no sparse part.
const evenlyDense = 0.9

// Surveyed reports whether a search has looked for local groups.
func (r *Remainder) Surveyed() bool { return r.hasSurvey }

// chooseThreshold returns the threshold of a new reduction, unless a sample settles the search.
//
// It need not be proved. If a group reaches it, nothing was lost. If none does, the best one seen is a lower bound
// close to the optimum, and the next reduction starts from that.
func (r *Remainder) chooseThreshold(s *Search, rule FlowRule) (threshold *big.Rat, err error) {
	if r.Wanted == AllGroups {
		return s.options.Floor, nil
	}
	firstTry := !r.Surveyed()
	if firstTry {
		reliable, err := r.survey(s, rule)
		if err != nil || reliable {
			return r.surveyed, err
		}
	}
	stillSafe := r.surveyed != nil && r.surveyed.Cmp(s.Lower()) <= 0
	if firstTry || stillSafe {
		threshold = r.surveyed
	}
	if solved, err := r.SolveSample(s); solved || err != nil {
		return nil, err
	}
	fromSample, err := r.lastThreshold(s)
	if err != nil {
		return nil, err
	}
	if err := r.loadProbe(); err != nil {
		return nil, err
	}
	return r.guessAbove(s, rule, exact.Max(threshold, fromSample)), nil
}

// survey takes the value of the last wished-for group among consecutive rows as a threshold. It reports whether that
// needs no sample to confirm it, because few rows pass it or, with many groups, the value of the first.
func (r *Remainder) survey(s *Search, rule FlowRule) (reliable bool, err error) {
	const manyGroups = 16
	ranking, err := r.engine.Scans.Survey(s.Context(), r.wish(rule))
	if err != nil {
		return false, err
	}
	r.hasSurvey = true
	s.offerLocal(ranking, false)
	r.surveyed = s.options.Floor
	if last := ranking.Last(); last != nil {
		r.surveyed = exact.Max(r.surveyed, last.Value())
	}
	if r.surveyed == nil {
		return false, nil
	}
	if err := r.loadProbe(); err != nil {
		return false, err
	}
	judged := r.surveyed
	if len(ranking.Groups) >= manyGroups {
		judged = exact.Max(judged, ranking.Groups[0].Value())
	}
	return r.passing(s.problem.Filter(judged)) <= rule.SmallShare, nil
}

// guessAbove returns a threshold that a small share of the rows pass, if the given one is weak. That happens where the
// rows have no order and the top degrees belong to no group, as in a shuffled crawl. Each guess is below the last.
func (r *Remainder) guessAbove(s *Search, rule FlowRule, known *big.Rat) *big.Rat {
	const (
		weak      = 2 // times the small share
		step      = 0.03
		mostSteps = 1000
	)
	share := func(threshold *big.Rat) float64 { return r.passing(s.problem.Filter(threshold)) }
	fitting := float64(r.engine.Budget.MaxEdges) / float64(r.engine.Input.Edges()+1)
	if passing := share(known); passing <= max(weak*rule.SmallShare, 2*fitting) || passing >= evenlyDense {
		return known
	}
	wanted := max(rule.SmallShare, fitting) * 3 / 4
	if r.guess != nil {
		wanted = max(wanted, 2*share(r.guess))
	}
	guess := known
	for i := 0; i < mostSteps && share(guess) > wanted; i++ {
		guess = s.problem.Raise(exact.Max(guess, exact.Int(1)), step)
	}
	if r.guess != nil && guess.Cmp(r.guess) >= 0 {
		return known
	}
	r.guess = guess
	return guess
}

func (r *Remainder) loadProbe() (err error) {
	if r.passing == nil {
		r.passing, err = r.engine.Scans.Probe()
	}
	return err
}

// probe estimates the share of the rows that pass a filter.
type probe func(passes.Sieve) float64
