package proof

import (
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/engine/enginetest"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/verify"
	"github.com/pithgraph/pith/schemas"
)

func TestAPublishedOptimumIsProvedAndAnAlteredOneRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx := t.Context()
		config := enginetest.Draw(t, brute.Draw(t, 10, true), false)
		config.MaxEdges = 0
		e := enginetest.Open(t, config)
		g, err := e.Input.LoadWhole()
		enginetest.Check(t, err)
		answer, err := densest.Exact(ctx, g.List, nil)
		enginetest.Check(t, err)
		best := group.Of(g, answer.Subgraph)
		best.Exact, best.Bound = true, best.Value

		dir := filepath.Join(filepath.Dir(config.Inputs[0]), "out")
		output, err := e.Store.OpenFolder(ctx, dir, results.Files())
		enginetest.Check(t, err)
		defer output.Close(ctx)
		enginetest.Check(t, First(e, output, best, g, nil))
		publication := results.Publication{Question: densestQuestion(t), Output: output, Members: true}
		published, err := results.Publish(ctx, e, publication, results.Findings{Groups: group.List(best)})
		enginetest.Check(t, err)

		stored, err := verify.Open(ctx, e.Store, dir)
		enginetest.Check(t, err)
		enginetest.Check(t, stored.ReadMembers(ctx))
		first := &stored.Result.Subgraphs[0]
		if verdict, err := verify.Result(e, stored, schemas.Reading{}); err != nil || !verdict.Proved || !slices.Equal(first.Members, published.Subgraphs[0].Members) {
			t.Fatalf("%+v, %v for %+v", verdict, err, first)
		}
		first.Edges++
		if _, err := verify.Result(e, stored, schemas.Reading{}); err == nil {
			t.Fatal("an altered count has passed")
		}
	})
}

func densestQuestion(t *rapid.T) question.Question {
	q, err := question.Ask(question.Densest(), "", false, schemas.Parameters{}, schemas.Reading{})
	enginetest.Check(t, err)
	return q
}
