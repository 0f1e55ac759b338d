package pipelines

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// trial is a random graph in a file, with a random way to run it.
type trial struct {
	*rapid.T
	brute.Graph
	Params
	dir, spelling string
}

// forAll runs a property on graphs whose budget, partitions, tasks, hubs, ids and row order all vary.
func forAll(t *testing.T, vertices int, weights bool, property func(*trial)) {
	t.Parallel()
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		c := &trial{T: t, Graph: brute.Draw(t, vertices, weights), dir: filepath.Join(root, "case")}
		defer os.RemoveAll(c.dir)
		// Each spelling keeps the order of the vertices, which breaks ties.
		c.spelling = rapid.SampledFrom([]string{"%d", "v%02d", "7%02d000000000"}).Draw(t, "ids")
		var text strings.Builder
		for _, r := range rapid.Permutation(c.Rows).Draw(t, "rows") {
			fmt.Fprintf(&text, c.spelling+" "+c.spelling+" %d\n", r.From, r.To, r.Weight)
		}
		c.Params = Params{
			Inputs: []string{write(t, c.dir, "edges.txt", text.String())}, Members: true, Reading: schemas.Reading{Header: "no", Source: "1", Target: "2"},
			MaxEdges:      int64(rapid.IntRange(1, len(c.Rows)+2).Draw(t, "max edges")),
			Partitions:    rapid.IntRange(0, 4).Draw(t, "partitions"),
			Tasks:         rapid.IntRange(0, 3).Draw(t, "tasks"),
			RoundsPerJob:  rapid.SampledFrom([]int{1, 1, 3}).Draw(t, "rounds per job"),
			mostNodes:     rapid.SampledFrom([]int64{0, 0, 0, 1, 6}).Draw(t, "most nodes"),
			hashBits:      rapid.SampledFrom([]int{0, 2, 5}).Draw(t, "hash bits"),
			partitionArcs: rapid.SampledFrom([]int64{0, 16, 40}).Draw(t, "partition arcs"),
		}
		if c.Weighted {
			c.Reading.Weight, c.Reading.WeightPrecision = "3", new(0)
		}
		if c.Sum {
			c.Reading.Duplicates = "sum"
		}
		property(c)
	})
}

func write(t interface{ Fatal(...any) }, dir, name, text string) string {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, name)
}

func (c *trial) must(result *schemas.Result, err error) *schemas.Result {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
	return result
}

func vertexOf(id string) int {
	if len(id) == 12 {
		id = id[1:3]
	}
	v, _ := strconv.Atoi(strings.TrimPrefix(id, "v"))
	return v
}

func setsOf(s schemas.Subgraph) (sources, targets brute.Set) {
	sides := results.Sides(s)
	for _, id := range sides[0] {
		sources |= 1 << vertexOf(id)
	}
	for _, id := range sides[1] {
		targets |= 1 << vertexOf(id)
	}
	return sources, targets
}

// sound checks that a subgraph is what it says, and that its bound holds and is within the factor, if one is given.
func (c *trial) sound(s schemas.Subgraph, m brute.Matrix, optimum, factor float64) {
	c.Helper()
	sources, targets := setsOf(s)
	weight, density := m.Between(sources, targets)/2, exact.Float(m.Density(sources))
	if s.Sources > 0 {
		weight, density = m.Between(sources, targets), math.Sqrt(exact.Float(m.Squared(sources, targets)))
	}
	const slack = 1 + 1e-12
	if s.Weight.String() != fmt.Sprint(weight) || s.Vertices != int64((sources|targets).Len()) || math.Abs(density-s.Density) > 1e-9*density {
		c.Fatalf("%+v really weighs %d", s, weight)
	}
	if s.UpperBound*slack < optimum || s.Exact && s.Density*slack < optimum || factor > 0 && s.UpperBound > factor*slack*s.Density {
		c.Fatalf("%+v; the optimum is %v and the factor %v", s, optimum, factor)
	}
}

// honest checks that a result is exact unless it names a limit, and that the limit's budget is enough.
func (c *trial) honest(result *schemas.Result) {
	c.Helper()
	if result.Exact != (result.Limit == nil) || result.Limit != nil && result.Limit.Edges <= c.MaxEdges {
		c.Fatalf("exact is %v with the limit %+v", result.Exact, result.Limit)
	}
}

