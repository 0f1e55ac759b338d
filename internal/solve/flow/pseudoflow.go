// The pseudoflow algorithm with highest labels: Hochbaum, "The Pseudoflow Algorithm: A New Algorithm for the
// Maximum-Flow Problem" (2008).
//
// The vertices form trees. A tree with excess looks for an arc that leads one step down, hangs itself from there, and
// sends its excess to the new root. It splits wherever an arc is too narrow. If it finds no such arc, its lowest vertices
// rise. The trees remember the paths that have worked, which pays where the flow has far to go.
//
// Invariant: only roots have excess or room. A height is at most the distance to a vertex with room. A child is as high
// as its parent or one higher, and those that are as high come first.
//
// Cost: O(n³) at worst, and a few passes over the arcs in practice. It takes some dozens on a large mesh.

package flow

import (
	"context"

	"github.com/pithgraph/pith/internal/hugepage"
)

// pseudoflow is the state of one moveExcess.
type pseudoflow[S part] struct {
	*network[S]
	trees  forest
	levels []level
	// highest is at least the height of every waiting root.
	highest int
	// steps counts the arcs that were scanned or pushed along.
	steps int
}

// level holds the vertices of one height.
type level struct {
	vertices uint32
	// The roots with excess wait in a queue. A root has no siblings, so their links serve for that.
	first, last uint32
}

// moveExcess moves all excess that can reach a vertex with room. It ends on measured heights, which tell the cut.
//
// Excess that is cut off climbs until it is above an empty level, and that takes long if another part of the graph is
// much higher. So the heights are measured anew now and then. That costs the trees, so the pauses double.
func (n *network[S]) moveExcess(ctx context.Context) error {
	const firstPasses = 16
	p := pseudoflow[S]{network: n}
	for allowed := firstPasses * (len(n.share) + n.g.Len()); ; allowed *= 2 {
		if err := ctx.Err(); err != nil {
			return err
		}
		reached := n.measureHeights()
		if !n.hasExcess(reached) {
			return nil
		}
		p.plant(reached)
		p.run(ctx, allowed)
	}
}

// plant starts with a tree for each of the vertices, which come in ascending order of height.
func (p *pseudoflow[S]) plant(vertices []uint32) {
	if p.trees == nil {
		p.trees = hugepage.Make[treeNode](p.g.Len())
	}
	p.levels = p.levels[:0]
	p.highest = 0
	p.steps = 0
	for _, v := range vertices {
		p.trees[v] = treeNode{parent: none, firstChild: none, current: p.g.Offsets[v]}
		p.enter(p.height[v])
		if p.excess[v] > 0 {
			p.enqueue(v)
		}
	}
}

// enter counts a vertex at a height, which is at most one above all others.
func (p *pseudoflow[S]) enter(height uint32) {
	if int(height) == len(p.levels) {
		p.levels = append(p.levels, level{first: none})
	}
	p.levels[height].vertices++
}

func (p *pseudoflow[S]) enqueue(root uint32) {
	height := p.height[root]
	level := &p.levels[height]
	p.trees[root].next = none
	if level.first == none {
		level.first = root
	} else {
		p.trees[level.last].next = root
	}
	level.last = root
	p.highest = max(p.highest, int(height))
}

// run serves the highest root until none waits, the steps are used up, or ctx has ended.
func (p *pseudoflow[S]) run(ctx context.Context, allowed int) {
	const stepsPerCheck = 1 << 18
	for p.highest >= 0 && p.steps < allowed && ctx.Err() == nil {
		for pause := min(p.steps+stepsPerCheck, allowed); p.highest >= 0 && p.steps < pause; {
			level := &p.levels[p.highest]
			root := level.first
			if root == none {
				p.highest--
				continue
			}
			level.first = p.trees[root].next
			if p.highest > 0 && p.levels[p.highest-1].vertices == 0 {
				p.cutOff(root)
			} else {
				p.advance(root)
			}
		}
	}
}

// advance searches the lowest vertices of a tree, depth first, for an arc that leads down. Those without one rise.
func (p *pseudoflow[S]) advance(root uint32) {
	trees, heights := p.trees, p.height
	height := heights[root]
	for v := root; ; {
		if arc, found := p.arcDown(v, height); found {
			p.merge(v, arc)
			p.push(root)
			return
		}
		child := trees[v].firstChild
		for child == none || heights[child] != height {
			heights[v]++
			p.trees[v].current = p.g.Offsets[v]
			p.levels[height].vertices--
			p.enter(height + 1)
			if v == root {
				p.enqueue(root)
				return
			}
			v = trees.sendLast(v)
			child = trees[v].firstChild
		}
		v = child
	}
}

// arcDown advances the current arc of v to one that can carry something to the level below.
func (p *pseudoflow[S]) arcDown(v, height uint32) (arc uint32, found bool) {
	first, end := p.trees[v].current, p.g.Offsets[v+1]
	if height == 0 {
		return 0, false
	}
	heights, shares := p.height, p.share[first:end]
	for i, u := range p.g.Heads[first:end] {
		if heights[u] == height-1 && shares[i] > 0 {
			p.trees[v].current = first + uint32(i)
			p.steps += i + 1
			return first + uint32(i), true
		}
	}
	p.trees[v].current = end
	p.steps += len(shares) + 1
	return 0, false
}

// merge makes v the root of its tree, and hangs it from the head of an arc.
func (p *pseudoflow[S]) merge(v, arc uint32) {
	trees := p.trees
	parent, link := trees[v].parent, trees[v].link
	if parent != none {
		trees.split(v)
	}
	trees.hangLast(v, p.g.Heads[arc], treeLink{up: arc, down: p.reverse(v, arc)})
	for parent != none {
		child := parent
		turned := treeLink{up: link.down, down: link.up}
		parent, link = trees[child].parent, trees[child].link
		if parent != none {
			trees.split(child)
		}
		trees.hangFirst(child, v, turned)
		v = child
	}
}

// push sends the excess of a former root to its new one. What an arc can't carry stays behind, in a tree of its own.
func (p *pseudoflow[S]) push(v uint32) {
	trees, share := p.trees, p.share
	moved := p.excess[v]
	p.excess[v] = 0
	for trees[v].parent != none {
		parent, link := trees[v].parent, trees[v].link
		p.steps++
		if held := int64(share[link.up]); held < moved {
			p.excess[v] = moved - held
			moved = held
			trees.split(v)
			p.enqueue(v)
		}
		if moved == 0 {
			return
		}
		share[link.up] -= S(moved)
		share[link.down] += S(moved)
		v = parent
	}
	before := p.excess[v]
	p.excess[v] += moved
	if before <= 0 && p.excess[v] > 0 {
		p.enqueue(v)
	}
}

// cutOff takes apart a tree above an empty level. No path leads from it to a vertex with room.
func (p *pseudoflow[S]) cutOff(root uint32) {
	for v := root; v != none; {
		if child := p.trees[v].firstChild; child != none {
			v = child
			continue
		}
		p.levels[p.height[v]].vertices--
		p.height[v] = unreached
		parent := p.trees[v].parent
		if parent != none {
			p.trees.split(v)
		}
		v = parent
	}
}
