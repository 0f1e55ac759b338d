package table_test

import (
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

// coreNumbers takes, for each vertex, the best least degree of any set that holds it.
func coreNumbers(m brute.Matrix) map[uint64]int64 {
	numbers := map[uint64]int64{}
	for s := m.Used(); s != 0; s = (s - 1) & m.Used() {
		least := m.Between(s, s)
		for v := range vertices {
			if s.Has(v) {
				least = min(least, m.Between(1<<v, s))
			}
		}
		for v := range vertices {
			if s.Has(v) {
				numbers[uint64(v)] = max(numbers[uint64(v)], least)
			}
		}
	}
	return numbers
}

func TestEstimatesEndAtTheCoreNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		rearrange(t, stored)
		step, final := table.NextEstimate(stored.Stored(), nil)
		for !final {
			for range rapid.IntRange(1, 3).Draw(t, "chain") {
				stored.Run(table.Step{Estimate: step})
			}
			step, final = table.NextEstimate(stored.Stored(), step)
		}
		got := maps.Clone(step.Hubs)
		for _, p := range stored.Partitions {
			for v, key := range p.Keys {
				if !stored.Router.IsHub(key) {
					got[key] = p.CoreNumber(v)
				}
			}
		}
		want := coreNumbers(m)
		if !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}

		highest := int64(0)
		shells := map[int64]table.Shell{}
		for v, number := range want {
			highest = max(highest, number)
			shell := shells[number]
			if !stored.Router.IsHub(v) {
				shell.Vertices++
			}
			core, _ := m.Core(number, number)
			next, _ := m.Core(number+1, number+1)
			shell.Weight = m.Between(core, core) - m.Between(next, next)
			shells[number] = shell
		}
		stored.Run(table.Step{HighestCore: &table.HighestCore{Number: highest}})
		core, _ := m.Core(highest, highest)
		expectEdges(t, stored, m.Without(everyone&^core, everyone&^core))
		if got := stored.Summary().Shells; !maps.Equal(got, shells) {
			t.Fatalf("got the shells %v, want %v", got, shells)
		}
	})
}

func TestRegroupingBringsScatteredBlocksTogether(t *testing.T) {
	const blocks, side = 4, 4
	g := brute.Graph{N: blocks * 2 * side}
	for block := range blocks {
		for source := range side {
			for target := range side {
				g.Rows = append(g.Rows, brute.Row{From: source*blocks + block, To: (side+target)*blocks + block, Weight: 1})
			}
		}
	}
	stored := tabletest.Build(g, true, table.Layout{Width: 5, Starts: []uint32{0, 8, 16, 24}})
	if inner := stored.Summary().InnerArcs; inner != 0 {
		t.Fatalf("%d arcs are inner from the start", inner)
	}
	stored.Regroup(3, 2*side*side)
	if inner := stored.Summary().InnerArcs; inner != int64(2*len(g.Rows)) || len(stored.Partitions) != blocks {
		t.Fatalf("%d arcs are inner, in %d partitions", inner, len(stored.Partitions))
	}
}
