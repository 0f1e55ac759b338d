package table

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"
	"slices"
)

// Peel is the round of Wu and Shen's M-O algorithm: nodes of too low a degree send deletion marks, and their
// neighbours drop the arcs to them.
type Peel struct {
	// Min is the degree that each side needs.
	Min [2]int64 `json:"Min"`
	// Joint makes a vertex leave altogether if either side fails.
	Joint bool `json:"Joint,omitempty"`
	// Cascade follows deletions within a partition to their end, so a chain doesn't take a round for each link.
	Cascade bool `json:"Cascade,omitempty"`
	// Drop lists more keys to delete from each side, in order. Unmarked deletes the vertices without a mark.
	Drop     [2][]uint64 `json:"Drop,omitzero"`
	Unmarked bool        `json:"Unmarked,omitempty"`
	// KeepIsolated keeps a vertex that merely lost all its neighbours, for problems that count vertices.
	KeepIsolated bool `json:"KeepIsolated,omitempty"`
	// Quota, if set, is the most vertices that each partition may delete by degree, lowest first. It spares hubs.
	Quota map[int]int64 `json:"Quota,omitempty"`
	// Shares records a Share of every edge that leaves an undirected table.
	Shares bool `json:"Shares,omitempty"`
}

func (p *Partition) find(key uint64) (int, bool) { return slices.BinarySearch(p.Keys, key) }

// judges reports whether the peel asks anything of a node. An unused side counts only in a joint peel.
func (s *Peel) judges(p *Partition, node int) bool {
	if !p.Directed {
		return node%2 == 0
	}
	return s.Joint || p.measuresOf(node)[countMeasure] > 0
}

// fails reports whether a node falls short by its degree, its mark or its load.
func (s *Peel) fails(p *Partition, node int) bool {
	m := p.measuresOf(node)
	lowDegree := m[weightMeasure] < s.Min[node%2]
	unmarked := s.Unmarked && !p.marked[node/2]
	return lowDegree || unmarked
}

// signal is a deleted node's place in the order of deletion, from 1.
func (s *Peel) signal(_ context.Context, p *Partition, gone []uint64) error {
	var queue []int
	deleted := uint64(0)
	removeOne := func(node int) {
		if gone[node] == 0 {
			deleted++
			gone[node] = deleted
			queue = append(queue, node)
		}
	}
	remove := func(node int) {
		removeOne(node)
		if s.Joint && p.Directed {
			removeOne(node ^ 1)
		}
	}
	for node := range gone {
		if s.judges(p, node) && s.fails(p, node) {
			remove(node)
		}
	}
	if s.Quota != nil {
		s.ration(p, queue, gone)
	}
	for side, keys := range s.Drop {
		for _, key := range keys {
			if v, here := p.find(key); here {
				remove(2*v + side)
			}
		}
	}
	for s.Cascade && len(queue) > 0 {
		node := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		side := p.opposite(node % 2)
		for arc := p.offsets[node]; arc < p.offsets[node+1]; arc++ {
			// A hub's fate must be the same in every partition, so it waits for the next round.
			if !p.isInner(arc) {
				continue
			}
			v, _ := p.find(p.heads[arc])
			m := p.measuresOf(2*v + side)
			m[weightMeasure] -= p.weight(arc)
			if m[weightMeasure] < s.Min[side] {
				remove(2*v + side)
			}
		}
	}
	if s.Shares {
		p.recordPeel(gone)
	}
	return nil
}

// ration takes back the marks beyond the partition's quota.
func (s *Peel) ration(p *Partition, marked []int, gone []uint64) {
	slices.SortStableFunc(marked, func(a, b int) int {
		return cmp.Compare(p.measuresOf(a)[weightMeasure], p.measuresOf(b)[weightMeasure])
	})
	quota := s.Quota[p.Index]
	for _, node := range marked {
		if quota == 0 || p.router.IsHub(p.Keys[node/2]) {
			gone[node] = 0
		} else {
			quota--
		}
	}
}

func (*Peel) apply(p *Partition, inbox *Inbox) Change { return dropMarked(p, inbox) }

// dropMarked drops the arcs with a signal at either end.
func dropMarked(p *Partition, inbox *Inbox) Change {
	return changeOf(p.exchange(inbox, func(_, _ int, own, other uint64) bool { return own|other == 0 }))
}

// Product drops the edges whose source's out-degree times target's in-degree is below Min. In a densest directed
// subgraph of density λ and ratio r, sources have at least λ/(2√r) and targets λ√r/2, so every edge has λ²/4.
type Product struct {
	Min *big.Int `json:"Min"`
}

func (*Product) signal(_ context.Context, p *Partition, degrees []uint64) error {
	for node := range degrees {
		degrees[node] = uint64(p.measuresOf(node)[weightMeasure])
	}
	return nil
}

func (s *Product) apply(p *Partition, inbox *Inbox) Change {
	minHigh := new(big.Int).Rsh(s.Min, 64).Uint64()
	minLow := new(big.Int).And(s.Min, new(big.Int).SetUint64(1<<64-1)).Uint64()
	return changeOf(p.exchange(inbox, func(_, _ int, own, other uint64) bool {
		high, low := bits.Mul64(own, other)
		if high != minHigh {
			return high > minHigh
		}
		return low >= minLow
	}))
}

// Spread marks the Center, the hubs and the neighbours, in either direction, of the center and of marked vertices.
// After two rounds, every vertex within two hops of the center is marked.
type Spread struct {
	Center uint64 `json:"Center"`
}

func (s *Spread) signal(_ context.Context, p *Partition, near []uint64) error {
	for node := range near {
		if p.marked[node/2] || p.Keys[node/2] == s.Center {
			near[node] = 1
		}
	}
	return nil
}

func (s *Spread) apply(p *Partition, inbox *Inbox) Change {
	p.exchange(inbox, func(node, _ int, own, other uint64) bool {
		p.marked[node/2] = p.marked[node/2] || own|other != 0
		return true
	})
	for v, key := range p.Keys {
		p.marked[v] = p.marked[v] || p.router.IsHub(key)
	}
	return ChangedArcs
}

// Around keeps only the edges of a star.
type Around Star

func (*Around) signal(context.Context, *Partition, []uint64) error { return nil }

func (s *Around) apply(p *Partition, _ *Inbox) Change {
	return changeOf(p.filter(func(node, arc int) bool {
		if node%2 == s.Side {
			return p.Keys[node/2] == s.Key
		}
		return p.heads[arc] == s.Key
	}))
}
