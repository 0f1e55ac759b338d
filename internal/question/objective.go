package question

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
)

// Split reports whether each source and each target becomes a vertex of its own in an undirected graph. That is what
// a bipartite graph is. And under a skew of 1 a score is 2·weight/(|S|+|T|), which is twice the density of that graph.
func (q Question) Split() bool { return q.Bipartite && !q.Directed || q.MaxSkew == 1 }

// splitFactor is that ratio of a score to a density.
const splitFactor = 2

func (q Question) sided() bool { return q.Directed && !q.Split() }

// Objective is what a search maximises, on the graph as it is solved. A group's worth in these terms is its value:
// units of weight per vertex or, with sides, the square of the score in units. The zero value is the density of an
// undirected graph.
type Objective struct {
	// Sided tells that a subgraph has sources and targets, and Skew clamps their ratio.
	Sided bool
	Skew  exact.Skew
	// Scale is the number of units in a weight of 1.
	Scale int64
	// Floor, unless nil, is the least value of interest.
	Floor *big.Rat
}

// Objective returns the question's objective, for weights of which 1 has so many units.
func (q Question) Objective(scale int64) Objective {
	o := Objective{Sided: q.sided(), Scale: scale}
	least := q.LeastDensity(scale)
	switch {
	case o.Sided:
		o.Skew = exact.Skew(q.MaxSkew)
		least = exact.Mul(least, least)
	case q.Directed:
		least = exact.Quo(least, exact.Int(splitFactor))
	}
	if least.Sign() > 0 {
		o.Floor = least
	}
	return o
}

// Value returns that of a subgraph with so many sources and so many other vertices. Without sides it has no sources.
func (o Objective) Value(weight, sources, others int64) *big.Rat {
	if o.Sided {
		return o.Skew.SquaredScore(weight, sources, others)
	}
	return big.NewRat(weight, max(others, 1))
}

// Times returns about the value of a group that is so many times as dense.
func (o Objective) Times(value *big.Rat, factor float64) *big.Rat {
	if o.Sided {
		return exact.FromFloat(exact.Float(value) * factor * factor)
	}
	return exact.FromFloat(exact.Float(value) * factor)
}

// Display returns the density or score that a value stands for in the graph as it is solved.
func (o Objective) Display(value *big.Rat) float64 {
	unit := big.NewRat(1, o.Scale)
	if o.Sided {
		return math.Sqrt(exact.Float(exact.Mul(value, unit, unit)))
	}
	return exact.Float(exact.Mul(value, unit))
}

// UpperBound returns the figure of Worth that a value stands for, rounded up.
func (q Question) UpperBound(value *big.Rat, scale int64) float64 {
	unit := big.NewRat(1, scale)
	switch {
	case q.Problem.Measure == BySize:
		return exact.Up(value)
	case q.sided():
		return exact.SqrtUp(exact.Mul(value, unit, unit))
	case q.Directed:
		return splitFactor * exact.Up(exact.Mul(value, unit))
	}
	return exact.Up(exact.Mul(value, unit))
}

// Ratios is a closed interval of |S|/|T|, after clamping. A nil end is unbounded. Without sides it has no meaning.
type Ratios struct{ Low, High *big.Rat }

// AllRatios returns the ratios that the skew allows.
func (o Objective) AllRatios() (all Ratios) {
	all.Low, all.High = o.Skew.Ratios()
	return all
}

// PossibleRatios returns those at which a subgraph can reach a value, given the sizes and the largest degrees of the
// graph's sides.
func (o Objective) PossibleRatios(value *big.Rat, sizes, degrees [2]int64) Ratios {
	if !o.Sided {
		return Ratios{}
	}
	low, high := exact.PossibleRatios(value, sizes, degrees)
	return Ratios{o.Skew.Clamp(low), o.Skew.Clamp(high)}
}

// Cut returns intervals that cover r. They are as few as keeps each high/low within widest, but no more than most.
func (o Objective) Cut(r Ratios, widest float64, most int) (pieces []Ratios) {
	if !o.Sided {
		return []Ratios{r}
	}
	ends := exact.CutRatios(r.Low, r.High, widest, most)
	for i, high := range ends[1:] {
		pieces = append(pieces, Ratios{ends[i], high})
	}
	return pieces
}

// Prices returns what a source and any other vertex can pay in every optimum of at least a value and of a ratio in r,
// rounded down. A weight of 1 pays scale.
//
// Take any subset R of an optimum of density ρ. The edges that touch R weigh at least ρ·|R|, or the optimum would be
// denser without R. In a directed optimum with |S|/|T| = c they weigh at least ρ/(2√c) for each source of R and ρ√c/2
// for each target, since √(|S|·|T|) is at most (|S|/√c + |T|·√c)/2 for what is left. Under a skew the same holds for
// the score and the clamped ratio.
func (o Objective) Prices(value *big.Rat, r Ratios, scale int64) [2]int64 {
	if o.Sided {
		return exact.RatioPrices(value, r.Low, r.High, scale)
	}
	price := exact.Floor(exact.Mul(value, exact.Int(scale)))
	return [2]int64{price, price}
}

// Degrees is Prices for a single vertex: the least degree of a source and of any other vertex in such an optimum.
func (o Objective) Degrees(value *big.Rat, r Ratios) (least [2]int64) {
	if o.Sided {
		least[0], least[1] = exact.CoreDegrees(value, r.Low, r.High)
		return least
	}
	return [2]int64{exact.Ceil(value), exact.Ceil(value)}
}

// Product is Degrees for all ratios at once: the least that the degrees at the ends of an edge multiply to. It is nil
// without sides.
func (o Objective) Product(value *big.Rat) *big.Int {
	if !o.Sided {
		return nil
	}
	return new(big.Int).Quo(value.Num(), new(big.Int).Lsh(value.Denom(), 2))
}

// Costs returns about the Prices at a density of 1, to guide a search.
func (o Objective) Costs(r Ratios) [2]float64 {
	if !o.Sided {
		return [2]float64{1, 1}
	}
	return [2]float64{0.5 / math.Sqrt(exact.Float(r.High)), 0.5 * math.Sqrt(exact.Float(r.Low))}
}

// Above returns a value whose exact prices are above some loads of a source and of any other vertex.
func (o Objective) Above(loads [2]*big.Rat, r Ratios) *big.Rat {
	value := exact.Max(loads[0], loads[1])
	if o.Sided {
		source := exact.Mul(loads[0], loads[0], r.High)
		target := exact.Quo(exact.Mul(loads[1], loads[1]), r.Low)
		value = exact.Mul(exact.Int(4), exact.Max(source, target))
	}
	return exact.Add(value, big.NewRat(1, 1<<30))
}
