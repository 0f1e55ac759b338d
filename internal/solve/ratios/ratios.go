// Package ratios is the arithmetic of the searches that divide the ratios |S|/|T| of a directed graph, and solve each
// guess as a priced density.
package ratios

import (
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
)

// Span is an interval of ratios |S|/|T|. Whether it includes its ends is said where it is used.
type Span struct{ Low, High *big.Rat }

// Empty reports whether nothing lies strictly inside.
func (s Span) Empty() bool { return s.Low.Cmp(s.High) >= 0 }

// Contains reports whether a ratio lies strictly inside.
func (s Span) Contains(ratio *big.Rat) bool { return s.Low.Cmp(ratio) < 0 && ratio.Cmp(s.High) < 0 }

// JustAbove returns a place at which a span can be cut into open halves that miss no ratio. The ratio is a float or a
// subgraph's, so the sum's denominator is a multiple of 3^39, which no subgraph has.
func JustAbove(ratio *big.Rat) *big.Rat { return exact.Add(ratio, big.NewRat(1, 4052555153018976267)) }

// Width returns the logarithm of high/low.
func (s Span) Width() float64 { return math.Log(exact.Float(exact.Quo(s.High, s.Low))) }

// Distance returns the logarithm of the factor by which a ratio lies outside. It is negative inside.
func (s Span) Distance(ratio *big.Rat) float64 {
	return max(Span{ratio, s.Low}.Width(), Span{s.High, ratio}.Width())
}

// At returns the ratio that lies the given share of the way from low to high, on a logarithmic scale.
func (s Span) At(share float64) *big.Rat {
	return exact.FromFloat(exact.Float(s.Low) * math.Exp(s.Width()*share))
}

// Between returns the span with these ends.
func Between(low, high *big.Rat) Span { return Span{low, high} }

// Union returns the span that covers both.
func (s Span) Union(t Span) Span { return Span{exact.Min(s.Low, t.Low), exact.Max(s.High, t.High)} }

// Without returns what a closed span leaves of an open one, the lower part first.
func (s Span) Without(closed Span) []Span {
	parts := []Span{{s.Low, exact.Min(s.High, closed.Low)}, {exact.Max(s.Low, closed.High), s.High}}
	return slices.DeleteFunc(parts, Span.Empty)
}

// Point returns the closed span of one ratio.
func Point(ratio *big.Rat) Span { return Span{ratio, ratio} }

// simplest returns the fraction strictly inside s with the smallest numerator and denominator.
func (s Span) simplest() *big.Rat {
	whole := exact.Int(exact.Floor(s.Low))
	next := exact.Add(whole, exact.Int(1))
	if next.Cmp(s.High) < 0 {
		return next
	}
	low, high := new(big.Rat).Sub(s.Low, whole), new(big.Rat).Sub(s.High, whole)
	inverse := Span{Low: high.Inv(high)}
	if low.Sign() == 0 {
		inverse.High = exact.Add(inverse.Low, exact.Int(2))
	} else {
		inverse.High = low.Inv(low)
	}
	rest := inverse.simplest()
	return exact.Add(whole, rest.Inv(rest))
}

// Guess returns costs for a ratio strictly inside s that a subgraph with at most the given sides can have,
// within near if possible. Simple fractions keep the flow's capacities small.
func (s Span) Guess(near Span, sources, targets int) (exact.Costs, bool) {
	for _, part := range []Span{{exact.Max(s.Low, near.Low), exact.Min(s.High, near.High)}, s} {
		if part.Empty() {
			continue
		}
		ratio := part.simplest()
		if ratio.Num().Cmp(big.NewInt(int64(sources))) <= 0 && ratio.Denom().Cmp(big.NewInt(int64(targets))) <= 0 {
			return Costs(ratio), true
		}
	}
	return exact.Costs{}, false
}

// Of returns the ratio that some costs stand for.
func Of(costs exact.Costs) *big.Rat { return big.NewRat(costs.Target, costs.Source) }

// Costs is the inverse of Of.
func Costs(ratio *big.Rat) exact.Costs {
	return exact.Costs{Source: ratio.Denom().Int64(), Target: ratio.Num().Int64()}
}

// BoundOn returns the squared density that no ratio in the closed span exceeds, given that no priced
// density exceeds priced.
func BoundOn(s Span, costs exact.Costs, priced *big.Rat) *big.Rat {
	return exact.Mul(priced, priced, exact.Max(costs.Stretch(s.Low), costs.Stretch(s.High)))
}

// Below returns a closed span around the guess on which BoundOn stays under squared, or just the guess.
// Floats propose the ends, and integers confirm them.
func Below(squared *big.Rat, costs exact.Costs, priced *big.Rat) Span {
	center := Of(costs)
	if priced.Sign() == 0 {
		return Point(center)
	}
	cosh := math.Sqrt(exact.Float(exact.Quo(squared, BoundOn(Point(center), costs, priced))))
	if cosh > 1 {
		reach := math.Exp(min(2*math.Acosh(cosh)*(1-1e-6), 100))
		s := Span{exact.FromFloat(exact.Float(center) / reach), exact.FromFloat(exact.Float(center) * reach)}
		if BoundOn(s, costs, priced).Cmp(squared) < 0 {
			return s.Union(Point(center))
		}
	}
	return Point(center)
}

// Mirrored returns the closed span between the ratio of the priced optimum and its mirror image around the
// guess. No ratio in it beats that optimum (Ma et al. 2020, Lemma 5.7), and a subgraph that ties with it is a
// priced optimum too, and so a part of it. Under a skew this holds for the clamped ratio, since an optimum's score only
// grows against its priced density as its ratio moves on past the end.
func Mirrored(costs exact.Costs, found *big.Rat) Span {
	center := Of(costs)
	return Point(found).Union(Point(exact.Quo(exact.Mul(center, center), found)))
}

// PricedThreshold returns a priced density so low that, if no subgraph reaches it, no ratio in the closed span
// reaches the given squared density.
func PricedThreshold(squared *big.Rat, s Span, costs exact.Costs) exact.Fraction {
	const digits = 20
	unit := BoundOn(s, costs, exact.Int(1))
	_, exponent := math.Frexp(math.Sqrt(exact.Float(exact.Quo(squared, unit))))
	den := int64(1) << min(max(digits-exponent, 0), 60)
	num := exact.CeilSqrt(exact.Quo(exact.Mul(squared, exact.Int(den), exact.Int(den)), unit)) - 1
	return exact.Fraction{Num: max(num, 0), Den: den}
}
