// The density decomposition: Tatti and Gionis (2015); Danisch, Chan and Sozio (2017). The solver is in
// inmemory/layers.
//
// Invariant: the survivors at a threshold hold all layers at or above it. Those are the largest set that maximises
// weight − threshold·size, so every subset of them touches edges that pay its price, as an optimum's do.
//
// Cost: that of the densest subgraph, with the least density for a threshold that never rises.

package pipelines

import (
	"context"
	"encoding/json"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/inmemory/layers"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/schemas"
)

// LayersParams chooses the layers. The zero value asks for all, which needs a graph that fits in memory.
type LayersParams struct {
	// MinDensity asks only for the layers at or above it.
	MinDensity float64
	// WarmStart is the folder of an earlier result. The result then lists what changed in the densest subgraph.
	WarmStart string
	// ExactMinDensity, if set, replaces MinDensity by a number with more digits than a float holds.
	ExactMinDensity json.Number
}

// layersIdentity is LayersParams as a checkpoint stores it.
type layersIdentity struct {
	MinDensity      float64     `json:"LayersFrom"`
	WarmStart       string      `json:"WarmStart"`
	ExactMinDensity json.Number `json:"ExactMinDensity,omitempty"`
}

// Layers finds the density decomposition, and the densest subgraph. If the layers don't all fit the budget, the result
// has the top ones that do, and a Limit.
func Layers(ctx context.Context, p Params, l LayersParams) (*schemas.Result, error) {
	parameters := schemas.Parameters{MinDensity: l.MinDensity, ExactMinDensity: l.ExactMinDensity}
	q, err := question.Ask(question.Layers(), "", false, parameters, p.Reading)
	if err != nil {
		return nil, usage(err)
	}
	identity := layersIdentity{MinDensity: q.MinDensity, WarmStart: l.WarmStart, ExactMinDensity: q.ExactMinDensity}
	return execute(ctx, p, request{Question: q, run: findLayers, identity: identity, warmStart: l.WarmStart})
}

func findLayers(t task) (found results.Findings, err error) {
	e := t.engine
	whole, err := e.Input.LoadWhole()
	if err != nil {
		return found, err
	}
	if whole == nil && t.options.Floor == nil {
		return found, usagef("the graph doesn't fit the budget, so layers needs --min-density (densest shows the density of the top layer)")
	}
	rest := t.remainder(question.AllGroups)
	densest, err := nextGroup(t, newAuto(t, rest))
	found = results.Findings{Groups: group.List(densest.Best), Layers: new(results.Layers), Limit: densest.Limit}
	if err != nil || densest.Best == nil {
		return found, err
	}
	if err := certify(t, densest); err != nil || e.Stopped() {
		return found, err
	}
	kernel := densest.Kernel
	least := exact.Max(exact.Int(0), t.options.Floor)
	if kernel == nil || kernel.Threshold.Cmp(least) > 0 {
		found.Limit = engine.JoinLimits(found.Limit, e.Budget.Stall(rest.Reduction.Table))
		e.Journal.Warn("the layers don't all fit the budget, so only the top ones that do are given, if any")
	}
	if kernel == nil {
		return found, nil
	}
	found.Layers.Graph = kernel.Graph
	found.Layers.List, err = decomposeInTime(e, kernel.Graph.List, exact.Max(least, kernel.Threshold))
	if e.Deadline.Caused(err) {
		found.Limit = e.Stop()
		return found, nil
	}
	return found, err
}

func decomposeInTime(e *engine.Engine, l *graph.List, least *big.Rat) ([]layers.Layer, error) {
	var found []layers.Layer
	err, ended := engine.InTime(e.Deadline, l.Rows(), func() (err error) {
		found, err = layers.Decompose(e.Deadline.Search, l, least)
		return err
	})
	if !ended {
		return nil, engine.ErrTimeLimit
	}
	return found, err
}
