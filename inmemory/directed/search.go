package directed

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// task is an open span of ratios that may still hold the optimum.
type task struct {
	ratios.Span
	// g holds every optimum with a ratio in the span, and bound is at least its squared density.
	g     *graph.Graph
	bound *big.Rat
}

// verdict is what a probe has learned.
type verdict struct {
	// settled is a closed span that needs no more search. With the zero value, the probe asks for a plain split.
	settled ratios.Span
	// priced bounds the priced density in the task's graph. It may be nil.
	priced *big.Rat
}

// method is what sets one algorithm apart.
type method struct {
	// near says where in the span to guess, given the ratio of the best subgraph.
	near  func(s ratios.Span, best *big.Rat) ratios.Span
	probe func(ctx context.Context, s *search, t task, costs exact.Costs) (verdict, error)
	// workers is 1 for an approximation, whose answer would otherwise depend on timing.
	workers int
	// large is the number of edges from which a graph is too costly to copy or peel without need. It is 0 for the
	// methods whose probes rely on a core.
	large int
	// skew turns the density into a score.
	skew exact.Skew
}

// search divides the ratios until every one is settled.
type search struct {
	method
	// memory limits the edges that are being probed at once.
	memory *semaphore.Weighted

	mu   sync.Mutex
	best *graph.Graph
	// reached is the larger of the caller's lower bound and the best squared density.
	reached *big.Rat
	pending []task
	known   *ratios.Known
	// unresolved bounds the ratios that were left without a proof that they can't beat the best. Nil if none.
	unresolved *big.Rat
}

func newSearch(g *graph.Graph, lowerBound *big.Rat, m method) *search {
	s := &search{method: m, best: g.Subgraph(nil), reached: exact.Max(exact.Int(0), lowerBound), known: new(ratios.Known)}
	s.offer(bestStar(g))
	return s
}

// bestRatio returns the ratio of the best subgraph, clamped by the skew, or 1 if there is none.
func (s *search) bestRatio() *big.Rat {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.best.Len() == 0 {
		return exact.Int(1)
	}
	return ratios.Of(s.clampedCosts(s.best))
}

func middle(s ratios.Span, _ *big.Rat) ratios.Span { return ratios.Between(s.At(0.45), s.At(0.55)) }

func (s *search) offer(g *graph.Graph) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if better(g, s.best, s.skew) {
		s.best = g
		s.reached = exact.Max(s.reached, squaredScore(g, s.skew))
	}
}

func (s *search) lowerBound() *big.Rat {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.reached
}

func (s *search) leave(bound *big.Rat) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unresolved = exact.Max(s.unresolved, bound)
}

// whole returns the task that covers every ratio at which a subgraph of g can reach the lower bound.
func (s *search) whole(g *graph.Graph, bound *big.Rat) task {
	largest := peel.LargestDegrees(g)
	sizes := [2]int64{int64(g.Sources + 1), int64(g.Len() - g.Sources + 1)}
	// A span leaves out its ends, so these are found for one more vertex and degree than there is.
	low, high := exact.PossibleRatios(s.lowerBound(), sizes, [2]int64{largest[0] + 1, largest[1] + 1})
	return task{ratios.Between(low, high), g, exact.Min(bound, degreeBound(largest))}
}

// run works through the tasks depth first, which keeps few subgraphs alive.
func (s *search) run(ctx context.Context, all task) Answer {
	for _, span := range s.known.Open(s.lowerBound(), all.Span) {
		s.pending = append(s.pending, task{span, all.g, all.bound})
	}
	// The span nearest to the best subgraph is the likeliest to raise the lower bound, so it goes first.
	best := s.bestRatio()
	slices.SortFunc(s.pending, func(a, b task) int { return cmp.Compare(b.Distance(best), a.Distance(best)) })
	s.memory = semaphore.NewWeighted(max(int64(all.g.Edges()), parallel.Room(ctx), 1<<20))
	wake, busy := sync.NewCond(&s.mu), 0
	var failure error
	parallel.For(s.workers, s.workers, func(int, int) {
		s.mu.Lock()
		defer s.mu.Unlock()
		workRemains := func() bool { return len(s.pending) > 0 || busy > 0 }
		for failure == nil && workRemains() {
			if len(s.pending) == 0 {
				wake.Wait()
				continue
			}
			t := s.pending[len(s.pending)-1]
			s.pending = s.pending[:len(s.pending)-1]
			busy++
			s.mu.Unlock()
			rest, err := s.divide(ctx, t)
			s.mu.Lock()
			busy--
			if err != nil {
				failure = err
				rest = []task{t}
			}
			s.pending = append(s.pending, rest...)
			wake.Broadcast()
		}
	})
	for _, t := range s.pending {
		s.leave(t.bound)
	}
	return s.answer()
}

