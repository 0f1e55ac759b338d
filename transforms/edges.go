package transforms

import (
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
)

func init() {
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func(beam.X), error](&edgesFn{})
	register.Emitter1[beam.X]()
}

// Edges takes a PCollection<[]byte> of partitions, and returns every edge once: a PCollection<IntEdge> if the graph
// was made of those, and otherwise a PCollection<Edge>. Either end of an undirected edge may be its Source. It takes
// one shuffle, of text ids.
func (g *Graph) Edges(s beam.Scope, partitions beam.PCollection) beam.PCollection {
	s = s.Scope("pith.Edges")
	element := reflect.TypeFor[Edge]()
	if g.integers {
		element = reflect.TypeFor[IntEdge]()
	}
	plan := g.planOf()
	named := passes.SendNames(s, plan, partitions)
	return beam.ParDo(s, &edgesFn{plan, g.integers}, named, beam.TypeDefinition{Var: beam.XType, T: element})
}

type edgesFn struct {
	Plan     passes.Ref
	Integers bool
}

func (fn *edgesFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func(beam.X)) error {
	return passes.EachEdge(ctx, fn.Plan, next, func(source, target ids.ID, weight int64) {
		if fn.Integers {
			emit(IntEdge{integerID(source), integerID(target), weight})
		} else {
			emit(Edge{textID(source), textID(target), weight})
		}
	})
}

func textID(end ids.ID) string { return end.String() }

func integerID(end ids.ID) int64 {
	if ids.Hashed(end.Key) {
		id, _ := ids.Integer(end.Name) // it was spelled from an integer
		return id
	}
	return int64(end.Key)
}
