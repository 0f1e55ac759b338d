package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(string, int64), error](&degreesFn{})
	register.Emitter2[string, int64]()
}

// Degrees takes a PCollection<[]byte> of partitions, and returns a PCollection<KV<string,int64>> of every vertex's
// id and degree. In a directed graph, that is its out-degree.
func (g *Graph) Degrees(s beam.Scope, partitions beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("pith.Degrees"), &degreesFn{}, partitions)
}

type degreesFn struct{}

func (*degreesFn) ProcessElement(ctx context.Context, report []byte, emit func(string, int64)) error {
	return passes.EachPartition(ctx, report, func(p *table.Partition) {
		for v, key := range p.Keys {
			emit(ids.Text(key, p.Name(v)), p.Degree(v, 0))
		}
	})
}