// divide shrinks the task to its core, probes one ratio, and returns what is left on either side.
func (s *search) divide(ctx context.Context, t task) ([]task, error) {
	lowerBound := s.lowerBound()
	if t.Empty() || t.bound.Cmp(lowerBound) < 0 {
		return nil, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	parent := t.g
	x, y := exact.CoreDegrees(lowerBound, t.Low, t.High)
	if s.large == 0 || parent.Edges() < s.large || !keepsMuch(parent, x, y) {
		t.g = parent.Core(x, y)
	}
	if t.g.Len() == 0 {
		return nil, nil
	}
	limits := s.whole(t.g, t.bound)
	t.Span = ratios.Between(exact.Max(t.Low, limits.Low), exact.Min(t.High, limits.High))
	t.bound = limits.bound
	if t.Empty() || t.bound.Cmp(lowerBound) < 0 {
		return nil, nil
	}
	costs, found := t.Guess(s.near(t.Span, s.bestRatio()), t.g.Sources, t.g.Len()-t.g.Sources)
	if !found {
		return nil, nil
	}
	if err := s.memory.Acquire(ctx, int64(t.g.Edges())); err != nil {
		return nil, err
	}
	v, err := s.probe(ctx, s, t, costs)
	s.memory.Release(int64(t.g.Edges()))
	if err != nil {
		return nil, err
	}
	if v.priced != nil {
		s.learn(costs, v.priced, x, y)
	}
	if t.g.Edges() > parent.Edges()/4*3 {
		t.g = parent // a chain of nearly equal copies would cost more memory than it saves time
	}
	return s.remainder(t, costs, v), nil
}

// learn records a bound on the priced density in the [x,y]-core. A priced optimum that leaves the core has a vertex of a
// lower degree, and is no denser than that degree per cost.
func (s *search) learn(costs exact.Costs, priced *big.Rat, x, y int64) {
	outside := exact.Max(big.NewRat(x-1, costs.Source), big.NewRat(y-1, costs.Target))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.known.Add(costs, exact.Max(priced, outside))
}

// keepsMuch reports whether a good part of the edges have ends that pass for the [x,y]-core at first sight.
func keepsMuch(g *graph.Graph, x, y int64) bool {
	var passing [2]int
	for v := range uint32(g.Len()) {
		side, least := 0, x
		if int(v) >= g.Sources {
			side, least = 1, y
		}
		if g.Degree(v) >= least {
			passing[side] += len(g.Neighbors(v))
		}
	}
	return min(passing[0], passing[1]) > g.Edges()/3
}

// remainder returns the parts of t that a verdict leaves, the one nearer to the best subgraph last.
func (s *search) remainder(t task, costs exact.Costs, v verdict) []task {
	if v.settled.Low == nil {
		v.settled = ratios.Point(ratios.JustAbove(t.At(0.5)))
	}
	var rest []task
	for _, span := range t.Without(v.settled) {
		part := task{span, t.g, t.bound}
		if v.priced != nil {
			part.bound = exact.Min(part.bound, ratios.BoundOn(part.Span, costs, v.priced))
		}
		rest = append(rest, part)
	}
	bestIsLeft := s.bestRatio().Cmp(ratios.Of(costs)) < 0
	if len(rest) == 2 && bestIsLeft {
		rest[0], rest[1] = rest[1], rest[0]
	}
	return rest
}
