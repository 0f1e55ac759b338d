package passes

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
)

func init() {
	register.DoFn4x1[context.Context, int, func(*[]byte) bool, func([]byte), error](&buildRowsFn{})
}

// weightLimit keeps the weight of a graph, counted at both ends of each edge, within 64 bits.
const weightLimit = 1 << 62

var errTooHeavy = errors.New("the weights add up to 2^62 or more (scale them down)")

// Rows buffers rows that come as the elements of a bundle, rather than from a split. The zero value is empty.
type Rows struct {
	batches []*input.Batch
	bytes   int
	weight  int64
}

// Add buffers a row, unless it is a self-loop. The weight must be positive.
func (r *Rows) Add(source, target ids.ID, weight int64) error {
	const rowBytes = 72
	if source.Key == target.Key {
		if bytes.Equal(source.Name, target.Name) {
			return nil
		}
		return collision([]string{string(source.Name), string(target.Name)})
	}
	if weight >= weightLimit-r.weight {
		return errTooHeavy
	}
	if len(r.batches) == 0 || r.batches[len(r.batches)-1].Len() == input.BatchSize {
		r.batches = append(r.batches, new(input.Batch))
	}
	b := r.batches[len(r.batches)-1]
	for side, end := range [2]ids.ID{source, target} {
		b.Keys[side] = append(b.Keys[side], end.Key)
		b.Names[side] = append(b.Names[side], end.Name)
	}
	b.Weights = append(b.Weights, weight)
	r.weight += weight
	r.bytes += rowBytes + len(source.Name) + len(target.Name)
	return nil
}

// Full reports whether it is time to Flush.
func (r *Rows) Full() bool { return r.bytes >= 64<<20 }

// shipment is a parcel from a flush. A bundle has no number that would tell a second copy of its parcel from a
// parcel of equal rows, so each flush draws an id. The runner discards the output of an attempt that failed.
type shipment struct {
	Flush string
	// Weight is that of all the rows of the flush, whichever task they went to.
	Weight int64
	Parcel []byte
}

// Flush empties the buffer into at most one element for each task, as BuildRows takes them.
func (r *Rows) Flush(ctx context.Context, plan Ref, emit func(int, []byte)) error {
	flushed := *r
	*r = Rows{}
	if len(flushed.batches) == 0 {
		return nil
	}
	return plan.work(ctx, func(w *worker) error {
		boxes := w.outboxes(len(w.Shape.Layout.Starts))[:1]
		s := &sender{outbox: boxes[0], router: w.Shape.Layout.Router(), rows: make([]uint16, input.BatchSize)}
		for _, b := range flushed.batches {
			if err := s.send(b); err != nil {
				return err
			}
		}
		// A sender always posts to itself. Posing as task 0 lets that task add up the weight of every flush.
		parcels := map[int][]byte{}
		if err := w.post(0, boxes, nil, func(task int, parcel []byte) { parcels[task] = parcel }); err != nil {
			return err
		}
		id := rand.Text()
		for task, parcel := range parcels {
			data, err := encode(shipment{id, flushed.weight, parcel})
			if err != nil {
				return err
			}
			emit(task, data)
		}
		return nil
	})
}

// BuildRows is Partition for flushed Rows. It takes a PCollection<KV<int,[]byte>> of what Flush emitted, and
// returns a PCollection<[]byte> of reports.
func BuildRows(s beam.Scope, plan Ref, flushed beam.PCollection) beam.PCollection {
	return beam.ParDo(s, &buildRowsFn{plan}, beam.GroupByKey(s, flushed))
}

type buildRowsFn struct{ Plan Ref }

func (fn *buildRowsFn) ProcessElement(ctx context.Context, key int, next func(*[]byte) bool, emit func([]byte)) error {
	merged, err := mergeShipments(next)
	if err != nil {
		return err
	}
	taken := false
	once := func(data *[]byte) bool {
		*data = merged
		first := !taken
		taken = true
		return first
	}
	return (&buildFn{fn.Plan}).ProcessElement(ctx, key, once, emit)
}

// mergeShipments takes one shipment from each flush, and returns them as one parcel.
func mergeShipments(next func(*[]byte) bool) ([]byte, error) {
	var merged parcel
	var weight int64
	seen := map[string]bool{}
	for data := []byte(nil); next(&data); {
		var s shipment
		if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&s); err != nil {
			return nil, err
		}
		if seen[s.Flush] {
			continue
		}
		seen[s.Flush] = true
		weight += s.Weight
		if weight >= weightLimit {
			return nil, errTooHeavy
		}
		var p parcel
		if err := gob.NewDecoder(bytes.NewReader(s.Parcel)).Decode(&p); err != nil {
			return nil, err
		}
		merged.Segments = append(merged.Segments, p.Segments...)
	}
	return encode(merged)
}

func encode(value any) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

// collision names the first two of some texts that share keys.
func collision(texts []string) error {
	return fmt.Errorf("%w, among them %q and %q (rename one of them)", &ids.CollisionError{Texts: texts}, texts[0], texts[1])
}
