package around

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/sequence"
)

// chooser tries prefixes of the ranked nodes.
type chooser struct {
	objective question.Objective
	// near numbers the nodes by their ranks, so the seeds come first. Degrees holds theirs in the whole graph.
	near          *graph.List
	degrees       []int64
	seeds, wanted int
}

// choice is a prefix without its denser groups that hold no seed.
type choice struct {
	has []bool
	// groups counts those with a seed. The other fields describe them together, and volume is their degrees' sum.
	groups, seeds, edges int
	members              []uint32
	weight, volume       int64
}

// inside returns the share of the members' degrees that stays in the groups.
func (c choice) inside() float64 { return 2 * float64(c.weight) / float64(max(c.volume, 1)) }

// score is high for dense groups that keep to themselves and hold many seeds.
func (c choice) score() float64 {
	return c.inside() * float64(c.weight) / float64(max(len(c.members), 1)) * float64(c.seeds)
}

// isCohesive tells a group from the seeds' mere surroundings, which are all that a small prefix shows of a large ring.
func (c choice) isCohesive() bool { return c.inside() >= 0.25 && 2*c.edges >= 5*len(c.members) }

// extends reports whether the groups hold most members of some others, and are clearly better.
func (c choice) extends(other choice) bool {
	shared := 0
	for _, v := range other.members {
		_, found := slices.BinarySearch(c.members, v)
		shared += gather.OneIf(found)
	}
	return 2*shared > len(other.members) && c.score() > 1.05*other.score()
}

// choose doubles the prefix until cohesive groups have room to spare in it and stop growing. They are settled then, and
// a larger prefix would only let the popular core in.
func (c *chooser) choose(ctx context.Context) (best choice, isSettled bool, err error) {
	const firstSize, spare = 64, 3
	for size := firstSize; size == firstSize || c.seeds+size/2 < c.near.Vertices; size *= 2 {
		tried, err := c.try(ctx, size)
		if err != nil {
			return best, false, err
		}
		if best.isCohesive() && 2*best.seeds > c.seeds && spare*len(best.members) <= size && !tried.extends(best) {
			return best, true, nil
		}
		if tried.score() > best.score() {
			best = tried
		}
	}
	for size := firstSize / 2; best.groups == 0 && size > 0 && err == nil; size /= 2 {
		best, err = c.try(ctx, size)
	}
	return best, false, err
}

// try takes the seeds and so many other nodes.
func (c *chooser) try(ctx context.Context, size int) (choice, error) {
	const mostPassedOver = 16
	size = min(c.seeds+size, c.near.Vertices)
	chosen := choice{has: slices.Repeat([]bool{true}, size)}
	isSeed := func(v uint32) bool { return int(v) < c.seeds }
	touchesSeed := func(e graph.Edge) bool { return isSeed(e.From) || isSeed(e.To) }
	rest := c.near.Keep(func(v uint32) bool { return int(v) < size }, nil)
	var passedOver []uint32
	for misses := 0; chosen.groups < c.wanted && misses < mostPassedOver; misses++ {
		if !slices.ContainsFunc(rest.Blocks, func(b graph.Block) bool { return slices.ContainsFunc(b.Edges, touchesSeed) }) {
			break
		}
		groups, err := c.densest(ctx, rest)
		if err != nil {
			return chosen, err
		}
		before := chosen.groups
		for _, g := range groups {
			if slices.ContainsFunc(g.Labels, isSeed) {
				c.add(&chosen, g)
			} else {
				passedOver = append(passedOver, g.Labels...)
			}
		}
		if chosen.groups > before {
			misses = -1
			for _, v := range passedOver {
				chosen.has[v] = false
			}
		}
		rest = sequence.Without(rest, groups)
	}
	slices.Sort(chosen.members)
	return chosen, nil
}

func (c *chooser) add(to *choice, g *graph.Graph) {
	to.groups++
	to.edges += g.Edges()
	to.weight += g.Weight()
	to.members = append(to.members, g.Labels...)
	for _, v := range g.Labels {
		to.seeds += gather.OneIf(int(v) < c.seeds)
		to.volume += c.degrees[v]
	}
}

// densest returns the groups of a list's optimum.
func (c *chooser) densest(ctx context.Context, l *graph.List) ([]*graph.Graph, error) {
	problem := sequence.For(c.objective, cmp.Compare[uint32])
	if c.objective.Sided {
		answer, err := directed.Solve(ctx, l, int64(c.objective.Skew), nil)
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		return problem.Groups(answer.Subgraph), nil
	}
	answer, err := densest.Exact(ctx, l, exact.Int(0))
	if err = cmp.Or(err, context.Cause(ctx)); err != nil {
		return nil, err
	}
	return problem.Groups(answer.Subgraph), nil
}
