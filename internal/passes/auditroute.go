package passes

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/verify/check"
)

func init() {
	register.DoFn3x1[context.Context, int, func(int, []byte), error](&auditRouteFn{})
}

// auditRouteFn sends a task's share of the input and of the record files to the partitions of an audit.
type auditRouteFn struct{ Plan Ref }

func (fn *auditRouteFn) ProcessElement(ctx context.Context, task int, emit func(int, []byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		boxes := w.outboxes(w.Audit.Partitions)
		senders, err := w.auditSenders(boxes)
		if err != nil {
			return err
		}
		tally, err := w.scan(task, func(thread int, b *input.Batch) error {
			senders[thread].send(b)
			return boxes[thread].err
		})
		if err != nil {
			return err
		}
		var files []RecordFile
		for i := task; i < len(w.Audit.Files); i += w.Tasks {
			files = append(files, w.Audit.Files[i])
		}
		err = parallel.Each(ctx, w.Threads, len(files), func(thread, i int) error {
			records, err := files[i].Read(ctx, w.store)
			if err == nil {
				senders[thread].Records(records)
			}
			return err
		})
		if err != nil {
			return err
		}
		return w.postWithReport(Report{From: task, Tally: &tally, Audited: new(Audited)}, boxes, emit)
	})
}

// auditSender routes the records of one thread.
type auditSender struct {
	check.Router
	keyer *ids.Keyer
	split bool
	// layout is nil if nothing is to be proved, and sieve if all edges have passed it before.
	layout *table.Router
	sieve  *filter
	// text is room for a split id.
	text []byte
}

func (w *worker) auditSenders(boxes []*outbox) (senders []*auditSender, err error) {
	shared := auditSender{Router: check.Router{Question: w.Audit.Question}, keyer: &w.Settings.Keyer, split: w.Audit.Split}
	if shared.Peels() {
		shared.layout = w.Shape.Layout.Router()
	}
	if w.Sieve != nil {
		degrees, err := w.Sketch.Load(w.ctx, w.store, w.Threads)
		if err != nil {
			return nil, err
		}
		shared.sieve = degrees.filter(*w.Sieve)
	}
	if w.Audit.Listed != nil {
		shared.Listed, err = w.Audit.Listed.Read(w.ctx, w.store)
		if err != nil {
			return nil, err
		}
	}
	for _, box := range boxes {
		s := shared
		s.Out = w.auditOutbox(box)
		s.Locate = s.locate
		senders = append(senders, &s)
	}
	return senders, nil
}

func (s *auditSender) send(b *input.Batch) {
	for row := range b.Len() {
		source := check.ID{Key: b.Keys[0][row], Name: b.Name(0, row)}
		target := check.ID{Key: b.Keys[1][row], Name: b.Name(1, row)}
		inCore := s.layout != nil && s.passes(s.key(source, 0), 0) && s.passes(s.key(target, 1), 1)
		s.Row(source, target, b.Weight(row), inCore)
	}
}

// key returns the key under which the sketch has counted one end of an edge.
func (s *auditSender) key(id check.ID, side int) uint64 {
	if !s.split {
		return id.Key
	}
	if key, isInteger := ids.SplitKey(id.Key, side); isInteger {
		return key
	}
	s.text = ids.AppendSplit(s.text[:0], id.Key, id.Name, side)
	return s.keyer.Key(s.text)
}

func (s *auditSender) passes(key uint64, side int) bool {
	if s.sieve == nil {
		return true
	}
	slot := table.Slot(key, s.sieve.width)
	return s.sieve.sets[side].bits[slot/64]>>(slot%64)&1 == 1
}

// locate keeps neighbours together as a table does, so that peeling gets far within a partition.
func (s *auditSender) locate(source, target check.ID) (part int, inCore bool) {
	if s.layout == nil {
		return 0, false
	}
	u := s.key(source, 0)
	v := s.key(target, 1)
	if !s.passes(u, 0) || !s.passes(v, 1) {
		return 0, false
	}
	part, _ = s.layout.Homes(u, v)
	return part, true
}
