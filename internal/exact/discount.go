package exact

import (
	"math/big"
	"math/bits"
)

// Discount divides weights by ln(5 + degree), as Fraudar does (Hooi et al. 2016). It works in integers, because
// math.Log differs between processors. The zero value is ready.
type Discount struct {
	// factors holds 2⁶⁴/ln(5 + degree), rounded down.
	factors map[int64]uint64
}

// Of returns the nearest integer to a discounted weight.
func (d *Discount) Of(weight, degree int64) int64 {
	factor, known := d.factors[degree]
	if !known {
		if d.factors == nil {
			d.factors = map[int64]uint64{}
		}
		one := new(big.Int).Lsh(big.NewInt(1), 64+logBits)
		factor = one.Quo(one, logarithm(5+degree)).Uint64()
		d.factors[degree] = factor
	}
	whole, fraction := bits.Mul64(uint64(weight), factor)
	return int64(whole + fraction>>63)
}

const logBits = 96

// logarithm returns ln n, with logBits bits after the point.
func logarithm(n int64) *big.Int {
	doublings := bits.Len64(uint64(n)) - 1
	sum := logOfRatio(2, 1)
	sum.Mul(sum, big.NewInt(int64(doublings)))
	return sum.Add(sum, logOfRatio(n, 1<<doublings))
}

// logOfRatio sums 2·(z + z³/3 + z⁵/5 + …) for z = (a−b)/(a+b).
func logOfRatio(a, b int64) *big.Int {
	difference, total := big.NewInt(a-b), big.NewInt(a+b)
	power := new(big.Int).Lsh(difference, logBits+1)
	power.Quo(power, total)
	sum := new(big.Int)
	for odd := int64(1); power.Sign() > 0; odd += 2 {
		sum.Add(sum, new(big.Int).Quo(power, big.NewInt(odd)))
		power.Mul(power, difference).Mul(power, difference)
		power.Quo(power, total).Quo(power, total)
	}
	return sum
}
