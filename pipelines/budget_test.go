package pipelines

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/schemas"
)

type edgeText struct{ strings.Builder }

func (e *edgeText) link(u, v int) { fmt.Fprintln(&e.Builder, u, v) }

func (e *edgeText) clique(members ...int) {
	for i, u := range members {
		for _, v := range members[:i] {
			e.link(u, v)
		}
	}
}

func consecutive(first, n int) (members []int) {
	for v := range n {
		members = append(members, first+v)
	}
	return members
}

// sameAsInMemory fails unless a small budget gives the groups that memory does, or the first of them and a limit.
func sameAsInMemory(t rapid.TB, p Params, d DensestParams) {
	got, err := Densest(context.Background(), p, d)
	if err != nil {
		t.Fatal(err)
	}
	p.MaxEdges = 0
	want, err := Densest(context.Background(), p, d)
	if err != nil {
		t.Fatal(err)
	}
	proved := slices.DeleteFunc(slices.Clone(got.Subgraphs), func(s schemas.Subgraph) bool { return !s.Exact })
	expected := want.Subgraphs
	if got.Limit != nil {
		expected = expected[:min(len(proved), len(expected))]
	}
	same := func(a, b schemas.Subgraph) bool { return a.Density == b.Density && a.Vertices == b.Vertices }
	if got.Exact != (got.Limit == nil) || !slices.EqualFunc(proved, expected, same) {
		t.Fatalf("%d proved groups of %d with the limit %+v, after %+v", len(proved), len(want.Subgraphs), got.Limit, got.Passes)
	}
}

// Each partition sees half of the largest clique as a local group, which is denser than all that the cliques leave.
func TestPartsOfARemovedGroupDoNotHideLaterOnes(t *testing.T) {
	t.Parallel()
	var edges edgeText
	edges.clique(append(consecutive(0, 8), consecutive(9000, 8)...)...)
	for first := 100; first <= 300; first += 100 {
		edges.clique(consecutive(first, 14)...)
	}
	for ring := 1000; ring < 4000; ring += 100 {
		for i := range 300 {
			edges.link(ring+i/3, ring+(i/3+1+i%3)%100)
		}
	}
	for i := range 9 {
		edges.link(50+i/3, 9050+i%3)
	}
	p := Params{Inputs: []string{write(t, t.TempDir(), "edges.txt", edges.String())}, MaxEdges: 400, Partitions: 2}
	sameAsInMemory(t, p, DensestParams{MinDensity: 3})
}

func TestASmallBudgetGivesTheGroupsThatMemoryDoes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		const vertices = 200
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var edges edgeText
		for range 16 {
			members := consecutive(random.IntN(vertices), 2+random.IntN(5))
			edges.clique(append(members, consecutive(vertices+10+random.IntN(vertices), random.IntN(5))...)...)
		}
		p := Params{Inputs: []string{write(t, dir, "edges.txt", edges.String())}, Reading: schemas.Reading{Header: "no"}}
		p.MaxEdges = rapid.Int64Range(60, 150).Draw(t, "max edges")
		p.Partitions = rapid.IntRange(1, 4).Draw(t, "partitions")
		d := DensestParams{Top: rapid.SampledFrom([]int{0, 6, 30}).Draw(t, "top"), MinDensity: 1, BalanceRounds: new(0)}
		d.MaxSkew = rapid.SampledFrom([]int{0, 0, 0, 2}).Draw(t, "skew")
		d.Directed = d.MaxSkew > 0
		sameAsInMemory(t, p, d)
	})
}
