package exact

import (
	"math"
	"math/big"
)

// PossibleRatios returns the interval of |S|/|T| in which a subgraph can reach a squared density, given the sizes and
// the largest degrees of the graph's sides. Its weight is at most |S| times the largest out-degree, and |T| times the
// largest in-degree.
func PossibleRatios(squaredDensity *big.Rat, sizes, degrees [2]int64) (low, high *big.Rat) {
	low = big.NewRat(1, sizes[1])
	high = Int(sizes[0])
	if squaredDensity.Sign() > 0 {
		out := Int(degrees[0])
		in := Int(degrees[1])
		low = Max(low, Quo(squaredDensity, Mul(out, out)))
		high = Min(high, Quo(Mul(in, in), squaredDensity))
	}
	return low, Max(low, high)
}

// RatioPrices returns the lowest prices of a source and of a target in an interval of ratios, rounded down:
// ρ/(2√high) and ρ·√low/2. A weight of 1 pays scale.
func RatioPrices(squaredDensity, low, high *big.Rat, scale int64) [2]int64 {
	quarter := Mul(squaredDensity, big.NewRat(scale*scale, 4))
	source := CeilSqrt(Quo(quarter, high))
	target := CeilSqrt(Mul(quarter, low))
	return [2]int64{max(source-1, 0), max(target-1, 0)}
}

// CutRatios returns the ends of pieces that cover an interval. They are as few as keeps each high/low within widest,
// but no more than most.
func CutRatios(low, high *big.Rat, widest float64, most int) []*big.Rat {
	width := math.Log(Float(Quo(high, low)))
	pieces := min(int(width/math.Log(widest))+1, most)
	ends := []*big.Rat{low}
	for piece := 1; piece < pieces; piece++ {
		ends = append(ends, FromFloat(Float(low)*math.Exp(width*float64(piece)/float64(pieces))))
	}
	return append(ends, high)
}
