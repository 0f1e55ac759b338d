package pipelines

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/schemas"
)

// The input calls itself undirected, and its columns name two kinds of thing.
func TestADetectedKindIsTheKindByFlag(t *testing.T) {
	forAll(t, 6, false, func(c *trial) {
		ctx := context.Background()
		form := rapid.SampledFrom([][2]string{
			{"# Undirected graph\nuser item\n", "%d %d\n"},
			{"user,item,Type\n", "%d,%d,Undirected\n"},
			{"% bip unweighted\n", "%d %d\n"},
		}).Draw(c.T, "form")
		text := form[0]
		for _, row := range c.Rows {
			text += fmt.Sprintf(form[1], row.From, row.To)
		}
		c.Inputs = []string{write(c, c.dir, "ratings.txt", text)}
		c.Params.Output = filepath.Join(c.dir, "out")
		run := rapid.SampledFrom([]solve{
			solveWith(Densest, DensestParams{Top: 2}),
			solveWith(Densest, DensestParams{Directed: true, Top: 2}),
			solveWith(Densest, DensestParams{Directed: true, MaxSkew: 1}),
			solveWith(Layers, LayersParams{MinDensity: 0.5}),
			solveWith(Cores, CoresParams{}),
		}).Draw(c.T, "question")
		answer := func(reading schemas.Reading) *schemas.Result {
			c.Reading = reading
			result := c.must(run(ctx, c.Params))
			if _, err := Verify(ctx, c.Params.Output, Params{Inputs: c.Inputs}); err != nil {
				c.Fatal(err)
			}
			return result
		}
		byFlag := answer(schemas.Reading{Bipartite: new(true)})
		detected := answer(schemas.Reading{SelfLoops: rapid.SampledFrom([]string{"", "drop"}).Draw(c.T, "self-loops")})
		if !detected.Bipartite || !slices.Equal(figuresOf(detected), figuresOf(byFlag)) || !reflect.DeepEqual(detected.Layers, byFlag.Layers) {
			c.Fatalf("detected: %+v\nby flag: %+v", detected, byFlag)
		}
		rows := c.Matrix(true)
		for _, s := range byFlag.Subgraphs {
			if sources, targets := setsOf(s); rows.Between(sources, targets) == 0 || s.Edges > int64(len(c.Rows)) {
				c.Fatalf("%+v isn't in the file", s)
			}
		}
	})
}

func TestVerifyGoesByWhatIsOmittedAndNotByWarnings(t *testing.T) {
	f := newAlteredFolder(t, "top bipartite")
	for file, part := range map[string]string{schemas.CertificateFile: schemas.OmittedCertificate, schemas.EdgesFile: schemas.OmittedEdges} {
		without := func(alter func(*schemas.Result)) (err error) {
			_, _ = f.with(file, func(path string) {
				succeed(t, os.Remove(path))
				_, err = f.withResult(alter)
			})
			return err
		}
		succeed(t, without(func(r *schemas.Result) { r.Omitted = []string{part} }))
		if without(func(r *schemas.Result) { r.Warnings = []string{file + " is left out"} }) == nil {
			t.Errorf("%s is missing for no stored reason, and yet passes", file)
		}
	}
}
