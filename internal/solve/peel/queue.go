package peel

import (
	"math"

	"github.com/pithgraph/pith/internal/hugepage"
)

// Queue hands out items by smallest key while keys fall.
//
// Only the items whose keys are at most a threshold are kept in order. Lowering any other key is one subtraction, and
// in a peel most are such. When the ordered items run out, the threshold rises to a little above the smallest key. It
// grows by a constant factor, so an item waits through O(log key) rises.
//
// Small keys, such as unweighted degrees, are ordered in buckets and cost O(1) a step. Large ones are in a binary heap.
type Queue struct {
	keys      []int64
	size      int
	threshold int64
	// waiting lists the items above the threshold, and those that have fallen to it since it last rose.
	waiting []uint32
	// ordered counts the items in the buckets or in the heap, whichever is in use.
	ordered int
	buckets buckets
	heap    heap
	isHeap  bool
}

const (
	// gone is the key of an item that has left. Taking its whole degree off again leaves it above every real key.
	gone       = math.MaxInt64
	largestKey = 1<<62 - 1
)

// NewQueue returns a queue of the items 0 to len(keys)-1. It keeps and changes keys, which must stay ≥ 0 and be
// below 2^62.
func NewQueue(keys []int64) *Queue {
	n := len(keys)
	q := &Queue{keys: keys, size: n, threshold: -1, waiting: hugepage.Make[uint32](n)}
	top := int64(0)
	for item, key := range keys {
		top = max(top, key)
		q.waiting[item] = uint32(item)
	}
	q.isHeap = top > 4*int64(n)+1<<12
	if q.isHeap {
		q.heap = newHeap(keys)
	} else {
		q.buckets = newBuckets(n, top)
	}
	return q
}

// Len returns the number of items left.
func (q *Queue) Len() int { return q.size }

// Key returns the item's key. That of an item that has left is above all others.
func (q *Queue) Key(item uint32) int64 { return q.keys[item] }

// Min returns an item with the smallest key. The queue must not be empty.
func (q *Queue) Min() uint32 {
	if q.ordered == 0 {
		q.raiseThreshold()
	}
	if q.isHeap {
		return q.heap.min()
	}
	return q.buckets.min()
}

// Pop removes Min and returns it with its key.
func (q *Queue) Pop() (uint32, int64) {
	item := q.Min()
	key := q.keys[item]
	if q.isHeap {
		q.heap.removeMin()
	} else {
		q.buckets.remove(item, key)
	}
	q.keys[item] = gone
	q.ordered--
	q.size--
	return item, key
}

// Lower subtracts from the key of an item. It does nothing if the item has left.
func (q *Queue) Lower(item uint32, by int64) {
	if q.keys[item] > largestKey {
		return
	}
	q.keys[item] -= by
	if q.keys[item] <= q.threshold {
		q.reorder(item, q.keys[item]+by)
	}
}

// decrement is Lower by 1 for each of some distinct items, which are numbered from first.
//
// It subtracts before it reorders. That loop has no branch, so its cache misses overlap.
func (q *Queue) decrement(items []uint32, first uint32) {
	if q.isHeap {
		for _, item := range items {
			q.Lower(item-first, 1)
		}
		return
	}
	const batch = 32
	var low [batch]uint32
	keys, threshold := q.keys, q.threshold
	for len(items) > 0 {
		size := min(len(items), batch)
		count := uint64(0)
		for _, item := range items[:size] {
			item -= first
			key := keys[item]
			keys[item] = key - 1
			low[count%batch] = item
			count += uint64(key-2-threshold) >> 63
		}
		for _, item := range low[:count] {
			q.reorder(item, keys[item]+1)
		}
		items = items[size:]
	}
}

// reorder puts an item in its place, after its key has fallen to the threshold or below.
func (q *Queue) reorder(item uint32, before int64) {
	switch {
	case before > q.threshold:
		q.admit(item)
	case q.isHeap:
		q.heap.lowered(item)
	default:
		q.buckets.remove(item, before)
		q.buckets.add(item, q.keys[item])
	}
}

func (q *Queue) admit(item uint32) {
	q.ordered++
	if q.isHeap {
		q.heap.add(item)
	} else {
		q.buckets.add(item, q.keys[item])
	}
}

// raiseThreshold admits the items with the smallest keys. No item may be ordered yet.
func (q *Queue) raiseThreshold() {
	smallest := int64(gone)
	left := uint64(0)
	for _, item := range q.waiting {
		key := q.keys[item]
		smallest = min(smallest, key)
		q.waiting[left] = item
		left += uint64(key-largestKey-1) >> 63
	}
	q.waiting = q.waiting[:left]
	q.threshold = min(smallest+smallest/8, largestKey)
	for _, item := range q.waiting {
		if q.keys[item] <= q.threshold {
			q.admit(item)
		}
	}
}
