package passes

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"
	"unsafe"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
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
		tally, err := w.scan(task, c.add)
		if err != nil {
			return err
		}
		report := Report{From: task, Tally: &tally}
		for thread := range c.threads {
			report.NameBytes += c.threads[thread].nameBytes
			for shard := range c.locks {
				c.flush(&c.threads[thread], shard)
			}
		}
		for block := 0; block<<blockBits < len(c.counts); block++ {
			counts := c.counts[block<<blockBits : min(len(c.counts), (block+1)<<blockBits)]
			if c.touched(block) {
				emitBlock(block, asBytes(counts))
			}
		}
		return report.emit(emitReport)
	})
}

// counter adds rows to one array from many threads. A thread queues its additions by shard, and empties a full
// queue under the shard's lock, which also keeps the writes close together in memory.
type counter struct {
	*Sketch
	counts    []uint32
	shardBits uint
	locks     []shardLock
	threads   []counterThread
}

type shardLock struct {
	sync.Mutex
	used bool
	_    [48]byte // a cache line each
}

const queueSize = 1024

type counterThread struct {
	// queues holds a slot in the low half of each entry and the amount in the high half.
	queues    [][queueSize]uint64
	lengths   []int
	nameBytes int64
	_         [64]byte
}

func newCounter(sketch *Sketch, threads int) *counter {
	c := &counter{Sketch: sketch, counts: make([]uint32, sketch.Planes()<<sketch.Width), threads: make([]counterThread, threads)}
	c.shardBits = uint(max(bits.Len(uint(len(c.counts)-1))-7, 16))
	c.locks = make([]shardLock, (len(c.counts)-1)>>c.shardBits+1)
	for i := range c.threads {
		c.threads[i].queues, c.threads[i].lengths = make([][queueSize]uint64, len(c.locks)), make([]int, len(c.locks), len(c.locks)+8)
	}
	return c
}

func (c *counter) add(thread int, b *input.Batch) error {
	t := &c.threads[thread]
	for end, keys := range b.Keys {
		c.enqueue(t, c.plane(end), keys, b.Weights)
		if c.Unit > 0 {
			c.enqueue(t, c.Planes()-1, keys, nil)
		}
		for row := 0; row < len(keys) && b.Names[end] != nil; row += 16 { // an estimate will do
			if ids.Hashed(keys[row]) {
				t.nameBytes += int64(min(16, len(keys)-row) * len(b.Names[end][row]))
			}
		}
	}
	return nil
}

func (c *counter) enqueue(t *counterThread, plane int, keys []uint64, weights []int64) {
	base, width, shardBits := uint32(plane)<<c.Width, c.Width, c.shardBits&31
	for row, key := range keys {
		amount := uint64(1)
		if weights != nil {
			amount = uint64(min((weights[row]+c.Unit-1)/c.Unit, math.MaxUint32))
		}
		slot := base + table.Slot(key, width)
		shard := slot >> shardBits
		n := t.lengths[shard]
		t.queues[shard][n%queueSize] = amount<<32 | uint64(slot)
		if t.lengths[shard] = n + 1; n+1 == queueSize {
			c.flush(t, int(shard))
		}
	}
}

func (c *counter) flush(t *counterThread, shard int) {
	if t.lengths[shard] == 0 {
		return
	}
	c.locks[shard].Lock()
	for _, entry := range t.queues[shard][:t.lengths[shard]] {
		count := &c.counts[uint32(entry)]
		*count = uint32(min(uint64(*count)+entry>>32, saturated))
	}
	c.locks[shard].used = true
	c.locks[shard].Unlock()
	t.lengths[shard] = 0
}

// touched reports whether a block holds any count. It doesn't read unused shards, whose pages need not exist.
func (c *counter) touched(block int) bool {
	first, last := block<<blockBits, min(len(c.counts), (block+1)<<blockBits)
	for shard := first >> c.shardBits; shard <= (last-1)>>c.shardBits; shard++ {
		if c.locks[shard].used {
			return slices.ContainsFunc(c.counts[first:last], func(count uint32) bool { return count != 0 })
		}
	}
	return false
}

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