func TestDensestDoesNotDependOnHowItRuns(t *testing.T) {
	forAll(t, 11, true, func(c *trial) {
		p := DensestParams{Algorithm: rapid.SampledFrom([]string{"auto", "mo"}).Draw(c.T, "algorithm"), Top: rapid.IntRange(1, 3).Draw(c.T, "top"), BalanceRounds: new(9)}
		c.Params.Output = filepath.Join(c.dir, "out")
		result, m := c.must(Densest(context.Background(), c.Params, p)), c.Matrix(false)
		c.honest(result)
		for _, s := range result.Subgraphs {
			optimum, _ := m.Densest(1, c.N)
			c.sound(s, m, exact.Float(optimum), 0)
			members, _ := setsOf(s)
			if s.Exact && members != m.Canonical() {
				c.Fatalf("got %b, want %b", members, m.Canonical())
			}
			m = m.Without(members, members)
		}
		c.complete(result, p.Top, m)
		c.verified(result)
	})
}

// verified checks the stored tables against the input.
func (c *trial) verified(result *schemas.Result) {
	c.Helper()
	if _, err := Verify(context.Background(), c.Params.Output, Params{Inputs: c.Inputs, hashBits: c.hashBits}); err != nil {
		c.Fatal(err)
	}
	m, edges := c.Matrix(result.Directed || result.Bipartite), make([]int64, len(result.Subgraphs))
	if err := columns.EachRow(context.Background(), new(storage.Store), filepath.Join(c.Params.Output, schemas.EdgesFile), func(row schemas.EdgeRow) error {
		if edges[row.Subgraph]++; row.Source == "" || row.Target == "" || float64(m[vertexOf(row.Source)][vertexOf(row.Target)]) != row.Weight {
			return fmt.Errorf("%+v is no edge", row)
		}
		return nil
	}); err != nil {
		c.Fatal(err)
	}
	for i, s := range result.Subgraphs {
		if edges[i] != s.Edges {
			c.Fatalf("%d edges are stored of %d", edges[i], s.Edges)
		}
	}
}

func TestDirectedDensest(t *testing.T) {
	forAll(t, 7, true, func(c *trial) {
		p := DensestParams{Directed: true, Top: rapid.IntRange(1, 2).Draw(c.T, "top"), BalanceRounds: new(2)}
		p.Algorithm = rapid.SampledFrom([]string{"auto", "cp-exact", "dc-exact", "core-exact"}).Draw(c.T, "algorithm")
		c.Params.Output = filepath.Join(c.dir, "out")
		result, m := c.must(Densest(context.Background(), c.Params, p)), c.Matrix(true)
		c.honest(result)
		for _, s := range result.Subgraphs {
			c.sound(s, m, math.Sqrt(exact.Float(m.Squared(m.DirectedDensest()))), 0)
			m = m.Without(setsOf(s))
		}
		c.complete(result, p.Top, m)
		c.verified(result)
	})
}

func TestApproximationsKeepTheirGuarantees(t *testing.T) {
	forAll(t, 7, true, func(c *trial) {
		epsilon := rapid.SampledFrom([]float64{0.001, 0.1, 1}).Draw(c.T, "epsilon")
		choice := rapid.IntRange(0, 4).Draw(c.T, "algorithm")
		p := []DensestParams{
			{Algorithm: "greedy"}, {Algorithm: "bahmani", Epsilon: epsilon}, {Algorithm: "bahmani", Epsilon: epsilon, Directed: true},
			{Algorithm: "core-approx", Directed: true}, {Algorithm: "cp-approx", Epsilon: epsilon, Directed: true},
		}[choice]
		p.BalanceRounds = new(2)
		factor := []float64{2, 2 * (1 + epsilon), 2 * (1 + epsilon), 2, 1 + epsilon}[choice]
		result, m := c.must(Densest(context.Background(), c.Params, p)), c.Matrix(p.Directed)
		optimum := math.Sqrt(exact.Float(m.Squared(m.DirectedDensest())))
		if !p.Directed {
			density, _ := m.Densest(1, c.N)
			optimum = exact.Float(density)
		}
		if result.Limit != nil {
			factor = 0
		}
		if c.sound(result.Subgraphs[0], m, optimum, factor); result.Exact || p.Algorithm == "bahmani" && result.Limit != nil {
			c.Fatalf("exact %v, limit %+v", result.Exact, result.Limit)
		}
	})
}

