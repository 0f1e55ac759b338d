package brute

import (
	"cmp"
	"math/big"
	"slices"
)

// SquaredScore returns the square of 2·weight/(|S|/√c + |T|·√c), with c = |S|/|T| clamped to [1/skew, skew]. A skew of
// 0 clamps nothing.
func (m Matrix) SquaredScore(sources, targets Set, skew int64) *big.Rat {
	s := int64(max(sources.Len(), 1))
	t := int64(max(targets.Len(), 1))
	// c is above/below.
	above, below := s, t
	if skew > 0 && s > skew*t {
		above, below = skew, 1
	}
	if skew > 0 && t > skew*s {
		above, below = 1, skew
	}
	root := big.NewRat(2*m.Between(sources, targets), s*below+t*above)
	root.Mul(root, root)
	return root.Mul(root, big.NewRat(above*below, 1))
}

// BestScore is DirectedDensest for SquaredScore.
func (m Matrix) BestScore(skew int64) (sources, targets Set) {
	best := new(big.Rat)
	weight := int64(0)
	for s := Set(1); s < 1<<len(m); s++ {
		for t := Set(1); t < 1<<len(m); t++ {
			w := m.Between(s, t)
			if float64(w*w) < 0.99*approximately(best)*float64(s.Len()*t.Len()) {
				continue // a score is at most the density
			}
			score := m.SquaredScore(s, t, skew)
			if w > 0 && cmp.Or(score.Cmp(best), cmp.Compare(w, weight), s.Len()-sources.Len()) > 0 {
				sources, targets = s, t
				best, weight = score, w
			}
		}
	}
	return sources, targets
}

func approximately(r *big.Rat) float64 {
	return float64(r.Num().Uint64()) / float64(r.Denom().Uint64()) // too low if the numerator has over 64 bits
}

// Split returns the undirected graph in which source v is vertex 2v, and target v is vertex 2v+1.
func (m Matrix) Split() Matrix {
	split := make(Matrix, 2*len(m))
	for v := range split {
		split[v] = make([]int64, len(split))
	}
	for u := range m {
		for v, weight := range m[u] {
			split[2*u][2*v+1] = weight
			split[2*v+1][2*u] = weight
		}
	}
	return split
}

// Pieces returns the connected pieces of some sources and targets: the larger first, and among equals the one with the
// lowest source.
func (m Matrix) Pieces(sources, targets Set) (pieces [][2]Set) {
	for sources != 0 {
		s, t := sources&-sources, Set(0)
		for range 2 * len(m) {
			for v := range m {
				if targets.Has(v) && m.Between(s, 1<<v) > 0 {
					t |= 1 << v
				}
				if sources.Has(v) && m.Between(1<<v, t) > 0 {
					s |= 1 << v
				}
			}
		}
		pieces = append(pieces, [2]Set{s, t})
		sources &^= s
	}
	slices.SortStableFunc(pieces, func(a, b [2]Set) int { return b[0].Len() + b[1].Len() - a[0].Len() - a[1].Len() })
	return pieces
}

// Layer is a layer of the density decomposition.
type Layer struct {
	Members Set
	Weight  int64
}

// Density returns the new weight per vertex.
func (l Layer) Density() *big.Rat { return big.NewRat(l.Weight, int64(max(l.Members.Len(), 1))) }

// Layers returns the density decomposition: each time, the largest set that brings the most new weight per vertex.
func (m Matrix) Layers() (layers []Layer) {
	taken := Set(0)
	for rest := m.Used(); rest != 0; rest &^= taken {
		var best Layer
		for s := rest; s != 0; s = (s - 1) & rest {
			next := Layer{s, m.Between(s, s)/2 + m.Between(s, taken)}
			if cmp.Or(next.Density().Cmp(best.Density()), s.Len()-best.Members.Len()) > 0 {
				best = next
			}
		}
		layers = append(layers, best)
		taken |= best.Members
	}
	return layers
}
