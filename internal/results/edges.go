package results

import (
	"context"
	"errors"
	"time"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// writeEdges stages the table of the groups' edges, unless its pace shows that it would overrun the time limit.
func writeEdges(ctx context.Context, e *engine.Engine, output *storage.Folder, groups []*group.Group) error {
	const paceEvery = 1 << 19
	total := int64(0)
	for _, g := range groups {
		total += g.Edges
	}
	reading, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	scale := float64(e.Input.Scale())
	started := time.Now()
	written := int64(0)
	late := false
	fill := func(w *columns.Writer[schemas.EdgeRow]) error {
		for i, g := range groups {
			err := g.EachEdge(reading, e.Store, e.Budget.Working()/4, func(u, v string, weight int64) {
				if late {
					return
				}
				source, target, _ := e.Input.UserEdge(u, v)
				w.Add(schemas.EdgeRow{Subgraph: int32(i), Source: source, Target: target, Weight: float64(weight) / scale})
				written++
				// The report reads the whole table again, at about the same pace.
				if written%paceEvery == 0 && !e.Deadline.Allows(time.Since(started)/time.Duration(written)*time.Duration(2*total-written)) {
					late = true
					giveUp(engine.ErrTimeLimit)
				}
			})
			if late {
				return engine.ErrTimeLimit
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	err := output.Add(ctx, schemas.EdgesFile, columns.Fill(columns.ForUsers, fill))
	if late && errors.Is(err, engine.ErrTimeLimit) {
		e.Journal.Omit(schemas.OmittedEdges, "the groups have too many edges to write within --time-limit, so "+schemas.EdgesFile+" is left out")
		return nil
	}
	return err
}
