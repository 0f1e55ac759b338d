package check

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
)

// Stages says what a vertex may hold in the proof of each later group. Stage k is the input without its first k
// groups, and proves the group with the index k. Stage 0 is left to proof.go.
//
// All stages count shares in one unit, in which a density is seldom whole. So the members of the groups that have the
// stage's density may hold it rounded up, and all others only rounded down. A subgraph with a weight of W and n
// vertices that beats the density p/q has W - n·p/q ≥ 1/q. The stage is sound if the rounding adds up to less.
//
// The last density may also be that of groups which the result doesn't list. So at its stages, as many other vertices
// may round up as keeps that sum low enough.
type Stages struct {
	// Shares is the number of shares in a unit of weight.
	Shares int64 `json:"Shares"`
	// Limits has an entry for each stage.
	Limits []Limit `json:"Limits"`
	// Spare is the number of those other vertices.
	Spare int64 `json:"Spare"`
}

// Limit is a stage's density in shares.
type Limit struct {
	Down int64 `json:"Down"`
	Up   int64 `json:"Up"`
	// LastTied is the index of the last group that has this density.
	LastTied int32 `json:"LastTied"`
}

// NewStages takes the weight and the vertices of each group. It returns the stages up to the first that the shares
// are too coarse or too fine for. In those, no vertex's limit ever rises from one stage to the next.
func NewStages(groups []exact.Fraction, shares int64) *Stages {
	s := &Stages{Shares: shares}
	for first := 0; first < len(groups); {
		last := first
		members := groups[first].Den
		for last+1 < len(groups) && groups[last+1].Compare(groups[first]) == 0 {
			last++
			members += groups[last].Den
		}
		limit, mostRounded := s.limitFor(groups[first].Reduced())
		isSound := members <= mostRounded || last == 0
		rises := first > 1 && limit.Up > s.Limits[first-1].Down
		if !isSound || rises {
			break
		}
		s.Spare = mostRounded - members
		limit.LastTied = int32(last)
		for ; first <= last; first++ {
			s.Limits = append(s.Limits, limit)
		}
	}
	return s
}

// limitFor returns the limit of a density, and how many vertices may round it up.
func (s *Stages) limitFor(density exact.Fraction) (limit Limit, mostRounded int64) {
	inShares := exact.Mul(density.Rat(), exact.Int(s.Shares))
	limit = Limit{Down: exact.Floor(inShares), Up: exact.Ceil(inShares)}
	rounding := new(big.Rat).Sub(exact.Int(limit.Up), inShares)
	switch {
	case s.Shares <= 0 || limit.Up >= saturatedLoad:
		return limit, 0
	case rounding.Sign() == 0:
		return limit, math.MaxInt64
	}
	gap := big.NewRat(s.Shares, density.Den)
	return limit, exact.Ceil(exact.Quo(gap, rounding)) - 1
}

// Last returns the last stage.
func (s *Stages) Last() int32 { return int32(len(s.Limits) - 1) }

// Until returns the last stage at which a vertex is there. Its group counts from 1, and is 0 for none.
func (s *Stages) Until(group int32) int32 {
	if group == 0 {
		return s.Last()
	}
	return min(group-1, s.Last())
}

// Limit returns the shares that a vertex of a group may hold at a stage at which it is there.
func (s *Stages) Limit(stage, group int32) int64 {
	limit := s.Limits[stage]
	if group != 0 && group-1 <= limit.LastTied {
		return limit.Up
	}
	return limit.Down
}

// SpareLimit is Limit for a vertex that counts against Spare.
func (s *Stages) SpareLimit(stage, group int32) int64 {
	if limit := s.Limits[stage]; limit.LastTied == s.Last() {
		return limit.Up
	}
	return s.Limit(stage, group)
}
