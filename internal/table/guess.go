package table

import (
	"context"
	"math/bits"
)

// MaxGuesses is how many peels can share a table: one for each bit of an arc's state.
const MaxGuesses = 64

// Guess is one round of several batch peels at once, each with its own thresholds (Bahmani, Kumar and
// Vassilvitskii 2012). An arc leaves the table once every peel has dropped it.
type Guess struct {
	// Drop gives, for each peel and side, the highest degree that is deleted.
	Drop [][2]int64 `json:"Drop"`
}

func (p *Partition) measureGuesses(degrees []int64, from, to int) {
	all := ^uint64(0) >> (MaxGuesses - len(degrees))
	for arc := from; arc < to; arc++ {
		for alive := all &^ p.states[arc]; alive != 0; alive &= alive - 1 {
			degrees[bits.TrailingZeros64(alive)] += p.weight(arc)
		}
	}
}

func (s *Guess) signal(_ context.Context, p *Partition, dropped []uint64) error {
	for node := range dropped {
		m := p.measuresOf(node)
		for guess, drop := range s.Drop {
			degree := m[weightMeasure]
			if p.Guesses > 0 {
				degree = m[extraMeasure+guess]
			}
			if degree > 0 && degree <= drop[node%2] {
				dropped[node] |= 1 << guess
			}
		}
	}
	return nil
}

func (s *Guess) apply(p *Partition, inbox *Inbox) Change {
	if p.states == nil {
		p.states = make([]uint64, len(p.heads))
	}
	all := ^uint64(0) >> (MaxGuesses - len(s.Drop))
	p.exchange(inbox, func(_, arc int, own, other uint64) bool {
		p.states[arc] |= own | other
		return p.states[arc] != all
	})
	return ChangedArcs
}

// Select keeps what one of the peels has left.
type Select struct {
	Guess int `json:"Guess"`
}

func (*Select) signal(context.Context, *Partition, []uint64) error { return nil }

func (s *Select) apply(p *Partition, _ *Inbox) Change {
	return changeOf(p.filter(func(_, arc int) bool { return p.states[arc]>>s.Guess&1 == 0 }))
}
