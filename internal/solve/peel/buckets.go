package peel

import "github.com/pithgraph/pith/internal/hugepage"

// buckets orders items in a doubly linked list for each key. The item added last comes first.
//
// Links hold an item plus one. Zero is a spare node that ends every list, so that no step asks whether it has a
// successor.
type buckets struct {
	first []uint32
	nodes []node
	// lowest is at most the smallest key.
	lowest int64
}

type node struct{ before, after uint32 }

func newBuckets(items int, top int64) buckets {
	return buckets{first: make([]uint32, top+1), nodes: hugepage.Make[node](items + 1), lowest: top}
}

func (b *buckets) min() uint32 {
	for b.first[b.lowest] == 0 {
		b.lowest++
	}
	return b.first[b.lowest] - 1
}

func (b *buckets) add(item uint32, key int64) {
	after := b.first[key]
	b.first[key] = item + 1
	b.nodes[item+1] = node{after: after}
	b.nodes[after].before = item + 1
	b.lowest = min(b.lowest, key)
}

func (b *buckets) remove(item uint32, key int64) {
	n := b.nodes[item+1]
	b.nodes[n.after].before = n.before
	if n.before == 0 {
		b.first[key] = n.after
	} else {
		b.nodes[n.before].after = n.after
	}
}