func TestSizeBounds(t *testing.T) {
	forAll(t, 10, true, func(c *trial) {
		m := c.Matrix(false)
		k := rapid.IntRange(1, m.Used().Len()).Draw(c.T, "k")
		choice := rapid.IntRange(0, 4).Draw(c.T, "problem")
		p := []DensestParams{{AtLeast: k}, {AtLeast: k, Algorithm: "greedy"}, {AtLeast: k, Algorithm: "bahmani", Epsilon: 0.1}, {Exactly: k}, {AtMost: k}}[choice]
		least, most := max(p.AtLeast, p.Exactly, 1), max(p.AtMost, p.Exactly)
		if most == 0 {
			most = c.N
		}
		p.BalanceRounds, c.Params.Output = new(0), filepath.Join(c.dir, "out")
		result := c.must(Densest(context.Background(), c.Params, p))
		optimum, _ := m.Densest(least, most)
		s := result.Subgraphs[0]
		c.sound(s, m, exact.Float(optimum), 0)
		factor := []float64{3, 3, 3.3, math.Inf(1), math.Inf(1)}[choice]
		if s.Vertices < int64(least) || s.Vertices > int64(most) || s.Density*factor < exact.Float(optimum) || result.Limit != nil {
			c.Fatalf("%+v for %d to %d vertices; the optimum is %v", result, least, most, optimum)
		}
		c.verified(result)
	})
}

func TestPlex(t *testing.T) {
	forAll(t, 11, false, func(c *trial) {
		limit := rapid.OneOf(rapid.IntRange(1, 3), rapid.IntRange(1, 13))
		p := PlexParams{K: limit.Draw(c.T, "k"), L: limit.Draw(c.T, "l"), Undirected: rapid.Bool().Draw(c.T, "undirected")}
		if p.Undirected {
			p.L = p.K
		}
		required := brute.Set(0)
		if rapid.Bool().Draw(c.T, "containing") {
			text, _ := os.ReadFile(c.Inputs[0])
			p.Containing = strings.Fields(string(text))[0]
			required = 1 << vertexOf(p.Containing)
		}
		c.Params.Output = filepath.Join(c.dir, "out")
		result, m := c.must(Plex(context.Background(), c.Params, p)), c.Matrix(!p.Undirected)
		c.honest(result)
		s, want := result.Subgraphs[0], m.LargestPlex(p.K, p.L, required)
		members, _ := setsOf(s)
		if !m.IsPlex(members, p.K, p.L) || members&required != required || int(s.UpperBound) < want || s.Exact && members.Len() != want {
			c.Fatalf("%+v; the largest has %d", s, want)
		}
		pairs := s.Vertices * (s.Vertices - 1)
		if p.Undirected {
			pairs /= 2
		}
		if s.Edges+int64(len(s.MissingLinks)) != pairs {
			c.Fatalf("%d links and %d missing among %d members", s.Edges, len(s.MissingLinks), s.Vertices)
		}
		c.verified(result)
	})
}

func TestOneCore(t *testing.T) {
	forAll(t, 10, true, func(c *trial) {
		p := CoresParams{Directed: rapid.Bool().Draw(c.T, "directed")}
		m := c.Matrix(p.Directed)
		degree := rapid.Int64Range(1, 1+m.Between(1<<c.Rows[0].From, m.Used()))
		x, y := degree.Draw(c.T, "x"), degree.Draw(c.T, "y")
		if p.Directed {
			p.X, p.Y = float64(x), float64(y)
		} else {
			p.K, y = float64(x), x
		}
		result := c.must(Cores(context.Background(), c.Params, p))
		var sources, targets brute.Set
		if len(result.Subgraphs) > 0 {
			sources, targets = setsOf(result.Subgraphs[0])
		}
		if wantS, wantT := m.Core(x, y); sources != wantS || targets != wantT || !result.Exact {
			c.Fatalf("got %b→%b, want %b→%b", sources, targets, wantS, wantT)
		}
	})
}

