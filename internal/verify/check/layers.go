package check

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// claimsAllLayers reports whether every edge of the input must be in a layer.
func (c *Claims) claimsAllLayers() bool {
	return c.asked.Problem.Layered && c.result.Exact && c.asked.MinDensity == 0
}

// AddLayerRow takes a row of the table of layers.
func (c *Claims) AddLayerRow(row schemas.BipartiteLayerRow) error {
	known := row.Layer >= 0 && int(row.Layer) < len(c.layers)
	if !known || row.Density != c.result.Layers[row.Layer].Density {
		return fmt.Errorf("%q has layer %d and density %v, which the result lacks", row.ID, row.Layer, row.Density)
	}
	listed, err := c.nodeOf(row.ID, row.Role)
	if err != nil {
		return err
	}
	c.layers[row.Layer]++
	c.Listed.Add(listed.Key)
	c.out.nodeValue(layerKind, nodeRecord{listed, int64(row.Layer) + 1})
	return nil
}

// nodeOf returns the node of a row with a score. Only a bipartite graph's rows have a role.
func (c *Claims) nodeOf(id, role string) (node, error) {
	sides, err := c.sidesOf(id, cmp.Or(role, schemas.RoleMember))
	listed := node{ID: c.keyer.ID(id)}
	if sides == targetSide {
		listed.side = 1
	}
	return listed, err
}

// checkLayers compares every layer with its rows and its edges. The densities must fall, from that of the densest
// subgraph.
func (c *Claims) checkLayers(found Findings) error {
	var above *big.Rat
	for i, layer := range c.result.Layers {
		vertices := c.layers[i]
		weight := big.NewRat(found.Layers[int32(i+1)], c.Scale)
		density := exact.Quo(weight, exact.Int(max(vertices, 1)))
		claimed, isNumber := new(big.Rat).SetString(layer.Weight.String())
		switch {
		case !isNumber || claimed.Cmp(weight) != 0 || layer.Vertices != vertices || layer.Density != exact.Float(density):
			return fmt.Errorf("layer %d doesn't match the input: its %d vertices bring a weight of %v", i, vertices, exact.Float(weight))
		case above != nil && density.Cmp(above) >= 0:
			return fmt.Errorf("layer %d is no less dense than the one before", i)
		case density.Sign() == 0 || density.Cmp(c.asked.LeastDensity(1)) < 0:
			return fmt.Errorf("layer %d is below the least density", i)
		}
		above = density
	}
	return c.checkEnds(found)
}

// checkEnds compares the first layer with the densest subgraph and, if all layers are claimed, the last with the input.
func (c *Claims) checkEnds(found Findings) error {
	r := c.result
	switch {
	case len(r.Layers) > 0 && (len(r.Subgraphs) == 0 || r.Layers[0].Density != r.Subgraphs[0].Density):
		return errors.New("the first layer hasn't the density of the densest subgraph")
	case r.Exact && len(r.Layers) == 0 && len(r.Subgraphs) > 0:
		return errors.New("the result has a group, but no layer")
	case c.claimsAllLayers() && found.Unlayered > 0:
		return fmt.Errorf("%d edges of the input have a vertex that is in no layer", found.Unlayered)
	}
	return nil
}
