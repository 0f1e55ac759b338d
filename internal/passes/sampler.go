package passes

import (
	"io"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/table"
)

// sampler keeps the rows of the highest priority that one task has seen.
type sampler struct {
	Sampling
	degrees *Degrees
	prefer  ids.Index
	// likely holds the slots at or above the first cut.
	likely slotSet
	room   int
	// merge tells that repeats take no room, and sum that they add up.
	merge, sum bool
	cut        atomic.Uint32
	scratch    [][]uint16
	ranks      [][]uint32

	mu         sync.Mutex
	rows       []sampleRow
	overflowed bool
	// names is nil until a hashed key comes, and then runs beside rows.
	names [][2]string
}

func newSampler(sampling Sampling, degrees *Degrees, room, threads int) *sampler {
	s := &sampler{Sampling: sampling, degrees: degrees, room: room, likely: newSlotSet(degrees.Width)}
	for range threads {
		s.scratch = append(s.scratch, make([]uint16, input.BatchSize))
		s.ranks = append(s.ranks, make([]uint32, input.BatchSize))
	}
	if s.Center != nil {
		s.Prefer = append(s.Prefer, *s.Center)
	}
	for _, key := range s.Prefer {
		s.prefer.Add(key)
		s.likely.add(table.Slot(key, degrees.Width))
	}
	first := uint32(0)
	if !s.ByProduct && !s.Touching {
		first = s.firstClass()
	}
	s.cut.Store(first << hashBits)
	for slot := range degrees.slots {
		if first == 0 || s.class(slot) >= first {
			s.likely.add(slot)
		}
	}
	return s
}

func (s *sampler) class(slot uint32) uint32 {
	out := uint64(s.degrees.sides[0][slot]) + uint64(s.Bonus[0])
	in := uint64(s.degrees.sides[1][slot]) + uint64(s.Bonus[1])
	return rankClass(min(out, in))
}

// firstClass guesses generously where the cut will end. In a random graph, the vertices that hold a share f of
// the row ends hold f² of the rows among themselves.
func (s *sampler) firstClass() uint32 {
	ends := make([]int64, preferred>>hashBits)
	total := int64(0)
	for slot := range s.degrees.slots {
		rows := s.degrees.rows(slot)
		ends[s.class(slot)] += min(rows, int64(s.Rows)/16+1) // a hub's neighbours are mostly not among the top
		total += rows
	}
	wanted := int64(1.4 * math.Sqrt(2*float64(s.Rows)*float64(total)))
	for class := len(ends) - 1; class > 0; class-- {
		wanted -= ends[class]
		if wanted < 0 {
			return uint32(class)
		}
	}
	return 0
}

func (s *sampler) vertexPriority(key uint64) uint32 {
	priority := s.class(table.Slot(key, s.degrees.Width))<<hashBits | uint32(ids.Mix(key)>>(64-hashBits))
	if _, ok := s.prefer.Find(key); ok {
		if s.Center != nil && key == *s.Center {
			return math.MaxUint32
		}
		return priority | preferred
	}
	return priority
}

func (s *sampler) priority(source, target uint64) uint32 {
	if !s.ByProduct {
		return min(s.vertexPriority(source), s.vertexPriority(target))
	}
	priority := rankClass(s.degrees.product(source, target))<<hashBits | uint32(ids.Mix(source*31+target)>>(64-hashBits))
	if _, ok := s.prefer.Find(source); ok {
		if _, ok := s.prefer.Find(target); ok {
			return priority | preferred
		}
	}
	return priority
}

