package input

import (
	"context"
	"errors"
	"io"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
)

// Batcher gathers edges into batches. It keeps the first error.
type Batcher struct {
	Visit    func(*Batch) error
	Weighted bool

	batch     Batch
	nameBytes int
	err       error
}

// Add takes an edge, whose names must not change before the next Flush.
func (b *Batcher) Add(source, target ids.ID, weight int64) {
	for end, id := range [2]ids.ID{source, target} {
		b.batch.Keys[end] = append(b.batch.Keys[end], id.Key)
		b.batch.Names[end] = append(b.batch.Names[end], id.Name)
		b.nameBytes += len(id.Name)
	}
	if b.Weighted {
		b.batch.Weights = append(b.batch.Weights, weight)
	}
	if b.batch.Len() == BatchSize || b.nameBytes >= 1<<20 {
		b.err = b.Flush()
	}
}

// Flush passes the last edges on.
func (b *Batcher) Flush() error {
	if b.err == nil && b.batch.Len() > 0 {
		b.err = b.Visit(&b.batch)
	}
	b.batch.Trim(0, 0)
	b.nameBytes = 0
	return b.err
}

// WriteCopy stores edges in the form of a decoded copy, as one split with the given index.
func WriteCopy(ctx context.Context, store *storage.Store, path string, index int, rows func(visit func(*Batch) error) error) (Split, error) {
	piece := new(decodedSplit)
	entry, err := store.Write(ctx, path, func(w io.Writer) error {
		var codec blockCodec
		return rows(func(b *Batch) error {
			size, err := w.Write(codec.encode(b))
			piece.Rows += int64(b.Len())
			piece.End += int64(size)
			return err
		})
	})
	piece.Parsed = &Tally{Rows: piece.Rows}
	return Split{File: entry, Name: path, Index: index, Decoded: piece}, err
}

// CopySettings returns those by which to read a copy of the edges that the given ones have passed on.
func CopySettings(from Settings, weighted bool) Settings {
	o := from.Options
	settings := Settings{Keyer: from.Keyer, Options: Options{Directed: o.Directed, Bipartite: o.Bipartite, KeepSelfLoops: o.KeepSelfLoops}}
	if weighted {
		settings.Options.Weight = "weight"
	}
	return settings
}

// ReplacedBy returns the source with some copies in the place of its files, which it no longer checks.
func (s *Source) ReplacedBy(copies []Split) *Source {
	replaced := &Source{Options: s.Options, Splits: copies, Notes: s.Notes, files: s.files, settled: true, isCopy: true}
	for _, split := range copies {
		replaced.Rows += split.DecodedRows()
	}
	replaced.AtLeast = replaced.Rows
	return replaced
}

// Discounter gives edges their discounted weights.
type Discounter struct {
	// Units is the number of units of the new weights in one of the old.
	Units int64
	exact.Discount
}

// Weight returns that of an edge at a vertex of some degree.
func (d *Discounter) Weight(weight, degree int64) (int64, error) {
	if weight > MaxWeight/d.Units {
		return 0, ErrTotalWeight
	}
	discounted := d.Of(weight*d.Units, degree)
	if discounted == 0 {
		return 0, errors.New("--discount leaves a weight that rounds to 0 (use a higher --weight-precision)")
	}
	return discounted, nil
}
