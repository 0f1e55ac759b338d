// A minimum cut of Goldberg's network whose edges stay on disk.
//
// The split is the preflow: what a node holds beyond its price is excess. Sweeps find the nodes from which a path of
// held shares leads to room. If none of them has excess, the others are the source side. Otherwise a block of the edges
// is loaded, and a maximum flow moves excess within it, while all other shares stay.
//
// Invariant: the total excess falls with every block, because each holds a path from some excess to room. The rest of
// a block only makes that quick. The full nodes mostly form an expander, for which a few random edges each will do. Those
// that a block has cut off from the majority get all their edges from then on. The divided edges are all taken if they
// are few, because excess can pass any other in only one direction.
//
// Cost: a maximum flow and about eight sweeps for each block. A balanced split of an expander needs a few blocks.

package sweep

import (
	"context"
	"math/bits"
	"slices"
	"sort"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/solve/flow"
)

// cutting is the state of one cut.
type cutting struct {
	*split
	prices [2]int64
	// reaches holds the nodes with a path to room, and next the first step of each one's path.
	reaches set
	next    []uint32
	// onPath holds the nodes whose first step is in the block, and full those that have next to no room.
	onPath, full set
	// stuck holds the nodes that had no path within the last block, and fringe those that some block has cut off.
	stuck, fringe set
	// chances holds, for each kind of edge, the part of all hashes that puts one into the block.
	chances [kinds]uint64
	seed    uint64
}

// The kinds of edge, by their use to a block. Both ends hold a part of a divided one.
const (
	useless = iota
	useful
	usefulDivided
	atFringe
	atFringeDivided
	pathStep
	kinds
)

// cutAt returns the largest set that maximises weight minus a density times its cost, and whether that is above 0.
// Otherwise no node ends up with more than its price.
func (s *split) cutAt(ctx context.Context, costs exact.Costs, density exact.Fraction) (side set, denser bool, err error) {
	c, err := s.startCut(ctx)
	if err == nil {
		err = c.setDensity(ctx, costs, density)
	}
	if err != nil {
		return nil, false, err
	}
	return c.finish(ctx)
}

// finish returns what cutAt does.
func (c *cutting) finish(ctx context.Context) (side set, denser bool, err error) {
	for err == nil && side == nil {
		side, denser, err = c.step(ctx)
	}
	return side, denser, err
}

// startCut first rounds away the faint shares that balancing leaves. Where most edges are nearly whole at one end, as in
// a graph that has grown by attachment, the flow then divides so few that every block can hold them all.
func (s *split) startCut(ctx context.Context) (*cutting, error) {
	const faint = 16
	c := &cutting{split: s, next: make([]uint32, s.g.Nodes), fringe: newSet(s.g.Nodes)}
	return c, s.each(ctx, true, func(b *block) {
		for i, share := range b.shares {
			if whole := b.weight(i) * s.scale; share < whole/faint {
				b.shares[i] = 0
			} else if whole-share < whole/faint {
				b.shares[i] = whole
			}
		}
	})
}

// setDensity moves the cut to a density. The scale becomes a multiple of its denominator.
func (c *cutting) setDensity(ctx context.Context, costs exact.Costs, density exact.Fraction) error {
	const enoughBits = 24
	density = density.Reduced()
	scaleBits := bits.Len64(uint64(density.Den))
	priceBits := bits.Len64(uint64(density.Num)) + bits.Len64(uint64(max(costs.Source, costs.Target)))
	spareBits := min(loadBits-bits.Len64(uint64(c.heaviest))-scaleBits, loadBits-priceBits)
	if spareBits < 0 {
		return ErrNoRoom
	}
	fineness := int64(1) << max(min(enoughBits-scaleBits, spareBits), 0)
	price := density.Num * fineness
	c.prices = [2]int64{price * costs.Source, price * costs.Target}
	return c.rescale(ctx, density.Den*fineness)
}

// step returns what cutAt does, or else no side after it has moved excess in one block.
func (c *cutting) step(ctx context.Context) (side set, denser bool, err error) {
	canMove, err := c.findPaths(ctx)
	switch {
	case err != nil:
		return nil, false, err
	case canMove:
		return nil, false, c.flowInBlock(ctx)
	}
	side = c.reaches.complement(c.g.Nodes)
	return side, c.anyExcess(side), nil
}

