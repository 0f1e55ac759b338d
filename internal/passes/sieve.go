package passes

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/table"
)

// Sieve says which rows can still matter. The zero value passes all.
type Sieve struct {
	// Min is the degree that a source and a target need. Joint asks both of every vertex.
	Min   [2]int64 `json:"Min"`
	Joint bool     `json:"Joint,omitempty"`
	// Product, if set, is the least that a source's degree times its target's may be.
	Product *big.Int `json:"Product,omitempty"`
	// Only, if set, lists the sources and the targets to keep.
	Only *[2][]uint64 `json:"Only,omitempty"`
}

// PassesAll reports whether no row can fail.
func (s Sieve) PassesAll() bool {
	return max(s.Min[0], s.Min[1]) <= 1 && !s.Joint && s.Only == nil && (s.Product == nil || s.Product.BitLen() <= 1)
}

// passes reports whether a slot passes on one side.
func (d *Degrees) passes(least [2]uint32, joint bool, slot uint32, side int) bool {
	if d.sides[side][slot] < least[side] {
		return false
	}
	return !joint || d.sides[1-side][slot] >= least[1-side]
}

func (s *Sketch) least(sieve Sieve) [2]uint32 {
	return [2]uint32{s.countOf(sieve.Min[0]), s.countOf(sieve.Min[s.plane(1)])}
}

// slotSet is a bit for each slot. Few are set, so a copy folded to the size of the nearest cache answers most
// questions.
type slotSet struct {
	bits   []uint64
	folded *[foldedWords]uint64
}

const foldedWords = 1 << 15

func newSlotSet(width uint) slotSet {
	return slotSet{make([]uint64, 1<<width/64+1), new([foldedWords]uint64)}
}

func (s slotSet) add(slot uint32) {
	s.bits[slot/64] |= 1 << (slot % 64)
	s.folded[slot/64%foldedWords] |= 1 << (slot % 64)
}

// pick returns the rows whose two ends are in their sets. Its loops have no branch that depends on the data.
func pick(sets [2]slotSet, width uint, b *input.Batch, buffer []uint16) []uint16 {
	rows := (*[input.BatchSize]uint16)(buffer)
	n := uint64(0)
	sources, targets := b.Keys[0], b.Keys[1]
	for row, key := range sources {
		slot := table.Slot(key, width)
		rows[n%input.BatchSize] = uint16(row)
		n += sets[0].folded[slot/64%foldedWords] >> (slot % 64) & 1
	}
	candidates := rows[:n]
	n = 0
	for _, row := range candidates {
		slot := table.Slot(targets[row], width)
		rows[n%input.BatchSize] = row
		n += sets[1].folded[slot/64%foldedWords] >> (slot % 64) & 1
	}
	candidates = rows[:n]
	n = 0
	for _, row := range candidates {
		source, target := table.Slot(sources[row], width), table.Slot(targets[row], width)
		rows[n%input.BatchSize] = row
		n += sets[0].bits[source/64] >> (source % 64) & (sets[1].bits[target/64] >> (target % 64)) & 1
	}
	return rows[:n]
}

// filter is a Sieve made ready for rows.
type filter struct {
	width uint
	sets  [2]slotSet
	// degrees is kept only for the product, which is in counts here.
	degrees *Degrees
	product uint64
	only    *[2]ids.Index
}

func (d *Degrees) filter(sieve Sieve) *filter {
	f := &filter{width: d.Width, sets: [2]slotSet{newSlotSet(d.Width), newSlotSet(d.Width)}}
	if !d.Directed {
		f.sets[1] = f.sets[0]
	}
	least := d.least(sieve)
	for slot := range d.slots {
		for side := range d.plane(1) + 1 {
			if d.passes(least, sieve.Joint, slot, side) {
				f.sets[side].add(slot)
			}
		}
	}
	if sieve.Product != nil {
		f.degrees = d
		f.product = d.productOf(sieve.Product)
	}
	if sieve.Only != nil {
		f.only = new([2]ids.Index)
		for side, keys := range sieve.Only {
			for _, key := range keys {
				f.only[side].Add(key)
			}
		}
	}
	return f
}

// productOf returns the lowest product of counts that a given product of degrees can have.
func (s *Sketch) productOf(degrees *big.Int) uint64 {
	unit := big.NewInt(max(s.Unit, 1))
	if counts := new(big.Int).Quo(degrees, unit.Mul(unit, unit)); counts.IsUint64() {
		return counts.Uint64()
	}
	return math.MaxUint64
}

// product returns the product of the counts at an edge's ends, or the largest number if one is saturated.
func (d *Degrees) product(source, target uint64) uint64 {
	out, in := d.sides[0][table.Slot(source, d.Width)], d.sides[1][table.Slot(target, d.Width)]
	if max(out, in) == saturated {
		return math.MaxUint64
	}
	return uint64(out) * uint64(in)
}

func (f *filter) rows(b *input.Batch, rows []uint16) []uint16 {
	rows = pick(f.sets, f.width, b, rows)
	if f.degrees == nil && f.only == nil {
		return rows
	}
	kept := 0
	for _, row := range rows {
		source, target := b.Keys[0][row], b.Keys[1][row]
		keep := f.degrees == nil || f.degrees.product(source, target) >= f.product
		if f.only != nil {
			_, isSource := f.only[0].Find(source)
			_, isTarget := f.only[1].Find(target)
			keep = keep && isSource && isTarget
		}
		rows[kept] = row
		if keep {
			kept++
		}
	}
	return rows[:kept]
}

// Layout cuts the slots into at least the given number of partitions, of at most about the given number of arcs.
// It counts every row of a vertex that passes the sieve, so the partitions come out smaller.
func (d *Degrees) Layout(sieve Sieve, arcs int64, partitions int) table.Layout {
	least := d.least(sieve)
	load := func(slot uint32) int64 {
		if d.passes(least, sieve.Joint, slot, 0) || d.passes(least, sieve.Joint, slot, 1) {
			return d.rows(slot)
		}
		return 0
	}
	var total, spread int64
	hubRows := arcs / 2
	layout := table.Layout{Width: d.Width, Starts: []uint32{0}}
	for slot := range d.slots {
		rows := load(slot)
		total += rows
		if rows > hubRows {
			layout.Hubs = append(layout.Hubs, slot)
			spread += rows
		}
	}
	// A partition also holds the hubs' arcs towards its vertices, which are at most as many as its own.
	if spread > 0 {
		arcs /= 2
		partitions = max(partitions, int(spread/max(arcs, 1)))
	}
	size := min(arcs, (total-spread)/int64(partitions)+1)
	filled := int64(0)
	for slot := range d.slots {
		if rows := load(slot); rows > 0 && rows <= hubRows {
			if filled > 0 && filled+rows > size {
				layout.Starts = append(layout.Starts, slot)
				filled = 0
			}
			filled += rows
		}
	}
	for spread > 0 && len(layout.Starts) < partitions { // room for the edges between hubs
		layout.Starts = append(layout.Starts, 1<<d.Width)
	}
	return layout
}
