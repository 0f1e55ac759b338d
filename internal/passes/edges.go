package passes

import (
	"context"
	"encoding/binary"
	"encoding/json"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/table"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(int, []byte), error](&sendNamesFn{})
}

// SendNames tells each partition the text of its edges' targets, which otherwise lies only in theirs. It takes a
// PCollection<[]byte> of reports on a table without hubs, and returns a PCollection<CoGBK<int,[]byte>> for EachEdge.
func SendNames(s beam.Scope, plan Ref, reports beam.PCollection) beam.PCollection {
	return beam.GroupByKey(s, beam.ParDo(s, &sendNamesFn{plan}, reports))
}

type sendNamesFn struct{ Plan Ref }

func (fn *sendNamesFn) ProcessElement(ctx context.Context, data []byte, emit func(int, []byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		report, err := soundReport(data)
		if err != nil {
			return err
		}
		boxes := w.outboxes(len(w.Shape.Layout.Starts))[:1]
		s := &sender{outbox: boxes[0], router: w.Shape.Layout.Router()}
		parts := report.Parts
		if report.Summary.NameBytes == 0 {
			parts = nil
		}
		for _, part := range parts {
			p, err := table.Load(ctx, w.store, w.Shape, part)
			if err != nil {
				return err
			}
			s.tellSources(p)
		}
		return w.post(report.From, boxes, data, emit)
	})
}

// tellSources sends the text of each vertex once to each partition that holds the source of an edge to it.
func (s *sender) tellSources(p *table.Partition) {
	incoming := 0
	if p.Directed {
		incoming = 1
	}
	told := make([]int, len(s.router.Starts)) // the last vertex, plus one, that each partition has heard of
	for v, key := range p.Keys {
		if !ids.Hashed(key) {
			continue
		}
		name := []byte(p.Name(v))
		p.Arcs(v, incoming, func(neighbor uint64, _ int64) {
			isSource := p.Directed || neighbor < key
			_, part := s.router.Homes(key, neighbor)
			if isSource && told[part] != v+1 {
				told[part] = v + 1
				s.tell(part, key, name)
			}
		})
	}
}

// EachEdge visits the edges of one task, given its group from SendNames. Over all tasks that is every edge once.
// The names are valid during the visit.
func EachEdge(ctx context.Context, plan Ref, next func(*[]byte) bool, visit func(source, target ids.ID, weight int64)) error {
	return plan.work(ctx, func(w *worker) error {
		segments, own, err := collect(next)
		if err != nil {
			return err
		}
		report, err := soundReport(own)
		if err != nil {
			return err
		}
		for _, part := range report.Parts {
			targets, err := w.readNames(segments[part.Index])
			if err != nil {
				return err
			}
			p, err := table.Load(ctx, w.store, w.Shape, part)
			if err != nil {
				return err
			}
			p.Edges(func(v int, head uint64, weight int64) {
				visit(ids.ID{Key: p.Keys[v], Name: []byte(p.Name(v))}, ids.ID{Key: head, Name: targets.Of(head)}, weight)
			})
		}
		return nil
	})
}

func (w *worker) readNames(segments []segment) (*ids.Names, error) {
	names := new(ids.Names)
	err := w.read(segments, func(_ int, records []byte) {
		for len(records) > 0 {
			end := 12 + binary.LittleEndian.Uint32(records[8:])
			names.Put(binary.LittleEndian.Uint64(records), records[12:end])
			records = records[end:]
		}
	})
	return names, err
}

// soundReport decodes a report. It fails if two texts shared a key, because the table then has merged two vertices.
func soundReport(data []byte) (Report, error) {
	var report Report
	if err := json.Unmarshal(data, &report); err != nil {
		return Report{}, err
	}
	if len(report.Summary.Collisions) > 0 {
		return Report{}, collision(report.Summary.Collisions)
	}
	return report, nil
}