func (c *cutting) excess(v uint32) int64 { return c.loads[v] - c.prices[c.g.side(v)] }

func (c *cutting) anyExcess(nodes set) bool {
	for v := range nodes.all {
		if c.excess(v) > 0 {
			return true
		}
	}
	return false
}

// findPaths reports whether some excess can reach room. If none can, it has found every node that could.
func (c *cutting) findPaths(ctx context.Context) (canMove bool, err error) {
	const enough = 4 // sweeps, once there is a path
	reaches := setOf(c.g.Nodes, func(v uint32) bool { return c.excess(v) < 0 })
	c.reaches = reaches
	grew := true
	step := func(b *block, i int) {
		e := b.ends[i]
		switch first, second := reaches.has(e.From), reaches.has(e.To); {
		case second && !first && b.shares[i] > 0:
			reaches.add(e.From)
			c.next[e.From] = e.To
			grew = true
		case first && !second && b.shares[i] < b.weight(i)*c.scale:
			reaches.add(e.To)
			c.next[e.To] = e.From
			grew = true
		}
	}
	for sweeps := 0; grew && err == nil && (sweeps < enough || !canMove); sweeps++ {
		grew = false
		err = c.each(ctx, false, func(b *block) {
			for i := range b.ends {
				step(b, i)
			}
			// Where the edges have an order, as in a mesh, paths run against it as often as with it.
			for i := len(b.ends) - 1; i >= 0 && sweeps >= enough; i-- {
				step(b, i)
			}
		})
		canMove = c.anyExcess(reaches)
	}
	return canMove, err
}

// perNode is about the random edges for each node that keep an expander in one piece.
const perNode = 4

// blockSize returns the most edges in a block.
func (c *cutting) blockSize() int64 {
	nodes := int64(c.g.Nodes)
	most := min(max(c.g.room.MaxEdges, perNode*nodes), c.g.Edges)
	tooMany := func(edges int) bool {
		return !c.g.room.Holds(int64(edges), min(2*int64(edges), nodes), nodes*NodeBytes+c.g.reserved)
	}
	return max(int64(sort.Search(int(most)+1, tooMany))-1, 1)
}

// markPaths puts whole paths from excess to room into the block, at least one, until they have about so many steps.
func (c *cutting) markPaths(steps int64) {
	c.onPath = newSet(c.g.Nodes)
	for start := range c.reaches.all {
		if c.excess(start) <= 0 {
			continue
		}
		for v := start; c.excess(v) >= 0 && !c.onPath.has(v); v = c.next[v] {
			c.onPath.add(v)
			steps--
		}
		if steps <= 0 {
			return
		}
	}
}

// kindOf goes by the split before the block's flow.
func (c *cutting) kindOf(b *block, i int) int {
	e := b.ends[i]
	if !c.reaches.hasBoth(e) {
		return useless
	}
	if c.onPath.has(e.From) && c.next[e.From] == e.To || c.onPath.has(e.To) && c.next[e.To] == e.From {
		return pathStep
	}
	forth, back := b.shares[i] > 0, b.shares[i] < b.weight(i)*c.scale
	switch carries := c.full.has(e.From) && forth || c.full.has(e.To) && back; {
	case !carries:
		return useless
	case c.fringe.has(e.From) || c.fringe.has(e.To):
		return atFringe + gather.OneIf(forth && back)
	}
	return useful + gather.OneIf(forth && back)
}

// chooseBlock returns the test of whether an edge is in the next block.
func (c *cutting) chooseBlock(ctx context.Context) (inBlock func(b *block, i int) bool, err error) {
	room := c.blockSize()
	c.markPaths(room / 4)
	c.full = setOf(c.g.Nodes, func(v uint32) bool { return c.excess(v) >= -c.prices[c.g.side(v)]/64 })
	var counts [kinds]int64
	err = c.each(ctx, false, func(b *block) {
		for i := range b.ends {
			counts[c.kindOf(b, i)]++
		}
	})
	c.chances = chancesFor(counts, room, perNode*int64(c.full.count()))
	c.seed = ids.Mix(c.seed + 1)
	return func(b *block, i int) bool {
		return ids.Mix(c.seed+uint64(b.first)+uint64(i))%hashes < c.chances[c.kindOf(b, i)]
	}, err
}

