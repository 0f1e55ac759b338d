package transforms

import (
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// Partition reads the graph, without its self-loops and repeats. It returns a PCollection<[]byte> of partitions.
func (g *Graph) Partition(s beam.Scope) beam.PCollection {
	return passes.Partition(s, g.ref, passes.Tasks(s, g.ref))
}

// Peel deletes the vertices of a degree below minDegree, for some rounds of one shuffle each. It takes and returns
// a PCollection<[]byte> of partitions. No round touches the minDegree-core, and enough of them leave just that.
func (g *Graph) Peel(s beam.Scope, partitions beam.PCollection, minDegree int64, rounds int) beam.PCollection {
	s = s.Scope("pith.Peel")
	step := table.Step{Peel: &table.Peel{Min: [2]int64{minDegree}, Cascade: true}}
	plan := passes.Plan{Job: g.plan.Job, Shape: g.plan.Shape, Steps: slices.Repeat([]table.Step{step}, max(rounds, 0))}
	for round := range plan.Steps {
		partitions = passes.Round(s, plan.Inline(), round, partitions)
	}
	return partitions
}
