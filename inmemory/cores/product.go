package cores

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Product is an [x,y]-core: every source has at least X outgoing weight, and every target at least Y incoming.
type Product struct {
	Core *graph.Graph
	X, Y int64
	// Bound is at least the x·y of every core. It is X·Y unless the search was stopped.
	Bound *big.Rat
}

// LargestProduct is Core-Approx (Algorithm 6): the core of a bipartite graph with the largest x·y, and of those
// the one with the smallest x. Its density is at least √(x·y), and no subgraph is denser than 2√(x·y).
//
// The pairs that have a core form a staircase, with O(√m) corners without weights and up to m with them. Two peels find
// a corner. Each corner halves a box of pairs, and a box that can't reach the best product is skipped.
func LargestProduct(ctx context.Context, g *graph.Graph) Product {
	s := staircase{best: Product{Core: &graph.Graph{Offsets: []uint32{0}}, Bound: exact.Int(0)}}
	if g.Edges() == 0 {
		return s.best
	}
	// The highest core is within a small factor of the best.
	gamma := peel.Run(g, peel.Unit()).Degeneracy()
	all := box{low: pair{1, 1}, high: largestDegrees(g)}
	s.divide(ctx, g, all, s.visit(g.Core(gamma, gamma), sourceSide, gamma))
	s.best.Bound = exact.Max(s.best.Bound, s.unsearched)
	return s.best
}

// The sides of a bipartite graph.
const (
	sourceSide = 0
	targetSide = 1
)

// pair holds a degree for each side.
type pair [2]int64

func (p pair) product() *big.Rat { return exact.Mul(exact.Int(p[0]), exact.Int(p[1])) }

// box is the pairs from low to high, inclusive.
type box struct{ low, high pair }

func (b box) empty() bool { return b.low[0] > b.high[0] || b.low[1] > b.high[1] }

// staircase is the state of one LargestProduct.
type staircase struct {
	best Product
	// unsearched bounds the boxes that were left when the context ended. It is nil if none were.
	unsearched *big.Rat
}

// divide searches a box on either side of a corner. Any other pair is below the corner, or has no core.
func (s *staircase) divide(ctx context.Context, g *graph.Graph, b box, corner pair) {
	for side := range corner {
		part := b
		part.low[side] = max(b.low[side], corner[side]+1)
		part.high[1-side] = min(b.high[1-side], corner[1-side]-1)
		s.search(ctx, g, part)
	}
}

// search visits each corner in a box that may be the best. The graph holds their cores.
func (s *staircase) search(ctx context.Context, parent *graph.Graph, b box) {
	g, b := s.shrink(parent, b)
	if b.empty() {
		return
	}
	if ctx.Err() != nil {
		s.unsearched = exact.Max(s.unsearched, b.high.product())
		return
	}
	for side := range b.low {
		if !hasWeightedHub(g, 1-side) {
			continue
		}
		g, b = s.shrinkByStars(g, b, side)
		if b.empty() {
			return
		}
	}
	middle := int64(math.Sqrt(float64(b.low[sourceSide]) * float64(b.high[sourceSide])))
	middle = min(max(middle, b.low[sourceSide]), b.high[sourceSide])
	core := g.Core(middle, b.low[targetSide])
	if g.Edges() > parent.Edges()/2 {
		g = parent // a chain of nearly equal copies would cost more memory than it saves time
	}
	if core.Len() == 0 {
		b.high[sourceSide] = middle - 1
		s.search(ctx, g, b)
		return
	}
	s.divide(ctx, g, b, s.visit(core, sourceSide, middle))
}

// shrink drops the pairs of a box that can't reach the best product, and peels the graph to the core of its low end.
func (s *staircase) shrink(g *graph.Graph, b box) (*graph.Graph, box) {
	if b.empty() {
		return g, b
	}
	for side := range b.low {
		b.low[side] = max(b.low[side], exact.Ceil(exact.Quo(s.best.Bound, exact.Int(b.high[1-side]))))
	}
	if b.empty() {
		return g, b
	}
	g = g.Core(b.low[sourceSide], b.low[targetSide])
	for side, largest := range largestDegrees(g) {
		b.high[side] = min(b.high[side], largest)
	}
	return g, b
}

