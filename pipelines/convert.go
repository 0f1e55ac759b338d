package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

var errTextID = errors.New("an id is no integer")

// Convert writes the input as the Parquet edge table edges.parquet in the folder p.Output, and describes what it
// read. It keeps every edge in its order and direction, with repeats and self-loops, so that every option of
// the other entry points still applies to the table. Ids are 64-bit integers if they all can be, and else strings.
func Convert(ctx context.Context, p Params) (_ *schemas.Input, err error) {
	dir := p.Output
	if dir == "" {
		return nil, usagef("convert needs --output")
	}
	if p.Reading.Duplicates != "" {
		return nil, usagef("convert keeps repeats, so --duplicates belongs to the command that reads the table")
	}
	if p.Output = ""; p.Reading.SelfLoops == "" && p.Reading.Fold == "" {
		p.Reading.SelfLoops = "keep"
	}
	r := &run{Params: p, result: new(schemas.Result), ctx: ctx, soft: ctx, directed: true, store: new(storage.Store)}
	defer func() { r.close(err == nil) }()
	if err := r.open(); err != nil {
		return nil, err
	}
	path := storage.Join(dir, schemas.EdgesFile)
	if strings.HasSuffix(dir, ".parquet") {
		path = dir
	} else if _, err := r.store.Stat(ctx, storage.Join(dir, schemas.ResultFile)); err == nil {
		return nil, usagef("%s holds a result, whose %s would be overwritten", dir, schemas.EdgesFile)
	}
	if r.source.Reads(path) {
		return nil, usagef("%s is both an input and the output", path)
	}
	err = r.store.Replace(ctx, path, convertRows(r, func(key uint64, name []byte) (int64, bool) {
		if ids.Hashed(key) {
			return ids.Integer(name)
		}
		return int64(key), true
	}))
	if errors.Is(err, errTextID) {
		err = r.store.Replace(ctx, path, convertRows(r, func(key uint64, name []byte) (string, bool) { return ids.Text(key, string(name)), true }))
	}
	if err != nil {
		return nil, err
	}
	r.Log.InfoContext(ctx, fmt.Sprintf("wrote %s", path))
	return &r.result.Input, nil
}

func convertRows[ID int64 | string](r *run, id func(key uint64, name []byte) (ID, bool)) func(io.Writer) error {
	scan := func(add func(source, target ID, weight int64) error) error {
		ctx := progress.Stage(r.ctx, r.Log, "converting", len(r.source.Splits))
		tally, err := r.source.ScanAll(ctx, r.store, r.settings, 1, func(_ int, b *input.Batch) error {
			for row := range b.Len() {
				source, sourceFits := id(b.Keys[0][row], b.Name(0, row))
				target, targetFits := id(b.Keys[1][row], b.Name(1, row))
				if !sourceFits || !targetFits {
					return errTextID
				}
				if err := add(source, target, b.Weight(row)); err != nil {
					return err
				}
			}
			return nil
		})
		if err == nil {
			r.account(tally)
		}
		return err
	}
	if r.Reading.Weight == "" {
		return columns.Fill(columns.ForUsers, func(w *columns.Writer[columns.EdgeRow[ID]]) error {
			return scan(func(source, target ID, _ int64) error {
				w.Add(columns.EdgeRow[ID]{Source: source, Target: target})
				return w.Err()
			})
		})
	}
	return columns.Fill(columns.ForUsers, func(w *columns.Writer[columns.WeightedEdgeRow[ID]]) error {
		return scan(func(source, target ID, weight int64) error {
			if weight >= 1e15 {
				return errors.New("a weight has more than the 15 digits that a double holds (use a lower --weight-precision)")
			}
			w.Add(columns.WeightedEdgeRow[ID]{Source: source, Target: target, Weight: float64(weight) / float64(r.scale())})
			return w.Err()
		})
	})
}
