package pipelines

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pithgraph/pith/schemas"
)

func TestManyRowsOfFewEdgesTakeNoPass(t *testing.T) {
	const vertices = 40
	for name, c := range map[string]struct {
		id      string
		reading schemas.Reading
		densest DensestParams
	}{
		"plain":     {"%d%.0s", schemas.Reading{}, DensestParams{Top: 2}},
		"heaviest":  {"v%d%.0s", schemas.Reading{Weight: "3"}, DensestParams{}},
		"counted":   {"%d%.0s", schemas.Reading{Duplicates: "sum"}, DensestParams{}},
		"summed":    {"%d%.0s", schemas.Reading{Weight: "3", Duplicates: "sum"}, DensestParams{Directed: true}},
		"bipartite": {"v%d%.0s", schemas.Reading{Bipartite: new(true)}, DensestParams{}},
		"folded":    {"http://h%d.org/%s", schemas.Reading{Fold: "host"}, DensestParams{Directed: true, MaxSkew: 4, Top: 2}},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			id := func() string {
				return fmt.Sprintf(c.id, random.IntN(1+random.IntN(vertices)), fmt.Sprint(random.Uint32()))
			}
			var text strings.Builder
			for range 40_000 {
				fmt.Fprintln(&text, id(), id(), random.IntN(9))
			}
			dir := t.TempDir()
			p := Params{Inputs: []string{write(t, dir, "links.txt", text.String())}, Reading: c.reading, Members: true}
			want, err := Densest(t.Context(), p, c.densest)
			succeed(t, err)

			p.MaxEdges = vertices * vertices
			p.Output = filepath.Join(dir, "result")
			got, err := Densest(t.Context(), p, c.densest)
			succeed(t, err)
			sameReading(t, got, want)
			if len(got.Passes) > 0 || got.Subgraphs[0].Weight != want.Subgraphs[0].Weight {
				t.Errorf("the passes %+v gave %+v, want %+v", got.Passes, got.Subgraphs[0], want.Subgraphs[0])
			}
			for _, maxEdges := range []int64{0, p.MaxEdges} {
				_, err = Verify(t.Context(), p.Output, Params{Inputs: p.Inputs, MaxEdges: maxEdges})
				succeed(t, err)
			}
		})
	}
}
