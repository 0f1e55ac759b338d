package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/inmemory/plex"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// PlexParams describes the plex to find.
type PlexParams struct {
	// K and L are how many members, counting itself, a member may fail to link to and to be linked from.
	K, L int
	// Undirected finds the maximum k-plex. L must then be zero or equal to K.
	Undirected bool
	// Containing is an id that the plex must hold.
	Containing string
	// Algorithm is "dpbb" (the default, exact) or "dpheuris".
	Algorithm string
}

func (x *PlexParams) check(reading schemas.Reading) error {
	if x.Algorithm = cmp.Or(x.Algorithm, "dpbb"); x.Undirected {
		x.L = cmp.Or(x.L, x.K)
	}
	switch {
	case min(x.K, x.L) < 1 || max(x.K, x.L) > 1<<28:
		return usagef("plex needs -k and -l, from 1 to 2^28")
	case x.Undirected && x.K != x.L:
		return usagef("with --undirected, -l must be left out or equal to -k")
	case reading.Weight != "" || reading.Duplicates == "sum":
		return usagef("a plex counts links, so --weight and --duplicates sum don't apply")
	case reading.SelfLoops == "keep":
		return usagef("--self-loops keep applies only to densest --directed")
	}
	return oneOf("--algorithm", x.Algorithm, "dpbb", "dpheuris")
}

// Plex finds a maximum (k,l)-plex. If ctx is cancelled once there is an answer, Plex returns the best one so far.
func Plex(ctx context.Context, p Params, x PlexParams) (*schemas.Result, error) {
	if err := x.check(p.Reading); err != nil {
		return nil, err
	}
	result := &schemas.Result{Problem: "plex", Algorithm: x.Algorithm, Directed: !x.Undirected}
	result.Parameters = schemas.Parameters{K: float64(x.K), L: float64(x.L), Containing: x.Containing}
	return execute(ctx, p, result, x, func(r *run) (groups []*group, err error) {
		goal := &plexGoal{r: r, PlexParams: x}
		if x.Containing != "" && p.Reading.Fold != "" {
			if goal.Containing, err = input.Fold(x.Containing, p.Reading.Fold); err != nil {
				return nil, &UsageError{err.Error()}
			}
		}
		s := r.newSearch(goal)
		if err := r.unlessStopped(goal.search(s)); err != nil {
			return nil, err
		}
		best := s.answer(false)
		if best == nil && x.Containing != "" {
			return nil, goal.unknown()
		}
		if best != nil {
			best.bound = exact.Int(exact.Floor(best.bound))
			if best.exact = best.bound.Cmp(best.value) == 0; best.exact {
				result.Limit = nil
			}
			r.ctx = context.WithoutCancel(r.ctx)
		}
		return listOf(best), nil
	})
}

// plexGoal is the maximum plex. A level is a number of vertices.
type plexGoal struct {
	r *run
	PlexParams
	lastBest   int
	lastReport time.Time
}

func (x *plexGoal) unknown() error {
	return fmt.Errorf("--containing %q: no edge of the input has that id", x.Containing)
}

func (x *plexGoal) search(s *search) error {
	if whole, err := s.whole(); err != nil {
		return err
	} else if whole != nil {
		return s.solveIn(whole, exact.Int(0))
	}
	sampling := x.sampling()
	if x.Containing != "" {
		center := s.keysOf([]string{x.Containing})[0]
		sampling.Center = &center
		if err := x.preferNeighbors(s, &sampling); err != nil {
			return err
		}
	}
	from, err := s.takeSample("floor", sampling)
	if err == nil {
		err = s.floorFrom(from, [2][]string{})
	}
	if err != nil || s.complete != nil {
		return err
	}
	t, err := s.partition(x.sieve(s.level()), x.display(s.level()))
	if err != nil {
		return err
	}
	c := &cursor{t, s.run}
	defer c.close()
	if s.best == nil && t.Vertices > 0 { // the sample had no room, but any one vertex is a plex
		var first string
		if err := s.eachMember(storedGroup(t), func(m schemas.Member) error { first = cmp.Or(first, m.ID); return nil }); err != nil {
			return err
		}
		s.offer(single(first), false)
	}
	// Any two members of a plex of more than k+l-2 vertices are within two hops.
	if x.Containing != "" && !c.fits() && s.level().Cmp(exact.Int(int64(x.K+x.L-2))) > 0 {
		spread := table.Step{Spread: &table.Spread{Center: *sampling.Center}}
		if err := c.advance("two hops", x.display(s.level()), spread, spread, table.Step{Peel: &table.Peel{Unmarked: true}}); err != nil {
			return err
		}
	}
	return s.finish(c.Table)
}

