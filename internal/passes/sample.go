package passes

import (
	"context"
	"io"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

func init() { register.DoFn3x1[context.Context, int, func([]byte), error](&sampleFn{}) }

// Sampling asks for the rows of the highest priority. A row's priority is the lower of those of its two vertices,
// so the sample is an induced subgraph. A vertex's priority is its degree, with a hash to break ties.
type Sampling struct {
	// Rows is the most rows in the whole sample.
	Rows int
	// Bonus is added to the degree of each side, and a vertex has the lower sum.
	Bonus [2]int64
	// ByProduct ranks a row by its source's degree times its target's. Such a sample isn't induced.
	ByProduct bool `json:",omitempty"`
	// Prefer lists vertices that come before all others, and Center one that comes before those.
	Prefer []uint64 `json:",omitempty"`
	Center *uint64  `json:",omitempty"`
	// Touching asks only for the rows at the center.
	Touching bool `json:",omitempty"`
}

// A priority is, from the top: one bit for a preferred vertex, a rank as a short float, and a hash.
const (
	hashBits  = 16
	preferred = 1 << 31
)

// rankClass rounds a rank down to eight significant bits.
func rankClass(rank uint64) uint32 {
	bits := math.Float64bits(float64(rank))
	return uint32(max(int64(bits>>45)-1022<<7, 0))
}

// SampleFile is the part of a sample that one task found.
type SampleFile struct {
	File storage.Entry
	// Cut is the priority from which the file has every row of the task's splits.
	Cut uint32
}

// Covers returns a degree (with its bonus), or product of degrees, from which every row is in a sample with the
// given cut. It returns nil if there is none.
func (s *Sketch) Covers(cut uint32, byProduct bool) *big.Int {
	if cut >= preferred {
		return nil
	}
	class := (cut + 1<<hashBits - 1) >> hashBits
	if class == 0 {
		return new(big.Int)
	}
	exact := new(big.Rat).SetFloat64(math.Ceil(math.Float64frombits(uint64(class+1022<<7) << 45)))
	rank, unit := exact.Num(), big.NewInt(max(s.Unit, 1))
	if byProduct {
		unit.Mul(unit, unit)
	}
	if rank.BitLen() > 63 || !byProduct && rank.BitLen() > 31 {
		return nil // the counts may be saturated
	}
	return rank.Mul(rank, unit)
}

// Sample collects the top-degree subgraph. It takes a PCollection<int> of tasks and returns a PCollection<[]byte>
// of reports. A task that runs out of room raises its cut, so the sample is as large as fits and never larger.
func Sample(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("pith.Sample"), &sampleFn{plan}, tasks)
}

type sampleFn struct{ Plan Ref }

type sampleRow struct {
	Source   uint64 `parquet:"source"`
	Target   uint64 `parquet:"target"`
	Weight   int64  `parquet:"weight"`
	Priority uint32 `parquet:"priority"`
}

type namedSampleRow struct {
	Source     uint64 `parquet:"source"`
	Target     uint64 `parquet:"target"`
	Weight     int64  `parquet:"weight"`
	Priority   uint32 `parquet:"priority"`
	SourceName string `parquet:"source_name"`
	TargetName string `parquet:"target_name"`
}

func (fn *sampleFn) ProcessElement(ctx context.Context, task int, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		degrees, err := w.Sketch.Load(ctx, w.store, w.Threads)
		if err != nil {
			return err
		}
		// Dense parts are often stored together, so a task may hold several times its even share.
		s := newSampler(*w.Sampling, degrees, min(w.Sampling.Rows, 4*w.Sampling.Rows/w.Tasks+1), w.Threads)
		if _, err := w.scan(task, s.add); err != nil {
			return err
		}
		s.shrink()
		w.count("rows_sampled", int64(len(s.rows)))
		file, err := w.store.Write(ctx, w.unique()+".sample.parquet", s.fill())
		if err != nil {
			return err
		}
		return Report{From: task, Sample: &SampleFile{file, s.cut.Load()}}.emit(emit)
	})
}

