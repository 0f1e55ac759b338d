package peel

const none = -1

// Queue hands out items by smallest key while keys fall. Small keys, such as unweighted degrees, sit in
// buckets and cost O(1) a step. Large ones sit in a binary heap.
type Queue struct {
	keys []int64
	size int
	// place is an item's predecessor in its bucket or its index in the heap.
	place []int32
	gone  []bool

	first, next []int32
	lowest      int64

	heap []int32
}

// NewQueue returns a queue of the items 0 to len(keys)-1. It keeps and changes keys, which must stay ≥ 0.
func NewQueue(keys []int64) *Queue {
	n := len(keys)
	q := &Queue{keys: keys, size: n, place: make([]int32, n), gone: make([]bool, n)}
	top := int64(0)
	for _, key := range keys {
		top = max(top, key)
	}
	if top > 4*int64(n)+1<<12 {
		q.heap = make([]int32, n)
		for item := range int32(n) {
			q.rise(item, item)
		}
		return q
	}
	q.first, q.next = make([]int32, top+1), make([]int32, n)
	for key := range q.first {
		q.first[key] = none
	}
	for item := range int32(n) {
		q.link(item)
	}
	return q
}

// Len returns the number of items left.
func (q *Queue) Len() int { return q.size }

// Key returns the item's key.
func (q *Queue) Key(item uint32) int64 { return q.keys[item] }

// Min returns an item with the smallest key. The queue must not be empty.
func (q *Queue) Min() uint32 {
	if q.heap != nil {
		return uint32(q.heap[0])
	}
	for q.first[q.lowest] == none {
		q.lowest++
	}
	return uint32(q.first[q.lowest])
}

// Pop removes Min and returns it with its key.
func (q *Queue) Pop() (uint32, int64) {
	item := q.Min()
	q.gone[item] = true
	q.size--
	if q.heap != nil {
		q.sink(q.heap[q.size])
	} else {
		q.unlink(int32(item))
	}
	return item, q.keys[item]
}

// Lower subtracts from the key of an item. It does nothing if the item has left.
func (q *Queue) Lower(item uint32, by int64) {
	if q.gone[item] {
		return
	}
	if q.heap != nil {
		q.keys[item] -= by
		q.rise(int32(item), q.place[item])
		return
	}
	q.unlink(int32(item))
	q.keys[item] -= by
	q.link(int32(item))
}

func (q *Queue) link(item int32) {
	key := q.keys[item]
	after := q.first[key]
	q.next[item] = after
	q.place[item] = none
	q.first[key] = item
	if after != none {
		q.place[after] = item
	}
	q.lowest = min(q.lowest, key)
}

func (q *Queue) unlink(item int32) {
	before, after := q.place[item], q.next[item]
	if before == none {
		q.first[q.keys[item]] = after
	} else {
		q.next[before] = after
	}
	if after != none {
		q.place[after] = before
	}
}

func (q *Queue) rise(item, at int32) {
	for at > 0 && q.keys[q.heap[(at-1)/2]] > q.keys[item] {
		parent := q.heap[(at-1)/2]
		q.heap[at], q.place[parent] = parent, at
		at = (at - 1) / 2
	}
	q.heap[at], q.place[item] = item, at
}

func (q *Queue) sink(item int32) {
	at := 0
	for child := 1; child < q.size; child = 2*at + 1 {
		if child+1 < q.size && q.keys[q.heap[child+1]] < q.keys[q.heap[child]] {
			child++
		}
		if q.keys[q.heap[child]] >= q.keys[item] {
			break
		}
		q.heap[at], q.place[q.heap[child]] = q.heap[child], int32(at)
		at = child
	}
	q.heap[at], q.place[item] = item, int32(at)
}
