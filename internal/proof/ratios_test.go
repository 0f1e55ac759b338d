package proof

import (
	"context"
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/verify/check"
)

func randomGraph(t *rapid.T) *graph.Graph {
	const side = 5
	heaviest := rapid.SampledFrom([]int64{1, 4, 1e10}).Draw(t, "heaviest")
	var block graph.Block
	for range rapid.IntRange(1, 18).Draw(t, "rows") {
		end := rapid.Uint32Range(0, side-1)
		block.Edges = append(block.Edges, graph.Edge{From: end.Draw(t, "source"), To: side + end.Draw(t, "target")})
		block.Weights = append(block.Weights, rapid.Int64Range(1, heaviest).Draw(t, "weight"))
	}
	return (&graph.List{Vertices: 2 * side, Blocks: []graph.Block{block}}).Bipartite()
}

// bestTwo returns the sizes of a best subgraph, and of the best that scores less, by trying all.
func bestTwo(g *graph.Graph, skew exact.Skew) (best, second check.RatioClaim) {
	best.Skew, second.Skew = skew, skew
	for set := range 1 << g.Len() {
		keep := make([]bool, g.Len())
		for v := range keep {
			keep[v] = set>>v&1 == 1
		}
		sub := g.Induce(keep)
		c := check.RatioClaim{Weight: sub.Weight(), Sources: int64(sub.Sources), Targets: int64(sub.Len() - sub.Sources), Skew: skew}
		switch order := c.SquaredScore().Cmp(best.SquaredScore()); {
		case order > 0:
			best, second = c, best
		case order < 0 && c.SquaredScore().Cmp(second.SquaredScore()) > 0:
			second = c
		}
	}
	return best, second
}

// ratioSplit is an interval with the labels and the source's share of each edge in its core.
type ratioSplit struct {
	check.Interval
	shares map[graph.Edge]int64
}

func proveRatios(ctx context.Context, g *graph.Graph, claim check.RatioClaim) (splits []ratioSplit, err error) {
	shares := map[int]map[graph.Edge]int64{}
	p := &ratioProver{ctx: ctx, claim: claim, coreOf: loadedCores(g, func(label uint32) string { return string([]byte{byte(label)}) })}
	p.visit = func(source, target string, share int64) {
		at := len(p.intervals)
		if shares[at] == nil {
			shares[at] = map[graph.Edge]int64{}
		}
		shares[at][graph.Edge{From: uint32(source[0]), To: uint32(target[0])}] = share
	}
	err = p.prove(int64(g.Edges()))
	for at, interval := range p.intervals {
		splits = append(splits, ratioSplit{interval, shares[at]})
	}
	return splits, err
}

func checkSplits(g *graph.Graph, claim check.RatioClaim, splits []ratioSplit) error {
	var intervals []check.Interval
	for _, split := range splits {
		intervals = append(intervals, split.Interval)
	}
	lowest, highest := check.PossibleRatios(g)
	if err := check.CoverRatios(lowest, highest, claim, intervals); err != nil {
		return err
	}
	for _, split := range splits {
		loads, err := check.NewRatioLoads(g, split.Interval)
		if err != nil {
			return err
		}
		for e, share := range split.shares {
			if err := loads.Add(e.From, e.To, share); err != nil {
				return err
			}
		}
		if _, found := loads.Overloaded(); found {
			return errors.New("overloaded")
		}
	}
	return nil
}

func TestTheOptimumIsProvedAndNothingLess(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := randomGraph(r)
		best, second := bestTwo(g, exact.Skew(rapid.SampledFrom([]int64{0, 2, 3}).Draw(r, "skew")))
		splits, err := proveRatios(t.Context(), g, best)
		if err = errors.Join(err, checkSplits(g, best, splits)); err != nil {
			r.Fatalf("%+v: %v", best, err)
		}
		if second.Weight == 0 {
			return
		}
		if _, err := proveRatios(t.Context(), g, second); err == nil || checkSplits(g, second, splits) == nil {
			r.Fatalf("%+v was proved, below %+v", second, best)
		}
		// Prices that the lesser claim allows must overload some vertex.
		for i := range splits {
			for !splits[i].IsAllowed(second, splits[i].Low) || !splits[i].IsAllowed(second, splits[i].High) {
				splits[i].Prices = [2]int64{splits[i].Prices[0] / 8 * 7, splits[i].Prices[1] / 8 * 7}
			}
		}
		if checkSplits(g, second, splits) == nil {
			r.Fatalf("lower prices proved %+v, below %+v", second, best)
		}
	})
}
