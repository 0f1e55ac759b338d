package question

import (
	"cmp"
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// What a question asks of its answer, in the user's terms.

// AllGroups is the number of groups for a question that wants every group down to its least density.
const AllGroups = math.MaxInt32

// Groups returns the most groups that the answer may have.
func (q Question) Groups() int {
	if q.Top == 0 && q.MinDensity > 0 && !q.Problem.Layered {
		return AllGroups
	}
	return min(max(q.Top, 1), AllGroups-1)
}

// Sizes returns the numbers of vertices that a group may have, inclusive. Zero is no bound.
func (q Question) Sizes() (least, most int64) {
	return int64(max(q.AtLeast, q.Exactly)), int64(max(q.AtMost, q.Exactly))
}

// Sized reports whether the number of vertices is bounded.
func (q Question) Sized() bool { return q.AtLeast+q.AtMost+q.Exactly > 0 }

// NamesCore reports whether the question is for the core of some degrees.
func (q Question) NamesCore() bool { return q.Problem.Measure == ByLeastDegree && q.K+q.X > 0 }

// NumbersCores reports whether the question is for every vertex's core number.
func (q Question) NumbersCores() bool {
	return q.Problem.Measure == ByLeastDegree && !q.Directed && !q.NamesCore()
}

// Oriented reports whether a row and its reverse are different edges, as they also are between two sides.
func (q Question) Oriented() bool { return q.Directed || q.Bipartite }

// HasRoles reports whether the members are sources and targets.
func (q Question) HasRoles() bool { return q.Oriented() && q.Problem.Measure != BySize }

// HasRatios reports whether a group's worth depends on the ratio of its sources to its targets.
func (q Question) HasRatios() bool { return q.Directed && q.Problem.Measure == ByDensity }

// Scored reports whether groups are ranked by a score, and not by their density.
func (q Question) Scored() bool { return q.MaxSkew > 0 }

// Worth returns the figure that a group is ranked by and that its upper bound is for, and the figure's name.
func (q Question) Worth(s schemas.Subgraph) (worth float64, name string) {
	switch {
	case q.Problem.Measure == BySize:
		return float64(s.Vertices), "size"
	case q.Scored():
		return s.Score, "score"
	}
	return s.Density, "density"
}

// DirectedFigures returns the density and the score of sources and targets. The score is 0 unless groups are Scored.
func (q Question) DirectedFigures(weight float64, sources, targets int64) (density, score float64) {
	if q.Scored() {
		score = exact.Skew(q.MaxSkew).Score(weight, sources, targets)
	}
	return exact.Skew(0).Score(weight, sources, targets), score
}

// SquaredScore returns the square of the score, or else of the density, of sources and targets with so many units of
// weight.
func (q Question) SquaredScore(weight, sources, targets int64) *big.Rat {
	return exact.Skew(q.MaxSkew).SquaredScore(weight, sources, targets)
}

// LeastDensity returns --min-density in units, of which a weight of 1 has scale. It is 0 if none was given.
func (q Question) LeastDensity(scale int64) *big.Rat {
	return exact.Mul(exact.Given(q.MinDensity, q.ExactMinDensity), exact.Int(scale))
}

// LeastDegrees returns the fewest units that the definition of a group of so many vertices asks of a source and of a
// target.
func (q Question) LeastDegrees(vertices, scale int64) (least [2]int64) {
	var degrees [2]*big.Rat
	switch q.Problem.Measure {
	case ByDensity:
		return least
	case BySize:
		degrees = [2]*big.Rat{exact.Int(max(vertices-int64(q.K), 0)), exact.Int(max(vertices-int64(q.L), 0))}
	case ByLeastDegree:
		degrees[0] = exact.Given(cmp.Or(q.K, q.X), cmp.Or(q.ExactK, q.ExactX))
		degrees[1] = exact.Given(cmp.Or(q.K, q.Y), cmp.Or(q.ExactK, q.ExactY))
	}
	for side, degree := range degrees {
		least[side] = exact.Ceil(exact.Mul(degree, exact.Int(scale)))
	}
	return least
}
