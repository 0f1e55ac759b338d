package check

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

// Recount collects the rows within each group of a result, and compares them with what the result says.
type Recount struct {
	result *schemas.Result
	sum    bool
	scale  int64
	// places finds a member by its id, as a source and as a target. Keys spares most rows that lookup.
	places [2]map[string]place
	keys   ids.Index

	// outside counts the rows that are in no group.
	outside atomic.Int64

	mu      sync.Mutex
	rows    [][]row
	weights []int64
}

type place struct{ group, member int32 }

type row struct {
	from, to int32
	weight   int64
}

// NewRecount indexes the members. No vertex may have the same role twice.
func NewRecount(result *schemas.Result, sum bool, scale int64) (*Recount, error) {
	n := len(result.Subgraphs)
	r := &Recount{result: result, sum: sum, scale: scale, places: [2]map[string]place{{}, {}}, rows: make([][]row, n), weights: make([]int64, n)}
	for g, s := range result.Subgraphs {
		for i, m := range s.Members {
			if value, ok := ids.Integer(m.ID); ok {
				r.keys.Add(uint64(value))
			}
			needsSide := r.oriented() && result.Problem != "plex"
			hasSide := m.Role == schemas.RoleSource || m.Role == schemas.RoleTarget
			if needsSide != hasSide {
				return nil, fmt.Errorf("group %d: %q has the role %q, which doesn't fit the problem", g+1, m.ID, m.Role)
			}
			for end, other := range [2]string{schemas.RoleTarget, schemas.RoleSource} {
				if m.Role == other {
					continue
				}
				if _, taken := r.places[end][m.ID]; taken {
					return nil, fmt.Errorf("group %d: %q is listed twice", g+1, m.ID)
				}
				r.places[end][m.ID] = place{int32(g), int32(i)}
			}
		}
	}
	return r, nil
}

// oriented reports whether a row and its reverse are different edges.
func (r *Recount) oriented() bool { return r.result.Directed || r.result.Bipartite }

func (r *Recount) find(b *input.Batch, end, at int) (place, bool) {
	key := b.Keys[end][at]
	if ids.Hashed(key) {
		p, ok := r.places[end][string(b.Names[end][at])]
		return p, ok
	}
	if _, ok := r.keys.Find(key); !ok {
		return place{}, false
	}
	p, ok := r.places[end][ids.Text(key, "")]
	return p, ok
}

// Add takes a batch, from any goroutine.
func (r *Recount) Add(b *input.Batch) error {
	outside := b.Len()
	for at := range b.Len() {
		from, ok := r.find(b, 0, at)
		if !ok {
			continue
		}
		if to, ok := r.find(b, 1, at); ok && from.group == to.group {
			if !r.oriented() && to.member < from.member {
				from, to = to, from
			}
			r.mu.Lock()
			rows := r.rows[from.group]
			if len(rows) == cap(rows) && len(rows) >= 1<<16 {
				rows = r.merged(rows)
				rows = slices.Grow(rows, len(rows)/2)
			}
			r.rows[from.group] = append(rows, row{from.member, to.member, b.Weight(at)})
			r.mu.Unlock()
			outside--
		}
	}
	r.outside.Add(int64(outside))
	return nil
}

// Weight returns the weight that Check counted in a group.
func (r *Recount) Weight(group int) int64 { return r.weights[group] }

// Check compares every group with the rows.
func (r *Recount) Check() error {
	for g := range r.rows {
		if err := r.check(g); err != nil {
			return fmt.Errorf("group %d doesn't match the input: %w", g+1, err)
		}
	}
	return nil
}

// merged makes one row of each edge's repeats.
func (r *Recount) merged(rows []row) []row {
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	edges := rows[:0]
	for _, e := range rows {
		if last := len(edges) - 1; last >= 0 && edges[last].from == e.from && edges[last].to == e.to {
			edges[last].weight = merge(edges[last].weight, e.weight, r.sum)
		} else {
			edges = append(edges, e)
		}
	}
	return edges
}

