package check

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// The profile of a core decomposition. Its shells are counted as layers, from the highest down. cores.go has the proof.

// NumbersAreExact reports whether the floats of a profile tell every core number to the unit.
func NumbersAreExact(cores *schemas.Cores, scale int64) bool {
	const largestExact = 1 << 51
	return cores.Highest.CoreNumber*float64(scale) < largestExact
}

// ProveCoreNumbers asks for the proof of the profile and of every core number. It must come before AddCoreRow.
func (c *Claims) ProveCoreNumbers() error {
	c.Shells = true
	c.Listed = nil
	previous := int64(0)
	for _, core := range c.result.Cores.Profile {
		units := exact.Mul(exact.FromFloat(core.CoreNumber), exact.Int(c.Scale))
		number := exact.Floor(exact.Add(units, big.NewRat(1, 2)))
		if number <= previous || c.inUserUnits(number) != core.CoreNumber {
			return fmt.Errorf("the profile can't have a core of %v where it does", core.CoreNumber)
		}
		c.numbers = append(c.numbers, number)
		previous = number
	}
	c.layers = make([]int64, len(c.numbers))
	return nil
}

func (c *Claims) inUserUnits(units int64) float64 { return float64(units) / float64(c.Scale) }

// AddCoreRow takes a row of the table of core numbers.
func (c *Claims) AddCoreRow(row schemas.BipartiteCoreRow) error {
	byNumber := func(core schemas.Core, number float64) int { return cmp.Compare(core.CoreNumber, number) }
	index, known := slices.BinarySearchFunc(c.result.Cores.Profile, row.CoreNumber, byNumber)
	if !known {
		return fmt.Errorf("%q has the core number %v, which the profile lacks", row.ID, row.CoreNumber)
	}
	listed, err := c.nodeOf(row.ID, row.Role)
	if err != nil {
		return err
	}
	layer := len(c.numbers) - index
	c.layers[layer-1]++
	c.out.shell(shellRecord{listed, int32(layer), c.numbers[index]})
	return nil
}

// checkShells compares each core of the profile with the shells that it consists of.
func (c *Claims) checkShells(found Findings) error {
	switch {
	case found.Unlayered > 0:
		return fmt.Errorf("%d edges of the input have a vertex that %s lacks", found.Unlayered, schemas.CoresFile)
	case found.WrongNumber != "":
		return errors.New(found.WrongNumber)
	case c.listedMembers(0) != c.layers[0]:
		return fmt.Errorf("the group lacks some of the %d vertices of the highest core", c.layers[0])
	}
	profile := c.result.Cores.Profile
	densities := make([]exact.Fraction, len(profile))
	var weight, vertices int64
	for i, shellVertices := range c.layers {
		weight += found.Layers[int32(i+1)]
		vertices += shellVertices
		index := len(profile) - 1 - i
		core := profile[index]
		total := c.inUserUnits(weight)
		sizeMatches := shellVertices > 0 && core.Vertices == vertices
		if !sizeMatches || core.Weight != total || !isNear(core.Density, total/float64(vertices)) {
			return fmt.Errorf("the profile doesn't match the input: the %v-core has %d vertices and a weight of %v", core.CoreNumber, vertices, total)
		}
		densities[index] = exact.Fraction{Num: weight, Den: vertices}
	}
	return c.checkSummary(densities)
}

// checkSummary compares the figures beside the profile with the weight and the vertices of each of its cores.
func (c *Claims) checkSummary(densities []exact.Fraction) error {
	cores := c.result.Cores
	densest := slices.Index(densities, slices.MaxFunc(densities, exact.Fraction.Compare))
	wStar, kStar := c.firstSparseCore(densities)
	switch {
	case cores.Highest != cores.Profile[len(densities)-1]:
		return errors.New("cores.highest isn't the highest core of the profile")
	case cores.Densest != cores.Profile[densest]:
		return errors.New("cores.densest isn't the densest core of the profile")
	case cores.WStar != c.inUserUnits(wStar) || cores.KStar != kStar:
		return fmt.Errorf("w_star and k_star should be %v and %d", c.inUserUnits(wStar), kStar)
	}
	return nil
}

// firstSparseCore returns the smallest w whose core has a density below w, and the size of that core.
func (c *Claims) firstSparseCore(densities []exact.Fraction) (w, vertices int64) {
	previous := int64(0)
	for index, density := range densities {
		w = max(previous, density.Num/density.Den) + 1
		if w <= c.numbers[index] {
			return w, density.Den
		}
		previous = c.numbers[index]
	}
	return 0, 0
}
