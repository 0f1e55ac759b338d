package check

import (
	"fmt"
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
)

// mismatch names the group, from 1, that a fault is in.
func mismatch(group int, fault error) error {
	return fmt.Errorf("group %d doesn't match the input: %w", group, fault)
}

// checkGroup compares a group's figures with its rows and its edges.
func (c *Claims) checkGroup(group int, count GroupCount) error {
	s := c.result.Subgraphs[group]
	roles := c.roles[group]
	vertices := c.listedMembers(group)
	if !c.result.Bipartite {
		vertices -= count.OnBothSides
	}
	counted := big.NewRat(count.Weight, c.Scale)
	total, _ := counted.Float64()
	density := total / float64(vertices)
	score := 0.0
	if s.Sources > 0 && c.asked.Directed {
		density, score = c.asked.DirectedFigures(total, s.Sources, s.Targets)
	}
	value, _ := c.asked.Worth(s)
	exactWithGap := s.Exact && s.UpperBound != value
	least, most := c.asked.Sizes()
	tooLarge := most > 0 && vertices > most
	claimed, isNumber := new(big.Rat).SetString(s.Weight.String())
	switch {
	case vertices == 0 || vertices != s.Vertices || roles[sourceSide] != s.Sources || roles[targetSide] != s.Targets:
		return fmt.Errorf("it lists %d members, which isn't the size that it claims", c.listedMembers(group))
	case count.Edges != s.Edges:
		return fmt.Errorf("it claims %d edges, but its members have %d", s.Edges, count.Edges)
	case !isNumber || claimed.Cmp(counted) != 0:
		return fmt.Errorf("it claims a weight of %s, but its members have %v", s.Weight, total)
	case !isNear(s.Density, density):
		return fmt.Errorf("it claims a density of %v, but has %v", s.Density, density)
	case !isNear(s.Score, score):
		return fmt.Errorf("it claims a score of %v, but has %v", s.Score, score)
	case c.squaredValue(group, count).Cmp(c.squaredMinDensity()) < 0:
		return fmt.Errorf("its %v is below the least density of %v", value, c.asked.MinDensity)
	case s.UpperBound < value || exactWithGap:
		return fmt.Errorf("its upper bound of %v contradicts its own %v", s.UpperBound, value)
	case vertices < least || tooLarge:
		return fmt.Errorf("its %d vertices break the size bound", vertices)
	}
	return nil
}

// squaredValue returns the square of a group's density or score, in units.
func (c *Claims) squaredValue(group int, count GroupCount) *big.Rat {
	roles := c.roles[group]
	if c.result.Directed && roles[bothSides] == 0 {
		return c.asked.SquaredScore(count.Weight, roles[sourceSide], roles[targetSide])
	}
	density := big.NewRat(count.Weight, c.listedMembers(group))
	return exact.Mul(density, density)
}

func (c *Claims) squaredMinDensity() *big.Rat {
	least := c.asked.LeastDensity(c.Scale)
	return exact.Mul(least, least)
}

// checkOrder refuses a group that beats an exact one before it. Removing a group can't make another denser.
func (c *Claims) checkOrder(found Findings) error {
	var best *big.Rat
	for group, s := range c.result.Subgraphs {
		value := c.squaredValue(group, found.group(group))
		if best != nil && value.Cmp(best) > 0 {
			return fmt.Errorf("group %d is denser than an earlier one that claims to be exact", group+1)
		}
		if s.Exact {
			best = value
		}
	}
	return nil
}

// isNear allows for rounding. Nothing is near the quotient of a group with an empty side.
func isNear(claimed, counted float64) bool {
	return !math.IsInf(counted, 0) && math.Abs(counted-claimed) <= 1e-9*counted
}
