package load

import (
	"math/bits"
	"sync/atomic"

	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/prefetch"
)

// A table maps keys to numbers above zero. One goroutine may add to it while others look keys up: a slot is written
// once, key first, and is read number first.
//
// Unlike ids.Index it keeps the keys beside their numbers, so most lookups miss the cache only once.
type table struct {
	lines []line
	shift uint
}

const lineSlots = 5

// A line fills one cache line. A key goes to the first line from its home on that has room.
type line struct {
	keys [lineSlots]uint64
	// numbers is zero at the free slots, which come last.
	numbers [lineSlots]uint32
	// count is for the writer alone.
	count uint32
}

// pick returns the slot's number if it holds the key, or else the other number. It compiles to no branch.
func (l *line) pick(slot int, key uint64, other uint32) uint32 {
	number := atomic.LoadUint32(&l.numbers[slot])
	if atomic.LoadUint64(&l.keys[slot]) == key {
		return number
	}
	return other
}

// find returns the number of a key, or zero, and whether a later line may hold it. The first slot that matches counts,
// because the free ones match the key 0.
func (l *line) find(key uint64) (number uint32, goesOn bool) {
	last := atomic.LoadUint32(&l.numbers[lineSlots-1])
	number = l.pick(4, key, 0)
	number = l.pick(3, key, number)
	number = l.pick(2, key, number)
	number = l.pick(1, key, number)
	number = l.pick(0, key, number)
	return number, gather.OneIf(number == 0)&gather.OneIf(last != 0) != 0
}

// home is the top bits of a hash, so that the lines of a doubled table fill from front to back.
func (t table) home(key uint64) uint32 {
	return uint32((key ^ key>>29) * 0x9e3779b97f4a7c15 >> (t.shift % 64))
}

func (t table) after(at uint32) uint32 { return (at + 1) & uint32(len(t.lines)-1) }

// find returns the number of a key, or zero.
func (t table) find(key uint64) uint32 {
	for at := t.home(key); ; at = t.after(at) {
		if number, goesOn := t.lines[at].find(key); !goesOn {
			return number
		}
	}
}

// findAll sets the number of each key, or zero. It takes at most stride keys, and tries one line for all of them
// before the next.
func (t table) findAll(keys []uint64, numbers []uint32) {
	var lines, rows [stride]uint32
	for row, key := range keys {
		lines[row] = t.home(key)
		rows[row] = uint32(row)
	}
	for open := uint32(len(keys)); open > 0; {
		for _, at := range lines[:min(open, ahead)] {
			prefetch.Line(&t.lines[at])
		}
		left := uint32(0)
		for i, at := range lines[:open] {
			if i+ahead < int(open) {
				prefetch.Line(&t.lines[lines[i+ahead]])
			}
			row := rows[i]
			number, goesOn := t.lines[at].find(keys[row])
			numbers[row] = number
			lines[left%stride] = t.after(at)
			rows[left%stride] = row
			left += uint32(gather.OneIf(goesOn))
		}
		open = left
	}
}

// withRoom returns the line that a new key goes to.
func (t table) withRoom(key uint64) *line {
	at := t.home(key)
	for t.lines[at].count == lineSlots {
		at = t.after(at)
	}
	return &t.lines[at]
}

// add takes a new key.
func (t table) add(key uint64, number uint32) {
	l := t.withRoom(key)
	atomic.StoreUint64(&l.keys[l.count], key)
	atomic.StoreUint32(&l.numbers[l.count], number)
	l.count++
}

// holds reports whether so many keys leave most of them in their home lines.
func (t table) holds(keys int) bool { return keys <= (lineSlots-1)*len(t.lines) }

// doubled returns a new table with the same keys. The old one stays as it is for those who still read it.
func (t table) doubled() table {
	size := max(2*len(t.lines), 4)
	larger := table{lines: hugepage.Make[line](size), shift: uint(64 - bits.TrailingZeros(uint(size)))}
	for i := range t.lines {
		from := &t.lines[i]
		for slot, key := range from.keys[:from.count] {
			to := larger.withRoom(key)
			to.keys[to.count] = key
			to.numbers[to.count] = from.numbers[slot]
			to.count++
		}
	}
	return larger
}

// appendKeys appends the keys, in no useful order.
func (t table) appendKeys(keys []uint64) []uint64 {
	for i := range t.lines {
		keys = append(keys, t.lines[i].keys[:t.lines[i].count]...)
	}
	return keys
}
