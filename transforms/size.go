package transforms

import (
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/passes"
)

func init() {
	beam.RegisterType(reflect.TypeFor[Size]())
	register.DoFn2x2[[]byte, func(*[]byte) bool, Size, error](&sizeFn{})
}

// Size counts a graph. Its density is Weight/Vertices or, if it is directed, Weight/√(Sources·Targets).
type Size struct {
	Vertices, Edges, Weight int64
	// Sources counts the vertices that an edge leaves, and Targets those that one enters. Both are 0 in an
	// undirected graph.
	Sources, Targets int64
}

// Size takes a PCollection<[]byte> of partitions, and returns a PCollection<Size> of one element, even for an empty
// graph. It reads no edges.
func (g *Graph) Size(s beam.Scope, partitions beam.PCollection) beam.PCollection {
	return summarize(s.Scope("pith.Size"), &sizeFn{g.plan.Shape.Directed}, partitions)
}

// summarize calls a DoFn once, with all the partitions as its side input. Unlike a grouping, that also works if
// there are none.
func summarize(s beam.Scope, fn any, partitions beam.PCollection) beam.PCollection {
	return beam.ParDo(s, fn, beam.Impulse(s), beam.SideInput{Input: partitions})
}

type sizeFn struct{ Directed bool }

func (fn *sizeFn) ProcessElement(_ []byte, reports func(*[]byte) bool) (Size, error) {
	total, err := passes.Total(reports)
	size := Size{Vertices: total.Vertices, Edges: total.Edges(), Weight: total.Weight()}
	if fn.Directed {
		size.Sources, size.Targets = total.Sides[0].Nodes, total.Sides[1].Nodes
	}
	return size, err
}
