package proof

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/verify/check"
)

// ratioProver cuts the ratios into intervals that have a split.
type ratioProver struct {
	ctx   context.Context
	claim check.RatioClaim
	// coreOf returns an interval's core. Unless product is nil, it can do so only if the least degrees multiply to that.
	coreOf  func(context.Context, check.Interval) (ratioCore, error)
	product *big.Int
	// visit takes the source's share of each edge in the next interval's core.
	visit     func(source, target string, share int64)
	intervals []check.Interval
}

// prove finds the intervals from the lowest ratios up, for a graph with at most so many sources, and as many targets.
func (p *ratioProver) prove(most int64) error {
	own := p.pointAt(big.NewRat(p.claim.Sources, p.claim.Targets))
	// The outer ends lie beyond all ratios, so that neither interval is empty.
	if err := p.cover(p.pointAt(big.NewRat(1, 2*most)), own); err != nil {
		return err
	}
	return p.cover(own, p.pointAt(exact.Int(2*most)))
}

// point is a ratio, and a weight per target that the claim allows there.
type point struct {
	ratio, weight *big.Rat
	// tight tells that the weight isn't rounded. A subgraph may then reach it, so no price may fall short of it.
	tight bool
}

func (p *ratioProver) pointAt(ratio *big.Rat) point {
	const belowRounding = 1 - 1e-14
	squared := p.claim.SquaredAllowance(ratio)
	root := new(big.Rat).SetFrac(new(big.Int).Sqrt(squared.Num()), new(big.Int).Sqrt(squared.Denom()))
	if exact.Mul(root, root).Cmp(squared) == 0 {
		return point{ratio: ratio, weight: root, tight: true}
	}
	return point{ratio: ratio, weight: exact.FromFloat(math.Sqrt(exact.Float(squared)) * belowRounding)}
}

// between returns the point at about the geometric mean of two, as a fraction of few bits if there is room.
func (p *ratioProver) between(low, high point) point {
	fraction, exponent := math.Frexp(math.Sqrt(exact.Float(exact.Mul(low.ratio, high.ratio))))
	const steps = 1 << 8
	ratio := exact.FromFloat(math.Ldexp(math.Round(fraction*steps)/steps, exponent))
	if ratio.Cmp(low.ratio) <= 0 || ratio.Cmp(high.ratio) >= 0 {
		ratio = big.NewRat(low.ratio.Num().Int64()+high.ratio.Num().Int64(), low.ratio.Denom().Int64()+high.ratio.Denom().Int64())
	}
	return p.pointAt(ratio)
}

// cover proves the ratios between two points. It takes its prices from the line through them. A subgraph above that
// line lies between them, and the interval is cut there, unless it is the rounding of the prices that has let it in.
func (p *ratioProver) cover(low, high point) error {
	const firstParts, refinement, mostParts = 1 << 6, 1 << 10, 1 << 46
	for parts := int64(firstParts); parts <= mostParts; parts *= refinement {
		interval, fits := lineThrough(low, high, parts)
		if !fits {
			break
		}
		above, isTooWide, err := p.try(interval)
		if isTooWide {
			return p.coverBoth(low, p.between(low, high), high)
		}
		if errors.Is(err, errTooCoarse) {
			continue
		}
		if above == nil {
			return err
		}
		sources, targets := above.sources, above.targets
		if p.claim.Skew.SquaredScore(above.weight, sources, targets).Cmp(p.claim.SquaredScore()) > 0 {
			return errDenser
		}
		middle := p.pointAt(big.NewRat(sources, targets))
		if low.ratio.Cmp(middle.ratio) < 0 && middle.ratio.Cmp(high.ratio) < 0 {
			return p.coverBoth(low, middle, high)
		}
	}
	return check.ErrTooFine
}

func (p *ratioProver) coverBoth(low, middle, high point) error {
	if err := p.cover(low, middle); err != nil {
		return err
	}
	return p.cover(middle, high)
}

// try adds an interval to the proof or, if its core has no split, returns a subgraph that weighs more than its prices.
// An interval is too wide if its low prices leave a needlessly large core.
func (p *ratioProver) try(interval check.Interval) (above *excess, isTooWide bool, err error) {
	const widest, smallCore = 8, 1 << 10
	isWide := exact.Float(exact.Quo(interval.High, interval.Low)) > widest
	least := interval.LeastDegrees()
	if p.product != nil && new(big.Int).Mul(big.NewInt(least[0]), big.NewInt(least[1])).Cmp(p.product) < 0 {
		return nil, isWide, errTooCoarse
	}
	core, err := p.coreOf(p.ctx, interval)
	if err != nil {
		return nil, false, err
	}
	defer core.close()
	if isWide && core.edges() > smallCore {
		return nil, true, nil
	}
	above, err = core.split(p.ctx, interval, p.visit)
	if above == nil && err == nil {
		p.intervals = append(p.intervals, interval)
	}
	return above, false, err
}

// lineThrough returns prices on or just below the line through two points, rounded to so many parts of a unit. They
// are on it at a tight point.
func lineThrough(low, high point, parts int64) (interval check.Interval, fits bool) {
	slope := exact.Quo(new(big.Rat).Sub(high.weight, low.weight), new(big.Rat).Sub(high.ratio, low.ratio))
	anchor := low
	source := roundDown(slope, parts)
	switch {
	case low.tight && high.tight:
		source = slope
	case high.tight:
		anchor = high
		source = new(big.Rat).Neg(roundDown(new(big.Rat).Neg(slope), parts))
	}
	target := new(big.Rat).Sub(anchor.weight, exact.Mul(source, anchor.ratio))
	if !anchor.tight {
		target = roundDown(target, parts)
	}
	interval = check.Interval{Low: low.ratio, High: high.ratio}
	scale := exact.Mul(source, new(big.Rat).SetInt(target.Denom())).Denom()
	scale = new(big.Int).Mul(scale, target.Denom())
	interval.Scale = scale.Int64()
	fits = scale.IsInt64()
	for side, price := range []*big.Rat{source, target} {
		scaled := exact.Mul(price, new(big.Rat).SetInt(scale)).Num()
		interval.Prices[side] = scaled.Int64()
		fits = fits && scaled.IsInt64()
	}
	return interval, fits
}

func roundDown(value *big.Rat, parts int64) *big.Rat {
	scaled := exact.Mul(value, exact.Int(parts))
	return new(big.Rat).SetFrac(new(big.Int).Div(scaled.Num(), scaled.Denom()), big.NewInt(parts))
}
