package sweep

import (
	"math/bits"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/gather"
)

// set has a bit for each node.
type set []uint64

func newSet(nodes int) set { return make(set, (nodes+63)/64) }

// setOf returns the nodes that pass a test.
func setOf(nodes int, passes func(v uint32) bool) set {
	s := newSet(nodes)
	for v := range uint32(nodes) {
		s[v/64] |= uint64(gather.OneIf(passes(v))) << (v % 64)
	}
	return s
}

func (s set) has(v uint32) bool { return s[v/64]>>(v%64)&1 == 1 }
func (s set) add(v uint32)      { s[v/64] |= 1 << (v % 64) }
func (s set) remove(v uint32)   { s[v/64] &^= 1 << (v % 64) }

// hasBoth reports whether both ends of an edge are members, without a branch.
func (s set) hasBoth(e graph.Edge) bool {
	return s[e.From/64]>>(e.From%64)&(s[e.To/64]>>(e.To%64))&1 == 1
}

func (s set) complement(nodes int) set { return setOf(nodes, func(v uint32) bool { return !s.has(v) }) }

func (s set) count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// all visits the members in ascending order.
func (s set) all(yield func(v uint32) bool) {
	s.numbered(func(_, v uint32) bool { return yield(v) })
}

// numbered is all, with each member's rank.
func (s set) numbered(yield func(rank, v uint32) bool) {
	rank := uint32(0)
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(rank, uint32(64*i+bits.TrailingZeros64(word))) {
				return
			}
			rank++
		}
	}
}

// ranks numbers the members of a set from 0.
type ranks struct {
	members set
	before  []uint32
}

func (s set) ranks() ranks {
	r := ranks{s, make([]uint32, len(s))}
	for i := 1; i < len(s); i++ {
		r.before[i] = r.before[i-1] + uint32(bits.OnesCount64(s[i-1]))
	}
	return r
}

func (r ranks) of(v uint32) uint32 {
	return r.before[v/64] + uint32(bits.OnesCount64(r.members[v/64]&(1<<(v%64)-1)))
}
