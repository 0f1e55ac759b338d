package transforms

import (
	"reflect"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"pgregory.net/rapid"
)

func TestCoresMatchBruteForce(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		directed := rapid.Bool().Draw(t, "directed")
		d := draw(t, dir, directed)
		// Thresholds near a real degree leave a core that is neither everything nor nothing.
		x, y := degrees(d.matrix, rapid.IntRange(0, len(d.matrix)-1).Draw(t, "vertex"))
		x = x * rapid.Int64Range(2, 5).Draw(t, "quarters") / 4
		rounds := rapid.IntRange(0, 3).Draw(t, "rounds")
		var survivors, converged beam.PCollection
		var err error
		if directed {
			survivors, converged, err = d.graph.XYCore(d.scope, d.partitions, x, y, rounds)
		} else {
			y = x
			survivors, converged, err = d.graph.KCore(d.scope, d.partitions, x, rounds)
		}
		must(t, err)
		edges, verdict := d.edges(survivors), keep[bool](d.scope, converged)
		must(t, run(d.pipeline))

		sources, targets := d.matrix.Core(x, y)
		core := d.matrix.Without(^sources, ^targets)
		sameEdges(t, edges().Without(^sources, ^targets), core)
		isCore := reflect.DeepEqual(edges(), core)
		if !slices.Equal(verdict(), []bool{isCore}) {
			t.Fatalf("converged is %v; the survivors are %v, and the core is %v", verdict(), edges(), core)
		}
		if len(d.graph.plan.Shape.Layout.Starts) == 1 && rounds > 0 && !isCore {
			t.Fatal("one round on one partition must reach the core")
		}
	})
}

func TestAChainNeedsMoreRounds(t *testing.T) {
	triangle := []Edge{{"v0", "a", 0}, {"a", "b", 0}, {"b", "v0", 0}}
	for rounds, want := range map[int]bool{1: false, 12: true} {
		d := fixed(t, append(path(12), triangle...), EdgeParams{Partitions: 4})
		survivors, converged, err := d.graph.KCore(d.scope, d.partitions, 2, rounds)
		must(t, err)
		verdict, size := keep[bool](d.scope, converged), keep[Size](d.scope, d.graph.Size(d.scope, survivors))
		must(t, run(d.pipeline))
		if verdict()[0] != want || (size()[0].Edges == 3) != want {
			t.Errorf("%d rounds: converged is %v, and the size %+v", rounds, verdict(), size())
		}
	}
}

func TestCoresRejectBadParameters(t *testing.T) {
	u, d := fixed(t, path(1), EdgeParams{}), fixed(t, path(1), EdgeParams{Directed: true})
	_, _, err := d.graph.KCore(d.scope, d.partitions, 1, 1)
	wantError(t, err, "use XYCore")
	_, _, err = u.graph.XYCore(u.scope, u.partitions, 1, 1, 1)
	wantError(t, err, "use KCore")
	_, _, err = u.graph.KCore(u.scope, u.partitions, 1, -1)
	wantError(t, err, "-1 rounds")
	_, _, err = d.graph.XYCore(d.scope, d.partitions, 1, -2, 1)
	wantError(t, err, "degree of -2")
}
