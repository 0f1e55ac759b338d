package pipelines

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

var errTextID = errors.New("an id is no integer")

// Convert writes the input as the Parquet edge table edges.parquet in the folder p.Output, and describes what it
// read. It keeps every edge in its order and direction, with repeats and self-loops, so that every option of
// the other entry points still applies to the table. Ids are 64-bit integers if they all can be, and else strings.
func Convert(ctx context.Context, p Params) (*schemas.Input, error) {
	if p.Output == "" {
		return nil, usagef("convert needs --output")
	}
	if p.Reading.Duplicates != "" {
		return nil, usagef("convert keeps repeats, so --duplicates belongs to the command that reads the table")
	}
	if p.Reading.SelfLoops == "" && p.Reading.Fold == "" {
		p.Reading.SelfLoops = "keep"
	}
	var read schemas.Input
	err := withEngine(ctx, p, graphKind{directed: true}, nil, func(e *engine.Engine) error {
		path, err := convertedPath(e, p.Output)
		if err != nil {
			return err
		}
		err = e.Store.Replace(ctx, path, convertRows(e.Input, integerID))
		if errors.Is(err, errTextID) {
			err = e.Store.Replace(ctx, path, convertRows(e.Input, textID))
		}
		if err != nil {
			return err
		}
		e.Journal.Log.InfoContext(ctx, "wrote "+path)
		read = e.Input.Describe(p.Reading)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &read, nil
}

func convertedPath(e *engine.Engine, output string) (string, error) {
	path := output
	if !strings.HasSuffix(output, ".parquet") {
		path = storage.Join(output, schemas.EdgesFile)
		if _, err := e.Store.Stat(e.Deadline.Run, storage.Join(output, schemas.ResultFile)); err == nil {
			return "", usagef("%s holds a result, whose %s would be overwritten", output, schemas.EdgesFile)
		}
	}
	if e.Input.Source.Reads(path) {
		return "", usagef("%s is both an input and the output", path)
	}
	return path, nil
}

func integerID(key uint64, name []byte) (int64, bool) {
	if ids.Hashed(key) {
		return ids.Integer(name)
	}
	return int64(key), true
}

func textID(key uint64, name []byte) (string, bool) { return ids.Text(key, string(name)), true }

func convertRows[ID int64 | string](in *engine.Input, id func(key uint64, name []byte) (ID, bool)) func(io.Writer) error {
	scan := func(add func(source, target ID, weight int64) error) error {
		return in.Scan("converting", 1, func(_ int, b *input.Batch) error {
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
	}
	if in.Settings.Options.Weight == "" {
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
			w.Add(columns.WeightedEdgeRow[ID]{Source: source, Target: target, Weight: float64(weight) / float64(in.Scale())})
			return w.Err()
		})
	})
}