// preferNeighbors makes the floor come from around the required vertex.
func (x *plexGoal) preferNeighbors(s *search, sampling *passes.Sampling) error {
	touching := *sampling
	touching.Touching = true
	from, err := s.takeSample("neighbours", touching)
	if err != nil {
		return err
	}
	g, covers, err := s.loadSample(from)
	if err != nil {
		return err
	}
	if g.List.Rows() == 0 && covers != nil && covers.Sign() == 0 {
		return x.unknown()
	}
	s.offer(single(x.Containing), false)
	for _, block := range g.List.Blocks {
		for _, e := range block.Edges {
			sampling.Prefer = append(sampling.Prefer, g.Key(e.From), g.Key(e.To))
		}
	}
	slices.Sort(sampling.Prefer)
	sampling.Prefer = slices.Compact(sampling.Prefer)
	return nil
}

// sieve asks for the pseudo-degree: a member of a plex of the level's size has at most k-1 and l-1 links missing.
// Up to min(k,l) vertices any set is a plex, and then nothing goes.
func (x *plexGoal) sieve(level *big.Rat) passes.Sieve {
	size := exact.Ceil(level)
	return passes.Sieve{Min: [2]int64{max(size-int64(x.K), 0), max(size-int64(x.L), 0)}, Joint: true}
}

func (*plexGoal) wanted(floor *big.Rat) *big.Rat { return exact.Add(floor, exact.Int(1)) }
func (*plexGoal) display(level *big.Rat) float64 { return float64(exact.Ceil(level)) }
func (*plexGoal) covered(rank *big.Int) *big.Rat { return new(big.Rat).SetInt(rank) }

func (x *plexGoal) sampling() passes.Sampling {
	return passes.Sampling{Bonus: [2]int64{int64(x.K), int64(x.L)}}
}

func (x *plexGoal) judge(t *table.Table) (answer *group, floor, bound *big.Rat) {
	size := min(t.Sides[0].MaxDegree+int64(x.K), t.Vertices)
	if t.Directed {
		size = min(size, t.Sides[1].MaxDegree+int64(x.L))
	}
	// A small plex may have members that the table has dropped for want of any link.
	return nil, nil, exact.Int(max(size, int64(min(x.K, x.L))))
}

func (x *plexGoal) solve(g *load.Graph, floor *big.Rat, final bool) (solution, error) {
	p := plex.Params{K: x.K, L: x.L, Undirected: x.Undirected, Floor: int(exact.Floor(floor))}
	if x.Containing != "" {
		v, found := g.Vertex(&x.r.settings.Keyer, x.Containing)
		if !found {
			return solution{bound: floor, finished: true}, nil
		}
		p.Containing = &v
	}
	search, finished := plex.Heuristic, true
	if final && x.Algorithm == "dpbb" {
		search, p.Progress = plex.Exact, x.report
	}
	answer := search(x.r.soft, g.List, p)
	if answer.Bound > max(len(answer.Members), p.Floor) {
		finished = x.r.soft.Err() == nil
	}
	return solution{x.groupOf(g, answer.Members), exact.Int(int64(answer.Bound)), finished}, nil
}

func (x *plexGoal) report(best, bound int) {
	if best < bound && (best > x.lastBest || time.Since(x.lastReport) >= time.Second) {
		x.r.Log.InfoContext(x.r.ctx, fmt.Sprintf("best plex so far: %d vertices; upper bound: %d", best, bound), "best", best, "bound", bound)
		x.lastBest, x.lastReport = best, time.Now()
	}
}

func single(id string) *group {
	return &group{vertices: 1, value: exact.Int(1), plex: true, ids: []string{id}, graph: &graph.Graph{Offsets: []uint32{0, 0}, Labels: []uint32{0}}}
}

// groupOf returns the members with all the links among them. A member may have none.
func (x *plexGoal) groupOf(from *load.Graph, members []uint32) *group {
	if len(members) == 0 {
		return nil
	}
	n := len(members)
	inside := make([]bool, from.List.Vertices)
	for _, v := range members {
		inside[v] = true
	}
	isMember := func(v uint32) bool { return inside[v] }
	rows := from.List.Keep(isMember, isMember)
	found := &group{vertices: int64(n), value: exact.Int(int64(n)), plex: true, graph: &graph.Graph{Offsets: []uint32{0}, Labels: members}}
	lists := make([][]uint32, n, 2*n)
	if !x.Undirected {
		lists, found.graph.Labels, found.graph.Sources = lists[:2*n], slices.Concat(members, members), n
	}
	for _, block := range rows.Blocks {
		for _, e := range block.Edges {
			u, _ := slices.BinarySearch(members, e.From)
			v, _ := slices.BinarySearch(members, e.To)
			v += found.graph.Sources
			lists[u], lists[v] = append(lists[u], uint32(v)), append(lists[v], uint32(u))
		}
	}
	for _, list := range lists {
		slices.Sort(list)
		found.graph.Heads = append(found.graph.Heads, slices.Compact(list)...)
		found.graph.Offsets = append(found.graph.Offsets, uint32(len(found.graph.Heads)))
	}
	for _, v := range members {
		found.ids = append(found.ids, from.ID(v))
	}
	found.edges, found.weight = int64(found.graph.Edges()), int64(found.graph.Edges())
	return found
}
