// Core numbers by the h-index iteration of table.Estimate, with all estimates in memory: Wen et al., "I/O Efficient Core
// Graph Decomposition at Web Scale" (2016). The file holds each edge at both ends, and a node's arcs in one run.
//
// Invariant: no estimate is below its core number, and a node that isn't stale has the support for its estimate.
//
// Cost: a sweep for as long as an estimate falls. That is a few dozen on a graph of small diameter.

package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/table"
)

// Cores is every vertex's core number.
type Cores struct {
	// Shells sums up the vertices of each number, and their edges to that shell and those above, at both ends.
	Shells map[int64]table.Shell

	arcs    *Graph
	numbers []int64
	stale   set
	// run holds the arcs of the node that is being read, if it is stale, and support is room for its h-index.
	run     []arc
	support []table.Support
	counts  []int64
}

type arc struct {
	head   uint32
	weight int64
}

// CoreNumbers decomposes an undirected table.
func CoreNumbers(ctx context.Context, from Source) (c *Cores, err error) {
	c = &Cores{Shells: map[int64]table.Shell{}}
	const arcBytes = 48 // in a run and in its support, with the room that they grow into
	if longest := min(from.Table.Sides[0].MaxDegree, from.Table.Vertices); !from.Room.Holds(0, 0, 2*valueBytes*from.Table.Vertices+arcBytes*longest) {
		return nil, ErrNoRoom
	}
	c.arcs, err = packArcs(ctx, from)
	if err != nil {
		return nil, err
	}
	c.numbers = hugepage.Make[int64](c.arcs.Nodes)
	err = c.arcs.each(ctx, func(b *block) {
		for i, e := range b.ends {
			c.numbers[e.From] += b.weight(i)
		}
	})
	c.stale = setOf(c.arcs.Nodes, func(uint32) bool { return true })
	for err == nil && c.stale.count() > 0 {
		err = c.lowerStale(ctx)
	}
	if err != nil {
		return nil, err
	}
	return c, c.sumShells(ctx)
}

// packArcs is Pack for every arc. A hub's lie in many partitions, so they are set aside and added last.
func packArcs(ctx context.Context, from Source) (*Graph, error) {
	w, keys, err := startPacking(ctx, from)
	if err != nil {
		return nil, err
	}
	hubs, err := w.newWriter(w.origin)
	if err != nil {
		return nil, err
	}
	defer hubs.Close()
	itself := func(vertex uint32) uint32 { return vertex }
	plain := &packer{writer: w, keys: keys, node: itself}
	aside := &packer{writer: hubs, keys: keys, node: itself}
	err = w.eachPart(ctx, true, func(p *table.Partition) error {
		for v, key := range p.Keys {
			to := plain
			if w.table.IsHub(key) {
				to = aside
			}
			tail, _ := keys.Find(key)
			p.Arcs(v, 0, func(head uint64, weight int64) { to.put(tail, head, weight) })
		}
		return cmp.Or(plain.flush(), aside.flush())
	})
	for i := 0; i < len(w.table.Hubs) && err == nil; i++ {
		hub, _ := keys.Find(w.table.Hubs[i].Key)
		err = hubs.sweep(ctx, func(b *block) error {
			b.keep(func(e graph.Edge) bool { return e.From == hub })
			return w.add(b)
		})
	}
	return w.Graph, err
}

func (c *Cores) lowerStale(ctx context.Context) error {
	const none = math.MaxUint32
	tail, isStale := uint32(none), false
	err := c.arcs.each(ctx, func(b *block) {
		for i, e := range b.ends {
			if e.From != tail {
				if isStale {
					c.lower(tail)
				}
				tail, isStale = e.From, c.stale.has(e.From)
			}
			if isStale {
				c.run = append(c.run, arc{e.To, b.weight(i)})
			}
		}
	})
	if isStale && err == nil {
		c.lower(tail)
	}
	return err
}

// lower sets a node's estimate to the h-index of its run, and marks the neighbours that lose its support.
func (c *Cores) lower(v uint32) {
	before := c.numbers[v]
	after := c.hIndex(before)
	c.numbers[v] = after
	c.stale.remove(v)
	for i := 0; i < len(c.run) && after < before; i++ {
		if u := c.run[i].head; after < c.numbers[u] && c.numbers[u] <= before {
			c.stale.add(u)
		}
	}
	c.run = c.run[:0]
}

// hIndex returns the largest x up to a bound such that the run's arcs to estimates of x or more weigh at least x.
func (c *Cores) hIndex(bound int64) int64 {
	if bound > int64(len(c.run)) { // weights leave too many values to count
		c.support = c.support[:0]
		for _, a := range c.run {
			c.support = append(c.support, table.Support{Estimate: min(c.numbers[a.head], bound), Weight: a.weight})
		}
		_, x := table.HIndex(c.support)
		return x
	}
	c.counts = slices.Grow(c.counts[:0], int(bound)+1)[:bound+1]
	clear(c.counts)
	for _, a := range c.run {
		c.counts[min(c.numbers[a.head], bound)] += a.weight
	}
	x := bound
	for weight := c.counts[x]; weight < x; weight += c.counts[x] {
		x--
	}
	return x
}

func (c *Cores) sumShells(ctx context.Context) error {
	weights := make([]int64, len(c.numbers))
	err := c.arcs.each(ctx, func(b *block) {
		for i, e := range b.ends {
			// An edge within a shell comes by twice, and one to a higher shell must count as much.
			weights[e.From] += b.weight(i) * int64(1+cmp.Compare(c.numbers[e.To], c.numbers[e.From]))
		}
	})
	for v, number := range c.numbers {
		shell := c.Shells[number]
		c.Shells[number] = table.Shell{Vertices: shell.Vertices + 1, Weight: shell.Weight + weights[v]}
	}
	return err
}

// Highest adds the highest core to a file, and returns it.
func (c *Cores) Highest(ctx context.Context, file *group.File) (*group.Group, error) {
	highest := slices.Max(c.numbers)
	inCore := setOf(len(c.numbers), func(v uint32) bool { return c.numbers[v] == highest })
	core, err := c.arcs.induce(ctx, inCore, func(e graph.Edge) bool { return e.From < e.To })
	if err != nil {
		return nil, err
	}
	defer core.Close()
	groups, err := core.Write(ctx, file, question.Objective{}, []Found{slices.Collect(inCore.all)})
	if err != nil {
		return nil, err
	}
	return groups[0], nil
}

// Each visits the id and the core number of every vertex.
func (c *Cores) Each(ctx context.Context, visit func(id string, number int64)) error {
	return c.arcs.eachID(ctx, func(v uint32, id string) { visit(id, c.numbers[v]) })
}
