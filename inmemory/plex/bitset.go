package plex

import "math/bits"

// bitset is a set of the vertices of one sub-problem. All of its sets have the same length.
type bitset []uint64

func (s bitset) add(v int)      { s[v>>6] |= 1 << (v & 63) }
func (s bitset) remove(v int)   { s[v>>6] &^= 1 << (v & 63) }
func (s bitset) bit(v int) int  { return int(s[v>>6] >> (v & 63) & 1) }
func (s bitset) has(v int) bool { return s.bit(v) == 1 }

func (s bitset) size() int {
	n := 0
	for _, w := range s {
		n += bits.OnesCount64(w)
	}
	return n
}

// common returns the size of the intersection.
func (s bitset) common(t []uint64) int {
	n := 0
	t = t[:len(s)]
	for i, w := range s {
		n += bits.OnesCount64(w & t[i])
	}
	return n
}

func (s bitset) intersect(t bitset) {
	for i := range s {
		s[i] &= t[i]
	}
}

// all visits the members in ascending order. The visitor may remove the member that it is given.
func (s bitset) all(yield func(int) bool) {
	for i, w := range s {
		for ; w != 0; w &= w - 1 {
			if !yield(i<<6 + bits.TrailingZeros64(w)) {
				return
			}
		}
	}
}
