// The kernel that balanced loads prove.
//
// Invariant: take the most loaded nodes as inner, and give every edge that leaves them to its outer end. The edges that
// touch any set of outer nodes then weigh no more than its loads. An optimum whose prices are above those loads has no
// outer node, since each of its subsets must pay for itself. That stays true as groups are removed.
//
// Cost: about twenty sweeps of the core of each interval of ratios. An undirected graph has one interval.

package sweep

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
)

// leeway is how far an outer node may be above the level that the inner ones start at.
const leeway = 1.04

// interval is the split of the core of some ratios.
type interval struct {
	*split
	ratios question.Ratios
}

// byLoads returns a subgraph that fits, and a threshold from which it holds every optimum. That is at least the given
// one, and nil if there is no such subgraph. The caller must close it.
func (g *Graph) byLoads(ctx context.Context, o question.Objective, from *big.Rat) (*Graph, *big.Rat, error) {
	g, err := g.Prune(ctx, ruleFor(o, from, o.AllRatios()))
	if err != nil || g.Fits() {
		return g, from, err
	}
	defer g.Close()
	intervals, classes, err := g.balanceIntervals(ctx, o, from)
	if err != nil {
		return nil, nil, err
	}
	defer func() {
		for _, i := range intervals {
			i.close()
		}
	}()
	sizes, err := g.sizesByClass(ctx, classes)
	if err != nil {
		return nil, nil, err
	}
	// The inner nodes grow a little while their edges are handed out, so they start with room to spare.
	tried := -1.0
	for _, margin := range []float64{1.15, 1.6, 3} {
		level := g.lowestLevel(sizes, margin)
		if level < leeway*tried {
			continue // it would grow to the same nodes
		}
		tried = level
		inner := newSet(g.originNodes())
		threshold := from
		for _, i := range intervals {
			outer, err := i.separate(ctx, level, inner)
			if err != nil {
				return nil, nil, err
			}
			threshold = exact.Max(threshold, o.Above(outer, i.ratios))
		}
		kernel, err := g.induce(ctx, g.within(inner), nil)
		if err != nil || kernel.Fits() {
			return kernel, threshold, err
		}
		kernel.Close()
	}
	return g.Share(), nil, nil
}

// classOf rounds a level down to one of 256 steps an octave.
func classOf(level float64) uint16 { return uint16(math.Float32bits(float32(level)) >> 15) }

func lowestOf(class int) float64 { return float64(math.Float32frombits(uint32(class) << 15)) }

// balanceIntervals returns the balanced cores, and the class of each node's highest level in any of them.
func (g *Graph) balanceIntervals(ctx context.Context, o question.Objective, from *big.Rat) (intervals []interval, classes []uint16, err error) {
	const widest, mostIntervals, sweeps = 2, 16, 10
	possible, err := g.possibleRatios(ctx, o, from)
	if err != nil {
		return nil, nil, err
	}
	classes = make([]uint16, g.Nodes)
	place := g.origin.ranks()
	for _, ratios := range o.Cut(possible, widest, mostIntervals) {
		core, err := g.Prune(ctx, Rule{Min: o.Degrees(from, ratios)})
		if err != nil {
			return nil, nil, err
		}
		if core.Edges == 0 {
			core.Close()
			continue
		}
		s, err := newSplit(ctx, core, o.Costs(ratios))
		if err == nil {
			err = s.balance(ctx, sweeps, nil)
		}
		if err != nil {
			return nil, nil, err
		}
		for v, original := range core.origin.numbered {
			class := &classes[place.of(original)]
			*class = max(*class, classOf(s.level(v)))
		}
		s.loads = nil
		intervals = append(intervals, interval{s, ratios})
	}
	return intervals, classes, nil
}

// size is what a class adds to the subgraph of the classes above it.
type size struct{ edges, weight, nodes int64 }

func (g *Graph) sizesByClass(ctx context.Context, classes []uint16) ([]size, error) {
	sizes := make([]size, int(slices.Max(classes))+1)
	for _, class := range classes {
		sizes[class].nodes++
	}
	return sizes, g.each(ctx, func(b *block) {
		for i, e := range b.ends {
			lower := &sizes[min(classes[e.From], classes[e.To])]
			lower.edges++
			lower.weight += b.weight(i)
		}
	})
}

// lowestLevel returns the level from which the nodes would fit even if they were so many times as many.
func (g *Graph) lowestLevel(sizes []size, margin float64) float64 {
	var edges, nodes float64
	for class, added := range slices.Backward(sizes) {
		edges += margin * float64(added.edges)
		nodes += margin * float64(added.nodes)
		if added.nodes > 0 && !g.fits(int64(edges), int64(nodes)) {
			return lowestOf(class + 1)
		}
	}
	return 0
}

// separate adds the nodes from a level up to all, which goes by the packed table's numbers. It hands the edges that
// leave them to the others, and adds those that are then well above the level too. It returns the largest load of an
// outer source and of an outer target, as a weight.
func (i interval) separate(ctx context.Context, level float64, all set) (outer [2]*big.Rat, err error) {
	const mostRounds = 6
	if err := i.countLoads(ctx); err != nil {
		return outer, err
	}
	defer func() { i.loads = nil }()
	inner := setOf(i.g.Nodes, func(v uint32) bool { return i.level(v) >= level })
	for round, grew := 1, true; grew; round++ {
		if err := i.balance(ctx, 2, inner); err != nil {
			return outer, err
		}
		grew = false
		for v := range uint32(i.g.Nodes) {
			if round < mostRounds && !inner.has(v) && i.level(v) > leeway*level {
				inner.add(v)
				grew = true
			}
		}
	}
	var largest [2]int64
	for v, original := range i.g.origin.numbered {
		if side := i.g.side(v); inner.has(v) {
			all.add(original)
		} else {
			largest[side] = max(largest[side], i.loads[v])
		}
	}
	return [2]*big.Rat{big.NewRat(largest[0], i.scale), big.NewRat(largest[1], i.scale)}, nil
}
