package sweep

import (
	"context"
	"math"
	"math/big"
	"math/bits"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/question"
)

// Rule says which edges can still matter.
type Rule struct {
	// Min is the degree that a source and a target need. An undirected graph has only the first.
	Min [2]int64
	// Product, if set, is the least that a source's degree times its target's may be.
	Product *big.Int
}

// ruleFor returns the rule that every optimum of at least a value, and of one of some ratios, passes.
func ruleFor(o question.Objective, value *big.Rat, r question.Ratios) Rule {
	return Rule{Min: o.Degrees(value, r), Product: o.Product(value)}
}

// productTest returns the test of the degrees at the ends of an edge, in 128 bits.
func (r Rule) productTest() func(source, target int64) bool {
	var leastHigh, leastLow uint64
	if r.Product != nil {
		leastHigh = math.MaxUint64
		if high := new(big.Int).Rsh(r.Product, 64); high.IsUint64() {
			leastHigh, leastLow = high.Uint64(), new(big.Int).Sub(r.Product, new(big.Int).Lsh(high, 64)).Uint64()
		}
	}
	return func(source, target int64) bool {
		high, low := bits.Mul64(uint64(source), uint64(target))
		_, borrow := bits.Sub64(low, leastLow, 0)
		_, borrow = bits.Sub64(high, leastHigh, borrow)
		return borrow == 0
	}
}

// degrees returns the weight at each node.
func (g *Graph) degrees(ctx context.Context) ([]int64, error) {
	degrees := hugepage.Make[int64](g.Nodes)
	copy(degrees, g.held)
	return degrees, g.each(ctx, func(b *block) {
		for i, e := range b.ends {
			degrees[e.From] += b.weight(i)
			degrees[e.To] += b.weight(i)
		}
	})
}

// Prune drops what fails a rule, again and again, until the rest fits or loses little. The caller must close it.
func (g *Graph) Prune(ctx context.Context, rule Rule) (*Graph, error) {
	g = g.Share()
	for paying := true; paying && !g.Fits(); {
		degrees, err := g.degrees(ctx)
		if err != nil {
			return nil, err
		}
		before := g.Edges + int64(g.Nodes)
		g, err = g.dropFailing(ctx, rule, degrees)
		if err != nil {
			return nil, err
		}
		paying = g.Edges+int64(g.Nodes) < before-before/16
	}
	return g, nil
}

// dropFailing applies a rule once. It closes g.
func (g *Graph) dropFailing(ctx context.Context, rule Rule, degrees []int64) (*Graph, error) {
	keep := setOf(g.Nodes, func(v uint32) bool { return degrees[v] >= max(rule.Min[g.side(v)], 1) })
	if rule.Product == nil && keep.count() == g.Nodes {
		return g, nil
	}
	defer g.Close()
	if rule.Product == nil {
		return g.induce(ctx, keep, nil)
	}
	passes := rule.productTest()
	return g.induce(ctx, keep, func(e graph.Edge) bool { return passes(degrees[e.From], degrees[e.To]) })
}

// Thresholds ties rules to the values of a problem.
type Thresholds struct {
	// Rule returns one that every optimum worth at least the threshold passes.
	Rule func(threshold *big.Rat) Rule
	// Raise returns a threshold that is higher by about a share.
	Raise func(threshold *big.Rat, share float64) *big.Rat
}

// Top prunes at a rising threshold until the rest fits, and returns that and the threshold. It raises the threshold
// only when too little goes. The caller must close the graph.
func (g *Graph) Top(ctx context.Context, threshold *big.Rat, t Thresholds) (*Graph, *big.Rat, error) {
	const fastest, slowest = 0.6, 0.9 // the share of the edges that a sweep keeps
	for g = g.Share(); !g.Fits(); {
		degrees, err := g.degrees(ctx)
		if err != nil {
			return nil, nil, err
		}
		passing, err := g.probe(degrees)
		if err != nil {
			return nil, nil, err
		}
		if isolated := countZeros(degrees); passing(t.Rule(threshold)) > slowest && !g.fits(g.Edges, int64(g.Nodes)-isolated) {
			wanted := min(max(float64(g.room.MaxEdges)/float64(g.Edges), fastest), slowest)
			threshold = t.lowest(threshold, func(rule Rule) bool { return passing(rule) <= wanted })
		}
		g, err = g.dropFailing(ctx, t.Rule(threshold), degrees)
		if err != nil {
			return nil, nil, err
		}
	}
	return g, threshold, nil
}

func countZeros(values []int64) (zeros int64) {
	for _, value := range values {
		zeros += int64(gather.OneIf(value == 0))
	}
	return zeros
}

// lowest returns about the lowest threshold above another whose rule is strict enough.
func (t Thresholds) lowest(from *big.Rat, isEnough func(Rule) bool) *big.Rat {
	const halvings = 5
	from = exact.Max(from, exact.Int(1))
	low, high := 0.0, 1.0/64
	for !isEnough(t.Rule(t.Raise(from, high))) {
		low, high = high, 2*high
	}
	for range halvings {
		if middle := (low + high) / 2; isEnough(t.Rule(t.Raise(from, middle))) {
			high = middle
		} else {
			low = middle
		}
	}
	return t.Raise(from, high)
}

// probe returns a function that estimates the share of the edges that pass a rule, from evenly spaced ones.
func (g *Graph) probe(degrees []int64) (passing func(Rule) float64, err error) {
	const mostEdges = 1 << 11
	sample := make([]graph.Edge, min(g.Edges, mostEdges))
	for i := range sample {
		if err := g.ends.read(sample[i:i+1], int64(i)*g.Edges/int64(len(sample))); err != nil {
			return nil, err
		}
	}
	return func(rule Rule) float64 {
		hasProduct := rule.productTest()
		count := 0
		for _, e := range sample {
			source, target := degrees[e.From], degrees[e.To]
			count += gather.OneIf(source >= rule.Min[0] && target >= rule.Min[g.side(e.To)] && hasProduct(source, target))
		}
		return float64(count) / float64(max(len(sample), 1))
	}, nil
}

// possibleRatios returns those at which a subgraph can reach a value, with one vertex and one degree to spare.
func (g *Graph) possibleRatios(ctx context.Context, o question.Objective, value *big.Rat) (question.Ratios, error) {
	if !o.Sided {
		return question.Ratios{}, nil
	}
	degrees, err := g.degrees(ctx)
	var largest [2]int64
	for v, degree := range degrees {
		side := g.side(uint32(v))
		largest[side] = max(largest[side], degree+1)
	}
	sources, targets := g.Sizes()
	return o.PossibleRatios(value, [2]int64{sources + 1, targets + 1}, largest), err
}

// Sizes returns the numbers of sources and of other nodes.
func (g *Graph) Sizes() (sources, others int64) {
	if g.table.Directed {
		sources = int64(g.firstTarget)
	}
	return sources, int64(g.Nodes) - sources
}
