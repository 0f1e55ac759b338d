package pipelines

import (
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// goal is a problem as the reduce loop sees it: a pruning rule and a solver. A level is a value in the problem's
// own terms: a density, a squared density or a size.
type goal interface {
	// sieve returns a rule that every optimum worth at least the level passes.
	sieve(level *big.Rat) passes.Sieve
	// wanted returns the level to search at, given that some subgraph is worth floor.
	wanted(floor *big.Rat) *big.Rat
	// sampling ranks the rows. Covered returns the level whose sieve passes only rows of at least the given rank.
	sampling() passes.Sampling
	covered(rank *big.Int) *big.Rat
	// solve searches a graph in memory. Unless it is final, it only looks for a floor, as quickly as it can.
	solve(g *load.Graph, floor *big.Rat, final bool) (solution, error)
	// judge returns a table as an answer, if it can be one, a floor that it proves, and a bound on what is in it.
	judge(t *table.Table) (answer *group, floor, bound *big.Rat)
	// display turns a level into the number that people see.
	display(level *big.Rat) float64
}

// solution is what a solver found. Best is nil if nothing reached the floor.
type solution struct {
	best *group
	// bound is at least the value of any subgraph of the solved graph that reaches the floor.
	bound *big.Rat
	// finished tells that the solver ran to its end.
	finished bool
}

// incumbent is the best that any part of a search has found.
type incumbent struct {
	best *group
	// floor is the value of some real subgraph, though not always of one that could be reported.
	floor *big.Rat
}

// search is the one reduce loop: pass, decide, hand off.
type search struct {
	*run
	*incumbent
	goal goal
	// bound is at least the optimum that this search is responsible for, unless the floor is. Nil if unknown.
	bound *big.Rat
	// done tells that the solver has seen, to its end, a graph that holds every optimum.
	done bool
	// complete is that graph, and completeFrom the level from which it holds every subgraph.
	complete     *load.Graph
	completeFrom *big.Rat
	// cascade lets a round follow deletions within a partition. The paper's rounds don't.
	cascade       bool
	balanceRounds int
}

func (r *run) newSearch(g goal) *search {
	return &search{run: r, goal: g, incumbent: &incumbent{floor: exact.Int(0)}, cascade: true}
}

func (s *search) level() *big.Rat { return s.goal.wanted(s.floor) }

// offer keeps a group if it is the best so far, or if it is the solver's final word and no worse.
func (s *search) offer(g *group, final bool) {
	if g == nil || !g.beats(s.best) && (!final || g.value.Cmp(s.best.value) < 0) {
		return
	}
	if g.table != nil {
		s.hold(g.table)
	}
	if s.best != nil && s.best.table != nil {
		s.release(s.best.table)
	}
	s.best, s.floor = g, exact.Max(s.floor, g.value)
}

// tighten records that every optimum worth at least level is worth at most bound. A nil level says nothing.
func (s *search) tighten(level, bound *big.Rat) {
	if level != nil && bound != nil {
		s.bound = exact.Min(s.bound, exact.Max(level, bound))
	}
	s.answered = s.best != nil && s.bound != nil && s.result.Limit == nil || s.answered
}

// solveIn searches a graph that holds every optimum worth at least the level, or no promise if that is nil.
func (s *search) solveIn(g *load.Graph, level *big.Rat) error {
	progress.Stage(s.ctx, s.Log, "solving", 0)
	holdsOptimum := func() bool { return level != nil && level.Cmp(s.level()) <= 0 }
	final := holdsOptimum()
	for {
		found, err := s.goal.solve(g, s.floor, final)
		if err != nil {
			return err
		}
		s.offer(found.best, final && found.finished && !s.directed)
		if !final && holdsOptimum() { // the graph has turned out to be all that matters
			final = true
			continue
		}
		if final {
			level = exact.Min(level, s.floor)
			s.done, s.complete, s.completeFrom = found.finished, g, level
		}
		if s.tighten(level, found.bound); final && !found.finished {
			s.stopped()
		}
		return nil
	}
}

func (s *search) handOver(t *table.Table, level *big.Rat) error {
	g, err := s.handOff(t)
	if err != nil {
		return err
	}
	return s.solveIn(g, level)
}

// consider takes what a table, peeled at the given level, shows without being loaded.
func (s *search) consider(t *table.Table, level *big.Rat) {
	answer, floor, bound := s.goal.judge(t)
	s.offer(answer, false)
	s.floor = exact.Max(s.floor, floor)
	s.tighten(level, bound)
}

func (s *search) rule(level *big.Rat) table.Peel {
	sieve := s.goal.sieve(level)
	return table.Peel{Min: sieve.Min, Joint: sieve.Joint, Cascade: s.cascade}
}

// bites reports whether a peel would delete anything.
func bites(rule table.Peel, t *table.Table) bool {
	for side, summary := range t.Sides {
		if side == 1 && !t.Directed || rule.Min[side] <= 0 {
			continue
		}
		if summary.Nodes > 0 && summary.MinDegree < rule.Min[side] || rule.Joint && summary.Nodes < t.Vertices {
			return true
		}
	}
	return false
}

// How many more rounds a peel may need, at its current pace, before the loop tries something else.
const (
	brisk   = 12
	patient = 200
)

// peel runs lossless rounds until the table fits, is stable, or shrinks too slowly.
func (s *search) peel(c *cursor, patience int64) error {
	for rounds := int64(0); ; rounds++ {
		s.consider(c.Table, s.floor)
		rule, before := s.rule(s.level()), c.Edges()
		if c.fits() || !bites(rule, c.Table) {
			return nil
		}
		if err := c.advance("peel", s.goal.display(s.level()), s.chained(rule)...); err != nil {
			return err
		}
		room := s.budget.maxEdges - s.budget.maxEdges/8 // the vertices take some of it
		if slow := (before-c.Edges())*patience < c.Edges()-room; slow || rounds > 4*patience {
			s.consider(c.Table, s.floor)
			return nil
		}
	}
}

// finish reduces a table that holds every optimum, and solves it. If it can't be made to fit, the search ends
// with its best answer and bound.
func (s *search) finish(t *table.Table) error {
	c := s.from(t)
	defer c.close()
	for squeezed := (*big.Rat)(nil); ; {
		patience := int64(brisk)
		if squeezed != nil && squeezed.Cmp(s.floor) == 0 {
			patience = patient
		}
		if err := s.peel(c, patience); err != nil {
			return err
		}
		if c.fits() {
			return s.handOver(c.Table, s.floor)
		}
		if s.settled() {
			return nil
		}
		if patience == patient {
			break
		}
		squeezed = s.floor
		if err := s.squeeze(c.Table); err != nil || s.done || s.result.Limit != nil && s.result.Limit.Kind != "memory" {
			return err
		}
	}
	if err := s.balance(c.Table); err != nil || s.done || s.settled() {
		return err
	}
	s.stalled(c.Table)
	return nil
}

// settled ends a search whose bound leaves nothing to find. An undirected answer must also be canonical, which
// takes the solver.
func (s *search) settled() bool {
	if _, undirected := s.goal.(*undirectedGoal); !undirected && s.bound != nil {
		s.done = s.done || s.bound.Cmp(s.level()) < 0 || s.best != nil && s.bound.Cmp(s.best.value) <= 0
	}
	return s.done
}

// stalled records the budget at which a table would have fitted.
func (r *run) stalled(t *table.Table) {
	if r.result.Limit == nil {
		r.result.Limit = &schemas.Limit{Kind: "memory"}
	}
	if limit := r.result.Limit; limit.Kind == "memory" {
		const mebibyte = 1 << 20
		limit.Edges = max(limit.Edges, t.Edges())
		limit.Memory = max(limit.Memory, (r.budget.need(tableSize(t))/mebibyte+1)*mebibyte+baseline, leastMemory)
	}
}

// floorFrom solves a sample.
func (s *search) floorFrom(from *sample, without [2][]string) error {
	g, rank, err := s.loadSample(from)
	if err != nil {
		return err
	}
	var level *big.Rat
	if rank != nil {
		level = s.goal.covered(rank)
	}
	return s.solveIn(g.Filter(&s.settings.Keyer, without, false), level)
}

// answer returns the best group with what has been proved of it, or nil if the graph has no edges.
func (s *search) answer(exactAlgorithm bool) *group {
	if s.best != nil {
		s.best.bound, s.best.exact = exact.Max(s.floor, s.bound), s.done && exactAlgorithm
	}
	return s.best
}
