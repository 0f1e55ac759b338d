package passes

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"maps"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/parallel"
)

func init() {
	register.DoFn3x1[context.Context, int, func(int, []byte), error](&countFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&sumFn{})
}

// Count fills the plan's Sketch. It takes a PCollection<int> of tasks and returns a PCollection<[]byte> of
// reports. Each task counts its splits, and sends each block of counts to the task that adds it up.
//
// It sends only the counts above zero, so the shuffle is bounded by the rows however many tasks there are. A
// combiner would not do that: Flink runs the Go SDK's only after the shuffle.
func Count(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	s = s.Scope("pith.Count")
	return beam.ParDo(s, &sumFn{plan}, beam.GroupByKey(s, beam.ParDo(s, &countFn{plan}, tasks)))
}

type countFn struct{ Plan Ref }

func (fn *countFn) ProcessElement(ctx context.Context, task int, emit func(int, []byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		c := newCounter(w.Sketch, w.Threads)
		report, err := w.scanAndSurvey(task, c.add)
		if err != nil {
			return err
		}
		for _, t := range c.threads {
			report.NameBytes += t.nameBytes
		}
		blocks := c.finish()
		boxes := w.outboxes(len(blocks))
		reports := make([]Report, len(blocks))
		err = parallel.Each(ctx, w.Threads, len(blocks), func(thread, index int) (err error) {
			switch counts := blocks[index]; {
			case counts == nil:
			case w.Tasks == 1: // there is nothing to add
				reports[index], err = w.saveBlock(index, counts)
			default:
				packed := packCounts(counts)
				copy(boxes[thread].reserve(index, 0, len(packed)), packed)
			}
			return err
		})
		if err != nil {
			return err
		}
		reports = slices.DeleteFunc(reports, func(r Report) bool { return r.Block == nil })
		own, err := json.Marshal(append(reports, report))
		if err != nil {
			return err
		}
		return w.post(task, boxes, own, emit)
	})
}

// packCounts writes each count above zero as two varints: its distance from the one before, and itself.
func packCounts(counts []uint32) (packed []byte) {
	previous := 0
	for slot, count := range counts {
		if count > 0 {
			packed = binary.AppendUvarint(packed, uint64(slot-previous))
			packed = binary.AppendUvarint(packed, uint64(count))
			previous = slot
		}
	}
	return packed
}

func addPacked(sums []uint32, packed []byte) {
	for slot := uint64(0); len(packed) > 0; {
		distance, n := binary.Uvarint(packed)
		count, m := binary.Uvarint(packed[n:])
		packed = packed[n+m:]
		slot += distance
		sums[slot] = uint32(min(uint64(sums[slot])+count, saturated))
	}
}

type sumFn struct{ Plan Ref }

func (fn *sumFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		segments, own, err := collect(next)
		if err != nil {
			return err
		}
		var counted []Report
		if err := json.Unmarshal(own, &counted); err != nil {
			return err
		}
		blocks := slices.Sorted(maps.Keys(segments))
		summed := make([]Report, len(blocks))
		err = parallel.Each(ctx, w.Threads, len(blocks), func(_, i int) (err error) {
			summed[i], err = w.sumBlock(blocks[i], segments[blocks[i]])
			return err
		})
		if err != nil {
			return err
		}
		for _, report := range slices.Concat(counted, summed) {
			if err := report.Emit(emit); err != nil {
				return err
			}
		}
		return nil
	})
}

func (w *worker) sumBlock(index int, segments []segment) (Report, error) {
	slots := w.Sketch.Planes() << w.Sketch.Width
	sums := make([]uint32, min(slots-index<<blockBits, 1<<blockBits))
	if err := w.read(segments, func(_ int, packed []byte) { addPacked(sums, packed) }); err != nil {
		return Report{}, err
	}
	return w.saveBlock(index, sums)
}

type countRow struct {
	Count uint32 `parquet:"count"`
}

func (w *worker) saveBlock(index int, counts []uint32) (report Report, err error) {
	block := &Block{Index: index}
	rows := columns.Fill(columns.ForPasses, func(file *columns.Writer[countRow]) error {
		for _, count := range counts {
			file.Add(countRow{count})
			block.Used += int64(min(count, 1))
		}
		return nil
	})
	block.File, err = w.store.Write(w.ctx, w.Unique()+".degrees.parquet", rows)
	return Report{From: -1 - index, Block: block}, err
}
