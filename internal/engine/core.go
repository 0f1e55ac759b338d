package engine

import (
	"context"

	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// PeelToCore returns a graph in memory that holds the core with the given least degrees or, if that doesn't fit,
// the core itself as a table.
func PeelToCore(ctx context.Context, e *Engine, least [2]int64) (*load.Graph, *table.Table, error) {
	whole, err := e.Input.LoadWhole()
	if err != nil || whole != nil {
		return whole, nil, err
	}
	threshold := float64(least[0]) / float64(e.Input.Scale())
	survivors, err := e.Scans.Partition(ctx, passes.Sieve{Min: least}, threshold)
	if err != nil {
		return nil, nil, err
	}
	peeling := &Peeling{Context: ctx, Rule: table.Peel{Min: least, Cascade: true}, Threshold: threshold}
	if err := survivors.Peel(func(Pace) *Peeling { return peeling }); err != nil {
		return nil, nil, err
	}
	if !survivors.Fits() {
		return nil, survivors.Table, nil
	}
	g, err := survivors.Load()
	return g, nil, err
}
