package transforms

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSizeMatchesBruteForce(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		directed := rapid.Bool().Draw(t, "directed")
		d := draw(t, dir, directed)
		got := keep[Size](d.scope, d.graph.Size(d.scope, d.partitions))
		must(t, run(d.pipeline))

		want := Size{Vertices: int64(d.matrix.Used().Len())}
		for v, row := range d.matrix {
			if directed {
				out, in := degrees(d.matrix, v)
				want.Sources += min(out, 1)
				want.Targets += min(in, 1)
			} else {
				row = row[:v]
			}
			for _, weight := range row {
				want.Edges += min(weight, 1)
				want.Weight += weight
			}
		}
		if !slices.Equal(got(), []Size{want}) {
			t.Fatalf("got %+v; want %+v", got(), want)
		}
	})
}

func TestAnEmptyGraphHasASizeAndACore(t *testing.T) {
	for _, edges := range [][]Edge{{}, {{"loop", "loop", 0}}} {
		d := fixed(t, edges, EdgeParams{})
		rest, err := d.graph.BahmaniRound(d.scope, d.partitions, 0.1)
		must(t, err)
		core, converged, err := d.graph.KCore(d.scope, rest, 2, 1)
		must(t, err)
		size := keep[Size](d.scope, d.graph.Size(d.scope, core))
		verdict := keep[bool](d.scope, converged)
		left := keep[Edge](d.scope, d.graph.Edges(d.scope, core))
		must(t, run(d.pipeline))
		if !slices.Equal(size(), []Size{{}}) || !slices.Equal(verdict(), []bool{true}) || len(left()) > 0 {
			t.Errorf("%v: got %v, %v and %v", edges, size(), verdict(), left())
		}
	}
}
