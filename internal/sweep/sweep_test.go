package sweep

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/inmemory/layers"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/scratch"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

// trial is a random graph that has been packed, with room for a random number of its edges.
type trial struct {
	*rapid.T
	brute.Graph
	ctx    context.Context
	source Source
	packed *Graph
	file   *group.File
}

func forAll(t *testing.T, vertices int, directed bool, property func(*trial)) {
	t.Parallel()
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		c := &trial{T: t, Graph: brute.Draw(t, vertices, true), ctx: context.Background()}
		dir, err := os.MkdirTemp(root, "")
		c.check(err)
		defer os.RemoveAll(dir)
		c.source = Source{Store: new(storage.Store), Folder: &scratch.Folder{Dir: dir}}
		defer c.source.Folder.Close()
		c.source.Table = tabletest.Build(c.Graph, directed, tabletest.DrawLayout(t)).Save(t, c.source.Store, dir)
		held := rapid.Int64Range(1, int64(len(c.Rows))).Draw(t, "edges that the memory holds")
		c.source.Room = Room{
			MaxEdges: rapid.Int64Range(1, held).Draw(t, "max edges"),
			Holds:    func(edges, _, _ int64) bool { return edges <= held },
		}
		c.packed, err = Pack(c.ctx, c.source)
		c.check(err)
		file, err := c.source.Folder.Create()
		c.check(err)
		c.file = group.NewFile(file, true)
		property(c)
	})
}

func (c *trial) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func vertexOf(id string) int {
	v, _ := strconv.Atoi(id)
	return v
}

// setsOf writes a subgraph, and returns its sources and targets as they are read back, after checking its edges.
func (c *trial) setsOf(groups []Found, o question.Objective, m brute.Matrix) (all [][2]brute.Set) {
	written, err := c.packed.Write(c.ctx, c.file, o, groups)
	c.check(err)
	for _, g := range written {
		var sets [2]brute.Set
		sides, err := g.Sides(c.ctx, nil)
		c.check(err)
		for side, members := range sides {
			for _, id := range members {
				sets[side] |= 1 << vertexOf(id)
			}
		}
		left := g.Weight
		c.check(g.EachEdge(c.ctx, nil, 0, func(source, target string, _ int64) { left -= m[vertexOf(source)][vertexOf(target)] }))
		want := m.Between(sets[0], sets[1])
		if !o.Sided {
			want /= 2
		}
		if left != 0 || g.Weight != want || g.Vertices != int64((sets[0]|sets[1]).Len()) {
			c.Fatalf("%+v is written for %b, which weighs %d", g, sets, want)
		}
		all = append(all, sets)
	}
	return all
}

// agrees compares a search with taking the next optimum again and again, down to a random value.
func (c *trial) agrees(o question.Objective, next func(brute.Matrix) ([2]brute.Set, *big.Rat)) {
	whole := c.Matrix(o.Sided)
	var want [][2]brute.Set
	values := []*big.Rat{exact.Int(0)}
	for m := whole; m.Used() != 0; {
		sets, value := next(m)
		want = append(want, sets)
		values = append(values, value)
		m = m.Without(sets[0], sets[1])
	}
	least := exact.Mul(rapid.SampledFrom(values).Draw(c.T, "least"), big.NewRat(rapid.Int64Range(9, 11).Draw(c.T, "tenths"), 10))
	for len(want) > 0 && values[len(want)].Cmp(least) < 0 {
		want = want[:len(want)-1]
	}
	wanted := rapid.IntRange(1, 9).Draw(c.T, "wanted")
	search := NewSearch(c.packed, o, least)
	var found []Found
	for last := false; !last && len(found) < wanted; {
		var groups []Found
		var err error
		groups, last, err = search.Next(c.ctx, rapid.IntRange(1, wanted-len(found)).Draw(c.T, "at once"))
		c.check(err)
		if _, upper := search.Bounds(); upper != nil && len(found) < len(want) && upper.Cmp(values[len(found)+1]) < 0 {
			c.Fatalf("the bound %v is below group %d", upper, len(found)+1)
		}
		found = append(found, groups...)
		c.check(search.Remove(c.ctx, groups))
	}
	if got := c.setsOf(found, o, whole); !slices.Equal(got, want[:min(len(want), wanted)]) {
		c.Fatalf("got %b, want %b", got, want)
	}
}

func TestUndirectedGroups(t *testing.T) {
	forAll(t, 12, false, func(c *trial) {
		c.agrees(question.Objective{}, func(m brute.Matrix) ([2]brute.Set, *big.Rat) {
			members := m.Canonical()
			return [2]brute.Set{members, members}, m.Density(members)
		})
	})
}