func TestLargestProductCoreDoesNotDependOnTheBudget(t *testing.T) {
	forAll(t, 8, true, func(c *trial) {
		bounded := c.must(Cores(context.Background(), c.Params, CoresParams{Directed: true}))
		c.honest(bounded)
		c.MaxEdges = 0
		product := func(s schemas.Subgraph) *big.Rat {
			x, _ := s.X.Int64()
			y, _ := s.Y.Int64()
			return exact.Int(x * y)
		}
		got, want := bounded.Subgraphs[0], c.must(Cores(context.Background(), c.Params, CoresParams{Directed: true})).Subgraphs[0]
		if bounded.Exact && product(got).Cmp(product(want)) != 0 {
			c.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestDecomposition(t *testing.T) {
	forAll(t, 10, true, func(c *trial) {
		c.Params.Output = filepath.Join(c.dir, "out")
		result, m := c.must(Cores(context.Background(), c.Params, CoresParams{})), c.Matrix(false)
		var seen brute.Set
		numbers := map[float64]bool{}
		if err := columns.EachRow(context.Background(), new(storage.Store), filepath.Join(c.Params.Output, schemas.CoresFile), func(row schemas.CoreRow) error {
			v, k := vertexOf(row.ID), int64(row.CoreNumber)
			inside, _ := m.Core(k, k)
			if above, _ := m.Core(k+1, k+1); !inside.Has(v) || above.Has(v) || seen.Has(v) {
				return fmt.Errorf("%+v is wrong or repeated", row)
			}
			seen, numbers[row.CoreNumber] = seen|1<<v, true
			return nil
		}); err != nil || seen != m.Used() || len(numbers) != len(result.Cores.Profile) {
			c.Fatalf("%v; saw %b of %b; profile %+v", err, seen, m.Used(), result.Cores.Profile)
		}
		var core brute.Set
		for _, level := range result.Cores.Profile {
			if core, _ = m.Core(int64(level.CoreNumber), int64(level.CoreNumber)); int64(core.Len()) != level.Vertices || float64(m.Between(core, core)/2) != level.Weight {
				c.Fatalf("%+v isn't the core %b", level, core)
			}
		}
		if members, _ := setsOf(result.Subgraphs[0]); members != core {
			c.Fatalf("got %b, but the highest core is %b", members, core)
		}
	})
}

func TestStaleWarmStartNeverChangesTheAnswer(t *testing.T) {
	forAll(t, 9, true, func(c *trial) {
		p := DensestParams{Directed: c.N <= 7 && rapid.Bool().Draw(c.T, "directed"), BalanceRounds: new(0)}
		stale := c.Params
		stale.Output, stale.MaxEdges = filepath.Join(c.dir, "yesterday"), 0
		text, _ := os.ReadFile(c.Inputs[0])
		lines := strings.SplitAfter(string(text), "\n")
		stale.Inputs = []string{write(c, c.dir, "old.txt", strings.Join(lines[:1+len(lines)/2], "")+"90 91 1000\n91 92 1000\n90 92 1000\n")}
		c.must(Densest(context.Background(), stale, DensestParams{Directed: rapid.Bool().Draw(c.T, "was directed"), Top: 2}))
		p.WarmStart = stale.Output
		warm, m := c.must(Densest(context.Background(), c.Params, p)), c.Matrix(p.Directed)
		optimum, _ := m.Densest(1, c.N)
		value := exact.Float(optimum)
		if p.Directed {
			value = math.Sqrt(exact.Float(m.Squared(m.DirectedDensest())))
		}
		c.sound(warm.Subgraphs[0], m, value, 0)
		if members, _ := setsOf(warm.Subgraphs[0]); warm.Exact && !p.Directed && members != m.Canonical() || warm.Changes == nil {
			c.Fatalf("got %b, want %b; changes %v", members, m.Canonical(), warm.Changes)
		}
	})
}

// complete checks that an exact result has as many groups as were wanted, unless they leave no edge.
func (c *trial) complete(result *schemas.Result, wanted int, left brute.Matrix) {
	c.Helper()
	if groups := len(result.Subgraphs); groups > wanted || result.Exact && groups < wanted && left.Used() != 0 {
		c.Fatalf("%d groups of %d, and edges are left at %b", groups, wanted, left.Used())
	}
}
