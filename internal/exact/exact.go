// Package exact holds the integer arithmetic on which every proof rests.
package exact

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Fraction is Num/Den with Num ≥ 0 and Den > 0. It need not be in lowest terms.
type Fraction struct{ Num, Den int64 }

// Zero is the fraction 0/1.
func Zero() Fraction { return Fraction{0, 1} }

// Compare returns -1, 0 or 1 as f is below, equal to or above g.
func (f Fraction) Compare(g Fraction) int { return CompareProducts(f.Num, g.Den, g.Num, f.Den) }

// Max returns the larger of f and g.
func (f Fraction) Max(g Fraction) Fraction {
	if g.Compare(f) > 0 {
		return g
	}
	return f
}

// Reduced returns f in lowest terms.
func (f Fraction) Reduced() Fraction {
	d := GCD(f.Num, f.Den)
	return Fraction{f.Num / d, f.Den / d}
}

// Rat returns f as a big.Rat.
func (f Fraction) Rat() *big.Rat { return big.NewRat(f.Num, f.Den) }

// CeilTimes returns ⌈f·k⌉, or the largest int64 if that is smaller.
func (f Fraction) CeilTimes(k int64) int64 {
	hi, lo := bits.Mul64(uint64(f.Num), uint64(k))
	if hi >= uint64(f.Den) {
		return math.MaxInt64
	}
	q, r := bits.Div64(hi, lo, uint64(f.Den))
	if q >= math.MaxInt64 {
		return math.MaxInt64
	}
	return int64(q + min(r, 1))
}

// CompareProducts compares a·b with c·d in 128 bits. No argument may be negative.
func CompareProducts(a, b, c, d int64) int {
	hi1, lo1 := bits.Mul64(uint64(a), uint64(b))
	hi2, lo2 := bits.Mul64(uint64(c), uint64(d))
	if hi1 != hi2 {
		return cmp.Compare(hi1, hi2)
	}
	return cmp.Compare(lo1, lo2)
}

// Product returns a·b and whether it is below 2^62, which leaves room for one more addition.
func Product(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return int64(lo), hi == 0 && lo < 1<<62
}

// GCD returns the greatest common divisor of two integers that aren't negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Int returns n as a big.Rat.
func Int(n int64) *big.Rat { return new(big.Rat).SetInt64(n) }

// Mul returns the product of the factors.
func Mul(factors ...*big.Rat) *big.Rat {
	product := Int(1)
	for _, f := range factors {
		product.Mul(product, f)
	}
	return product
}

// Quo returns a/b.
func Quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

// Add returns a+b.
func Add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }

// Max returns the larger of a and b. Nil stands for "no value yet".
func Max(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	if b.Cmp(a) > 0 {
		return b
	}
	return a
}

// Min returns the smaller of a and b. Nil stands for "no value yet".
func Min(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

// Floor returns ⌊r⌋ for r ≥ 0, or the largest int64 if that is smaller.
func Floor(r *big.Rat) int64 { return clamp(new(big.Int).Quo(r.Num(), r.Denom())) }

// Ceil returns ⌈r⌉ for r ≥ 0, or the largest int64 if that is smaller.
func Ceil(r *big.Rat) int64 {
	n := Floor(r)
	if r.IsInt() || n == math.MaxInt64 {
		return n
	}
	return n + 1
}

// CeilSqrt returns ⌈√r⌉ for r ≥ 0, or the largest int64 if that is smaller.
func CeilSqrt(r *big.Rat) int64 {
	root := new(big.Int).Quo(r.Num(), r.Denom())
	root.Sqrt(root)
	if new(big.Rat).SetInt(new(big.Int).Mul(root, root)).Cmp(r) < 0 {
		root.Add(root, big.NewInt(1))
	}
	return clamp(root)
}

func clamp(n *big.Int) int64 {
	if n.IsInt64() {
		return n.Int64()
	}
	return math.MaxInt64
}

// Float returns the float nearest to r.
func Float(r *big.Rat) float64 {
	f, _ := r.Float64()
	return f
}

// FromFloat returns the value of a finite float.
func FromFloat(f float64) *big.Rat { return new(big.Rat).SetFloat64(f) }

// Decimal returns the value of the decimal number that a finite float prints as.
func Decimal(f float64) *big.Rat {
	decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'f', -1, 64))
	return decimal
}

// Up returns the smallest float that isn't below r, so that a printed bound is still a bound.
func Up(r *big.Rat) float64 {
	f := Float(r)
	if FromFloat(f).Cmp(r) < 0 {
		return math.Nextafter(f, math.Inf(1))
	}
	return f
}

// SqrtUp returns a float just at or above √r.
func SqrtUp(r *big.Rat) float64 {
	f := math.Sqrt(Float(r))
	for Mul(FromFloat(f), FromFloat(f)).Cmp(r) < 0 {
		f = math.Nextafter(f, math.Inf(1))
	}
	return f
}

// SquaredDensity returns weight²/(sources·targets), the square of a directed density, or 0 for an empty side.
func SquaredDensity(weight, sources, targets int64) *big.Rat {
	if sources == 0 || targets == 0 {
		return Int(0)
	}
	return Mul(big.NewRat(weight, sources), big.NewRat(weight, targets))
}

// Costs prices a source and a target. The density weight/(Source·|S| + Target·|T|) favours subgraphs with
// |S|/|T| near Target/Source. In an undirected graph both are 1.
type Costs struct{ Source, Target int64 }

// Stretch returns (Source·√ratio + Target/√ratio)². A subgraph with |S|/|T| = ratio and priced density d has
// the squared directed density d²·Stretch. It is convex in the ratio's logarithm, so on an interval it
// peaks at an end.
func (c Costs) Stretch(ratio *big.Rat) *big.Rat {
	sum := Add(Mul(Int(c.Source), ratio), Int(c.Target))
	return Quo(Mul(sum, sum), ratio)
}

// CoreDegrees returns the [x,y]-core that holds every densest subgraph whose squared density is at least
// squared and whose |S|/|T| lies in [low, high] (Ma et al., SIGMOD 2020, Theorem 5.6). A nil end is unbounded.
func CoreDegrees(squared, low, high *big.Rat) (x, y int64) {
	x, y = 1, 1
	quarter := Quo(squared, Int(4))
	if high != nil {
		x = max(1, CeilSqrt(Quo(quarter, high)))
	}
	if low != nil {
		y = max(1, CeilSqrt(Mul(quarter, low)))
	}
	return x, y
}

// FractionBelow rounds a lower bound down, if it must, to fit in 64 bits. Nil is 0.
func FractionBelow(lowerBound *big.Rat) Fraction {
	switch {
	case lowerBound == nil:
		return Zero()
	case lowerBound.Num().IsInt64() && lowerBound.Denom().BitLen() <= 32:
		return Fraction{Num: lowerBound.Num().Int64(), Den: lowerBound.Denom().Int64()}
	}
	return Fraction{Num: Floor(lowerBound), Den: 1}
}
