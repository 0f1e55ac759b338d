package engine_test

import (
	"context"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/engine/enginetest"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/schemas"
)

func TestPeelingEndsAtTheCoreOrAtAGraphThatFitsAndHoldsIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 10, true)
		m := g.Matrix(false)
		k := rapid.Int64Range(1, m.Between(1<<g.Rows[0].From, m.Used())).Draw(t, "k")
		core, _ := m.Core(k, k)
		e := enginetest.Open(t, enginetest.Draw(t, g, false))
		loaded, stored, err := engine.PeelToCore(t.Context(), e, [2]int64{k, k})
		enginetest.Check(t, err)
		if stored != nil {
			if e.Budget.Fits(stored) || stored.Vertices != int64(core.Len()) || 2*stored.Weight() != m.Between(core, core) {
				t.Fatalf("the table %+v isn't the core %b, or it fits", stored.Summary, core)
			}
			return
		}
		var ids []string
		for _, label := range loaded.List.Undirected().Core(k, k).Labels {
			ids = append(ids, loaded.ID(label))
		}
		if enginetest.SetOf(ids) != core || int64(loaded.List.Rows()) > e.Budget.MaxEdges {
			t.Fatalf("%d rows hold the core %v, want %b", loaded.List.Rows(), ids, core)
		}
	})
}

func TestPassesAreReplayedOnlyForTheSameQuestion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		config := enginetest.Draw(t, brute.Draw(t, 8, true), rapid.Bool().Draw(t, "directed"))
		config.WorkDir = filepath.Join(filepath.Dir(config.Inputs[0]), "work")
		run := func(question string) []schemas.Pass {
			e, err := engine.Open(context.Background(), config)
			enginetest.Check(t, err)
			defer e.Close(false)
			enginetest.Check(t, e.Resume(question, schemas.Reading{}))
			survivors, err := e.Scans.Partition(t.Context(), passes.Sieve{}, 0)
			enginetest.Check(t, err)
			_, err = survivors.Load()
			enginetest.Check(t, err)
			return e.Journal.Passes
		}
		first, again, other := run("first"), run("first"), run("other")
		for i, pass := range first {
			if pass.Resumed || !again[i].Resumed || other[i].Resumed || again[i].Edges != pass.Edges {
				t.Fatalf("the passes were %+v, %+v and %+v", first, again, other)
			}
		}
	})
}

func TestAStallNamesABudgetThatFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		config := enginetest.Draw(t, brute.Draw(t, 10, true), false)
		e := enginetest.Open(t, config)
		survivors, err := e.Scans.Partition(t.Context(), passes.Sieve{}, 0)
		enginetest.Check(t, err)
		limit := e.Budget.Stall(survivors.Table)
		config.Memory, config.MaxEdges = limit.Memory, limit.Edges
		if limit.Kind != engine.MemoryLimit || !enginetest.Open(t, config).Budget.Fits(survivors.Table) {
			t.Fatalf("the limit is %+v for %d edges", limit, survivors.Edges())
		}
	})
}

func TestTheMemoryNamedForSomeNodesHoldsThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.Int64Range(1, 1<<30).Draw(t, "nodes")
		config := enginetest.Draw(t, brute.Draw(t, 4, false), false)
		config.Memory = engine.Budget{}.MemoryForNodes(nodes, 24)
		if !enginetest.Open(t, config).Budget.HoldsNodes(nodes, 24) {
			t.Fatalf("%d bytes don't hold %d nodes", config.Memory, nodes)
		}
	})
}
