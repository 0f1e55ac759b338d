package check

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

// Layers recounts a density decomposition. An edge belongs to the later of its ends' layers.
type Layers struct {
	result *schemas.Result
	rows   []schemas.BipartiteLayerRow
	// all collects the edges among the rows' vertices, as one group.
	all *Recount
}

// NewLayers takes the rows of the table of layers.
func NewLayers(result *schemas.Result, rows []schemas.BipartiteLayerRow, sum bool, scale int64) (*Layers, error) {
	members := make([]schemas.Member, len(rows))
	for i, row := range rows {
		known := row.Layer >= 0 && int(row.Layer) < len(result.Layers)
		if !known || row.Density != result.Layers[row.Layer].Density {
			return nil, fmt.Errorf("%q has layer %d and density %v, which the result lacks", row.ID, row.Layer, row.Density)
		}
		members[i] = schemas.Member{ID: row.ID, Role: cmp.Or(row.Role, schemas.RoleMember)}
	}
	all, err := NewRecount(&schemas.Result{Bipartite: result.Bipartite, Subgraphs: []schemas.Subgraph{{Members: members}}}, sum, scale)
	if err != nil {
		return nil, fmt.Errorf("%s, read as one group: %w", schemas.LayersFile, err)
	}
	return &Layers{result: result, rows: rows, all: all}, nil
}

// Add takes a batch, from any goroutine.
func (l *Layers) Add(b *input.Batch) error { return l.all.Add(b) }

// Check compares every layer with the rows. The densities must fall, from that of the densest subgraph.
func (l *Layers) Check() error {
	layers := l.result.Layers
	weights := make([]int64, len(layers))
	vertices := make([]int64, len(layers))
	for _, row := range l.rows {
		vertices[row.Layer]++
	}
	for _, edge := range l.all.merged(l.all.rows[0]) {
		weights[max(l.rows[edge.from].Layer, l.rows[edge.to].Layer)] += edge.weight
	}
	var above *big.Rat
	for i, layer := range layers {
		weight := big.NewRat(weights[i], l.all.scale)
		density := exact.Quo(weight, exact.Int(max(vertices[i], 1)))
		claimed, isNumber := new(big.Rat).SetString(layer.Weight.String())
		switch {
		case !isNumber || claimed.Cmp(weight) != 0 || layer.Vertices != vertices[i] || layer.Density != exact.Float(density):
			return fmt.Errorf("layer %d doesn't match the input: its %d vertices bring a weight of %v", i, vertices[i], exact.Float(weight))
		case above != nil && density.Cmp(above) >= 0:
			return fmt.Errorf("layer %d is no less dense than the one before", i)
		case density.Sign() == 0 || density.Cmp(exact.Decimal(l.result.Parameters.MinDensity)) < 0:
			return fmt.Errorf("layer %d is below the least density", i)
		}
		above = density
	}
	return l.checkEnds()
}

// checkEnds compares the first layer with the densest subgraph and, if all layers are claimed, the last with the input.
func (l *Layers) checkEnds() error {
	r := l.result
	switch {
	case len(r.Layers) > 0 && (len(r.Subgraphs) == 0 || r.Layers[0].Density != r.Subgraphs[0].Density):
		return errors.New("the first layer hasn't the density of the densest subgraph")
	case !r.Exact:
		return nil
	case len(r.Layers) == 0 && len(r.Subgraphs) > 0:
		return errors.New("the result has a group, but no layer")
	case r.Parameters.MinDensity == 0 && l.all.outside.Load() > 0:
		return fmt.Errorf("%d rows of the input have a vertex that is in no layer", l.all.outside.Load())
	}
	return nil
}
