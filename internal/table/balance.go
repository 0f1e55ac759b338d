package table

import (
	"context"
	"math"
	"math/bits"
)

// An edge is split into 2^shareBits parts. An arc's state holds its share in the low half, and the share of the
// round before in the high half. The two arcs of an edge always add up to the whole.
const (
	shareBits  = 24
	wholeShare = 1 << shareBits
)

// Balance is one round of load balancing: each edge moves weight from its heavier end to its lighter one. Any
// split proves a bound, because no subgraph is denser than its largest load (Danisch, Chan and Sozio 2017).
//
// It solves the convex program that Frank-Wolfe solves, by projected gradient steps with momentum, which need
// far fewer rounds. Floats choose the moves; the shares and the loads are integers.
type Balance struct {
	// Round counts from 0. Round 0 makes the first split.
	Round int `json:"Round"`
	// Costs divides the load of each side.
	Costs [2]float64 `json:"Costs"`
	// LoadBits is at most shareBits, and small enough that no load overflows.
	LoadBits uint `json:"LoadBits"`
}

// LoadBits returns the finest precision for a table with the given largest degree.
func LoadBits(maxDegree int64) uint {
	return uint(min(shareBits, max(0, 61-bits.Len64(uint64(maxDegree)))))
}

// measureLoads rounds each arc's load up, so the sums are upper bounds.
func (p *Partition) measureLoads(loads []int64, from, to int) {
	drop := shareBits - p.LoadBits
	for arc := from; arc < to; arc++ {
		for i, share := range [2]uint64{p.states[arc] & math.MaxUint32, p.states[arc] >> 32} {
			high, low := bits.Mul64(share, uint64(p.weight(arc)))
			low, carry := bits.Add64(low, 1<<drop-1, 0)
			loads[i] += int64((high+carry)<<(64-drop) | low>>drop)
		}
	}
}

func (s *Balance) momentum() float64 { return max(0, float64(s.Round-1)/float64(s.Round+3)) }

// signal packs two floats: the load per cost that the momentum leads to, and the arcs per cost, which says how
// fast that load reacts.
func (s *Balance) signal(_ context.Context, p *Partition, signals []uint64) error {
	for node := range signals {
		m := p.measuresOf(node)
		cost := s.Costs[node%2]
		if m[countMeasure] == 0 {
			continue
		}
		load := float64(m[weightMeasure])
		if p.Balanced {
			now, before := float64(m[extraMeasure]), float64(m[extraMeasure+1])
			load = math.Ldexp(now+s.momentum()*(now-before), -int(p.LoadBits))
		}
		reaction := float32(float64(m[countMeasure]) / cost)
		signals[node] = uint64(math.Float32bits(float32(load/cost)))<<32 | uint64(math.Float32bits(reaction))
	}
	return nil
}

func unpack(signal uint64) (load, reaction float64) {
	return float64(math.Float32frombits(uint32(signal >> 32))), float64(math.Float32frombits(uint32(signal)))
}

// isForward reports whether an arc lies at the first end of its edge: the source, or else the lower key.
func (p *Partition) isForward(node, arc int) bool {
	if p.Directed {
		return node%2 == 0
	}
	return p.Keys[node/2] < p.heads[arc]
}

func (s *Balance) apply(p *Partition, inbox *Inbox) Change {
	if s.Round == 0 {
		p.states = make([]uint64, len(p.heads))
	}
	const both = wholeShare<<32 | wholeShare
	momentum := s.momentum()
	p.exchange(inbox, func(node, arc int, own, other uint64) bool {
		// Both arcs of the edge compute the move from the same end, so they agree to the last bit.
		if p.isForward(node, arc) {
			p.states[arc] = s.move(p.states[arc], own, other, p.weight(arc), momentum)
		} else {
			p.states[arc] = both - s.move(both-p.states[arc], other, own, p.weight(arc), momentum)
		}
		return true
	})
	return ChangedArcs
}

// move returns the first end's next state. The conversions keep compilers from fusing operations, so that
// workers on different processors agree too.
func (s *Balance) move(state, first, second uint64, weight int64, momentum float64) uint64 {
	load, reaction := unpack(first)
	otherLoad, otherReaction := unpack(second)
	if s.Round == 0 {
		share := uint64(wholeShare * otherLoad / (load + otherLoad))
		return share<<32 | share
	}
	now, before := int64(state&math.MaxUint32), int64(state>>32)
	ahead := float64(now) + float64(momentum*float64(now-before))
	step := float64(wholeShare*(load-otherLoad)) / float64(float64(weight)*(reaction+otherReaction))
	return uint64(now)<<32 | uint64(min(max(ahead-step+0.5, 0), wholeShare))
}
