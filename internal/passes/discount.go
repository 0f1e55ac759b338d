package passes

import (
	"context"
	"encoding/binary"
	"encoding/json"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
)

func init() {
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func(int, []byte), error](&askFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func(int, []byte), error](&answerFn{})
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&reweighFn{})
}

// Discount is Distinct, with each weight divided by the logarithm of a degree. A partition of edges tells each vertex's
// partition its share of the degree, and hears the whole back.
func Discount(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	s = s.Scope("pith.Discount")
	shares := beam.GroupByKey(s, beam.ParDo(s, &askFn{plan}, deal(s, plan, tasks)))
	degrees := beam.GroupByKey(s, beam.ParDo(s, &answerFn{plan}, shares))
	return beam.ParDo(s, &reweighFn{plan}, degrees)
}

// appendDegree appends a record of a vertex, its degree or a share of it, and the partition that wants the whole.
func appendDegree(record []byte, id ids.ID, degree int64, part int) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(appendID(record, id), uint64(degree)), uint64(part))
}

// degreeSums adds up such records.
type degreeSums struct {
	vertices ids.Numbering
	degrees  []int64
}

func (s *degreeSums) add(records []byte) {
	for r := recordReader(records); len(r) > 0; r.number() {
		v := s.vertices.Add(r.id())
		if int(v) == len(s.degrees) {
			s.degrees = append(s.degrees, 0)
		}
		s.degrees[v] += r.number()
	}
}

func (s *degreeSums) of(id ids.ID) int64 {
	v, _ := s.vertices.Find(id)
	return s.degrees[v]
}

type askFn struct{ Plan Ref }

func (fn *askFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func(int, []byte)) error {
	return fn.Plan.RunTask(ctx, func(t Task) error {
		post := t.NewPost(t.Distinction.Partitions)
		report, err := t.merge(next, func(thread, part int, m *merged) {
			shares := make([]int64, m.vertices.Len())
			for _, ends := range m.edges.Keys {
				shares[uint32(ends)]++
				if !t.Settings.Options.Directed {
					shares[ends>>32]++
				}
			}
			var record []byte
			for v, share := range shares {
				if id := m.vertices.ID(uint32(v)); share > 0 {
					record = appendDegree(record[:0], id, share, part)
					post.Put(thread, t.Distinction.partitionOf(id.Key), record)
				}
			}
		})
		if err != nil {
			return err
		}
		return post.Send(report, emit)
	})
}

type answerFn struct{ Plan Ref }

func (fn *answerFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func(int, []byte)) error {
	return fn.Plan.RunTask(ctx, func(t Task) error {
		post := t.NewPost(t.Distinction.Partitions)
		report, err := t.Receive(next, func(thread, _ int, read func(func([]byte)) error) error {
			var sums degreeSums
			if err := read(sums.add); err != nil {
				return err
			}
			var record []byte
			return read(func(records []byte) {
				for r := recordReader(records); len(r) > 0; {
					id, _, part := r.id(), r.number(), int(r.number())
					record = appendDegree(record[:0], id, sums.of(id), part)
					post.Put(thread, part, record)
				}
			})
		})
		if err != nil {
			return err
		}
		return post.Send(report, emit)
	})
}

type reweighFn struct{ Plan Ref }

func (fn *reweighFn) ProcessElement(ctx context.Context, _ int, next func(*[]byte) bool, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		segments, own, err := collect(next)
		if err != nil {
			return err
		}
		var report Report
		if err := json.Unmarshal(own, &report); err != nil {
			return err
		}
		err = parallel.Each(ctx, w.Threads, len(report.Decoded), func(_, i int) (err error) {
			report.Decoded[i], err = w.reweigh(report.Decoded[i], segments[report.Decoded[i].Index])
			return err
		})
		if err != nil {
			return err
		}
		return report.Emit(emit)
	})
}

// reweigh returns a new copy of a partition's edges.
func (w *worker) reweigh(edges input.Split, answers []segment) (input.Split, error) {
	var sums degreeSums
	if err := w.read(answers, func(_ int, records []byte) { sums.add(records) }); err != nil {
		return edges, err
	}
	discounter := input.Discounter{Units: w.Distinction.Units}
	return input.WriteCopy(w.ctx, w.store, w.Unique()+".rows", edges.Index, func(visit func(*input.Batch) error) error {
		_, err := input.Scan(w.ctx, w.store, []input.Split{edges}, input.CopySettings(w.Settings, true), 1, func(_ int, b *input.Batch) (err error) {
			for row := 0; row < b.Len() && err == nil; row++ {
				degree := sums.of(b.ID(1, row))
				if !w.Settings.Options.Directed {
					degree = max(degree, sums.of(b.ID(0, row)))
				}
				b.Weights[row], err = discounter.Weight(b.Weights[row], degree)
			}
			if err != nil {
				return err
			}
			return visit(b)
		})
		return err
	})
}
