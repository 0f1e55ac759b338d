package sequence

import (
	"context"
	"math/big"
	"slices"
	"sort"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/ratios"
)

// stage finds the groups down to one threshold.
type stage struct {
	problem   Problem
	whole     *graph.Graph
	threshold *big.Rat
	// slack is how many edges may always be redone.
	slack int
	// known, unless nil, keeps the graph in one piece. All of it is solved for each group, with what the solves before
	// have learned. The last one leaves the value of its best subgraph, which is below the threshold, as runnerUp.
	known    *ratios.Known
	runnerUp *big.Rat
	// pieces is in ascending order of value, and edges counts theirs.
	pieces []piece
	edges  int
}

type piece struct {
	graph, optimum *graph.Graph
	value          *big.Rat
}

func (s *stage) inOnePiece() bool { return s.known != nil }

func (s *stage) run(ctx context.Context, most int) (groups []*graph.Graph, err error) {
	if s.inOnePiece() {
		ctx = ratios.WithKnown(ctx, s.known)
	}
	changed := []*graph.Graph{s.whole}
	redone := 0
	for len(groups) < most {
		if err := s.add(ctx, changed); err != nil || len(s.pieces) == 0 {
			return groups, err
		}
		var found []*graph.Graph
		if s.tangled(redone) {
			found, changed, err = s.upperHalf(ctx, most-len(groups))
			redone = 0
		} else {
			found, changed, err = s.next(ctx)
			redone += edgesOf(changed)
		}
		groups = append(groups, found...)
		if err != nil {
			return groups[:min(len(groups), most)], err
		}
	}
	return groups[:most], nil
}

func edgesOf(graphs []*graph.Graph) (edges int) {
	for _, g := range graphs {
		edges += g.Edges()
	}
	return edges
}

// next takes the best optimum out of its pieces. It returns its groups, and what is left of those pieces.
func (s *stage) next(ctx context.Context) (groups, changed []*graph.Graph, err error) {
	best := s.takeBest()
	optimum, err := s.optimumOf(ctx, best)
	if err != nil {
		return nil, nil, err
	}
	return s.problem.Groups(optimum), s.remove(optimum, best), nil
}

// tangled reports whether so many groups share large pieces that redoing those costs more than starting afresh.
func (s *stage) tangled(redone int) bool {
	return !s.inOnePiece() && redone > 0 && redone > s.edges+s.edges/2+s.slack
}

// upperHalf is next for all groups down to a threshold halfway to the best value, where the pieces fall apart.
func (s *stage) upperHalf(ctx context.Context, most int) (groups, changed []*graph.Graph, err error) {
	best := s.pieces[len(s.pieces)-1].value
	middle := exact.FromFloat((exact.Float(best) + exact.Float(s.threshold)) / 2)
	middle = exact.Max(exact.Min(middle, best), s.threshold)
	upper := stage{problem: s.problem, whole: s.union(s.pieces), threshold: middle, slack: s.slack}
	groups, err = upper.run(ctx, most)
	s.pieces = nil
	s.edges = 0
	keep := slices.Repeat([]bool{true}, upper.whole.Len())
	for _, g := range groups {
		for _, v := range components.Within(upper.whole, g) {
			keep[v] = false
		}
	}
	return groups, []*graph.Graph{upper.whole.Induce(keep)}, err
}

func (s *stage) union(pieces []piece) *graph.Graph {
	var vertices []uint32
	for _, p := range pieces {
		vertices = append(vertices, components.Within(s.whole, p.graph)...)
	}
	return s.whole.Subgraph(vertices)
}

// add peels some graphs, and solves the pieces that they fall into.
func (s *stage) add(ctx context.Context, graphs []*graph.Graph) error {
	var fresh []piece
	for _, g := range graphs {
		pieces, err := s.split(ctx, g)
		if err != nil {
			return err
		}
		for _, g := range pieces {
			if g.Edges() > 0 {
				fresh = append(fresh, piece{graph: g})
			}
		}
	}
	err := parallel.Each(ctx, parallel.Cores(), len(fresh), func(_, i int) (err error) {
		fresh[i].optimum, err = s.problem.solve(ctx, fresh[i].graph, s.threshold)
		return err
	})
	if err != nil {
		return err
	}
	for _, p := range fresh {
		p.value = s.problem.objective().Value(p.optimum.Weight(), int64(p.optimum.Sources), int64(p.optimum.Len()-p.optimum.Sources))
		if p.value.Cmp(s.threshold) >= 0 {
			s.insert(p)
		} else if s.inOnePiece() {
			s.runnerUp = p.value
		}
	}
	return nil
}

func (s *stage) split(ctx context.Context, g *graph.Graph) ([]*graph.Graph, error) {
	if s.inOnePiece() {
		return []*graph.Graph{g}, nil
	}
	return peelApart(ctx, s.problem.objective(), g, s.threshold)
}

// insert puts a piece after its equals, which is cheap where many are equal.
func (s *stage) insert(p piece) {
	at := sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].value.Cmp(p.value) > 0 })
	s.pieces = slices.Insert(s.pieces, at, p)
	s.edges += p.graph.Edges()
}

// takeBest removes and returns all pieces of the highest value.
func (s *stage) takeBest() []piece {
	first := len(s.pieces) - 1
	for first > 0 && s.pieces[first-1].value.Cmp(s.pieces[first].value) == 0 {
		first--
	}
	best := slices.Clone(s.pieces[first:])
	s.pieces = slices.Delete(s.pieces, first, len(s.pieces))
	for _, p := range best {
		s.edges -= p.graph.Edges()
	}
	return best
}

// optimumOf lets the solver choose among pieces of equal value, as it would in the whole graph.
func (s *stage) optimumOf(ctx context.Context, equals []piece) (*graph.Graph, error) {
	if len(equals) == 1 {
		return equals[0].optimum, nil
	}
	return s.problem.solve(ctx, s.union(equals), equals[0].value)
}

// remove puts back the pieces that an optimum doesn't touch, and returns what it leaves of the others.
func (s *stage) remove(optimum *graph.Graph, from []piece) (changed []*graph.Graph) {
	for _, p := range from {
		rest := components.Without(p.graph, optimum)
		switch rest.Len() {
		case p.graph.Len():
			s.insert(p)
		case 0:
		default:
			changed = append(changed, rest)
		}
	}
	return changed
}
