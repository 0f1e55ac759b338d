package verify

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/verify/check"
)

func init() {
	register.DoFn3x1[context.Context, int, func(int, []byte), error](&routeFn{})
}

// routeFn sends a task's share of the input and of the record files to the partitions of an audit.
type routeFn struct{ Plan passes.Ref }

func (fn *routeFn) ProcessElement(ctx context.Context, task int, emit func(int, []byte)) error {
	return runTask(ctx, fn.Plan, func(t auditTask) error {
		post := t.NewPost(t.audit.Partitions)
		senders, err := t.senders(ctx, post)
		if err != nil {
			return err
		}
		tally, err := t.Scan(task, func(thread int, b *input.Batch) error {
			senders[thread].send(b)
			return post.Err(thread)
		})
		if err != nil {
			return err
		}
		var files []recordFile
		for i := task; i < len(t.audit.Files); i += t.Tasks {
			files = append(files, t.audit.Files[i])
		}
		err = parallel.Each(ctx, t.Threads, len(files), func(thread, i int) error {
			records, err := files[i].read(ctx, t.Store)
			if err == nil {
				senders[thread].Records(records)
			}
			return err
		})
		if err != nil {
			return err
		}
		return post.Send(passes.Report{From: task, Tally: &tally, Own: toJSON(audited{})}, emit)
	})
}

// sender routes the records of one thread.
type sender struct {
	check.Router
	keyer *ids.Keyer
	split bool
	// layout is nil if nothing is to be proved.
	layout *table.Router
	// passes tells whether an end may be in the core.
	passes func(key uint64, side int) bool
	// text is room for a split id.
	text []byte
}

func (t auditTask) senders(ctx context.Context, post passes.Post) (senders []*sender, err error) {
	shared := sender{Router: check.Router{Question: t.audit.Question}, keyer: &t.Settings.Keyer, split: t.audit.Split}
	if shared.Peels() {
		shared.layout = t.Shape.Layout.Router()
	}
	shared.passes = func(uint64, int) bool { return true }
	if t.Sieve != nil {
		shared.passes, err = t.LoadSieve()
		if err != nil {
			return nil, err
		}
	}
	if t.audit.Listed != nil {
		shared.Listed, err = t.audit.Listed.read(ctx, t.Store)
		if err != nil {
			return nil, err
		}
	}
	for _, out := range t.outboxes(post) {
		s := shared
		s.Out = out
		s.Locate = s.locate
		senders = append(senders, &s)
	}
	return senders, nil
}

func (s *sender) send(b *input.Batch) {
	for row := range b.Len() {
		source := ids.ID{Key: b.Keys[0][row], Name: b.Name(0, row)}
		target := ids.ID{Key: b.Keys[1][row], Name: b.Name(1, row)}
		inCore := s.layout != nil && s.passes(s.key(source, 0), 0) && s.passes(s.key(target, 1), 1)
		s.Row(source, target, b.Weight(row), inCore)
	}
}

// key returns the key under which the sketch has counted one end of an edge.
func (s *sender) key(id ids.ID, side int) uint64 {
	if !s.split {
		return id.Key
	}
	if key, isInteger := ids.SplitKey(id.Key, side); isInteger {
		return key
	}
	s.text = ids.AppendSplit(s.text[:0], id.Key, id.Name, side)
	return s.keyer.Key(s.text)
}

// locate keeps neighbours together as a table does, so that peeling gets far within a partition.
func (s *sender) locate(source, target ids.ID) (part int, inCore bool) {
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
