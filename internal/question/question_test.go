package question

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

func drawQuestion(t *rapid.T) (Question, schemas.Reading, error) {
	rare := func(name string) int { return rapid.SampledFrom([]int{0, 0, 0, 0, 0, 0, 1, 2}).Draw(t, name) }
	problem := rapid.SampledFrom([]Problem{Densest(), Layers(), Plex(), Cores()}).Draw(t, "problem")
	p := problem.takes(schemas.Parameters{
		Top: rare("top"), AtLeast: rare("at least"), MaxSkew: rare("skew"), MinDensity: float64(rare("least")),
		K: float64(rare("k")), L: float64(rare("l")), X: float64(rare("x")), Y: float64(rare("y")),
	})
	reading := schemas.Reading{
		SelfLoops: rapid.SampledFrom([]string{"", "drop", "keep"}).Draw(t, "self-loops"),
		Bipartite: rapid.SampledFrom([]*bool{nil, new(true), new(false)}).Draw(t, "bipartite"),
	}
	algorithm := rapid.SampledFrom([]string{"", "", "", "mo", "bahmani", "cp-approx", "dpheuris"}).Draw(t, "algorithm")
	q, err := Ask(problem, algorithm, rapid.Bool().Draw(t, "directed"), p, reading)
	return q, reading, err
}

func TestTheResultOfAnAcceptedQuestionIsAccepted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q, reading, err := drawQuestion(t)
		if err != nil {
			return
		}
		if reading.Bipartite == nil && !q.Problem.OneSided && rapid.Bool().Draw(t, "detected") {
			q = q.WithTwoSides()
		}
		result := q.Result()
		result.Input.Reading = reading
		stored, err := Checked(&result)
		if err != nil || stored.Kind != q.Kind || stored.Algorithm != q.Algorithm || stored.Title(1) != q.Title(1) {
			t.Fatalf("%+v came back as %+v, %v", result, stored, err)
		}
	})
}

func TestAStoredQuestionThatNoRunTakesIsRefused(t *testing.T) {
	for reason, result := range map[string]schemas.Result{
		"no problem":       {Problem: "sparsest"},
		"isn't one of":     {Problem: "densest", Algorithm: "dpbb"},
		"approximate set":  {Problem: "densest", Algorithm: "greedy"},
		"don't apply":      {Problem: "layers", Algorithm: "auto", Parameters: schemas.Parameters{Top: 2}},
		"needs --directed": {Problem: "densest", Algorithm: "auto", Parameters: schemas.Parameters{MaxSkew: 2}},
	} {
		if _, err := Checked(&result); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%+v: got %v, want %q", result, err, reason)
		}
	}
}

func TestAFloorIsTheLeastDensityInEveryFormOfTheObjective(t *testing.T) {
	for _, c := range []struct {
		kind Kind
		skew int
	}{{Kind{}, 0}, {Kind{Bipartite: true}, 0}, {Kind{Directed: true}, 0}, {Kind{Directed: true}, 1}, {Kind{Directed: true}, 4}} {
		q := Question{Kind: c.kind, Parameters: schemas.Parameters{MaxSkew: c.skew, MinDensity: 2.5}}
		if got := q.UpperBound(q.Objective(100).Floor, 100); math.Abs(got-2.5) > 1e-12 {
			t.Errorf("%+v: the floor stands for %v", c, got)
		}
	}
}

func TestEverySubsetOfAnOptimumPaysItsPrices(t *testing.T) {
	const scale = 64
	rapid.Check(t, func(t *rapid.T) {
		m := brute.Draw(t, 5, true).Matrix(true)
		skew := rapid.Int64Range(0, 3).Draw(t, "skew")
		o := Objective{Sided: true, Skew: exact.Skew(skew)}
		sources, targets := m.BestScore(skew)
		weight := m.Between(sources, targets)
		ratio := o.Skew.Clamp(exact.Quo(exact.Int(int64(sources.Len())), exact.Int(int64(targets.Len()))))
		prices := o.Prices(o.Value(weight, int64(sources.Len()), int64(targets.Len())), Ratios{ratio, ratio}, scale)
		for s := range sources + 1 {
			for u := range targets + 1 {
				touching := weight - m.Between(sources&^s, targets&^u)
				if price := prices[0]*int64((s&sources).Len()) + prices[1]*int64((u&targets).Len()); touching*scale < price {
					t.Fatalf("%b, %b of %b→%b touch %d, and cost %d", s, u, sources, targets, touching, price)
				}
			}
		}
	})
}
