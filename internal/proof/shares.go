package proof

import (
	"math/bits"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/verify/check"
)

// stagesFor chooses the shares in a unit of weight, as a multiple of a step, and returns the stages that they serve.
// No degree in the graph to split is above heaviest.
//
// A large power of two serves all. Where heavy weights leave no room for one, it tries multiples of the largest
// denominator that is left. That group then needs no rounding, and each other one has a chance of needing little.
func stagesFor(groups []*group.Group, heaviest, step int64) *check.Stages {
	const (
		loadBits  = 61
		spareBits = 10      // they keep the rounding from mattering to subgraphs that are nearly as dense
		mostWork  = 1 << 18 // groups, in all tries
	)
	var densities []exact.Fraction
	var members, largest int64
	for _, g := range groups {
		densities = append(densities, exact.Fraction{Num: g.Weight, Den: g.Vertices})
		members += g.Vertices
		largest = max(largest, g.Vertices)
	}
	// An edge that a cut has deleted weighs at most twice the first density.
	most := int64(1) << loadBits / max(heaviest, 2*densities[0].CeilTimes(1))
	if most < step {
		return &check.Stages{}
	}
	wanted := bits.Len64(uint64(members)) + bits.Len64(uint64(largest)) + spareBits
	best := check.NewStages(densities, max(1<<min(wanted, bits.Len64(uint64(most))-1), step))
	hardest := int64(1)
	for _, density := range densities[min(max(len(best.Limits), 1), len(densities)):] {
		hardest = max(hardest, density.Reduced().Den)
	}
	if hardest <= most/step {
		step *= hardest
	}
	for try := int64(0); len(best.Limits) < len(groups) && try < min(mostWork/int64(len(groups)), most/step); try++ {
		if stages := check.NewStages(densities, (most/step-try)*step); len(stages.Limits) > len(best.Limits) {
			best = stages
		}
	}
	return best
}
