package transforms

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/runners"
)

func init() {
	register.DoFn1x0[beam.X](&keepFn{})
}

// kept holds what the tests' pipelines put out. The direct runner runs them in this process.
var kept struct {
	sync.Mutex
	lists [][]any
}

type keepFn struct{ List int }

func (fn *keepFn) ProcessElement(element beam.X) {
	kept.Lock()
	defer kept.Unlock()
	kept.lists[fn.List] = append(kept.lists[fn.List], element)
}

// keep returns a function that gives the elements of a collection once its pipeline has run.
func keep[T any](s beam.Scope, elements beam.PCollection) func() []T {
	kept.Lock()
	defer kept.Unlock()
	list := len(kept.lists)
	kept.lists = append(kept.lists, nil)
	beam.ParDo0(s, &keepFn{list}, elements)
	return func() []T {
		kept.Lock()
		defer kept.Unlock()
		var typed []T
		for _, element := range kept.lists[list] {
			typed = append(typed, element.(T))
		}
		return typed
	}
}

// run runs a pipeline on the direct runner, which serialises nothing. So it first translates the pipeline as for a
// cluster, and replaces each DoFn with what a worker would decode.
func run(p *beam.Pipeline) error {
	runner, err := runners.New(runners.Params{})
	if err != nil {
		return err
	}
	edges, _, err := p.Build()
	if err != nil {
		return err
	}
	if _, err := graphx.Marshal(edges, &graphx.Options{Environment: new(pipepb.Environment)}); err != nil {
		return err
	}
	for _, edge := range edges {
		if edge.Op != graph.ParDo {
			continue
		}
		encoded, err := graphx.EncodeMultiEdge(edge)
		if err != nil {
			return err
		}
		_, fn, _, _, _, err := graphx.DecodeMultiEdge(encoded)
		if err != nil {
			return err
		}
		edge.DoFn, err = graph.AsDoFn(fn, graph.MainUnknown)
		if err != nil {
			return err
		}
	}
	return runner.Run(context.Background(), "test", p)
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v; want an error with %q", err, words)
	}
}

// The ids of the vertices. Some texts spell an integer or nearly so, and some integers lie among the hashes.
var (
	textIDs    = []string{"ada", "7", "007", "-3", "ü\x00\xff", "-9223372036854775808", " ", strings.Repeat("long", 100), "0", "bo"}
	integerIDs = []int64{0, 1, -1, math.MinInt64, math.MaxInt64, math.MinInt64 + 5, 1 << 40, 77, 78, -1 << 62}
)

// drawn is a random graph within a pipeline.
type drawn struct {
	graph      *Graph
	pipeline   *beam.Pipeline
	scope      beam.Scope
	partitions beam.PCollection
	matrix     brute.Matrix
}

// draw adds a self-loop to the graph, and may deliver every partition twice.
func draw(t *rapid.T, workDir string, directed bool) drawn {
	rows := brute.Draw(t, len(textIDs), true)
	d := drawn{matrix: rows.Matrix(directed)}
	d.pipeline, d.scope = beam.NewPipelineWithRoot()
	var texts []Edge
	var integers []IntEdge
	for _, row := range append(slices.Clone(rows.Rows), brute.Row{Weight: 1}) {
		texts = append(texts, Edge{textIDs[row.From], textIDs[row.To], row.Weight})
		integers = append(integers, IntEdge{integerIDs[row.From], integerIDs[row.To], row.Weight})
	}
	edges := rapid.SampledFrom([]any{texts, integers}).Draw(t, "edges")
	params := EdgeParams{
		Directed: directed, Weighted: rows.Weighted, SumRepeats: rows.Sum, WorkDir: workDir,
		Partitions: rapid.IntRange(1, 4).Draw(t, "partitions"), Tasks: rapid.IntRange(0, 3).Draw(t, "tasks"),
	}
	var err error
	d.graph, d.partitions, err = FromEdges(d.scope, beam.CreateList(d.scope, edges), params)
	must(t, err)
	if rapid.Bool().Draw(t, "twice") {
		d.partitions = beam.Flatten(d.scope, d.partitions, d.partitions)
	}
	return d
}

// edges returns a function that gives the edges of some partitions. An edge that comes twice weighs double.
func (d drawn) edges(partitions beam.PCollection) func() brute.Matrix {
	elements := keep[any](d.scope, d.graph.Edges(d.scope, partitions))
	return func() brute.Matrix {
		g := brute.Graph{N: len(d.matrix), Sum: true}
		for _, element := range elements() {
			switch edge := element.(type) {
			case Edge:
				g.Rows = append(g.Rows, brute.Row{From: slices.Index(textIDs, edge.Source), To: slices.Index(textIDs, edge.Target), Weight: edge.Weight})
			case IntEdge:
				g.Rows = append(g.Rows, brute.Row{From: slices.Index(integerIDs, edge.Source), To: slices.Index(integerIDs, edge.Target), Weight: edge.Weight})
			}
		}
		return g.Matrix(d.graph.plan.Shape.Directed)
	}
}

func sameEdges(t *rapid.T, got, want brute.Matrix) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got the edges %v; want %v", got, want)
	}
}

// degrees returns the weight that leaves and that enters a vertex.
func degrees(m brute.Matrix, v int) (out, in int64) {
	return m.Between(1<<v, m.Used()), m.Between(m.Used(), 1<<v)
}

// path returns a path of the given number of edges.
func path(length int) []Edge {
	var edges []Edge
	for v := range length {
		edges = append(edges, Edge{Source: fmt.Sprint("v", v), Target: fmt.Sprint("v", v+1)})
	}
	return edges
}

// fixed returns a graph of the given edges in a new pipeline.
func fixed(t *testing.T, edges any, params EdgeParams) drawn {
	t.Helper()
	var d drawn
	var err error
	d.pipeline, d.scope = beam.NewPipelineWithRoot()
	params.WorkDir = t.TempDir()
	d.graph, d.partitions, err = FromEdges(d.scope, beam.CreateList(d.scope, edges), params)
	must(t, err)
	return d
}