func TestDirectedGroups(t *testing.T) {
	forAll(t, 7, true, func(c *trial) {
		skew := rapid.SampledFrom([]int64{0, 2, 3}).Draw(c.T, "skew")
		c.agrees(question.Objective{Sided: true, Skew: exact.Skew(skew)}, func(m brute.Matrix) ([2]brute.Set, *big.Rat) {
			sources, targets := m.BestScore(skew)
			return [2]brute.Set{sources, targets}, m.SquaredScore(sources, targets, skew)
		})
	})
}

func TestACutIsTheLargestSetOfTheMostWeightLessItsPrice(t *testing.T) {
	forAll(t, 10, false, func(c *trial) {
		m := c.Matrix(false)
		density := exact.Fraction{Num: rapid.Int64Range(1, 40).Draw(c.T, "weight"), Den: rapid.Int64Range(1, 9).Draw(c.T, "vertices")}
		var want brute.Set
		most := int64(0)
		for members := range brute.Set(1) << c.N {
			if gain := m.Between(members, members)/2*density.Den - density.Num*int64(members.Len()); gain >= most {
				want, most = members, gain
			}
		}
		s, err := newSplit(c.ctx, c.packed, [2]float64{1, 1})
		c.check(err)
		side, denser, err := s.cutAt(c.ctx, peel.Unit(), density)
		c.check(err)
		var got brute.Set
		c.check(c.packed.eachID(c.ctx, func(v uint32, id string) { got |= brute.Set(gather.OneIf(side.has(v))) << vertexOf(id) }))
		if got != want || denser != (most > 0) {
			c.Fatalf("got %b and %v, want %b with a gain of %d", got, denser, want, most)
		}
	})
}

func TestASplitProvesTheOptimumAndNothingLess(t *testing.T) {
	forAll(t, 11, false, func(c *trial) {
		m := c.Matrix(false)
		optimum := exact.FractionBelow(m.Density(m.Canonical()))
		loads := make([]int64, c.N)
		edges := int64(0)
		dense, err := c.packed.Split(c.ctx, [2]int64{4 * optimum.Num, 4 * optimum.Num}, 4*optimum.Den, func(source, target string, shares [2]int64) {
			u, v := vertexOf(source), vertexOf(target)
			loads[u] += shares[0]
			loads[v] += shares[1]
			edges += int64(gather.OneIf(min(shares[0], shares[1]) >= 0 && shares[0]+shares[1] == 4*optimum.Den*m[u][v]))
		})
		c.check(err)
		if dense != nil || edges != c.packed.Edges || slices.Max(loads) > 4*optimum.Num {
			c.Fatalf("%d edges give the loads %v at %v", edges, loads, optimum)
		}
		less := 100*optimum.Num - 1
		edges = 0
		dense, err = c.packed.Split(c.ctx, [2]int64{less, less}, 100*optimum.Den, func(string, string, [2]int64) { edges++ })
		c.check(err)
		if dense == nil || edges+dense.Edges != c.packed.Edges {
			c.Fatalf("just below %v, %d edges are split and %+v is left", optimum, edges, dense)
		}
		dense.Close()
	})
}

func TestLayersAreThoseInMemory(t *testing.T) {
	forAll(t, 14, false, func(c *trial) {
		least := big.NewRat(rapid.Int64Range(0, 12).Draw(c.T, "least"), 4)
		inMemory, err := layers.Decompose(c.ctx, c.List(), least)
		c.check(err)
		l, err := c.packed.Layers(c.ctx, least)
		c.check(err)
		got := make([]layers.Layer, len(l.Layers))
		c.check(l.Each(c.ctx, func(id string, layer int) {
			got[layer].Weight = l.Layers[layer].Weight
			got[layer].Vertices = append(got[layer].Vertices, uint32(vertexOf(id)))
			slices.Sort(got[layer].Vertices)
		}))
		if fmt.Sprint(got) != fmt.Sprint(inMemory) {
			c.Fatalf("got %v, want %v", got, inMemory)
		}
	})
}

func TestCoreNumbersAreThoseInMemory(t *testing.T) {
	forAll(t, 14, false, func(c *trial) {
		g := c.List().Undirected()
		want, profile := cores.Decompose(g, cores.Level{})
		found, err := CoreNumbers(c.ctx, c.source)
		c.check(err)
		got := make([]int64, len(want))
		c.check(found.Each(c.ctx, func(id string, number int64) { got[slices.Index(g.Labels, uint32(vertexOf(id)))] = number }))
		highest, err := found.Highest(c.ctx, c.file)
		c.check(err)
		last := profile[len(profile)-1]
		shell := table.Shell{Vertices: last.Vertices, Weight: 2 * last.Weight}
		if !slices.Equal(got, want) || highest.Weight != last.Weight || highest.LeastDegrees()[0] != last.Number || found.Shells[last.Number] != shell {
			c.Fatalf("got %v and %+v, want %v and %+v", got, highest, want, last)
		}
	})
}
