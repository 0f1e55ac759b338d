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

	"github.com/pithgraph/pith/inmemory/layers"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/schemas"
)

// LayersParams chooses the layers. The zero value asks for all.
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

// Layers finds the density decomposition, and the densest subgraph. If not even their vertices fit the budget, the
// result has the top layers that do, and a Limit.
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
	rest := t.remainder(question.AllGroups)
	densest, err := nextGroup(t, newAuto(t, rest))
	found = results.Findings{Groups: group.List(densest.Best), Layers: new(results.Layers), Limit: densest.Limit}
	if err != nil || densest.Best == nil {
		return found, err
	}
	if err := certify(t, densest); err != nil || e.Stopped() {
		return found, err
	}
	least := exact.Max(exact.Int(0), t.options.Floor)
	var threshold *big.Rat
	switch {
	case densest.Kernel != nil:
		threshold = exact.Max(least, densest.Kernel.Threshold)
		err = layersInMemory(e, densest.Kernel.Graph, threshold, found.Layers)
	case densest.Sweeps != nil:
		threshold = exact.Max(least, densest.Sweeps.Threshold)
		err = layersBySweeps(e, densest.Sweeps.Whole, threshold, found.Layers)
	}
	limit, err := limitOf(e, densest, err)
	found.Limit = engine.JoinLimits(found.Limit, limit)
	if threshold == nil || threshold.Cmp(least) > 0 {
		found.Limit = engine.JoinLimits(found.Limit, rest.Stall)
		e.Journal.Warn("the layers don't all fit the budget, so only the top ones that do are given, if any")
	}
	return found, err
}

func layersInMemory(e *engine.Engine, g *load.Graph, least *big.Rat, into *results.Layers) error {
	var found []layers.Layer
	err, ended := engine.InTime(e.Deadline, g.List.Rows(), func() (err error) {
		found, err = layers.Decompose(e.Deadline.Search, g.List, least)
		return err
	})
	if !ended {
		return engine.ErrTimeLimit
	}
	for _, layer := range found {
		into.List = append(into.List, results.Layer{Weight: layer.Weight, Vertices: int64(len(layer.Vertices))})
	}
	into.Each = func(visit func(string, int)) error {
		for i, layer := range found {
			for _, v := range layer.Vertices {
				visit(g.ID(v), i)
			}
		}
		return nil
	}
	return err
}

func layersBySweeps(e *engine.Engine, g *sweep.Graph, least *big.Rat, into *results.Layers) error {
	found, err := g.Layers(progress.Stage(e.Deadline.Search, e.Journal.Log, "sweeping for the layers", 0), least)
	for _, layer := range found.Layers {
		into.List = append(into.List, results.Layer(layer))
	}
	into.Each = func(visit func(string, int)) error { return found.Each(e.Deadline.Run, visit) }
	return err
}
