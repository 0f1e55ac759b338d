package results

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// The tables with a score for each vertex: core numbers and layers.

// AddCoreNumbers stages the table of the core numbers that each visits.
func AddCoreNumbers(e *engine.Engine, output *storage.Folder, each func(visit func(id string, number int64)) error) error {
	scale := float64(e.Input.Scale())
	write := columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CoreRow]) error {
		return each(func(id string, number int64) { w.Add(schemas.CoreRow{ID: id, CoreNumber: float64(number) / scale}) })
	})
	if e.Input.Split() {
		write = columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.BipartiteCoreRow]) error {
			return each(func(split string, number int64) {
				id, role := unsplit(split)
				w.Add(schemas.BipartiteCoreRow{CoreRow: schemas.CoreRow{ID: id, CoreNumber: float64(number) / scale}, Role: role})
			})
		})
	}
	return output.Add(e.Deadline.Run, schemas.CoresFile, write)
}

// Layers is a density decomposition.
type Layers struct {
	List []Layer
	// Each visits the id of every vertex that has a layer, and that layer's index.
	Each func(visit func(id string, layer int)) error
}

// Layer is the size of a layer, with its weight in units.
type Layer struct{ Weight, Vertices int64 }

func (l *Layers) describe(scale int64) []schemas.Layer {
	described := []schemas.Layer{}
	for _, layer := range l.List {
		density := exact.Quo(big.NewRat(layer.Weight, layer.Vertices), exact.Int(scale))
		described = append(described, schemas.Layer{Density: exact.Float(density), Weight: decimal(layer.Weight, scale), Vertices: layer.Vertices})
	}
	return described
}

func (l *Layers) write(ctx context.Context, e *engine.Engine, output *storage.Folder) error {
	described := l.describe(e.Input.Scale())
	each := func(visit func(schemas.LayerRow)) error {
		if len(described) == 0 {
			return nil
		}
		return l.Each(func(id string, layer int) {
			visit(schemas.LayerRow{ID: id, Layer: int32(layer), Density: described[layer].Density})
		})
	}
	write := columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.LayerRow]) error { return each(w.Add) })
	if e.Input.Split() {
		write = columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.BipartiteLayerRow]) error {
			return each(func(row schemas.LayerRow) {
				sided := schemas.BipartiteLayerRow{LayerRow: row}
				sided.ID, sided.Role = unsplit(row.ID)
				w.Add(sided)
			})
		})
	}
	return output.Add(ctx, schemas.LayersFile, write)
}