func (s *sampler) add(thread int, b *input.Batch) error {
	rows := pick([2]slotSet{s.likely, s.likely}, s.degrees.Width, b, s.scratch[thread])
	ranks := s.ranks[thread]
	if s.Touching {
		rows = slices.DeleteFunc(rows, func(row uint16) bool { return b.Keys[0][row] != *s.Center && b.Keys[1][row] != *s.Center })
	}
	// Loading the degrees in a loop of their own lets the cache misses overlap.
	for i, row := range rows {
		ranks[i] = s.degrees.sides[0][table.Slot(b.Keys[0][row], s.degrees.Width)] | s.degrees.sides[1][table.Slot(b.Keys[1][row], s.degrees.Width)]
	}
	for i, row := range rows {
		ranks[i] = s.priority(b.Keys[0][row], b.Keys[1][row])
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	cut := s.cut.Load()
	for i, row := range rows {
		if ranks[i] < cut {
			continue
		}
		source, target := b.Name(0, int(row)), b.Name(1, int(row))
		named := source != nil || target != nil
		if named && s.names == nil {
			s.names = make([][2]string, len(s.rows), cap(s.rows)+1)
		}
		if s.rows == nil {
			s.rows = make([]sampleRow, 0, s.room+s.room/2+input.BatchSize)
		}
		s.rows = append(s.rows, sampleRow{b.Keys[0][row], b.Keys[1][row], b.Weight(int(row)), ranks[i]})
		if s.names != nil {
			s.names = append(s.names, [2]string{string(source), string(target)})
		}
	}
	if len(s.rows) > s.room+s.room/2 {
		s.shrink()
	}
	return nil
}

func (r *sampleRow) pair() uint64 { return ids.Mix(r.Source) ^ r.Target }

// crowded estimates whether repeats have taken most of the room of a finished sample.
func (s *sampler) crowded() bool {
	if s.merge || !s.overflowed {
		return false
	}
	var pairs ids.Index
	mask := uint64(1)<<bits.Len(uint(len(s.rows)>>14)) - 1
	for i := range s.rows {
		if pair := s.rows[i].pair(); ids.Mix(pair)&mask == 0 {
			pairs.Add(pair)
		}
	}
	return len(pairs.Keys)*int(mask+1) < s.room/2
}

func (s *sampler) mergeRepeats() {
	var pairs ids.Index
	var firsts []int32 // where the first row of each pair has been kept
	s.keep(func(i, kept int) bool {
		row := &s.rows[i]
		number, isNew := pairs.Add(row.pair())
		if isNew {
			firsts = append(firsts, int32(kept))
			return true
		}
		first := &s.rows[firsts[number]]
		otherNames := s.names != nil && s.names[firsts[number]] != s.names[i]
		if first.Source != row.Source || otherNames {
			return true
		}
		if s.sum {
			first.Weight += row.Weight
		} else {
			first.Weight = max(first.Weight, row.Weight)
		}
		return false
	})
}

// keep filters the rows. It tells accept where the row would go.
func (s *sampler) keep(accept func(i, kept int) bool) {
	kept := 0
	for i := range s.rows {
		if accept(i, kept) {
			s.rows[kept] = s.rows[i]
			if s.names != nil {
				s.names[kept] = s.names[i]
			}
			kept++
		}
	}
	s.rows = s.rows[:kept]
	s.names = s.names[:min(kept, len(s.names))]
}

// shrink raises the cut until the rows fit.
func (s *sampler) shrink() {
	if s.merge {
		s.mergeRepeats()
	}
	if len(s.rows) <= s.room {
		return
	}
	cut, _ := lowestCut(s.room, func(visit func(uint32)) error {
		for i := range s.rows {
			visit(s.rows[i].Priority)
		}
		return nil
	})
	s.keep(func(i, _ int) bool { return s.rows[i].Priority >= cut })
	s.cut.Store(cut)
	s.overflowed = true
}

// lowestCut returns the lowest priority that leaves at most room rows, by counting each half of its bits.
func lowestCut(room int, each func(visit func(priority uint32)) error) (uint32, error) {
	prefix := uint32(0)
	for _, shift := range []uint{16, 0} {
		counts := make([]int, 1<<16)
		err := each(func(priority uint32) {
			if shift == 16 || priority>>16 == prefix>>16 {
				counts[uint16(priority>>shift)]++
			}
		})
		if err != nil {
			return 0, err
		}
		digit := len(counts) - 1
		for ; digit >= 0 && counts[digit] <= room; digit-- {
			room -= counts[digit]
		}
		if digit < 0 {
			return 0, nil
		}
		prefix |= uint32(digit) << shift
	}
	return min(prefix, math.MaxUint32-1) + 1, nil
}

func (s *sampler) fill() func(io.Writer) error {
	if s.names == nil {
		return columns.FillEach(len(s.rows), func(i int) sampleRow { return s.rows[i] })
	}
	return columns.FillEach(len(s.rows), func(i int) namedSampleRow {
		row := s.rows[i]
		return namedSampleRow{row.Source, row.Target, row.Weight, row.Priority, s.names[i][0], s.names[i][1]}
	})
}
