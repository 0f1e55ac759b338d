package pipelines

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

func TestDirectedPricesKeepEveryGroupThatReachesTheThreshold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		skew := rapid.Int64Range(0, 3).Draw(t, "skew")
		problem := &directedProblem{skew: exact.Skew(skew)}
		var groups [][2]brute.Set
		var threshold *big.Rat
		for rest, n := m, rapid.IntRange(1, 2).Draw(t, "groups"); len(groups) < n && rest.Used() != 0; {
			sources, targets := rest.BestScore(skew)
			groups = append(groups, [2]brute.Set{sources, targets})
			threshold = rest.SquaredScore(sources, targets, skew)
			rest = rest.Without(sources, targets)
		}
		stored := tabletest.Build(g, true, tabletest.DrawLayout(t))
		var cases []reduce.Case
		for round := range int64(4) {
			now := stored.Stored()
			if !now.HasCases {
				cases = nil
			}
			step := table.Flow{Scale: flow.ScaleFor(now.Weight())}
			inherits := cases != nil
			rising := exact.Mul(threshold, big.NewRat(min(rapid.Int64Range(round, 9).Draw(t, "quarters"), 4), 4))
			cases = problem.cases(now, rising, step.Scale, cases)
			for _, c := range cases {
				step.Prices = append(step.Prices, c.Prices)
				if inherits {
					step.Parents = append(step.Parents, c.Parent)
				}
			}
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
