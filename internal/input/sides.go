package input

import "github.com/pithgraph/pith/internal/ids"

// sideSplitter gives the rows of a batch their split ids. See ids.Split.
type sideSplitter struct {
	names [2][][]byte
	arena []byte
}

func (s *sideSplitter) split(b *Batch, keyer *ids.Keyer) *Batch {
	s.arena = s.arena[:0]
	for side, keys := range b.Keys {
		if s.names[side] == nil {
			s.names[side] = make([][]byte, BatchSize)
		}
		for row, key := range keys {
			split, isInteger := ids.SplitKey(key, side)
			if !isInteger {
				start := len(s.arena)
				s.arena = ids.AppendSplit(s.arena, key, b.Name(side, row), side)
				s.names[side][row] = s.arena[start:]
				split = keyer.Key(s.arena[start:])
			}
			keys[row] = split
		}
	}
	return &Batch{Keys: b.Keys, Names: s.names, Weights: b.Weights}
}
