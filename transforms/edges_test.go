package transforms

import (
	"context"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"pgregory.net/rapid"
)

func TestEdgesComeBackWithTheirIDsAndWeights(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		d := draw(t, dir, rapid.Bool().Draw(t, "directed"))
		got := d.edges(d.partitions)
		must(t, run(d.pipeline))
		sameEdges(t, got(), d.matrix)
	})
}

func TestEdgesKeepTheirType(t *testing.T) {
	d := fixed(t, []IntEdge{{Source: 5, Target: 2}}, EdgeParams{Directed: true})
	got := keep[IntEdge](d.scope, d.graph.Edges(d.scope, d.graph.Partition(d.scope)))
	must(t, run(d.pipeline))
	if !slices.Equal(got(), []IntEdge{{5, 2, 1}}) {
		t.Errorf("got %v", got())
	}
}

func TestEdgesOfAFile(t *testing.T) {
	g, err := Open(context.Background(), Params{Inputs: []string{"../testdata/friends.csv"}, WorkDir: t.TempDir(), Partitions: 3})
	must(t, err)
	p, s := beam.NewPipelineWithRoot()
	got := keep[Edge](s, g.Edges(s, g.Partition(s)))
	must(t, run(p))
	hasLeaf := slices.Contains(got(), Edge{"ivy", "ada", 1}) || slices.Contains(got(), Edge{"ada", "ivy", 1})
	if len(got()) != 14 || !hasLeaf {
		t.Errorf("got %v", got())
	}
}
