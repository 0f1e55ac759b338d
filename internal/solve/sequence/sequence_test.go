package sequence

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
)

// agrees compares Find with taking next again and again, for a random range.
func agrees(t *rapid.T, problem Problem, g brute.Graph, m brute.Matrix, next func(brute.Matrix) ([2]brute.Set, *big.Rat)) {
	var want [][2]brute.Set
	var values []*big.Rat
	for m.Used() != 0 {
		sides, value := next(m)
		want = append(want, sides)
		values = append(values, value)
		m = m.Without(sides[0], sides[1])
	}
	wanted := Range{From: exact.Mul(values[0], big.NewRat(rapid.Int64Range(1, 9).Draw(t, "from"), 3)), Most: rapid.IntRange(1, 9).Draw(t, "most")}
	if rapid.Bool().Draw(t, "has a least value") {
		wanted.Least = rapid.SampledFrom(values).Draw(t, "least")
		if below := slices.IndexFunc(values, func(value *big.Rat) bool { return value.Cmp(wanted.Least) < 0 }); below >= 0 {
			want = want[:below]
		}
	}
	want = want[:min(len(want), wanted.Most)]
	slack := rapid.SampledFrom([]int{-100, 100}).Draw(t, "slack")
	groups, err := find(context.Background(), problem, g.List(), wanted, slack)
	var got [][2]brute.Set
	for _, found := range groups {
		targets := brute.SetOf(found.Labels[found.Sources:])
		got = append(got, [2]brute.Set{cmp.Or(brute.SetOf(found.Labels[:found.Sources]), targets), targets})
	}
	if err != nil || !slices.Equal(got, want) {
		t.Fatalf("got %b and %v, want %b", got, err, want)
	}
}

func TestUndirectedGroupsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 12, true)
		agrees(t, For(question.Objective{}, cmp.Compare[uint32]), g, g.Matrix(false), func(m brute.Matrix) ([2]brute.Set, *big.Rat) {
			members := m.Canonical()
			return [2]brute.Set{members, members}, m.Density(members)
		})
	})
}

// alwaysApart is peeled apart however few groups are wanted.
type alwaysApart struct{ Problem }

func (alwaysApart) few() int { return 0 }

func TestDirectedGroupsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 8, true)
		skew := rapid.Int64Range(0, 3).Draw(t, "skew")
		plain := For(question.Objective{Sided: true, Skew: exact.Skew(skew)}, nil)
		problem := rapid.SampledFrom([]Problem{plain, alwaysApart{plain}}).Draw(t, "problem")
		agrees(t, problem, g, g.Matrix(true), func(m brute.Matrix) ([2]brute.Set, *big.Rat) {
			sources, targets := m.BestScore(skew)
			return [2]brute.Set{sources, targets}, m.SquaredScore(sources, targets, skew)
		})
	})
}
