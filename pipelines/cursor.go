package pipelines

import (
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// rounds applies steps to a table in one pipeline. The caller holds the new table, and the lists of vertices that
// the steps recorded are kept until the end.
func (r *run) rounds(kind string, threshold float64, from *table.Table, steps ...table.Step) (*table.Table, []table.Part, error) {
	plan := passes.Plan{Shape: from.Shape, Hubs: from.Hubs, Steps: steps}
	return r.tablePass(pass{kind: kind, threshold: threshold, plan: plan, parts: from.Parts, build: func(s beam.Scope, plan passes.Ref) beam.PCollection {
		reports := passes.Stored(s, plan, from.Parts)
		for step := range steps {
			reports = passes.Round(s, plan, step, reports)
		}
		return reports
	}}, steps[len(steps)-1].After(from.Shape))
}

func (r *run) tablePass(p pass, shape table.Shape) (t *table.Table, left []table.Part, err error) {
	p.read = func(reports []passes.Report) (int64, int64, error) {
		var summary table.Summary
		var parts []table.Part
		for _, report := range reports {
			summary.Add(report.Summary)
			parts, left = append(parts, report.Parts...), append(left, report.Left...)
		}
		t = table.New(shape, parts, summary)
		r.hold(t)
		for _, list := range left {
			r.work.Hold(list.Vertices.Path)
		}
		return t.Edges(), t.Vertices, nil
	}
	if err = r.do(p); err == nil && len(t.Collisions) > 0 {
		r.release(t)
		err = &ids.CollisionError{Texts: t.Collisions}
	}
	return t, left, err
}

func (r *run) hold(t *table.Table)    { r.work.Hold(t.Files()...) }
func (r *run) release(t *table.Table) { r.work.Release(t.Files()...) }

// cursor is a hold on a table that rounds move forward.
type cursor struct {
	*table.Table
	r *run
}

// from returns a cursor with a hold of its own.
func (r *run) from(t *table.Table) *cursor {
	r.hold(t)
	return &cursor{t, r}
}

func (c *cursor) close() { c.r.release(c.Table) }

func (c *cursor) fits() bool { return c.r.budget.fits(tableSize(c.Table)) }

// advance applies the steps, and lets go of the table before them.
func (c *cursor) advance(kind string, threshold float64, steps ...table.Step) error {
	next, _, err := c.r.rounds(kind, threshold, c.Table, steps...)
	if err == nil {
		c.moveTo(next)
	}
	return err
}

func (c *cursor) moveTo(next *table.Table) {
	c.close()
	c.Table = next
}

// chained repeats a peel as often as a job may.
func (r *run) chained(peel table.Peel) []table.Step {
	return slices.Repeat([]table.Step{{Peel: &peel}}, max(r.RoundsPerJob, 1))
}
