package local

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Search adds the groups of g with at least the given density to the ranking, from the densest down. Key returns the
// key of a label. It costs a few greedy peels of g, however many groups are wished for.
func Search(ctx context.Context, g *graph.Graph, key func(label uint32) uint64, least float64, into *Ranking) {
	const peels = 12
	for work := peels * g.Edges(); work > 0 && ctx.Err() == nil; work -= g.Edges() {
		least = max(least, into.Least())
		if g.Sources == 0 {
			g = g.Core(1, max(int64(least), 1))
		}
		dense := densePart(ctx, g, least, into.Wish.Skew)
		if dense.Len() == 0 {
			return
		}
		best := 0.0
		for _, component := range dense.Components() {
			found := describe(dense, component, key)
			found.Skew = into.Wish.Skew
			best = max(best, found.density())
			if found.density() >= least {
				into.Add(found)
			}
		}
		if best <= max(least, into.Least()) {
			return
		}
		g = components.Without(g, dense).Core(1, 1)
	}
}

// densePart returns a subgraph that is nearly the densest, unless that is clearly below the given density.
func densePart(ctx context.Context, g *graph.Graph, least float64, skew exact.Skew) *graph.Graph {
	if g.Sources == 0 {
		return densestAt(ctx, g, peel.Unit(), exact.Zero())
	}
	best := g.Subgraph(nil)
	for _, ratio := range commonRatios(g, skew) {
		found := climb(ctx, g, ratio, max(least, score(best, skew)), skew)
		if score(found, skew) > score(best, skew) {
			best = found
		}
	}
	return best
}

// climb peels at a guess of |S|/|T|, and then at the ratio of what that finds, for as long as it gains.
func climb(ctx context.Context, g *graph.Graph, ratio, least float64, skew exact.Skew) *graph.Graph {
	// A subgraph whose ratio is a few times off the guess still has this share of its density at the guess's prices.
	const share, guesses, sameRatio = 0.8, 3, 0.1
	best := g.Subgraph(nil)
	for range guesses {
		costs := costsOf(ratio)
		priced := share * least / 2 / math.Sqrt(float64(costs.Source)*float64(costs.Target))
		found := densestAt(ctx, g, costs, fractionBelow(priced))
		if score(found, skew) <= score(best, skew) {
			break
		}
		best = found
		guessed := ratio
		ratio = skew.ClampFloat(float64(best.Sources) / float64(best.Len()-best.Sources))
		if math.Abs(math.Log(ratio/guessed)) < sameRatio {
			break
		}
	}
	return best
}

// densestAt peels greedily. Where that leaves a small core, it solves it exactly.
func densestAt(ctx context.Context, g *graph.Graph, costs exact.Costs, least exact.Fraction) *graph.Graph {
	const small = 1 << 16
	g = flow.Prune(g, costs, least)
	suffix, density := peel.Run(g, costs).Densest(g, costs, 1, g.Len())
	greedy := g.Subgraph(suffix)
	if greedy.Edges() > small {
		return greedy
	}
	core := flow.Prune(g, costs, density)
	if core.Edges() > small {
		return greedy
	}
	optimum, err := flow.Newton(ctx, core, costs, density)
	if err != nil {
		return greedy
	}
	return optimum
}

func score(g *graph.Graph, skew exact.Skew) float64 {
	if g.Len() == 0 {
		return 0
	}
	return skew.Score(float64(g.Weight()), int64(g.Sources), int64(g.Len()-g.Sources))
}

// commonRatios returns the few values of in-degree over out-degree around which many edges lie. In a full block that
// is |S|/|T|. They are clamped by the skew.
func commonRatios(g *graph.Graph, skew exact.Skew) (ratios []float64) {
	const mostRatios, middle = 3, 32
	octaves := make([]int, g.Len())
	for v := range octaves {
		octaves[v] = bits.Len(uint(len(g.Neighbors(uint32(v)))))
	}
	var edges [2*middle + 1]int
	for source := range uint32(g.Sources) {
		for _, target := range g.Neighbors(source) {
			edges[middle+octaves[target]-octaves[source]]++
		}
	}
	for len(ratios) < mostRatios {
		peak := slices.Index(edges[:], slices.Max(edges[:]))
		if edges[peak] <= g.Edges()/16 {
			break
		}
		ratios = append(ratios, skew.ClampFloat(math.Ldexp(1, peak-middle)))
		clear(edges[max(peak-2, 0):min(peak+3, len(edges))])
	}
	return slices.Compact(ratios)
}

func costsOf(ratio float64) exact.Costs {
	const precision = 16
	return exact.Costs{Source: int64(precision * max(1, 1/ratio)), Target: int64(precision * max(1, ratio))}
}

func fractionBelow(x float64) exact.Fraction {
	const scale = 1 << 20
	if x > 1<<40 {
		return exact.Fraction{Num: int64(min(x, 1<<61)), Den: 1}
	}
	return exact.Fraction{Num: int64(x * scale), Den: scale}
}

// describe returns the group of one of g's components.
func describe(g *graph.Graph, component []uint32, key func(uint32) uint64) Group {
	found := Group{Signature: [2]uint64{math.MaxUint64, math.MaxUint64}}
	for _, v := range component {
		side := 0
		if g.Sources > 0 && int(v) >= g.Sources {
			side = 1
		}
		member := key(g.Labels[v])
		found.Weight += g.Degree(v)
		found.Sizes[side]++
		found.Signature[side] = min(found.Signature[side], ids.Mix(member))
		found.Members[side] = append(found.Members[side], member)
	}
	found.Weight /= 2
	slices.Sort(found.Members[0])
	slices.Sort(found.Members[1])
	return found
}
