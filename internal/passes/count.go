package passes

import (
	"bytes"
	"context"
	"math"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/table"
)

func init() {
	register.DoFn4x1[context.Context, int, func(int, []byte), func([]byte), error](&countFn{})
	register.DoFn4x1[context.Context, int, []byte, func([]byte), error](&saveBlockFn{})
	register.Function2x1(addBlocks)
}

// Count fills the plan's Sketch. It takes a PCollection<int> of tasks and returns a PCollection<[]byte> of
// reports. Each task counts its splits into blocks of degrees, which a combiner adds up. No edge is shuffled.
func Count(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	s = s.Scope("pith.Count")
	blocks, tallies := beam.ParDo2(s, &countFn{plan}, tasks)
	return beam.Flatten(s, tallies, beam.ParDo(s, &saveBlockFn{plan}, beam.CombinePerKey(s, addBlocks, blocks)))
}

type countFn struct{ Plan Ref }

func (fn *countFn) ProcessElement(ctx context.Context, task int, emitBlock func(int, []byte), emitReport func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		c := newCounter(w.Sketch, w.Threads)
		report, err := w.scanAndSurvey(task, c.add)
		if err != nil {
			return err
		}
		for _, t := range c.threads {
			report.NameBytes += t.nameBytes
		}
		for block, counts := range c.finish() {
			if counts != nil {
				emitBlock(block, asBytes(counts))
			}
		}
		return report.emit(emitReport)
	})
}

// counter adds rows to one array from many threads. Each thread counts in bytes of its own, which need no lock and
// fit the cache four times better, and carries their overflow to the shared counts.
type counter struct {
	*Sketch
	counts  []uint32
	threads []counterThread
}

// A thread queues its rows by region of slots, and counts a region's rows together while it is in the cache.
const (
	regionBits = 16
	queueSize  = 8192
)

type counterThread struct {
	low       []uint8
	queues    [][queueSize + 32]uint16 // the padding keeps the queues' ends in different cache sets
	queued    []uint16
	nameBytes int64
	_         [64]byte // a cache line each
}

func newCounter(sketch *Sketch, threads int) *counter {
	c := &counter{Sketch: sketch, counts: make([]uint32, sketch.Planes()<<sketch.Width), threads: make([]counterThread, threads)}
	for i := range c.threads {
		t := &c.threads[i]
		regions := (len(c.counts)-1)>>regionBits + 1
		t.low = make([]uint8, len(c.counts))
		t.queues = make([][queueSize + 32]uint16, regions)
		t.queued = make([]uint16, regions, regions+32)
	}
	return c
}

func (c *counter) add(thread int, b *input.Batch) error {
	t := &c.threads[thread]
	for end, keys := range b.Keys {
		if c.Unit > 0 {
			c.addWeights(t.low, c.plane(end), keys, b.Weights)
			c.addRows(t, c.Planes()-1, keys)
		} else {
			c.addRows(t, c.plane(end), keys)
		}
		for row := 0; row < len(keys) && b.Names[end] != nil; row += 16 { // an estimate will do
			if ids.Hashed(keys[row]) {
				t.nameBytes += int64(min(16, len(keys)-row) * len(b.Names[end][row]))
			}
		}
	}
	return nil
}

func (c *counter) addRows(t *counterThread, plane int, keys []uint64) {
	width := c.Width
	base := uint32(plane) << width
	queues, queued := t.queues, t.queued
	for _, key := range keys {
		slot := base + table.Slot(key, width)
		region := slot >> regionBits
		n := queued[region]
		queues[region][n%queueSize] = uint16(slot)
		queued[region] = n + 1
		if n+1 == queueSize {
			c.flush(t, region)
		}
	}
}

func (c *counter) flush(t *counterThread, region uint32) {
	first := region << regionBits
	low := t.low[first:min(len(t.low), int(first)+1<<regionBits)]
	if t.queued[region] == queueSize {
		allZero(low) // reading the region in order is the quickest way into the cache
	}
	for _, at := range t.queues[region][:t.queued[region]] {
		low[at]++
		if low[at] == 0 {
			c.carry(first+uint32(at), math.MaxUint8+1)
		}
	}
	t.queued[region] = 0
}

func (c *counter) addWeights(low []uint8, plane int, keys []uint64, weights []int64) {
	for row, key := range keys {
		slot := uint32(plane)<<c.Width + table.Slot(key, c.Width)
		sum := uint64(low[slot]) + uint64((weights[row]+c.Unit-1)/c.Unit)
		low[slot] = uint8(sum)
		if sum > math.MaxUint8 {
			c.carry(slot, sum&^math.MaxUint8)
		}
	}
}

func (c *counter) carry(slot uint32, amount uint64) {
	for {
		count := atomic.LoadUint32(&c.counts[slot])
		if atomic.CompareAndSwapUint32(&c.counts[slot], count, uint32(min(uint64(count)+amount, saturated))) {
			return
		}
	}
}

// finish adds the threads' bytes in, and returns the blocks. One without a count is nil.
func (c *counter) finish() [][]uint32 {
	parallel.For(len(c.threads), len(c.threads), func(_, i int) {
		for region := range c.threads[i].queued {
			c.flush(&c.threads[i], uint32(region))
		}
	})
	blocks := make([][]uint32, (len(c.counts)-1)>>blockBits+1)
	parallel.For(len(c.threads), len(blocks), func(_, block int) {
		first := block << blockBits
		last := min(len(c.counts), (block+1)<<blockBits)
		counts := c.counts[first:last]
		used := false
		for _, t := range c.threads {
			if low := t.low[first:last]; !allZero(low) {
				for i, rest := range low {
					counts[i] = uint32(min(uint64(counts[i])+uint64(rest), saturated))
				}
				used = true
			}
		}
		if used || !allZero(asBytes(counts)) {
			blocks[block] = counts
		}
	})
	c.threads = nil
	return blocks
}

func allZero(data []byte) bool { return bytes.Count(data, []byte{0}) == len(data) }

// Blocks travel in the machine's byte order, without a copy. Beam's workers are all little-endian.
func asBytes(counts []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(counts))), 4*len(counts))
}

func asCounts(block []byte) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(block))), len(block)/4)
}

func addBlocks(a, b []byte) []byte {
	if len(a) == 0 {
		return b
	}
	sums := slices.Clone(asCounts(a))
	for i, count := range asCounts(b) {
		sums[i] = uint32(min(uint64(sums[i])+uint64(count), saturated))
	}
	return asBytes(sums)
}

type saveBlockFn struct{ Plan Ref }

type countRow struct {
	Count uint32 `parquet:"count"`
}

func (fn *saveBlockFn) ProcessElement(ctx context.Context, index int, data []byte, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) (err error) {
		block := Block{Index: index}
		block.File, err = w.store.Write(ctx, w.unique()+".degrees.parquet", columns.Fill(columns.ForPasses, func(file *columns.Writer[countRow]) error {
			for _, count := range asCounts(data) {
				file.Add(countRow{count})
				block.Used += int64(min(count, 1))
			}
			return nil
		}))
		if err != nil {
			return err
		}
		return Report{From: -1 - index, Block: &block}.emit(emit)
	})
}
