// A directed search finds the heaviest optimum, which may fall into pieces. Those are the groups, and each is an
// optimum itself (internal/group/pieces.go). They are all taken before the next search, so their order can't depend on
// which stage has found them.

package pipelines

import (
	"errors"

	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/sweep"
)

const unsplitOptimum = "the vertices of a group don't fit the budget, so it may consist of separate groups that are each as good"

// piecesOf replaces each exact directed optimum among some groups by its pieces, and returns the first so many.
func piecesOf(t task, groups []*group.Group, most int) (pieces []*group.Group, err error) {
	for _, g := range groups {
		if !t.objective.Sided || !g.Exact {
			pieces = append(pieces, g)
			continue
		}
		isComplete := g.Edges/g.Sources == g.Targets
		if g.Table != nil && !isComplete {
			if g, err = sweepApart(t, g); err != nil {
				return nil, err
			}
		}
		pieces = append(pieces, g.Pieces()...)
	}
	return pieces[:min(len(pieces), most)], nil
}

// sweepApart moves an optimum that is a stored table to the file of groups, which finds its pieces. If its vertices
// don't fit, it stays as it is.
func sweepApart(t task, optimum *group.Group) (*group.Group, error) {
	filed, err := fileTable(t, optimum)
	if errors.Is(err, sweep.ErrNoRoom) {
		t.engine.Journal.Warn(unsplitOptimum)
		return optimum, nil
	}
	return filed, err
}

func fileTable(t task, optimum *group.Group) (*group.Group, error) {
	if !reduce.CanSweep(t.engine, optimum.Table) {
		return nil, sweep.ErrNoRoom
	}
	file, err := t.options.GroupFile()
	if err != nil {
		return nil, err
	}
	ctx, packed, err := reduce.Pack(t.engine.Deadline.Run, t.engine, optimum.Table)
	if err != nil {
		return nil, err
	}
	defer packed.Close()
	written, err := packed.WriteOptima(ctx, file, t.objective, []sweep.Found{packed.All()})
	if err != nil {
		return nil, err
	}
	written[0].Bound, written[0].Exact = optimum.Bound, true
	return written[0], nil
}
