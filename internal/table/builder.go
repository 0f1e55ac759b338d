package table

import (
	"cmp"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
)

// Builder gathers the rows of a partition.
type Builder struct {
	shape Shape
	sum   bool
	names ids.Names
	nodes []uint32
	heads []uint64
	// weights is in use if the shape is weighted.
	weights []int64
	// limit is the number of rows at which repeats are merged early.
	limit int
}

// NewBuilder returns a builder for about the given number of rows, of which at most limit are held unmerged.
func NewBuilder(shape Shape, sum bool, rows, limit int) *Builder {
	rows = min(rows, limit)
	b := &Builder{shape: shape, sum: sum, limit: limit, nodes: make([]uint32, 0, rows), heads: make([]uint64, 0, rows)}
	if shape.Weighted {
		b.weights = make([]int64, 0, rows)
	}
	return b
}

// Name records the text of a hashed key. It must come before the key's arcs.
func (b *Builder) Name(key uint64, text []byte) { b.names.Put(key, text) }

// Collisions returns the texts that shared a key.
func (b *Builder) Collisions() []string { return b.names.Collisions }

// Add records an arc.
func (b *Builder) Add(key uint64, side int, head uint64, weight int64) {
	if len(b.nodes) >= b.limit {
		b.merge()
	}
	v, _ := b.names.Add(key)
	b.nodes = append(b.nodes, 2*v+uint32(side))
	b.heads = append(b.heads, head)
	if b.shape.Weighted {
		b.weights = append(b.weights, weight)
	}
}

// merge makes room when repeats alone have filled the partition.
func (b *Builder) merge() {
	p := b.Build(0)
	b.nodes = b.nodes[:0]
	b.heads = p.heads
	b.weights = p.weights
	for node := range 2 * len(p.Keys) {
		v, _ := b.names.Find(p.Keys[node/2])
		for range p.offsets[node+1] - p.offsets[node] {
			b.nodes = append(b.nodes, 2*v+uint32(node%2))
		}
	}
	b.limit = max(b.limit, 2*len(b.nodes))
}

// Build sorts the rows and merges their repeats.
func (b *Builder) Build(index int) *Partition {
	p := &Partition{Shape: b.shape, Index: index, Keys: slices.Sorted(slices.Values(b.names.Keys))}
	p.marked = make([]bool, len(p.Keys))
	p.offsets = make([]int, 2*len(p.Keys)+1)
	// next first counts the rows of each node, in the builder's numbering, and then tells where its next row goes.
	next := make([]int, 2*len(p.Keys))
	for _, node := range b.nodes {
		next[node]++
	}
	for v, key := range p.Keys {
		number, _ := b.names.Find(key)
		for side := range 2 {
			node := 2*int(number) + side
			start := p.offsets[2*v+side]
			p.offsets[2*v+side+1] = start + next[node]
			next[node] = start
		}
		if ids.Hashed(key) {
			if p.Names == nil {
				p.Names = make([]string, len(p.Keys))
			}
			p.Names[v] = string(b.names.Text(number))
		}
	}
	p.heads = make([]uint64, len(b.nodes))
	if p.Weighted {
		p.weights = make([]int64, len(b.nodes))
	}
	for row, node := range b.nodes {
		p.heads[next[node]] = b.heads[row]
		if p.Weighted {
			p.weights[next[node]] = b.weights[row]
		}
		next[node]++
	}
	p.sortArcs()
	p.mergeRepeats(b.sum)
	return p
}

// mergeRepeats leaves one of each run of equal arcs, with the sum of their weights or else the largest.
func (p *Partition) mergeRepeats(sum bool) {
	last, lastNode := -1, -1 // the last arc kept, at its new place
	p.filter(func(node, arc int) bool {
		if node != lastNode || p.heads[arc] != p.heads[last] {
			last++
			lastNode = node
			return true
		}
		if p.Weighted && sum {
			p.weights[last] += p.weights[arc]
		} else if p.Weighted {
			p.weights[last] = max(p.weights[last], p.weights[arc])
		}
		return false
	})
}

func (p *Partition) sortArcs() {
	type arc struct {
		head   uint64
		weight int64
	}
	var arcs []arc
	for node := range 2 * len(p.Keys) {
		from, to := p.offsets[node], p.offsets[node+1]
		if !p.Weighted {
			slices.Sort(p.heads[from:to])
			continue
		}
		arcs = arcs[:0]
		for i := from; i < to; i++ {
			arcs = append(arcs, arc{p.heads[i], p.weights[i]})
		}
		slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(a.head, b.head) })
		for i, a := range arcs {
			p.heads[from+i], p.weights[from+i] = a.head, a.weight
		}
	}
}
