package transforms

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
)

func TestFromEdgesRejectsBadParameters(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	edges := beam.CreateList(s, path(1))
	good := EdgeParams{WorkDir: t.TempDir()}
	for _, c := range []struct {
		edges  beam.PCollection
		params EdgeParams
		words  string
	}{
		{beam.PCollection{}, good, "valid PCollection"},
		{beam.Create(s, "a,b"), good, "not string"},
		{beam.AddFixedKey(s, edges), good, "not KV"},
		{beam.WindowInto(s, window.NewFixedWindows(time.Hour), edges), good, "global window"},
		{edges, EdgeParams{}, "WorkDir"},
		{edges, EdgeParams{WorkDir: good.WorkDir, Partitions: -1}, "partitions"},
	} {
		_, _, err := FromEdges(s, c.edges, c.params)
		wantError(t, err, c.words)
	}
}

func TestBadElementsFailThePipeline(t *testing.T) {
	for _, c := range []struct {
		edges    any
		weighted bool
		words    string
	}{
		{[]Edge{{"a", "", 0}}, false, "{Source:a Target: Weight:0}: an id is empty"},
		{[]Edge{{"a", "b", 0}}, true, "isn't positive"},
		{[]IntEdge{{1, 2, -4}}, true, "{Source:1 Target:2 Weight:-4}: the weight isn't positive"},
		{[]IntEdge{{1, 2, 5}}, false, "set EdgeParams.Weighted"},
		{[]IntEdge{{1, 2, math.MaxInt64}}, true, "2^62"},
		{[]IntEdge{{1, 2, 1 << 61}, {3, 4, 1 << 61}}, true, "2^62"},
	} {
		wantError(t, run(fixed(t, c.edges, EdgeParams{Weighted: c.weighted}).pipeline), c.words)
	}
}

func TestACollisionFailsEveryOutput(t *testing.T) {
	// Of the three texts, two must share a hash of one bit. In the second graph they are the ends of an edge.
	apart := []Edge{{"a", "1", 0}, {"b", "2", 0}, {"c", "3", 0}}
	joined := []Edge{{"a", "b", 0}, {"b", "c", 0}, {"c", "a", 0}}
	outputs := []func(*Graph, beam.Scope, beam.PCollection) beam.PCollection{(*Graph).Edges, (*Graph).Degrees, (*Graph).Size}
	for _, edges := range [][]Edge{apart, joined} {
		for _, output := range outputs {
			p, s := beam.NewPipelineWithRoot()
			g, partitions, err := fromEdges(s, beam.CreateList(s, edges), EdgeParams{WorkDir: t.TempDir()}, ids.Keyer{Bits: 1})
			must(t, err)
			output(g, s, g.Peel(s, partitions, 9, 1))
			wantError(t, run(p), "share a hash")
		}
	}
}

// bundles plays a runner that gives packFn one bundle after another, and then builds the graph from their output.
type bundles struct {
	t      *testing.T
	graph  *Graph
	fn     *packFn
	output []keyed
}

type keyed struct {
	Task int
	Data []byte
}

func unkey(k keyed) (int, []byte) { return k.Task, k.Data }

func init() { register.Function1x2(unkey) }

func newBundles(t *testing.T) *bundles {
	g := fixed(t, []IntEdge{}, EdgeParams{Weighted: true, SumRepeats: true, Partitions: 3}).graph
	return &bundles{t: t, graph: g, fn: &packFn{Plan: g.plan.Inline(), Weighted: true}}
}

func (b *bundles) emit(task int, data []byte) { b.output = append(b.output, keyed{task, data}) }

func (b *bundles) start(edges ...IntEdge) {
	b.fn.StartBundle(context.Background(), b.emit)
	for _, edge := range edges {
		must(b.t, b.fn.ProcessElement(context.Background(), edge, b.emit))
	}
}

func (b *bundles) complete(edges ...IntEdge) {
	b.start(edges...)
	must(b.t, b.fn.FinishBundle(context.Background(), b.emit))
}

func (b *bundles) size() ([]Size, error) {
	p, s := beam.NewPipelineWithRoot()
	partitions := passes.BuildRows(s, b.fn.Plan, beam.ParDo(s, unkey, beam.CreateList(s, b.output)))
	size := keep[Size](s, b.graph.Size(s, partitions))
	err := run(p)
	return size(), err
}

func TestEachBundleCountsOnce(t *testing.T) {
	edges := []IntEdge{{1, 2, 10}, {2, 3, 1}}
	b := newBundles(t)
	b.start(edges...) // an attempt that fails
	b.complete(edges...)
	b.complete(edges...)                     // another bundle with the same edges
	b.output = append(b.output, b.output...) // a second delivery
	got, err := b.size()
	if want := []Size{{Vertices: 3, Edges: 2, Weight: 22}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestWeightsAddUpAcrossBundles(t *testing.T) {
	b := newBundles(t)
	b.complete(IntEdge{1, 2, 1 << 61})
	b.complete(IntEdge{3, 4, 1 << 61})
	_, err := b.size()
	wantError(t, err, "2^62")
}

func TestALargeBundleIsFlushedOnTheWay(t *testing.T) {
	const rows = 1_000_000
	edges := make([]IntEdge, rows)
	for i := range edges {
		edges[i] = IntEdge{int64(i % 100), int64(100 + i%1000), 1}
	}
	b := newBundles(t)
	b.start(edges...)
	spilled, _ := filepath.Glob(b.graph.plan.Prefix + "*.shuffle")
	if len(b.output) == 0 || len(spilled) == 0 {
		t.Fatalf("%d elements and %d files before the end of the bundle", len(b.output), len(spilled))
	}
	must(t, b.fn.FinishBundle(context.Background(), b.emit))
	got, err := b.size()
	if want := []Size{{Vertices: 1100, Edges: 1000, Weight: rows}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
