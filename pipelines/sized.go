package pipelines

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/sized"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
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

// lossy peels vertices that an optimum may hold, and keeps what the loss still proves.
//
// A vertex takes at most its threshold with it. So a subgraph weighs at most its part in the table, plus the highest
// threshold for each of its other vertices. While the thresholds stay within twice the best density, the
// guarantee of a third holds as for a single peel (Andersen and Chellapilla, Theorem 1).
type lossy struct {
	*search
	*cursor
	least, most int64
	// outside is the highest degree at which a vertex has gone.
	outside  int64
	peelOnly bool
}

func (r *run) newLossy(t *table.Table, least, most int64) *lossy {
	return &lossy{search: r.newSearch(&undirectedGoal{r: r}), cursor: &cursor{t, r}, least: least, most: most}
}

func tooFew(vertices, least int64) error {
	return fmt.Errorf("the graph has only %d vertices with edges, and %d were asked for", vertices, least)
}

func (l *lossy) start() error {
	if l.Vertices < l.least && l.Vertices > 0 {
		return tooFew(l.Vertices, l.least)
	}
	l.observe()
	return nil
}

func (l *lossy) observe() {
	if l.Vertices >= l.least && l.Vertices <= l.most {
		l.offer(storedGroup(l.Table), false)
	}
	outside := exact.Int(l.outside)
	l.tighten(outside, big.NewRat(l.Sides[0].MaxDegree, 2))
	l.tighten(outside, exact.Add(outside, big.NewRat(l.Weight(), max(l.least, 1))))
}

// batch deletes the vertices of at most the given degree, but leaves no fewer than the least size.
func (l *lossy) batch(degree int64) error {
	degree = min(degree, l.Sides[0].MaxDegree)
	rule, shown := table.Peel{Min: [2]int64{degree + 1}, KeepIsolated: l.least > 0}, l.goal.display(exact.Int(degree))
	next, _, err := l.rounds("batch peel", shown, l.Table, table.Step{Peel: &rule})
	if err == nil && next.Vertices < l.least {
		l.ration(&rule, next)
		l.release(next)
		next, _, err = l.rounds("batch peel", shown, l.Table, table.Step{Peel: &rule})
	}
	if err != nil {
		return err
	}
	l.outside = max(l.outside, degree)
	l.moveTo(next)
	l.observe()
	return nil
}

// ration limits a rule that went too far, so that it leaves exactly the least size.
func (l *lossy) ration(rule *table.Peel, tooFar *table.Table) {
	rule.Quota = map[int]int64{}
	candidates := int64(0)
	for _, part := range l.Parts {
		rule.Quota[part.Index] = part.Count
		candidates += part.Count
	}
	for _, part := range tooFar.Parts {
		rule.Quota[part.Index] -= part.Count
		candidates -= part.Count
	}
	spare := l.Vertices - l.least
	for _, part := range l.Parts { // in proportion to each partition's candidates
		own := rule.Quota[part.Index]
		rule.Quota[part.Index] = min(own, exact.Ceil(exact.Mul(exact.Int(own), big.NewRat(spare, max(candidates, 1)))))
		spare, candidates = spare-rule.Quota[part.Index], candidates-own
	}
	for _, hub := range l.Hubs {
		if spare > 0 && !tooFar.IsHub(hub.Key) {
			rule.Drop[0], spare = append(rule.Drop[0], hub.Key), spare-1
		}
	}
	slices.Sort(rule.Drop[0])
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