func (r *Recount) check(g int) error {
	s, rows := r.result.Subgraphs[g], r.merged(r.rows[g])
	out := make([]int64, len(s.Members))
	in := make([]int64, len(s.Members))
	edges := int64(len(rows))
	for _, e := range rows {
		out[e.from] += e.weight
		in[e.to] += e.weight
		r.weights[g] += e.weight
	}
	roles := map[string]int64{}
	distinct := map[[2]string]bool{}
	for _, m := range s.Members {
		roles[m.Role]++
		vertex := [2]string{m.ID}
		if r.result.Bipartite {
			vertex[1] = m.Role
		}
		distinct[vertex] = true
	}
	counted := big.NewRat(r.weights[g], r.scale)
	total, _ := counted.Float64()
	density := total / float64(len(distinct))
	if s.Sources > 0 && r.result.Directed {
		density = total / math.Sqrt(float64(s.Sources)*float64(s.Targets))
	}
	value := s.Density
	score := 0.0
	if skew := float64(r.result.Parameters.MaxSkew); skew > 0 {
		root := math.Sqrt(min(max(float64(s.Sources)/float64(s.Targets), 1/skew), skew))
		score = 2 * total / (float64(s.Sources)/root + float64(s.Targets)*root)
		value = s.Score
	}
	if r.result.Problem == "plex" {
		value = float64(s.Vertices)
	}
	exactWithGap := s.Exact && s.UpperBound != value
	claimed, isNumber := new(big.Rat).SetString(s.Weight.String())
	switch {
	case len(distinct) == 0 || int64(len(distinct)) != s.Vertices || roles[schemas.RoleSource] != s.Sources || roles[schemas.RoleTarget] != s.Targets:
		return fmt.Errorf("it lists %d members, which isn't the size that it claims", len(s.Members))
	case edges != s.Edges:
		return fmt.Errorf("it claims %d edges, but its members have %d", s.Edges, edges)
	case !isNumber || claimed.Cmp(counted) != 0:
		return fmt.Errorf("it claims a weight of %s, but its members have %v", s.Weight, total)
	case math.Abs(density-s.Density) > 1e-9*density:
		return fmt.Errorf("it claims a density of %v, but has %v", s.Density, density)
	case math.Abs(score-s.Score) > 1e-9*score:
		return fmt.Errorf("it claims a score of %v, but has %v", s.Score, score)
	case value < r.result.Parameters.MinDensity*(1-1e-9):
		return fmt.Errorf("its %v is below the least density of %v", value, r.result.Parameters.MinDensity)
	case s.UpperBound < value || exactWithGap:
		return fmt.Errorf("its upper bound of %v contradicts its own %v", s.UpperBound, value)
	}
	return r.checkMembers(s, out, in)
}

// checkMembers compares the degrees, and holds the group to its problem's definition.
func (r *Recount) checkMembers(s schemas.Subgraph, out, in []int64) error {
	p, n := r.result.Parameters, float64(s.Vertices)
	size, most := int(s.Vertices), p.AtMost+p.Exactly
	tooLarge := most > 0 && size > most
	if size < max(p.AtLeast, p.Exactly) || tooLarge {
		return fmt.Errorf("its %d vertices break the size bound", size)
	}
	for i, m := range s.Members {
		degree := float64(out[i]+in[i]) / float64(r.scale)
		links := [2]float64{float64(out[i]), float64(in[i])}
		if !r.result.Directed {
			links = [2]float64{degree, degree}
		}
		least := map[string]float64{schemas.RoleMember: p.K, schemas.RoleSource: p.K + p.X, schemas.RoleTarget: p.K + p.Y}[m.Role]
		missesTooMany := links[0] < n-p.K || links[1] < n-p.L
		switch {
		case degree != m.Degree:
			return fmt.Errorf("%q claims a degree of %v, but has %v", m.ID, m.Degree, degree)
		case r.result.Problem == "plex" && missesTooMany, r.result.Problem == "cores" && degree < least:
			return fmt.Errorf("%q has too few links to be a member", m.ID)
		}
	}
	return nil
}