// hashes is the chance of an edge that is sure to be in the block.
const hashes = 1 << 32

// chancesFor shares the room in a block out among the kinds of edge. So many random ones are enough.
func chancesFor(counts [kinds]int64, room, enough int64) (chances [kinds]uint64) {
	take := func(most int64, some ...int) {
		var count int64
		for _, kind := range some {
			count += counts[kind]
		}
		taken := min(count, most)
		for _, kind := range some {
			chances[kind] = max(chances[kind], uint64(hashes*float64(taken)/float64(max(count, 1))))
			counts[kind] = 0
		}
		room = max(room-taken, 0)
	}
	take(counts[pathStep], pathStep)
	if divided := counts[usefulDivided] + counts[atFringeDivided]; divided <= room/4*3 {
		take(divided, usefulDivided, atFringeDivided)
	}
	random := min(counts[useful]+counts[usefulDivided], enough)
	take(max(room/2, room-random), atFringe, atFringeDivided)
	take(min(room, random), useful, usefulDivided)
	return chances
}

// flowInBlock loads a block, moves what excess it can, and writes the shares back.
func (c *cutting) flowInBlock(ctx context.Context) error {
	inBlock, err := c.chooseBlock(ctx)
	if err != nil {
		return err
	}
	g, err := c.loadBlock(ctx, inBlock)
	if err != nil {
		return err
	}
	nodes := newSet(c.g.Nodes)
	excess := make([]int64, g.Len())
	for v, node := range g.Labels {
		nodes.add(node)
		excess[v] = c.excess(node)
	}
	number := nodes.ranks()
	arc := func(tail, head uint32) uint32 {
		tail = number.of(tail)
		at, _ := slices.BinarySearch(g.Neighbors(tail), number.of(head))
		return g.Offsets[tail] + uint32(at)
	}
	shares := hugepage.Make[int64](len(g.Heads))
	err = c.each(ctx, false, func(b *block) {
		for i, e := range b.ends {
			if inBlock(b, i) {
				shares[arc(e.From, e.To)] = b.shares[i]
				shares[arc(e.To, e.From)] = b.weight(i)*c.scale - b.shares[i]
			}
		}
	})
	if err != nil {
		return err
	}
	network, err := flow.Resume(ctx, g, shares, excess, c.scale)
	if err != nil {
		return err
	}
	shares = network.Shares()
	err = c.each(ctx, true, func(b *block) {
		for i, e := range b.ends {
			if inBlock(b, i) {
				move := b.shares[i] - shares[arc(e.From, e.To)]
				b.shares[i] -= move
				c.loads[e.From] -= move
				c.loads[e.To] += move
			}
		}
	})
	c.stuck = setOf(c.g.Nodes, func(v uint32) bool {
		if nodes.has(v) {
			return network.OnSourceSide(number.of(v))
		}
		return c.excess(v) >= 0
	})
	c.growFringe()
	return err
}

// growFringe adds the full nodes on the smaller side of the last block's cut.
func (c *cutting) growFringe() {
	surplus := 0
	for v := range c.full.all {
		surplus += 2*gather.OneIf(c.stuck.has(v)) - 1
	}
	for v := range c.full.all {
		if c.stuck.has(v) == (surplus < 0) {
			c.fringe.add(v)
		}
	}
}

func (c *cutting) loadBlock(ctx context.Context, inBlock func(b *block, i int) bool) (*graph.Graph, error) {
	list := &graph.List{Vertices: c.g.Nodes}
	var rows []uint32
	err := c.each(ctx, false, func(b *block) {
		rows = rows[:0]
		for i := range b.ends {
			if inBlock(b, i) {
				rows = append(rows, uint32(i))
			}
		}
		chosen := graph.Block{Edges: gather.At(b.ends, rows)}
		if b.weights != nil {
			chosen.Weights = gather.At(b.weights, rows)
		}
		list.Blocks = append(list.Blocks, chosen)
	})
	return list.Undirected(), err
}
