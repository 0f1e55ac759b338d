// The default algorithm's thresholds. They need no proof. If a group reaches one, nothing was lost. If none does, the
// best group seen is a lower bound close to the optimum, and the next reduction starts from that.

package pipelines

import (
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// autoSearch is a search that also learns from local groups.
type autoSearch struct {
	*reduce.Search
	task    task
	problem reduce.Problem
	// records tells that the answer will need a certificate.
	records bool
	// local is the best local group, or nil. It takes a scan to make an answer of it.
	local *local.Group
}

// wish asks for so many local groups, and for enough to cover a least size.
func (s *autoSearch) wish(groups int) local.Wish {
	wish := local.Wish{Groups: groups, Skew: s.task.objective.Skew}
	if least, _ := s.task.Sizes(); least > 1 {
		wish.Vertices = least
	}
	return wish
}

// offerLocal takes the best of some local groups as a lower bound. Unless its keys are known to stand for one id
// each, it is only kept for recountLocal.
func (s *autoSearch) offerLocal(ranking local.Ranking, keysAreChecked bool) {
	if len(ranking.Groups) == 0 {
		return
	}
	best := ranking.Groups[0]
	if s.local == nil || best.Value().Cmp(s.local.Value()) > 0 {
		s.local = &best
	}
	if keysAreChecked || !slices.ContainsFunc(slices.Concat(best.Members[0], best.Members[1]), ids.Hashed) {
		s.RaiseLower(best.Value())
	}
	// The search can end from here on, so it needs an upper bound. No degree is above the whole weight.
	s.Promise()
	heaviest := table.Side{MaxDegree: s.task.engine.Input.Weight()}
	anything := &table.Table{Summary: table.Summary{Sides: [2]table.Side{heaviest, heaviest}}}
	s.Tighten(s.Lower(), s.problem.Judge(anything).Upper)
}

// localKeys returns the members of the best local group.
func (s *autoSearch) localKeys() []uint64 {
	if s.local == nil {
		return nil
	}
	return slices.Concat(s.local.Members[0], s.local.Members[1])
}

// recountLocal makes an answer of the best local group, if that beats the best answer.
func (s *autoSearch) recountLocal() error {
	found := s.local
	s.local = nil
	if found == nil || s.Best() != nil && s.Best().Value.Cmp(found.Value()) >= 0 {
		return nil
	}
	members := found.Members
	if members[1] == nil {
		members[1] = members[0]
	}
	induced, err := recount(s.task, members)
	s.Offer(induced)
	return err
}

// evenlyDense is the share of the rows that a graph keeps under its lower bound's filter if it has no sparse part.
const evenlyDense = 0.9

// guesser chooses the thresholds of the reductions.
type guesser struct {
	// passing estimates the share of the rows that pass a filter. It is nil until it has been needed.
	passing func(passes.Sieve) float64
	// surveyed is the threshold that the survey gave, and guess the latest that was guessed. Either may be nil.
	surveyed, guess *big.Rat
}

// smallShare is the share of the rows that may pass a threshold from local groups. If more do, a sample is taken.
func smallShare(o question.Objective) float64 {
	if o.Sided {
		return 1.0 / 3
	}
	return 1.0 / 6
}

// threshold returns that of a new reduction, unless a sample ends the search.
func (g *guesser) threshold(s *autoSearch, rest *reduce.Remainder) (threshold *big.Rat, o reduce.Outcome, err error) {
	e := s.task.engine
	floor := exact.Max(exact.Int(0), s.task.objective.Floor)
	if rest.Wanted == question.AllGroups {
		return floor, o, nil
	}
	firstTry := !e.Scans.Surveyed()
	if firstTry {
		if reliable, err := g.survey(s, rest.Wanted); err != nil || reliable {
			return g.surveyed, o, err
		}
	}
	// The last of many groups needs most of the graph. Storing all of it once is then cheaper than a wrong guess.
	if rest.Wanted > 1 && reduce.NodesFit(e, e.Scans.Nodes()) && (isModest(e) || !firstTry) {
		return floor, o, nil
	}
	stillSafe := g.surveyed != nil && g.surveyed.Cmp(s.Lower()) <= 0
	if firstTry || stillSafe {
		threshold = g.surveyed
	}
	if o, err := reduce.SolveSample(s.Search, rest, nil); o.Ended() || err != nil {
		return nil, o, err
	}
	fromSample, err := reduce.LastThreshold(s.Search, rest)
	if err == nil {
		err = g.loadProbe(e)
	}
	if err != nil {
		return nil, o, err
	}
	if !firstTry && rest.IsWhole() && fromSample.Cmp(rest.Reduction.Threshold) >= 0 {
		fromSample = s.Lower() // that guess has failed
	}
	return g.guessAbove(s, exact.Max(threshold, fromSample)), o, nil
}

// isModest reports whether the input is only some times the budget.
func isModest(e *engine.Engine) bool {
	const times = 12
	return e.Input.Source.Rows <= times*e.Budget.MaxEdges
}

// survey takes the value of the last wished-for group among consecutive rows as a threshold. It reports whether that
// needs no sample to confirm it, because few rows pass it or, with many groups, the value of the first.
func (g *guesser) survey(s *autoSearch, wanted int) (reliable bool, err error) {
	const manyGroups = 16
	// The search for many local groups takes longer than storing the whole of a modest input.
	skimps := wanted > manyGroups && isModest(s.task.engine)
	if skimps {
		wanted = 1
	}
	ranking, err := s.task.engine.Scans.Survey(s.Context(), s.wish(wanted))
	if err != nil {
		return false, err
	}
	s.offerLocal(ranking, false)
	g.surveyed = s.task.objective.Floor
	if skimps {
		return false, nil
	}
	if last := ranking.Last(); last != nil {
		g.surveyed = exact.Max(g.surveyed, last.Value())
	}
	if g.surveyed == nil {
		return false, nil
	}
	if err := g.loadProbe(s.task.engine); err != nil {
		return false, err
	}
	judged := g.surveyed
	if len(ranking.Groups) >= manyGroups {
		judged = exact.Max(judged, ranking.Groups[0].Value())
	}
	return g.passing(s.problem.Filter(judged)) <= smallShare(s.task.objective), nil
}

// guessAbove returns a threshold that a small share of the rows pass, if the given one is weak. That happens where the
// rows have no order and the top degrees belong to no group, as in a shuffled crawl. Each guess is below the last.
func (g *guesser) guessAbove(s *autoSearch, known *big.Rat) *big.Rat {
	const (
		weak      = 2 // times the small share
		step      = 0.03
		mostSteps = 1000
	)
	e := s.task.engine
	small := smallShare(s.task.objective)
	share := func(threshold *big.Rat) float64 { return g.passing(s.problem.Filter(threshold)) }
	fitting := float64(e.Budget.MaxEdges) / float64(e.Input.Edges()+1)
	affordable := 2 * fitting
	if reduce.NodesFit(e, e.Scans.Nodes()) { // sweeps can take whatever passes, so only a first guess may pay
		affordable = 6 * fitting
		if g.guess != nil {
			return known
		}
	}
	if passing := share(known); passing <= max(weak*small, affordable) || passing >= evenlyDense {
		return known
	}
	wanted := max(small, fitting) * 3 / 4
	if g.guess != nil {
		wanted = max(wanted, 2*share(g.guess))
	}
	guess := known
	for i := 0; i < mostSteps && share(guess) > wanted; i++ {
		guess = s.problem.Raise(exact.Max(guess, exact.Int(1)), step)
	}
	if g.guess != nil && guess.Cmp(g.guess) >= 0 {
		return known
	}
	g.guess = guess
	return guess
}

func (g *guesser) loadProbe(e *engine.Engine) (err error) {
	if g.passing == nil {
		g.passing, err = e.Scans.Probe()
	}
	return err
}
