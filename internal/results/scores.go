package results

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/layers"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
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

// Layers is a density decomposition, with the graph that its vertex numbers belong to.
type Layers struct {
	Graph *load.Graph
	List  []layers.Layer
}

func (l *Layers) describe(scale int64) []schemas.Layer {
	described := []schemas.Layer{}
	for _, layer := range l.List {
		vertices := int64(len(layer.Vertices))
		density := exact.Quo(big.NewRat(layer.Weight, vertices), exact.Int(scale))
		described = append(described, schemas.Layer{Density: exact.Float(density), Weight: decimal(layer.Weight, scale), Vertices: vertices})
	}
	return described
}

func (l *Layers) write(ctx context.Context, e *engine.Engine, output *storage.Folder) error {
	each := func(visit func(schemas.LayerRow)) {
		for i, layer := range l.describe(e.Input.Scale()) {
			for _, v := range l.List[i].Vertices {
				visit(schemas.LayerRow{ID: l.Graph.ID(v), Layer: int32(i), Density: layer.Density})
			}
		}
	}
	write := columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.LayerRow]) error {
		each(w.Add)
		return w.Err()
	})
	if e.Input.Split() {
		write = columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.BipartiteLayerRow]) error {
			each(func(row schemas.LayerRow) {
				sided := schemas.BipartiteLayerRow{LayerRow: row}
				sided.ID, sided.Role = unsplit(row.ID)
				w.Add(sided)
			})
			return w.Err()
		})
	}
	return output.Add(ctx, schemas.LayersFile, write)
}
