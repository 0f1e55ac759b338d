package generate

import (
	"math"
	"math/bits"

	"github.com/pithgraph/pith/internal/ids"
)

// random is a SplitMix64 stream. Each edge has its own, so no model needs to remember anything.
type random uint64

func streamOf(seed, index uint64) random {
	return random(ids.Mix(ids.Mix(seed+1) ^ index*0x9e3779b97f4a7c15))
}

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	return ids.Mix(uint64(*r))
}

func (r *random) below(n uint64) uint64 {
	high, _ := bits.Mul64(r.next(), n)
	return high
}

func (r *random) float() float64 { return float64(r.next()>>11) / (1 << 53) }

// model returns the ends of the edge with a given index. They differ.
type model func(index uint64) (source, target uint64)

var edgeModels = map[string]func(Params) model{
	"bter": bter, "ba": ba, "rmat": rmat, "uniform": uniform, "hosts": hostGraph, "powerlaw": powerlaw, "ratings": ratings, "social": social,
}

// drawn makes a model of a way to draw a row. It draws again after a loop, or an end that is no vertex.
func drawn(p Params, draw func(*random) (source, target uint64)) model {
	return func(index uint64) (source, target uint64) {
		for r := streamOf(p.Seed, index); source == target || max(source, target) >= p.Vertices; {
			source, target = draw(&r)
		}
		return source, target
	}
}

// uniform picks both ends of each edge at random (Erdős and Rényi 1959).
func uniform(p Params) model {
	return drawn(p, func(r *random) (uint64, uint64) { return r.below(p.Vertices), r.below(p.Vertices) })
}

// rmat is R-MAT (Chakrabarti, Zhan and Faloutsos 2004) with the Graph 500 probabilities.
func rmat(p Params) model {
	const a, b, c = 57, 19, 19 // per cent
	levels := bits.Len64(p.Vertices - 1)
	return drawn(p, func(r *random) (source, target uint64) {
		for range levels {
			source *= 2
			target *= 2
			switch r.below(100) / 19 {
			case a / 19:
				target++
			case (a + b) / 19:
				source++
			case (a + b + c) / 19:
				source++
				target++
			}
		}
		return source, target
	})
}

// ba is Barabási-Albert preferential attachment. A new edge copies a random end of an earlier one, which is
// recomputed and not stored (Sanders and Schulz 2016).
func ba(p Params) model {
	scaled := func(x, num, den uint64) uint64 {
		high, low := bits.Mul64(x, num)
		quotient, _ := bits.Div64(high, low, den)
		return quotient
	}
	owner := func(index uint64) uint64 { return 1 + scaled(index, p.Vertices-1, p.Edges) }
	return func(index uint64) (uint64, uint64) {
		for at := index; ; {
			earlier := scaled(owner(at)-1, p.Edges, p.Vertices-1) // all these edges belong to older vertices
			if earlier == 0 {
				return owner(index), 0
			}
			r := streamOf(p.Seed, at)
			end := r.below(2 * earlier)
			at = end / 2
			if end%2 == 0 {
				return owner(index), owner(at)
			}
		}
	}
}

// bter is the block two-level Erdős-Rényi model (Seshadhri, Kolda and Pinar 2012). Degrees follow a power law.
// An edge stays within a block of vertices of about its source's degree, or else joins two vertices in proportion
// to their degrees. Low-degree blocks are the tighter ones.
func bter(p Params) model {
	const tail = 0.25 // 1 - 1/(γ-1), for the exponent γ = 2⅓
	n := float64(p.Vertices)
	ends := 2 * float64(p.Edges)
	root := func(x float64) float64 { return math.Sqrt(math.Sqrt(x)) }
	// The offset flattens the top of the law, so that the largest degree stays below 16·√edges.
	offset := 1.0
	degree := func(v float64) float64 {
		return ends * tail * root(v+offset) / (v + offset) / (root(n+offset) - root(offset))
	}
	for degree(0) > min(16*math.Sqrt(float64(p.Edges)), n/2) && offset < n {
		offset *= 1.5
	}
	low, high := root(offset), root(n+offset)
	pick := func(r *random) uint64 {
		x := low + float64(r.float()*(high-low))
		return min(uint64(max(float64(x*x*x*x)-offset, 0)), p.Vertices-1)
	}
	return drawn(p, func(r *random) (uint64, uint64) {
		source := pick(r)
		if d := degree(float64(source)); r.float() < 0.6/(1+d/32) {
			size := uint64(1) << bits.Len64(uint64(d)+1)
			return source, source&^(size-1) + r.below(size)
		}
		return source, pick(r)
	})
}

// shuffle returns a permutation of the vertices, so that an id says nothing of a degree.
func shuffle(seed, n uint64) func(uint64) uint64 {
	width := bits.Len64(n - 1)
	mask := uint64(1)<<width - 1
	key := ids.Mix(seed + 2)
	return func(v uint64) uint64 {
		for first := true; first || v >= n; first = false {
			for _, odd := range [2]uint64{0xbf58476d1ce4e5b9, 0x94d049bb133111eb} {
				v = (v*odd + key) & mask
				v ^= v >> (width/2 + 1)
			}
		}
		return v
	}
}