// hasWeightedHub reports whether one vertex of a side may give the staircase more than √m corners.
func hasWeightedHub(g *graph.Graph, side int) bool {
	if g.Weights == nil {
		return false
	}
	for v := range g.Len() {
		arcs := len(g.Neighbors(uint32(v)))
		if sideOf(g, v) == side && arcs*arcs > g.Edges() {
			return true
		}
	}
	return false
}

// shrinkByStars bounds each core by its heaviest star whose leaves are on the given side. That is tight at a lone hub.
func (s *staircase) shrinkByStars(g *graph.Graph, b box, side int) (*graph.Graph, box) {
	bounds := starBounds(g, side, b.low[1-side])
	top := slices.MaxFunc(bounds, func(p, q pair) int { return exact.CompareProducts(p[0], p[1], q[0], q[1]) })
	if top.product().Cmp(s.best.Bound) > 0 {
		if core := g.Core(top[sourceSide], top[targetSide]); core.Len() > 0 {
			s.visit(core, side, top[side])
		}
	}
	var high pair
	for _, bound := range bounds {
		if exact.CompareProducts(bound[0], bound[1], s.best.X, s.best.Y) >= 0 {
			high = pair{max(high[0], bound[0]), max(high[1], bound[1])}
		}
	}
	b.high = pair{min(b.high[0], high[0]), min(b.high[1], high[1])}
	return s.shrink(g, b)
}

// visit raises the other side of a core as far as it goes, and then the given side from its degree. It keeps that
// corner if it is the best, and returns it.
func (s *staircase) visit(core *graph.Graph, side int, degree int64) (corner pair) {
	corner[side] = degree
	for _, raised := range [2]int{1 - side, side} {
		peelSide(core, raised, corner[1-raised], func(_ uint32, degree int64) { corner[raised] = max(corner[raised], degree) })
		core = core.Core(corner[sourceSide], corner[targetSide])
	}
	product := corner.product()
	if cmp.Or(product.Cmp(s.best.Bound), cmp.Compare(s.best.X, corner[sourceSide])) > 0 {
		s.best = Product{core, corner[sourceSide], corner[targetSide], product}
	}
	return corner
}

func sideOf(g *graph.Graph, v int) int {
	if v < g.Sources {
		return sourceSide
	}
	return targetSide
}

func largestDegrees(g *graph.Graph) (largest pair) {
	for v := range g.Len() {
		side := sideOf(g, v)
		largest[side] = max(largest[side], g.Degree(uint32(v)))
	}
	return largest
}

// starBounds returns a pair for each level that a peel of one side passes: the level, and the largest degree that the
// other side then has. Each core that has at least the fixed degree there is at or below one of these pairs.
func starBounds(g *graph.Graph, side int, fixed int64) (bounds []pair) {
	var order []uint32
	var levels []int64
	level := int64(0)
	peelSide(g, side, fixed, func(v uint32, degree int64) {
		level = max(level, degree)
		order = append(order, v)
		levels = append(levels, level)
	})
	degrees := make([]int64, g.Len())
	var bound pair
	for i, v := range slices.Backward(order) {
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			degrees[u] += g.ArcWeight(arc)
			bound[1-side] = max(bound[1-side], degrees[u])
		}
		if i == 0 || levels[i-1] < levels[i] {
			bound[side] = levels[i]
			bounds = append(bounds, bound)
		}
	}
	return bounds
}

// peelSide removes the vertices of one side by smallest degree, while each vertex of the other side stays only as long
// as it has a degree of at least fixed, as all do at the start.
func peelSide(g *graph.Graph, side int, fixed int64, removed func(v uint32, degree int64)) {
	degrees := peel.Degrees(g, 0, g.Len())
	first, last := g.Sources, g.Len()
	if side == sourceSide {
		first, last = 0, g.Sources
	}
	queue := peel.NewQueue(degrees[first:last])
	for queue.Len() > 0 {
		item, degree := queue.Pop()
		v := item + uint32(first)
		removed(v, degree)
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			if degrees[u] < fixed {
				continue
			}
			degrees[u] -= g.ArcWeight(arc)
			if degrees[u] < fixed {
				for back := g.Offsets[u]; back < g.Offsets[u+1]; back++ {
					queue.Lower(g.Heads[back]-uint32(first), g.ArcWeight(back))
				}
			}
		}
	}
}
