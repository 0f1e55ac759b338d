package exact

import (
	"math"
	"math/big"
)

// Skew is how many times one side of a directed subgraph may outnumber the other at no loss. Zero is no limit.
//
// With c = |S|/|T| clamped to [1/Skew, Skew], a subgraph's score is 2·weight/(|S|/√c + |T|·√c). That is its density
// where c needs no clamping, and less elsewhere. It is also its best c-biased density over all c in that range, so an
// optimum of the score pays the prices of its clamped ratio.
type Skew int64

// Ratios returns the ends of the range, which are nil without a limit.
func (s Skew) Ratios() (low, high *big.Rat) {
	if s == 0 {
		return nil, nil
	}
	return big.NewRat(1, int64(s)), Int(int64(s))
}

// Clamp returns the ratio of the range that is nearest to the given one.
func (s Skew) Clamp(ratio *big.Rat) *big.Rat {
	low, high := s.Ratios()
	return Min(Max(ratio, low), high)
}

// ClampFloat is Clamp for a search that needs no proof.
func (s Skew) ClampFloat(ratio float64) float64 {
	if s == 0 {
		return ratio
	}
	return min(max(ratio, 1/float64(s)), float64(s))
}

// Allows reports whether sides of these sizes need no clamping.
func (s Skew) Allows(sources, targets int64) bool {
	return s == 0 || CompareProducts(max(sources, targets), 1, min(sources, targets), int64(s)) <= 0
}

// SquaredScore returns the square of a score, or 0 for an empty side.
func (s Skew) SquaredScore(weight, sources, targets int64) *big.Rat {
	smaller := min(sources, targets)
	if smaller == 0 || s.Allows(sources, targets) {
		return SquaredDensity(weight, sources, targets)
	}
	cost := Add(Int(max(sources, targets)), Mul(Int(smaller), Int(int64(s))))
	priced := Quo(Int(weight), cost)
	return Mul(Int(4), priced, priced, Int(int64(s)))
}

// Score returns a score as a float. Neither side may be empty.
func (s Skew) Score(weight float64, sources, targets int64) float64 {
	if s.Allows(sources, targets) {
		return weight / math.Sqrt(float64(sources)*float64(targets))
	}
	root := math.Sqrt(float64(s))
	return 2 * weight / (float64(max(sources, targets))/root + float64(min(sources, targets))*root)
}
