package passes

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/table"
)

func init() {
	register.DoFn4x1[context.Context, []byte, int64, func(int, []byte), error](&signalBelowFn{})
}

// Total adds up the reports on a table without hubs, one from each task, for a pipeline that has no driver to do it.
func Total(next func(*[]byte) bool) (table.Summary, error) {
	var total table.Summary
	seen := map[int]bool{}
	for data := []byte(nil); next(&data); {
		report, err := soundReport(data)
		if err != nil {
			return table.Summary{}, err
		}
		if !seen[report.From] {
			seen[report.From] = true
			total.Add(report.Summary)
		}
	}
	return total, nil
}

// RoundBelow is Round for an undirected peel whose threshold the pipeline computes: it deletes the vertices of a
// lower degree. The plan's only step is that peel, and the threshold is a PCollection<int64> of one element.
func RoundBelow(s beam.Scope, plan Ref, threshold, reports beam.PCollection) beam.PCollection {
	signals := beam.ParDo(s, &signalBelowFn{plan}, reports, beam.SideInput{Input: threshold})
	return beam.ParDo(s, &applyFn{plan, 0}, beam.GroupByKey(s, signals))
}

// signalBelowFn is the first half of the round. The second only obeys the signals, so it needs no threshold.
type signalBelowFn struct{ Plan Ref }

func (fn *signalBelowFn) ProcessElement(ctx context.Context, report []byte, threshold int64, emit func(int, []byte)) error {
	var completed Ref
	err := fn.Plan.work(ctx, func(w *worker) error {
		w.Steps[0].Peel.Min[0] = threshold
		completed = w.Inline()
		return nil
	})
	if err != nil {
		return err
	}
	return (&signalFn{completed, 0}).ProcessElement(ctx, report, emit)
}
