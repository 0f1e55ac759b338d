package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/inmemory/sized"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
)

// sized solves a size-bounded problem. The densest subgraph comes first: it may already have an allowed size, and
// otherwise its density is a bound.
func (k *ranking) sized() (*group, error) {
	least, most := int64(max(k.AtLeast, k.Exactly, 1)), int64(math.MaxInt32)
	if k.AtLeast == 0 {
		most = int64(k.size())
	}
	free, err := k.next(1)
	if err != nil || free.best == nil {
		return nil, err
	}
	if best := free.best; best.exact && best.vertices >= least && best.vertices <= most {
		return best, k.certify(free)
	}
	// A stall doesn't limit an answer that was never promised to be exact.
	if k.answered = false; k.result.Limit != nil && k.result.Limit.Kind == "memory" {
		k.result.Limit = nil
	}
	l := &lossy{search: k.newSearch(), least: least, most: most, peelOnly: k.Algorithm == "greedy"}
	l.bound = free.best.bound
	switch {
	case k.loaded != nil:
		err = l.solveSized(k.loaded)
	case free.complete != nil && free.best.vertices > most:
		l.outside = exact.Ceil(free.completeFrom)
		err = l.solveSized(free.complete)
	default:
		free.complete = nil
		err = k.unlessStopped(l.reduce(k.sample))
	}
	if err != nil {
		return nil, err
	}
	if most < math.MaxInt32 && !k.weighted() {
		l.bound = exact.Min(l.bound, big.NewRat(most-1, 2))
	}
	best := l.answer(false)
	if best.exact = best.bound.Cmp(best.value) == 0; best.exact {
		k.result.Limit = nil
	} else {
		k.stopped()
	}
	return best, nil
}

// reduce peels gently until the rest fits, because lower thresholds give better answers and bounds.
func (l *lossy) reduce(from *sample) error {
	if from != nil {
		g, _, err := l.loadSample(from)
		if err == nil {
			err = l.solveIfLargeEnough(g, false)
		}
		if err != nil {
			return err
		}
	}
	l.outside = exact.Floor(l.floor)
	t, err := l.partition(passes.Sieve{Min: [2]int64{l.outside + 1}}, l.goal.display(l.floor))
	if err == nil && t.Vertices < l.least && l.outside > 0 { // the answer needs some of the dropped vertices
		l.release(t)
		l.outside = 0
		t, err = l.partition(passes.Sieve{}, 0)
	}
	if err != nil {
		return err
	}
	l.cursor = &cursor{t, l.run}
	defer l.close()
	if err := l.start(); err != nil {
		return err
	}
	for degree, shrinking := l.outside, true; ; {
		if l.fits() && l.Sides[0].Nodes >= l.least {
			g, err := l.handOff(l.Table)
			if err != nil {
				return err
			}
			return l.solveSized(g)
		}
		if l.Vertices <= l.least {
			return nil
		}
		// The table's average degree always deletes something, and is at most twice the best density.
		density, before := big.NewRat(l.Weight(), l.Vertices), l.Vertices
		if !shrinking {
			degree += degree/4 + 1
		}
		degree = min(max(degree, exact.Floor(density), l.Sides[0].MinDegree), max(l.outside, exact.Floor(exact.Mul(exact.Int(2), exact.Max(density, l.floor)))))
		if err := l.batch(degree); err != nil {
			return err
		}
		shrinking = (before-l.Vertices)*8 > before
	}
}

// solveSized searches a graph from which vertices have gone only at degrees up to l.outside.
func (l *lossy) solveSized(g *load.Graph) error { return l.solveIfLargeEnough(g, true) }

func (l *lossy) solveIfLargeEnough(g *load.Graph, bounding bool) error {
	built := g.List.Undirected()
	if int64(built.Len()) < l.least {
		if bounding {
			return tooFew(int64(built.Len()), l.least)
		}
		return nil
	}
	answer, err := sized.Solve(l.soft, built, sized.Params{Min: int(l.least), Max: int(l.most), Outside: l.outside, PeelOnly: l.peelOnly})
	if err != nil {
		return err
	}
	if l.offer(groupOf(g, answer.Subgraph), true); bounding {
		l.tighten(answer.Bound, answer.Bound)
	}
	return nil
}
