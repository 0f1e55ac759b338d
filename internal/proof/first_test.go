package proof

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/engine/enginetest"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/verify"
	"github.com/pithgraph/pith/schemas"
)

// drawBand returns a graph whose links are mostly local, so that much of it is in the optimum's core and yet is cut.
func drawBand(t *rapid.T) brute.Graph {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	g := brute.Graph{N: 120, Weighted: rapid.Bool().Draw(t, "weighted")}
	for v := range g.N {
		for range 3 + random.IntN(4) {
			g.Rows = append(g.Rows, brute.Row{From: v, To: (v + 1 + random.IntN(9)) % g.N, Weight: 1 + random.Int64N(3)})
		}
	}
	return g
}

func TestACertificateCoversWhatFlowPeelingHasCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx := t.Context()
		band := drawBand(t)
		config := enginetest.Draw(t, band, false)
		config.MaxEdges = 0
		config.PartitionArcs = 0
		config.Partitions = rapid.IntRange(2, 8).Draw(t, "more partitions")
		e := enginetest.Open(t, config)
		whole, err := e.Input.LoadWhole()
		enginetest.Check(t, err)
		answer, err := densest.Exact(ctx, whole.List, nil)
		enginetest.Check(t, err)
		best := group.Of(whole, answer.Subgraph)
		best.Exact, best.Bound = true, best.Value

		survivors, err := e.Scans.Partition(ctx, passes.Sieve{}, 0)
		enginetest.Check(t, err)
		for range rapid.IntRange(1, 2).Draw(t, "rounds") {
			scale := flow.ScaleFor(survivors.Table.Weight())
			price := best.Weight * scale / best.Vertices
			enginetest.Check(t, survivors.Flow(ctx, 0, table.Flow{Prices: [][2]int64{{price, price}}, Scale: scale}, true))
		}
		kernel, err := survivors.Load()
		enginetest.Check(t, err)

		dir := filepath.Join(filepath.Dir(config.Inputs[0]), "out")
		output, err := e.Store.OpenFolder(ctx, dir, results.Files())
		enginetest.Check(t, err)
		defer output.Close(ctx)
		enginetest.Check(t, First(e, output, best, kernel, survivors.Cuts))
		_, err = results.Publish(ctx, e, results.Publication{Question: densestQuestion(t), Output: output}, results.Findings{Groups: group.List(best)})
		enginetest.Check(t, err)
		stored, err := verify.Open(ctx, e.Store, dir)
		enginetest.Check(t, err)
		if verdict, err := verify.Result(e, stored, schemas.Reading{}); err != nil || !verdict.Proved {
			t.Fatalf("%+v, %v", verdict, err)
		}
	})
}
