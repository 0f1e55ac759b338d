package transforms

import (
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// Peel deletes the vertices of a degree below minDegree, for some rounds of one shuffle each. It takes and returns
// a PCollection<[]byte> of partitions. No round touches the minDegree-core, and enough of them leave just that;
// KCore also tells whether they were enough. A directed graph shrinks towards its [minDegree,minDegree]-core.
func (g *Graph) Peel(s beam.Scope, partitions beam.PCollection, minDegree int64, rounds int) beam.PCollection {
	return g.peel(s.Scope("pith.Peel"), partitions, [2]int64{minDegree, minDegree}, rounds)
}

// peel applies the thresholds of the sources and of the targets. A round follows deletions to their end within each
// partition.
func (g *Graph) peel(s beam.Scope, partitions beam.PCollection, thresholds [2]int64, rounds int) beam.PCollection {
	plan := g.planOf(table.Step{Peel: &table.Peel{Min: thresholds, Cascade: true}})
	for round := range rounds {
		partitions = passes.Round(s.Scope(fmt.Sprint(round+1)), plan, 0, partitions)
	}
	return partitions
}
