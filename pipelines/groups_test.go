package pipelines

import (
	"context"
	"math"
	"math/big"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// drawLeast returns a least density around the given best one, in quarters so that groups often meet it exactly.
func (c *trial) drawLeast(best float64) float64 {
	return math.Ceil(4*best*rapid.Float64Range(0.05, 1.2).Draw(c.T, "least")) / 4
}

// splitSet returns a subgraph's members as vertices of brute.Matrix.Split.
func splitSet(s schemas.Subgraph) (set brute.Set) {
	for _, m := range s.Members {
		set |= 1 << splitVertex(m.ID, m.Role)
	}
	return set
}

func splitVertex(id, role string) int {
	return 2*vertexOf(id) + slices.Index([]string{schemas.RoleSource, schemas.RoleTarget}, role)
}

func TestEveryGroupDownToALeastDensity(t *testing.T) {
	forAll(t, 11, true, func(c *trial) {
		m := c.Matrix(false)
		p := DensestParams{Algorithm: rapid.SampledFrom([]string{"auto", "mo"}).Draw(c.T, "algorithm"), BalanceRounds: new(9)}
		p.Top = rapid.IntRange(0, 3).Draw(c.T, "top")
		p.MinDensity = c.drawLeast(exact.Float(m.Density(m.Canonical())))
		c.Params.Output = filepath.Join(c.dir, "out")
		result := c.must(Densest(context.Background(), c.Params, p))
		c.honest(result)
		for _, s := range result.Subgraphs {
			want := m.Canonical()
			c.sound(s, m, exact.Float(m.Density(want)), 0)
			members, _ := setsOf(s)
			if s.Density < p.MinDensity || s.Exact && members != want {
				c.Fatalf("got %b, want %b", members, want)
			}
			m = m.Without(members, members)
		}
		wantsMore := p.Top == 0 || len(result.Subgraphs) < p.Top
		if result.Exact && wantsMore && exact.Float(m.Density(m.Canonical())) >= p.MinDensity {
			c.Fatalf("%b is missing after %d groups", m.Canonical(), len(result.Subgraphs))
		}
		c.verified(result)
	})
}

func TestDirectedGroupsByScore(t *testing.T) {
	forAll(t, 7, true, func(c *trial) {
		m := c.Matrix(true)
		p := DensestParams{Directed: true, MaxSkew: rapid.IntRange(0, 3).Draw(c.T, "skew"), Top: rapid.IntRange(0, 3).Draw(c.T, "top"), BalanceRounds: new(2)}
		skew := int64(p.MaxSkew)
		best := func() *big.Rat {
			sources, targets := m.BestScore(skew)
			return m.SquaredScore(sources, targets, skew)
		}
		if p.Top == 0 || rapid.Bool().Draw(c.T, "has a least density") {
			p.MinDensity = c.drawLeast(math.Sqrt(exact.Float(best())))
		}
		least := exact.FromFloat(p.MinDensity * p.MinDensity)
		c.Params.Output = filepath.Join(c.dir, "out")
		result := c.must(Densest(context.Background(), c.Params, p))
		c.honest(result)
		for _, s := range result.Subgraphs {
			sources, targets := setsOf(s)
			got := m.SquaredScore(sources, targets, skew)
			want := best()
			boundHolds := s.UpperBound*(1+1e-12) >= math.Sqrt(exact.Float(want))
			if !boundHolds || got.Cmp(least) < 0 || s.Exact && got.Cmp(want) != 0 || (s.Score > 0) != (skew > 0) {
				c.Fatalf("%+v has the squared score %v, and the best has %v", s, got, want)
			}
			m = m.Without(sources, targets)
		}
		wantsMore := p.Top == 0 || len(result.Subgraphs) < p.Top
		if result.Exact && wantsMore && m.Used() != 0 && best().Cmp(least) >= 0 {
			c.Fatalf("a squared score of %v is missing after %d groups", best(), len(result.Subgraphs))
		}
		c.verified(result)
	})
}

func TestBipartiteDensest(t *testing.T) {
	forAll(t, 6, true, func(c *trial) {
		c.Reading.Bipartite = new(true)
		c.Params.Output = filepath.Join(c.dir, "out")
		p := DensestParams{Top: rapid.IntRange(1, 3).Draw(c.T, "top"), BalanceRounds: new(9)}
		result := c.must(Densest(context.Background(), c.Params, p))
		c.honest(result)
		m := c.Matrix(true).Split()
		for _, s := range result.Subgraphs {
			members := splitSet(s)
			want := m.Canonical()
			isBest := m.Density(members).Cmp(m.Density(want)) == 0 && members.Len() == want.Len()
			if s.Density != exact.Float(m.Density(members)) || s.UpperBound < exact.Float(m.Density(want)) || s.Exact && !isBest {
				c.Fatalf("got %+v, want %b", s, want)
			}
			m = m.Without(members, members)
		}
		c.verified(result)
	})
}

func TestBipartiteCoreNumbers(t *testing.T) {
	forAll(t, 7, true, func(c *trial) {
		c.Reading.Bipartite = new(true)
		c.Params.Output = filepath.Join(c.dir, "out")
		result := c.must(Cores(context.Background(), c.Params, CoresParams{}))
		m := c.Matrix(true).Split()
		var seen brute.Set
		for _, row := range rowsOf[schemas.BipartiteCoreRow](c, schemas.CoresFile) {
			v, k := splitVertex(row.ID, row.Role), int64(row.CoreNumber)
			inside, _ := m.Core(k, k)
			above, _ := m.Core(k+1, k+1)
			if !inside.Has(v) || above.Has(v) || seen.Has(v) {
				c.Fatalf("%+v is wrong or repeated", row)
			}
			seen |= 1 << v
		}
		if seen != m.Used() {
			c.Fatalf("saw %b of %b", seen, m.Used())
		}
		c.verified(result)
	})
}

func rowsOf[Row any](c *trial, file string) (rows []Row) {
	err := columns.EachRow(context.Background(), new(storage.Store), filepath.Join(c.Params.Output, file), func(row Row) error {
		rows = append(rows, row)
		return nil
	})
	if err != nil {
		c.Fatal(err)
	}
	return rows
}

func TestLayers(t *testing.T) {
	forAll(t, 10, true, func(c *trial) {
		m := c.Matrix(false)
		bipartite := c.N <= 6 && rapid.Bool().Draw(c.T, "bipartite")
		if bipartite {
			c.Reading.Bipartite = new(true)
			m = c.Matrix(true).Split()
		}
		want := m.Layers()
		var p LayersParams
		if c.MaxEdges < int64(len(c.Rows)) || rapid.Bool().Draw(c.T, "has a least density") {
			p.MinDensity = c.drawLeast(exact.Float(want[0].Density()))
		}
		want = slices.DeleteFunc(want, func(l brute.Layer) bool { return l.Density().Cmp(exact.FromFloat(p.MinDensity)) < 0 })
		c.Params.Output = filepath.Join(c.dir, "out")
		result := c.must(Layers(context.Background(), c.Params, p))
		c.honest(result)
		got := make([]brute.Layer, len(result.Layers))
		for _, row := range rowsOf[schemas.BipartiteLayerRow](c, schemas.LayersFile) {
			v := vertexOf(row.ID)
			if bipartite {
				v = splitVertex(row.ID, row.Role)
			}
			got[row.Layer].Members |= 1 << v
			got[row.Layer].Weight, _ = result.Layers[row.Layer].Weight.Int64()
		}
		if !result.Exact {
			want = want[:min(len(got), len(want))]
		}
		if !slices.Equal(got, want) {
			c.Fatalf("got %b, want %b", got, want)
		}
		c.verified(result)
	})
}
