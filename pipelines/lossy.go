package pipelines

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/table"
)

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
