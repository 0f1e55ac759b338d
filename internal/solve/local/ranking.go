// Package local finds the dense groups in a part of a graph that a task holds anyway: a run of rows, or a partition.
//
// A crawl's links are mostly local, so the best of these local groups is about as dense as the optimum, and the
// N-th best about as dense as the N-th group. They only choose thresholds. No answer's exactness rests on them.
package local

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
)

// Group is a connected subgraph of one part.
type Group struct {
	Weight int64 `json:"Weight"`
	// Sizes holds the numbers of sources and of targets. An undirected group has only the first.
	Sizes [2]int64 `json:"Sizes"`
	// Signature holds the least hash on each side. Pieces of one group that lie in different parts mostly share one.
	Signature [2]uint64 `json:"Signature"`
	// Members holds the keys of each side, in order. Only the best group of a ranking keeps them.
	Members [2][]uint64 `json:"Members,omitzero"`
	// Skew is that of the wish.
	Skew exact.Skew `json:"Skew,omitempty"`
}

// Value returns the density or, if the group is directed, its squared score.
func (g Group) Value() *big.Rat {
	if g.Sizes[1] > 0 {
		return g.Skew.SquaredScore(g.Weight, g.Sizes[0], g.Sizes[1])
	}
	return big.NewRat(g.Weight, g.Sizes[0])
}

func (g Group) density() float64 {
	if g.Sizes[1] > 0 {
		return g.Skew.Score(float64(g.Weight), g.Sizes[0], g.Sizes[1])
	}
	return float64(g.Weight) / float64(g.Sizes[0])
}

func (g Group) overlaps(other Group) bool {
	sameTargets := g.Sizes[1] > 0 && g.Signature[1] == other.Signature[1]
	return g.Signature[0] == other.Signature[0] || sameTargets
}

func denserFirst(a, b Group) int {
	return cmp.Or(cmp.Compare(b.density(), a.density()), cmp.Compare(a.Signature[0], b.Signature[0]))
}

// Wish says how many of the best groups are wanted: so many, and with so many vertices in all.
type Wish struct {
	Groups   int   `json:"Groups"`
	Vertices int64 `json:"Vertices,omitempty"`
	// Skew ranks directed groups by their scores.
	Skew exact.Skew `json:"Skew,omitempty"`
}

// Single reports whether only the best group is wanted.
func (w Wish) Single() bool { return w.Groups == 1 && w.Vertices == 0 }

// mostGroups keeps a report small, whatever the wish.
const mostGroups = 1 << 12

// Ranking keeps the best groups, as many as fulfil its wish.
type Ranking struct {
	Wish   Wish
	Groups []Group
}

// Add offers some groups. Of two that seem to be the same one, it keeps the denser.
func (r *Ranking) Add(groups ...Group) {
	for _, g := range groups {
		at, _ := slices.BinarySearchFunc(r.Groups, g, denserFirst)
		if slices.ContainsFunc(r.Groups[:at], g.overlaps) {
			continue
		}
		r.Groups = slices.Insert(slices.DeleteFunc(r.Groups, g.overlaps), at, g)
		r.Groups = r.Groups[:min(r.needed(), len(r.Groups), mostGroups)]
	}
	for i := 1; i < len(r.Groups); i++ {
		r.Groups[i].Members = [2][]uint64{}
	}
}

// needed returns how many groups fulfil the wish, or one more than there are.
func (r *Ranking) needed() int {
	vertices := int64(0)
	for i, g := range r.Groups {
		vertices += g.Sizes[0] + g.Sizes[1]
		if i+1 >= r.Wish.Groups && vertices >= r.Wish.Vertices {
			return i + 1
		}
	}
	return len(r.Groups) + 1
}

// Last returns the group that fulfils the wish, or nil if there are too few.
func (r *Ranking) Last() *Group {
	if r.needed() > len(r.Groups) {
		return nil
	}
	return &r.Groups[len(r.Groups)-1]
}

// Least returns the density below which a group is of no more use to the ranking.
func (r *Ranking) Least() float64 {
	if r.Last() == nil && len(r.Groups) < mostGroups {
		return 0
	}
	return r.Groups[len(r.Groups)-1].density()
}
