package passes

import (
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
)

func init() {
	register.DoFn3x1[context.Context, int, func(int, []byte), error](&dealFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&mergeFn{})
}

// Distinction is the plan of Distinct and of Discount. Rows are dealt by a hash of both ends, so no hub can fill a
// partition, and they need no sketch.
type Distinction struct {
	Partitions int `json:"Partitions"`
	// Touching passes the rows with an end in it. It holds a target under the complement of its key.
	Touching ids.Filter `json:"Touching,omitempty"`
	// Units is that of input.Discounter.
	Units int64 `json:"Units,omitempty"`
}

// Distinct merges repeated rows. It takes a PCollection<int> of tasks, and returns a PCollection<[]byte> of reports,
// whose Decoded holds the edges.
func Distinct(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	s = s.Scope("pith.Distinct")
	return beam.ParDo(s, &mergeFn{plan}, deal(s, plan, tasks))
}

func deal(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	return beam.GroupByKey(s, beam.ParDo(s, &dealFn{plan}, tasks))
}

func appendID(record []byte, id ids.ID) []byte {
	record = binary.LittleEndian.AppendUint64(record, id.Key)
	if !ids.Hashed(id.Key) {
		return record
	}
	return append(binary.AppendUvarint(record, uint64(len(id.Name))), id.Name...)
}

// recordReader takes the fields of records, which have passed their checksum.
type recordReader []byte

func (r *recordReader) number() int64 {
	value, size := binary.Uvarint(*r)
	*r = (*r)[size:]
	return int64(value)
}

func (r *recordReader) id() (id ids.ID) {
	id.Key = binary.LittleEndian.Uint64(*r)
	*r = (*r)[8:]
	if ids.Hashed(id.Key) {
		length := r.number()
		id.Name, *r = (*r)[:length], (*r)[length:]
	}
	return id
}

func (d *Distinction) partitionOf(hash uint64) int {
	part, _ := bits.Mul64(ids.Mix(hash), uint64(d.Partitions))
	return int(part)
}

type dealFn struct{ Plan Ref }

func (fn *dealFn) ProcessElement(ctx context.Context, task int, emit func(int, []byte)) error {
	return fn.Plan.RunTask(ctx, func(t Task) error {
		d := t.Distinction
		post := t.NewPost(d.Partitions)
		tally, err := t.Scan(task, func(thread int, b *input.Batch) error {
			record := make([]byte, 0, 64)
			for row := range b.Len() {
				if !d.Touching.Has(b.Keys[0][row]) && !d.Touching.Has(^b.Keys[1][row]) {
					continue
				}
				source, target := b.ID(0, row), b.ID(1, row)
				if !t.Settings.Options.Directed && target.Before(source) {
					source, target = target, source
				}
				record = binary.AppendUvarint(appendID(appendID(record[:0], source), target), uint64(b.Weight(row)))
				post.Put(thread, d.partitionOf(ids.Mix(source.Key)+target.Key), record)
			}
			return post.Err(thread)
		})
		if err != nil {
			return err
		}
		return post.Send(Report{From: task, Tally: &tally}, emit)
	})
}

// merged is the distinct edges of one partition.
type merged struct {
	vertices ids.Numbering
	// edges holds the numbers of both ends in one key.
	edges   ids.Index
	weights []int64
}

func (m *merged) add(records []byte, sum bool) {
	for r := recordReader(records); len(r) > 0; {
		source := m.vertices.Add(r.id())
		target := m.vertices.Add(r.id())
		weight := r.number()
		switch edge, isNew := m.edges.Add(uint64(source)<<32 | uint64(target)); {
		case isNew:
			m.weights = append(m.weights, weight)
		case sum:
			m.weights[edge] += weight
		default:
			m.weights[edge] = max(m.weights[edge], weight)
		}
	}
}

// merge stores the distinct edges of each of a task's partitions, and shows them to then. It returns the task's report
// with those copies.
func (t Task) merge(next func(*[]byte) bool, then func(thread, part int, m *merged)) (Report, error) {
	copies := make([][]input.Split, t.Threads)
	report, err := t.Receive(next, func(thread, part int, read func(func([]byte)) error) error {
		m := new(merged)
		if err := read(func(records []byte) { m.add(records, t.Sum) }); err != nil {
			return err
		}
		then(thread, part, m)
		split, err := input.WriteCopy(t.worker.ctx, t.Store, t.Unique()+".rows", part, func(visit func(*input.Batch) error) error {
			batches := input.Batcher{Visit: visit, Weighted: true}
			for edge, ends := range m.edges.Keys {
				batches.Add(m.vertices.ID(uint32(ends>>32)), m.vertices.ID(uint32(ends)), m.weights[edge])
			}
			return batches.Flush()
		})
		copies[thread] = append(copies[thread], split)
		return err
	})
	report.Decoded = slices.Concat(copies...)
	return report, err
}

type mergeFn struct{ Plan Ref }

func (fn *mergeFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func([]byte)) error {
	return fn.Plan.RunTask(ctx, func(t Task) error {
		report, err := t.merge(next, func(int, int, *merged) {})
		if err != nil {
			return err
		}
		return report.Emit(emit)
	})
}
