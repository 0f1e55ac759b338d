package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// drawQuestion returns a question of some kind of graph, and whether its rows are oriented.
func (c *trial) drawQuestion() (d DensestParams, oriented bool) {
	d.Top = rapid.IntRange(1, 3).Draw(c.T, "top")
	kind := rapid.SampledFrom([]string{"undirected", "bipartite", "directed", "balanced"}).Draw(c.T, "kind")
	d.Directed = kind == "directed" || kind == "balanced"
	if kind == "balanced" {
		d.MaxSkew = 1
	}
	c.Reading.Bipartite = new(kind == "bipartite")
	c.mostNodes = 0
	c.Params.Output = filepath.Join(c.dir, "out")
	return d, kind != "undirected"
}

func (c *trial) verifies() {
	c.Helper()
	p := Params{Inputs: c.Inputs, MaxEdges: c.MaxEdges, Partitions: c.Partitions, Tasks: c.Tasks, hashBits: c.hashBits}
	if _, err := Verify(context.Background(), c.Params.Output, p); err != nil {
		c.Fatal(err)
	}
}

func neighbours(m brute.Matrix, v int) (count int) {
	for u := range m {
		if m[u][v] > 0 {
			count++
		}
	}
	return count
}

func TestDiscountEqualsWeightsWorkedOutBeforehand(t *testing.T) {
	forAll(t, 9, true, func(c *trial) {
		d, oriented := c.drawQuestion()
		m := c.Matrix(oriented)
		var rows strings.Builder
		for u := range m {
			for v, weight := range m[u] {
				degree := neighbours(m, v)
				if !oriented {
					degree = max(degree, neighbours(m, u))
				}
				if weight > 0 {
					fmt.Fprintf(&rows, c.spelling+" "+c.spelling+" %.3f\n", u, v, float64(weight)/math.Log(float64(5+degree)))
				}
			}
		}
		reading := schemas.Reading{Header: "no", Weight: "3", WeightPrecision: new(3), Bipartite: c.Reading.Bipartite}
		want := c.must(Densest(context.Background(), Params{Inputs: []string{write(c, c.dir, "weighed.txt", rows.String())}, Reading: reading, Members: true}, d))
		c.Reading.Discount, c.Reading.WeightPrecision = true, new(3)
		got := c.must(Densest(context.Background(), c.Params, d))
		if a, b := figuresOf(got), figuresOf(want); !reflect.DeepEqual(a, b) {
			c.Fatalf("got %v, want %v", a, b)
		}
		c.verifies()
	})
}

// figuresOf spells out the groups, apart from when they were found.
func figuresOf(r *schemas.Result) (figures []string) {
	for _, s := range r.Subgraphs {
		s.FirstSeen = time.Time{}
		figures = append(figures, fmt.Sprintf("%+v", s))
	}
	return figures
}

func TestTotalsAreThoseOfTheWholeGraph(t *testing.T) {
	forAll(t, 9, true, func(c *trial) {
		d, oriented := c.drawQuestion()
		m, all := c.Matrix(oriented), brute.Set(1<<c.N-1)
		for _, s := range c.must(Densest(context.Background(), c.Params, d)).Subgraphs {
			sources, targets := setsOf(s)
			touching := 0
			for u := range m {
				for v, weight := range m[u] {
					if weight > 0 && (oriented || u < v) && (sources>>u|targets>>v)&1 == 1 {
						touching++
					}
				}
			}
			if s.Inside != float64(s.Edges)/float64(touching) {
				c.Fatalf("%+v touches %d edges", s, touching)
			}
			for _, member := range s.Members {
				want := m.Between(1<<vertexOf(member.ID), all)
				if member.Role == schemas.RoleTarget {
					want = m.Between(all, 1<<vertexOf(member.ID))
				}
				if member.TotalDegree != float64(want) {
					c.Fatalf("%+v has a degree of %d", member, want)
				}
			}
		}
	})
}

func TestAroundIsTheOptimumOfItsNeighbourhood(t *testing.T) {
	forAll(t, 9, true, func(c *trial) {
		d, oriented := c.drawQuestion()
		everyone := c.must(Cores(context.Background(), Params{Inputs: c.Inputs, Reading: schemas.Reading{Header: "no"}, Members: true}, CoresParams{K: 1}))
		seed := rapid.SampledFrom(everyone.Subgraphs[0].Members).Draw(c.T, "seed").ID
		d.Around = &Around{IDs: []string{seed, "nobody"}}
		got := c.must(Densest(context.Background(), c.Params, d))
		var near [2]brute.Set
		for _, row := range rowsOf[schemas.NeighbourhoodRow](c, schemas.NeighbourhoodFile) {
			for side, other := range []string{schemas.RoleTarget, schemas.RoleSource} {
				if row.Role != other {
					near[side] |= 1 << vertexOf(row.ID)
				}
			}
		}
		m := c.Matrix(oriented).Without(^near[0], ^near[1])
		for _, s := range got.Subgraphs {
			sources, targets := setsOf(s)
			best := bestWorth(m, d, oriented)
			if (sources|targets)>>vertexOf(seed)&1 == 0 || math.Abs(cmp.Or(s.Score, s.Density)-best) > 1e-9*best {
				c.Fatalf("%+v lacks %s, or isn't worth %v", s, seed, best)
			}
			m = m.Without(sources, targets)
		}
		for _, given := range got.Around.Given {
			if isSeed := given.ID == seed; given.InGraph != isSeed || given.InAnswer != isSeed {
				c.Fatalf("%+v", got.Around)
			}
		}
		c.verifies()
		if c.hashBits == 0 {
			inMemory := c.must(Densest(context.Background(), Params{Inputs: c.Inputs, Reading: c.Reading, Members: true}, d))
			if !reflect.DeepEqual(figuresOf(got), figuresOf(inMemory)) {
				c.Fatalf("got %v, and %v in memory", figuresOf(got), figuresOf(inMemory))
			}
		}
	})
}

// bestWorth returns the highest density or score.
func bestWorth(m brute.Matrix, d DensestParams, oriented bool) float64 {
	if !oriented {
		best, _ := m.Densest(1, len(m))
		return exact.Float(best)
	}
	skew := int64(d.MaxSkew)
	if !d.Directed {
		skew = 1
	}
	sources, targets := m.BestScore(skew)
	score := exact.Skew(skew).Score(float64(m.Between(sources, targets)), int64(sources.Len()), int64(targets.Len()))
	if !d.Directed {
		return score / 2
	}
	return score
}
