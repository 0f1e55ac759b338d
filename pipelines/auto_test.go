package pipelines

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

func TestDirectedPricesKeepEveryGroupThatReachesTheThreshold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		skew := rapid.Int64Range(0, 3).Draw(t, "skew")
		objective := question.Objective{Sided: true, Skew: exact.Skew(skew), Scale: 1}
		var groups [][2]brute.Set
		var threshold *big.Rat
		for rest, n := m, rapid.IntRange(1, 2).Draw(t, "groups"); len(groups) < n && rest.Used() != 0; {
			sources, targets := rest.BestScore(skew)
			groups = append(groups, [2]brute.Set{sources, targets})
			threshold = rest.SquaredScore(sources, targets, skew)
			rest = rest.Without(sources, targets)
		}
		stored := tabletest.Build(g, true, tabletest.DrawLayout(t))
		var peel flowPeel
		for round := range int64(4) {
			rising := exact.Mul(threshold, big.NewRat(min(rapid.Int64Range(round, 9).Draw(t, "quarters"), 4), 4))
			step := peel.price(objective, stored.Stored(), rising)
			step.Hasty = false
			stored.Run(table.Step{Flow: &step})
			stored.Merge(rapid.Int64Range(1, 40).Draw(t, "merged arcs"))
		}
		left := stored.Matrix(t)
		for _, group := range groups {
			if left.Between(group[0], group[1]) != m.Between(group[0], group[1]) {
				t.Fatalf("%b→%b has lost edges at the squared density %v", group[0], group[1], threshold)
			}
		}
	})
}
