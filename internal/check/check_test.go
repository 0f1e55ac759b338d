package check

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

// A triangle of density 1, with a tail.
func triangle() *graph.List {
	edges := []graph.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}, {From: 2, To: 3}, {From: 1, To: 0}}
	return &graph.List{Vertices: 4, Blocks: []graph.Block{{Edges: edges}}}
}

func outcome(t *testing.T, name string, err error, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("%s: got %v; want %q", name, err, want)
	}
}

func TestProof(t *testing.T) {
	for name, c := range map[string]struct {
		density *big.Rat
		// shares splits the edges 0-1, 1-2, 2-0 and 2-3.
		shares [][2]int64
		want   string
	}{
		"sound":              {big.NewRat(1, 1), [][2]int64{{1, 1}, {1, 1}, {1, 1}, {0, 2}}, "<nil>"},
		"tail peeled":        {big.NewRat(3, 2), [][2]int64{{1, 1}, {1, 1}, {1, 1}}, "<nil>"},
		"an edge is missing": {big.NewRat(1, 1), [][2]int64{{1, 1}, {1, 1}, {1, 1}}, "lacks 1"},
		"overloaded":         {big.NewRat(1, 1), [][2]int64{{1, 1}, {1, 1}, {1, 1}, {1, 1}}, `loads "2" above`},
		"too low a claim":    {big.NewRat(9, 10), [][2]int64{{1, 1}, {1, 1}, {1, 1}, {0, 2}}, "above the claimed"},
		"weight goes astray": {big.NewRat(1, 1), [][2]int64{{1, 1}, {1, 0}}, "don't add up"},
		"a negative share":   {big.NewRat(1, 1), [][2]int64{{3, -1}}, "negative"},
	} {
		proof := NewProof(triangle(), c.density)
		var err error
		for i, shares := range c.shares {
			e := triangle().Blocks[0].Edges[i]
			err = errors.Join(err, proof.Split(e.From, e.To, shares[0], shares[1]))
		}
		outcome(t, name, cmp.Or(err, proof.Check(func(v uint32) string { return fmt.Sprint(v) })), c.want)
	}
}

func TestRecount(t *testing.T) {
	type result = schemas.Result
	var rows input.Batch
	for _, e := range triangle().Blocks[0].Edges {
		rows.Keys[0] = append(rows.Keys[0], uint64(e.From))
		rows.Keys[1] = append(rows.Keys[1], uint64(e.To))
	}
	for want, falsify := range map[string]func(*result, *schemas.Subgraph){
		"<nil>":          func(*result, *schemas.Subgraph) {},
		"claims 4 edges": func(_ *result, s *schemas.Subgraph) { s.Edges = 4 },
		"a weight of 4":  func(_ *result, s *schemas.Subgraph) { s.Weight = "4" },
		"a density of 2": func(_ *result, s *schemas.Subgraph) { s.Density = 2 },
		"upper bound":    func(_ *result, s *schemas.Subgraph) { s.UpperBound = 1.5 },
		"isn't the size": func(_ *result, s *schemas.Subgraph) { s.Vertices = 2 },
		"a degree of 3":  func(_ *result, s *schemas.Subgraph) { s.Members[0].Degree = 3 },
		"listed twice":   func(_ *result, s *schemas.Subgraph) { s.Members[0].ID = "1" },
		"doesn't fit":    func(r *result, _ *schemas.Subgraph) { r.Directed = true },
		"the size bound": func(r *result, _ *schemas.Subgraph) { r.Parameters.AtMost = 2 },
		"too few links":  func(r *result, _ *schemas.Subgraph) { r.Problem, r.Parameters.K = "cores", 3 },
	} {
		group := schemas.Subgraph{Density: 1, UpperBound: 1, Exact: true, Edges: 3, Weight: "3", Vertices: 3}
		for _, id := range []string{"0", "1", "2"} {
			group.Members = append(group.Members, schemas.Member{ID: id, Role: schemas.RoleMember, Degree: 2})
		}
		r := &result{Problem: "densest", Subgraphs: []schemas.Subgraph{group}}
		falsify(r, &r.Subgraphs[0])
		recount, err := NewRecount(r, false, 1)
		if err == nil {
			err = errors.Join(recount.Add(&rows), recount.Check())
		}
		outcome(t, "recount", err, want)
	}
}
