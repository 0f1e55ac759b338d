package engine

import (
	"log/slog"
	"testing"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/runners"
)

func TestAPlanForAHugeInputKeepsToItsBudget(t *testing.T) {
	runner, err := runners.New(runners.Params{Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	for _, rows := range []int64{1e10, 1e11} {
		for _, memory := range []int64{leastMemory, 4 << 30, 1 << 40} {
			for planes, options := range map[int]input.Options{1: {}, 3: {Directed: true, Weight: "3"}} {
				j := &jobs{config: &Config{Options: options, Runner: runner}, rows: rows}
				j.budget = newBudget(j.config, memory)
				j.planned = j.machine()
				j.planned.JobSeconds = 300
				threads := int64(j.planned.Threads)
				slots := int64(planes) << j.sketchWidth(planes)
				arcs := j.partitionArcs(100)
				for what, c := range map[string]struct{ least, got, most int64 }{
					"slots":                {1 << 18, slots, min(memory/(4+threads), 1<<32-1)},
					"arcs in a partition":  {1 << 14, arcs, min(memory/threads/passes.ArcBytes, 1<<31-1)},
					"rows in a sample":     {1 << 16, int64(j.budget.sampleRows(rows, 100)), j.budget.MaxEdges},
					"dense keys":           {1 << 16, int64(j.budget.dense(rows)), memory / vertexBytes},
					"arcs in memory":       {1 << 16, 2 * j.budget.MaxEdges, 1<<31 - 1},
					"rounds in a pipeline": {1, int64(j.roundsPerJob(rows)), 8},
				} {
					if c.got < c.least || c.got > c.most {
						t.Errorf("%d rows in %d bytes: %d %s, want from %d to %d", rows, memory, c.got, what, c.least, c.most)
					}
				}
			}
		}
	}
}
