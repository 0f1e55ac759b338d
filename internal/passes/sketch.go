package passes

import (
	"context"
	"math"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
)

const (
	blockBits = 20
	// saturated is a count that stands for any larger one.
	saturated = math.MaxUint32
)

// Sketch is a table of degrees by slot, of a fixed size. Repeated rows, shared slots and rounding only raise a
// count, so each one bounds the degrees of its vertices from above, and it is safe to prune by them.
type Sketch struct {
	// Width is the logarithm of the number of slots.
	Width    uint `json:"Width"`
	Directed bool `json:"Directed"`
	// Unit is the weight that one count stands for, or 0 if rows are counted.
	Unit   int64   `json:"Unit"`
	Blocks []Block `json:"Blocks,omitempty"`
}

// Block is a stored run of counts. Blocks of zeros aren't stored.
type Block struct {
	Index int           `json:"Index"`
	File  storage.Entry `json:"File"`
	// Used is the number of counts above zero.
	Used int64 `json:"Used"`
}

// Planes returns the number of counts for each slot: the degree of each side and, with weights, the rows.
func (s *Sketch) Planes() int {
	if s.Unit > 0 {
		return s.plane(1) + 2
	}
	return s.plane(1) + 1
}

func (s *Sketch) plane(side int) int {
	if s.Directed {
		return side
	}
	return 0
}

// Degrees is a sketch in memory.
type Degrees struct {
	*Sketch
	counts []uint32
	// sides holds the counts of each side. In an undirected sketch they are the same.
	sides [2][]uint32
	// stored tells which blocks may hold counts.
	stored []bool
}

// Load reads the sketch.
func (s *Sketch) Load(ctx context.Context, store *storage.Store, threads int) (*Degrees, error) {
	d := &Degrees{Sketch: s, counts: make([]uint32, s.Planes()<<s.Width)}
	d.stored = make([]bool, (len(d.counts)-1)>>blockBits+1)
	for side := range d.sides {
		d.sides[side] = d.counts[s.plane(side)<<s.Width:][:1<<s.Width]
	}
	return d, parallel.Each(ctx, threads, len(s.Blocks), func(_, i int) error {
		block := s.Blocks[i]
		d.stored[block.Index] = true
		file := columns.OpenTable(ctx, store, block.File)
		counts := d.counts[block.Index<<blockBits:]
		file.Pages("count", func(page *columns.Values) {
			for i, count := range page.Ints {
				counts[i] = uint32(count)
			}
			counts = counts[page.Len:]
		})
		return file.Err
	})
}

// slots visits, in order, the slots that have a count on either side.
func (d *Degrees) slots(yield func(uint32) bool) {
	for first := uint32(0); first < 1<<d.Width; first += 1 << blockBits {
		if !d.stored[first>>blockBits] && !d.stored[(uint32(d.plane(1))<<d.Width+first)>>blockBits] {
			continue
		}
		for slot := first; slot < min(first+1<<blockBits, 1<<d.Width); slot++ {
			if d.sides[0][slot]|d.sides[1][slot] != 0 && !yield(slot) {
				return
			}
		}
	}
}

// rows returns the number of row ends in a slot.
func (d *Degrees) rows(slot uint32) int64 {
	switch {
	case d.Unit > 0:
		return int64(d.counts[uint32(d.Planes()-1)<<d.Width+slot])
	case d.Directed:
		return int64(d.sides[0][slot]) + int64(d.sides[1][slot])
	}
	return int64(d.sides[0][slot])
}

// countOf returns the lowest count that a vertex of the given degree can have.
func (s *Sketch) countOf(degree int64) uint32 {
	unit := max(s.Unit, 1)
	return uint32(min(max(degree-1, -unit)/unit+1, saturated))
}
