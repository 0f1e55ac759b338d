package scan

import "github.com/pithgraph/pith/internal/ids"

// BatchSize is the most rows in a Batch.
const BatchSize = 4096

// Batch is a run of rows. It is valid during the call that receives it, which may change it.
type Batch struct {
	// Keys holds the sources and then the targets.
	Keys [2][]uint64
	// Names holds, at the rows whose key is hashed, the id's text.
	Names [2][][]byte
	// Weights is nil without a weight column.
	Weights []int64
}

// Len returns the number of rows.
func (b *Batch) Len() int { return len(b.Keys[0]) }

// Trim keeps the rows from one place up to another.
func (b *Batch) Trim(from, to int) {
	for end := range b.Keys {
		b.Keys[end] = b.Keys[end][from:to]
		if b.Names[end] != nil {
			b.Names[end] = b.Names[end][from:to]
		}
	}
	if b.Weights != nil {
		b.Weights = b.Weights[from:to]
	}
}

// move copies the rows from first up to last to an earlier place.
func (b *Batch) move(to, first, last int) {
	if to == first || first == last {
		return
	}
	for end, keys := range b.Keys {
		copy(keys[to:], keys[first:last])
		if names := b.Names[end]; names != nil {
			copy(names[to:], names[first:last])
		}
	}
	if b.Weights != nil {
		copy(b.Weights[to:], b.Weights[first:last])
	}
}

// Name returns the text at one end of a row, or nil if its key isn't hashed.
func (b *Batch) Name(end, row int) []byte {
	if ids.Hashed(b.Keys[end][row]) {
		return b.Names[end][row]
	}
	return nil
}

// ID returns one end of a row.
func (b *Batch) ID(end, row int) ids.ID { return ids.ID{Key: b.Keys[end][row], Name: b.Name(end, row)} }

// Weight returns the weight of a row.
func (b *Batch) Weight(row int) int64 {
	if b.Weights == nil {
		return 1
	}
	return b.Weights[row]
}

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
