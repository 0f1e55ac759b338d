package peel

// heap orders items in a binary heap, by keys that its owner changes.
type heap struct {
	keys  []int64
	items []uint32
	// place gives each item's index in items.
	place []uint32
}

func newHeap(keys []int64) heap {
	return heap{keys: keys, items: make([]uint32, 0, len(keys)), place: make([]uint32, len(keys))}
}

func (h *heap) min() uint32 { return h.items[0] }

func (h *heap) add(item uint32) {
	h.place[item] = uint32(len(h.items))
	h.items = append(h.items, item)
	h.lowered(item)
}

// lowered restores the order after one item's key has fallen.
func (h *heap) lowered(item uint32) {
	at := int(h.place[item])
	for at > 0 {
		parent := (at - 1) / 2
		if h.keys[h.items[parent]] <= h.keys[item] {
			break
		}
		h.put(h.items[parent], at)
		at = parent
	}
	h.put(item, at)
}

func (h *heap) removeMin() {
	size := len(h.items) - 1
	item := h.items[size]
	at := 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && h.keys[h.items[child+1]] < h.keys[h.items[child]] {
			child++
		}
		if h.keys[h.items[child]] >= h.keys[item] {
			break
		}
		h.put(h.items[child], at)
		at = child
	}
	h.put(item, at)
	h.items = h.items[:size]
}

func (h *heap) put(item uint32, at int) {
	h.items[at] = item
	h.place[item] = uint32(at)
}