type sampler struct {
	Sampling
	degrees *Degrees
	prefer  ids.Index
	// likely holds the slots at or above the first cut.
	likely  slotSet
	room    int
	cut     atomic.Uint32
	scratch [][]uint16
	ranks   [][]uint32

	mu   sync.Mutex
	rows []sampleRow
	// names is nil until a hashed key comes, and then runs beside rows.
	names [][2]string
}

func newSampler(sampling Sampling, degrees *Degrees, room, threads int) *sampler {
	s := &sampler{Sampling: sampling, degrees: degrees, room: room, likely: newSlotSet(degrees.Width)}
	for range threads {
		s.scratch, s.ranks = append(s.scratch, make([]uint16, input.BatchSize)), append(s.ranks, make([]uint32, input.BatchSize))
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
	return rankClass(min(uint64(s.degrees.sides[0][slot])+uint64(s.Bonus[0]), uint64(s.degrees.sides[1][slot])+uint64(s.Bonus[1])))
}

// firstClass guesses generously where the cut will end. In a random graph, the vertices that hold a share f of
// the row ends hold f² of the rows among themselves.
func (s *sampler) firstClass() uint32 {
	ends, total := make([]int64, preferred>>hashBits), int64(0)
	for slot := range s.degrees.slots {
		rows := s.degrees.rows(slot)
		ends[s.class(slot)] += min(rows, int64(s.Rows)/16+1) // a hub's neighbours are mostly not among the top
		total += rows
	}
	wanted := int64(2 * math.Sqrt(2*float64(s.Rows)*float64(total)))
	for class := len(ends) - 1; class > 0; class-- {
		if wanted -= ends[class]; wanted < 0 {
			return uint32(class)
		}
	}
	return 0
}

func (s *sampler) vertexPriority(key uint64) uint32 {
	priority := s.class(table.Slot(key, s.degrees.Width))<<hashBits | uint32(ids.Mix(key)>>(64-hashBits))
	if _, ok := s.prefer.Find(key); ok {
		if priority |= preferred; s.Center != nil && key == *s.Center {
			return math.MaxUint32
		}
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
	rows, ranks := pick([2]slotSet{s.likely, s.likely}, s.degrees.Width, b, s.scratch[thread]), s.ranks[thread]
	if s.Touching {
		rows = slices.DeleteFunc(rows, func(row uint16) bool { return b.Keys[0][row] != *s.Center && b.Keys[1][row] != *s.Center })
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
		if s.names == nil && (source != nil || target != nil) {
			s.names = make([][2]string, len(s.rows), cap(s.rows)+1)
		}
		if s.rows == nil {
			s.rows = make([]sampleRow, 0, s.room+s.room/2+input.BatchSize)
		}
		if s.rows = append(s.rows, sampleRow{b.Keys[0][row], b.Keys[1][row], b.Weight(int(row)), ranks[i]}); s.names != nil {
			s.names = append(s.names, [2]string{string(source), string(target)})
		}
	}
	if len(s.rows) > s.room+s.room/2 {
		s.shrink()
	}
	return nil
}

// shrink raises the cut until the rows fit. The last cut depends only on the set of rows, not on their order.
func (s *sampler) shrink() {
	if len(s.rows) <= s.room {
		return
	}
	cut, _ := lowestCut(s.room, func(visit func(uint32)) error {
		for i := range s.rows {
			visit(s.rows[i].Priority)
		}
		return nil
	})
	kept := 0
	for i, row := range s.rows {
		if row.Priority >= cut {
			if s.rows[kept] = row; s.names != nil {
				s.names[kept] = s.names[i]
			}
			kept++
		}
	}
	s.rows, s.names = s.rows[:kept], s.names[:min(kept, len(s.names))]
	s.cut.Store(cut)
}

// lowestCut returns the lowest priority that leaves at most room rows, by counting each half of its bits.
func lowestCut(room int, each func(visit func(priority uint32)) error) (uint32, error) {
	prefix := uint32(0)
	for _, shift := range []uint{16, 0} {
		counts := make([]int, 1<<16)
		if err := each(func(priority uint32) {
			if shift == 16 || priority>>16 == prefix>>16 {
				counts[uint16(priority>>shift)]++
			}
		}); err != nil {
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
