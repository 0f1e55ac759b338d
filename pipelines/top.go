package pipelines

import (
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// ranking finds one densest group after another, each in what the earlier ones have left.
//
// The groups share one reduction, made at the level that the last of them has in the sample. That level is a
// guess, because the real groups may overlap those of the sample. But whatever reaches it is exact, since removing
// vertices only lowers degrees. A group that falls short gets a new reduction.
type ranking struct {
	*run
	DensestParams
	// warm lists the sources and targets of the groups to start from.
	warm [][2][]string
	// removed holds the sources and targets of the groups so far.
	removed [2][]string

	sample *sample
	// base holds every subgraph from baseLevel up, and so does cached from cachedLevel up.
	base                   *cursor
	cached                 *load.Graph
	baseLevel, cachedLevel *big.Rat
	// pending holds the vertices that have yet to leave base.
	pending [2][]string
	product *big.Int
}

func (k *ranking) newGoal() goal {
	if k.Directed {
		return &directedGoal{r: k.run, algorithm: k.Algorithm, epsilon: k.Epsilon, product: k.product}
	}
	return &undirectedGoal{r: k.run, greedy: k.Algorithm == "greedy"}
}

func (k *ranking) newSearch() *search {
	s := k.run.newSearch(k.newGoal())
	s.cascade, s.balanceRounds = k.Algorithm != "mo", defaultBalanceRounds
	if k.BalanceRounds != nil {
		s.balanceRounds = *k.BalanceRounds
	}
	return s
}

// next searches for the next of the given number of groups still to come.
func (k *ranking) next(toCome int) (*search, error) {
	k.answered = false
	s := k.newSearch()
	err := k.unlessStopped(k.search(s, toCome))
	if err != nil || s.best == nil {
		return s, err
	}
	best := s.answer(k.exact())
	// An optimum has all its edges, and so has the core of the largest product. Any other group may come from a
	// graph that the product rule or the sample has thinned.
	if k.Directed && k.sketch != nil && best.table == nil && (!s.done || k.Algorithm == "cp-approx") {
		k.answered = false
		s.best, err = k.recount(best)
	}
	if err == nil {
		err = k.fetch(s.best)
	}
	return s, err
}

func (k *ranking) search(s *search, toCome int) error {
	if k.cached == nil && k.base == nil {
		whole, err := k.whole()
		if err != nil {
			return err
		}
		if whole != nil {
			k.cached, k.cachedLevel = whole, exact.Int(0)
		}
	}
	if k.cached != nil {
		g := k.cached.Filter(&k.settings.Keyer, k.removed, false)
		if err := k.warmUp(s, g); err != nil {
			return err
		}
		if err := s.solveIn(g, k.cachedLevel); err != nil || s.complete != nil {
			return err
		}
		k.cached = nil
	}
	if k.Algorithm != "mo" {
		if err := k.findFloor(s); err != nil || s.complete != nil {
			return err
		}
	}
	if err := k.prepareBase(s, toCome); err != nil {
		return err
	}
	goal, directed := s.goal.(*directedGoal)
	if directed {
		goal.product = k.product
	}
	if toCome > 1 && k.base.fits() {
		g, err := k.handOff(k.base.Table)
		if err != nil {
			return err
		}
		k.cached, k.cachedLevel = g, k.baseLevel
		return s.solveIn(g, k.baseLevel)
	}
	if directed {
		return s.finishDirected(goal, k.base.Table)
	}
	return s.finish(k.base.Table)
}

// warmUp recounts the warm start's groups on a graph in memory. Each is a real subgraph of tonight's graph, so it
// is a true floor however stale it is.
func (k *ranking) warmUp(s *search, g *load.Graph) error {
	for _, sides := range k.warm {
		if k.exact() {
			if err := s.solveIn(g.Filter(&k.settings.Keyer, sides, true), nil); err != nil {
				return err
			}
		}
	}
	return nil
}

func (k *ranking) findFloor(s *search) (err error) {
	if k.sample != nil {
		if err := s.floorFrom(k.sample, k.removed); err != nil || s.best != nil {
			return err
		}
	}
	// The sample takes the warm start's vertices first, which recounts its groups.
	sampling := s.goal.sampling()
	for _, sides := range k.warm {
		sampling.Prefer = slices.Concat(sampling.Prefer, k.keysOf(sides[0]), k.keysOf(sides[1]))
	}
	slices.Sort(sampling.Prefer)
	sampling.Prefer = slices.Compact(sampling.Prefer)
	if k.sample, err = k.takeSample("floor", sampling); err != nil {
		return err
	}
	return s.floorFrom(k.sample, [2][]string{})
}

// prepareBase makes sure of a table that holds every optimum of the search, without the earlier groups.
func (k *ranking) prepareBase(s *search, toCome int) (err error) {
	if k.base != nil && k.baseLevel.Cmp(s.floor) <= 0 {
		drop := table.Peel{Drop: [2][]uint64{k.keysOf(k.pending[0])}}
		if k.Directed {
			drop.Drop[1] = k.keysOf(k.pending[1])
		}
		k.pending = [2][]string{}
		return k.base.advance("remove", s.goal.display(k.baseLevel), table.Step{Peel: &drop})
	}
	if k.baseLevel, err = k.lookAhead(s, toCome); err != nil {
		return err
	}
	var sieve passes.Sieve
	if k.baseLevel.Sign() > 0 || k.Directed {
		sieve = s.goal.sieve(k.baseLevel)
	}
	t, err := k.partition(sieve, s.goal.display(k.baseLevel))
	if err != nil {
		return err
	}
	if k.base != nil {
		k.base.close()
	}
	k.base, k.pending, k.product = &cursor{t, k.run}, [2][]string{}, sieve.Product
	// Rounds at the shared level serve every group.
	for rule := s.rule(k.baseLevel); toCome > 1 && !k.base.fits() && bites(rule, k.base.Table); {
		before := k.base.Edges()
		if err := k.base.advance("peel", s.goal.display(k.baseLevel), k.chained(rule)...); err != nil || k.base.Edges() >= before-before/8 {
			return err
		}
	}
	return nil
}

// lookAhead returns the value of the last group to come, as far as the sample can tell.
func (k *ranking) lookAhead(s *search, toCome int) (*big.Rat, error) {
	if toCome == 1 || k.sample == nil {
		return s.floor, nil
	}
	g, _, err := k.loadSample(k.sample)
	level, removed := s.floor, k.removed
	for ; toCome > 0 && err == nil; toCome-- {
		var found solution
		g = g.Filter(&k.settings.Keyer, removed, false)
		if found, err = s.goal.solve(g, exact.Int(0), false); found.best == nil {
			break
		}
		level, removed = exact.Min(level, found.best.value), found.best.sides()
	}
	return level, err
}

// remove takes a group out of the graph. Its sources leave as sources, and its targets as targets.
func (k *ranking) remove(g *group) {
	for side, list := range g.sides() {
		k.removed[side], k.pending[side] = append(k.removed[side], list...), append(k.pending[side], list...)
		k.settings.Without[side] = slices.Concat(k.excluded, k.removed[side])
	}
}

// all returns the groups in order.
func (k *ranking) all() ([]*group, error) {
	var groups []*group
	for top := max(k.Top, 1); len(groups) < top; {
		s, err := k.next(top - len(groups))
		if err != nil || s.best == nil {
			return groups, err
		}
		if groups = append(groups, s.best); len(groups) == 1 && s.best.exact && !k.Directed {
			if err := k.certify(s); err != nil {
				return nil, err
			}
		}
		if len(groups) == top {
			break
		}
		if k.result.Limit != nil || k.stopped() {
			k.warn("the search ended at a limit, so later groups are missing")
			break
		}
		if s.best.table != nil {
			k.stalled(s.best.table)
			k.warn("a group is too large to remove within the budget, so later groups are missing")
			break
		}
		k.remove(s.best)
	}
	return groups, nil
}
