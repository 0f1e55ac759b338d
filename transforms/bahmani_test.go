package transforms

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
)

func TestBahmaniRoundsFollowThePaper(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		d := draw(t, dir, false)
		eighths := rapid.Int64Range(0, 3).Draw(t, "epsilon in eighths")
		var rounds []func() brute.Matrix
		partitions := d.partitions
		for range 2 {
			var err error
			partitions, err = d.graph.BahmaniRound(d.scope, partitions, float64(eighths)/8)
			must(t, err)
			rounds = append(rounds, d.edges(partitions))
		}
		must(t, run(d.pipeline))

		want := d.matrix
		for _, got := range rounds {
			vertices := want.Used()
			var deleted brute.Set
			for v := range want {
				degree, _ := degrees(want, v)
				if 8*degree*int64(vertices.Len()) <= (8+eighths)*want.Between(vertices, vertices) {
					deleted |= 1 << v
				}
			}
			want = want.Without(deleted, deleted)
			sameEdges(t, got(), want)
		}
	})
}

func TestAHugeEpsilonDeletesEverything(t *testing.T) {
	d := fixed(t, path(3), EdgeParams{})
	rest, err := d.graph.BahmaniRound(d.scope, d.partitions, math.MaxFloat64)
	must(t, err)
	left := keep[Edge](d.scope, d.graph.Edges(d.scope, rest))
	must(t, run(d.pipeline))
	if len(left()) > 0 {
		t.Errorf("got %v", left())
	}
}

func TestBahmaniRoundRejectsBadParameters(t *testing.T) {
	u, d := fixed(t, path(1), EdgeParams{}), fixed(t, path(1), EdgeParams{Directed: true})
	_, err := d.graph.BahmaniRound(d.scope, d.partitions, 0.1)
	wantError(t, err, "undirected")
	for _, epsilon := range []float64{-0.1, math.NaN(), math.Inf(1)} {
		_, err = u.graph.BahmaniRound(u.scope, u.partitions, epsilon)
		wantError(t, err, "finite epsilon")
	}
}
