package pipelines

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/schemas"
)

// drawClusters returns the rows of overlapping clusters, so that removing one group changes the split of the next.
func drawClusters(t *rapid.T, vertices int) string {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var rows strings.Builder
	for range vertices / 6 {
		first := random.IntN(vertices)
		size := 4 + random.IntN(10)
		for range size * (1 + random.IntN(5)) {
			fmt.Fprintln(&rows, first+random.IntN(size), first+random.IntN(size), 1+random.IntN(3))
		}
	}
	return rows.String()
}

func TestLaterGroupsAreProved(t *testing.T) {
	forAll(t, 4, true, func(c *trial) {
		c.Inputs = []string{write(c, c.dir, "clusters.txt", drawClusters(c.T, 100))}
		c.Params.Output = filepath.Join(c.dir, "out")
		c.Reading.Bipartite = new(rapid.Bool().Draw(c.T, "bipartite"))
		c.MaxEdges = rapid.SampledFrom([]int64{0, 0, 30, 100, 300}).Draw(c.T, "room")
		// So many decimal places leave too few bits for the shares of some groups.
		hasLargeWeights := c.Weighted && rapid.Bool().Draw(c.T, "large weights")
		if hasLargeWeights {
			c.Reading.WeightPrecision = new(14)
		}
		c.hashBits = 0
		c.partitionArcs = 0
		d := DensestParams{Algorithm: rapid.SampledFrom([]string{"auto", "auto", "mo"}).Draw(c.T, "algorithm"), BalanceRounds: new(2)}
		if rapid.Bool().Draw(c.T, "floor") {
			d.MinDensity = rapid.SampledFrom([]float64{1, 2.5}).Draw(c.T, "min density")
		} else {
			d.Top = rapid.IntRange(2, 30).Draw(c.T, "top")
		}
		result := c.must(Densest(context.Background(), c.Params, d))
		c.MaxEdges = rapid.SampledFrom([]int64{0, 0, 0, 200}).Draw(c.T, "room to verify")
		verdict, err := c.verifyAsRun()
		c.must(nil, err)
		if c.mostNodes == 0 && !hasLargeWeights && verdict.ProvedGroups != len(result.Subgraphs) {
			c.Fatalf("%d groups: %+v", len(result.Subgraphs), verdict)
		}
	})
}

// Sorted rows get flow peeling, and thresholds that may be too high for the last groups, which then take another search.
func TestLaterGroupsAreProvedAfterFlowPeeling(t *testing.T) {
	forAll(t, 4, true, func(c *trial) {
		p := Params{Inputs: []string{write(c, c.dir, "clusters.txt", sortedRows(drawClusters(c.T, 200)))}, Reading: c.Reading, Output: filepath.Join(c.dir, "out")}
		p.MaxEdges = rapid.SampledFrom([]int64{20, 100, 200}).Draw(c.T, "room")
		p.Partitions = rapid.IntRange(2, 6).Draw(c.T, "more partitions")
		result := c.must(Densest(context.Background(), p, DensestParams{Top: rapid.IntRange(2, 12).Draw(c.T, "top")}))
		verdict, err := Verify(context.Background(), p.Output, Params{Inputs: p.Inputs})
		c.must(nil, err)
		if verdict.ProvedGroups != len(result.Subgraphs) {
			c.Fatalf("%d groups: %+v", len(result.Subgraphs), verdict)
		}
	})
}

// Either of the run and the check may have the input in memory. A row more between the first group and another vertex
// leaves the recount as it is, and must fail the proof if it makes for a better group.
func TestTheFirstDirectedGroupIsProvedWhateverTheBudget(t *testing.T) {
	forAll(t, 8, true, func(c *trial) {
		ctx := context.Background()
		c.Params.Output = filepath.Join(c.dir, "out")
		c.mostNodes = 0
		roomy := Params{Inputs: c.Inputs, Reading: c.Reading}
		tight := Params{Inputs: c.Inputs, MaxEdges: c.MaxEdges, Partitions: c.Partitions, hashBits: c.hashBits}
		if rapid.IntRange(0, 3).Draw(c.T, "run in memory") == 0 {
			c.MaxEdges = 0
		}
		d := DensestParams{Directed: true, MaxSkew: rapid.SampledFrom([]int{0, 0, 3}).Draw(c.T, "skew"), Top: rapid.IntRange(1, 2).Draw(c.T, "top")}
		result := c.must(Densest(ctx, c.Params, d))
		if len(result.Subgraphs) == 0 {
			return
		}
		for _, p := range []Params{{Inputs: c.Inputs}, tight} {
			if verdict, err := Verify(ctx, c.Params.Output, p); err != nil || !verdict.Proved {
				c.Fatalf("%+v, %v after %+v", verdict, err, result)
			}
		}
		first := result.Subgraphs[0]
		weight := rapid.IntRange(1, 9).Draw(c.T, "weight")
		rows, err := os.ReadFile(c.Inputs[0])
		c.must(nil, err)
		more := fmt.Sprintf("%s99 %s %d\n", rows, results.Sides(first)[1][0], weight)
		roomy.Inputs = []string{write(c, c.dir, "more.edges", more)}
		tight.Inputs = roomy.Inputs
		fresh := c.must(Densest(ctx, roomy, d)).Subgraphs[0]
		isBeaten := fresh.UpperBound > first.UpperBound*(1+1e-12)
		if verdict, err := Verify(ctx, c.Params.Output, tight); isBeaten && err == nil && verdict.Proved {
			c.Fatalf("%+v has passed, where %+v is right", first, fresh)
		}
	})
}

func sortedRows(text string) string {
	rows := slices.Collect(strings.Lines(text))
	source := func(row string) int { return vertexOf(strings.Fields(row)[0]) }
	slices.SortStableFunc(rows, func(a, b string) int { return source(a) - source(b) })
	return strings.Join(rows, "")
}

// The rings are so heavy that no power of two is fine enough for them and leaves room for their degrees. Those of 210
// are so nearly as dense as that of 211 that no shares tell them apart, which costs the third group its proof.
func TestHeavyLaterGroupsAreProvedAsFarAsSharesAllow(t *testing.T) {
	t.Parallel()
	for want, sizes := range map[int][]int{3: {101, 307, 211}, 2: {101, 307, 211, 210, 210, 210, 210, 210, 210}} {
		var rows strings.Builder
		for ring, size := range sizes {
			for v := range size {
				fmt.Fprintln(&rows, 1000*ring+v, 1000*ring+(v+1)%size, int64(5-min(ring, 2))<<44+int64(min(v, 1)))
			}
		}
		dir := t.TempDir()
		p := Params{Inputs: []string{write(t, dir, "rings.txt", rows.String())}, Output: filepath.Join(dir, "out")}
		p.Reading = schemas.Reading{Header: "no", Weight: "3", WeightPrecision: new(0)}
		_, err := Densest(t.Context(), p, DensestParams{Top: 3})
		succeed(t, err)
		if verdict, err := Verify(t.Context(), p.Output, Params{Inputs: p.Inputs}); err != nil || verdict.ProvedGroups != want {
			t.Errorf("rings of %v: %+v, %v", sizes, verdict, err)
		}
	}
}

// The second group is a clique of 5. Its neighbour 300, in a clique of 4, has room for its edge to it only if the other
// three take some of its edges. That split overloads them once the density has fallen to theirs.
func TestALaterProofNeedsTheSplitOfEachStage(t *testing.T) {
	t.Parallel()
	var rows strings.Builder
	for first, size := range map[int]int{100: 7, 200: 5, 300: 4} {
		for u := range size {
			for v := range u {
				fmt.Fprintln(&rows, first+u, first+v)
			}
		}
	}
	rows.WriteString("200 300\n")
	dir := t.TempDir()
	p := Params{Inputs: []string{write(t, dir, "cliques.txt", rows.String())}, Output: filepath.Join(dir, "out")}
	_, err := Densest(t.Context(), p, DensestParams{Top: 3})
	succeed(t, err)
	type table = []schemas.LaterCertificateRow
	for want, alter := range map[string]func(*table){
		"<nil>": func(*table) {},
		"above the density of group 3": func(rows *table) {
			*rows = slices.DeleteFunc(*rows, func(row schemas.LaterCertificateRow) bool { return row.Subgraph > 1 })
		},
		"above the density of group 2": func(rows *table) {
			var earlier table
			for _, row := range *rows {
				if row.Subgraph == 2 {
					row.Subgraph = 1
					earlier = append(earlier, row)
				}
			}
			*rows = append(earlier, *rows...)
		},
	} {
		for _, maxEdges := range []int64{0, 1} {
			f := &alteredFolder{T: t, dir: p.Output, verify: Params{Inputs: p.Inputs, MaxEdges: maxEdges, Partitions: 3}}
			if _, err := withRows(f, schemas.LaterCertificateFile, alter); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%d edges in memory: got %v, want %q", maxEdges, err, want)
			}
		}
	}
}

// The results are those of the graph without some rows, which lie in no group. They pass a recount, and only a proof can
// tell whether they are still right.
func TestAProofFailsIfMoreRowsChangeTheAnswer(t *testing.T) {
	forAll(t, 10, false, func(c *trial) {
		ctx := context.Background()
		run := rapid.SampledFrom([]solve{
			solveWith(Densest, DensestParams{Top: 3}), solveWith(Cores, CoresParams{K: 2}), solveWith(Cores, CoresParams{Directed: true, X: 1, Y: 2}),
		}).Draw(c.T, "problem")
		roomy := c.Params
		roomy.MaxEdges = 0
		roomy.Output = filepath.Join(c.dir, "out")
		var known, whole strings.Builder
		for _, row := range c.Rows[:(len(c.Rows)+1)/2] {
			fmt.Fprintln(&known, row.From, row.To)
		}
		roomy.Inputs = []string{write(c, c.dir, "known.txt", known.String())}
		stale := c.must(run(ctx, roomy))
		whole.WriteString(known.String())
		for _, row := range c.Rows {
			if !isWithinAGroup(stale, row.From, row.To) {
				fmt.Fprintln(&whole, row.From, row.To)
			}
		}
		c.Params.Output = roomy.Output
		c.Inputs = []string{write(c, c.dir, "whole.edges", whole.String())}
		roomy.Inputs = c.Inputs
		roomy.Output = ""
		fresh := c.must(run(ctx, roomy))
		if verdict, err := c.verifyAsRun(); err == nil && isOutdated(stale, fresh) {
			c.Fatalf("%+v has passed as %+v, where %+v is right", stale.Subgraphs, verdict, fresh.Subgraphs)
		}
	})
}

func isWithinAGroup(result *schemas.Result, from, to int) bool {
	for _, s := range result.Subgraphs {
		if sources, targets := setsOf(s); sources.Has(from) && targets.Has(to) {
			return true
		}
	}
	return false
}

// isOutdated reports whether a core has grown, or whether the first group that differs has been beaten.
func isOutdated(stale, fresh *schemas.Result) bool {
	if stale.Problem == "cores" {
		return edgesOf(stale) != edgesOf(fresh)
	}
	for i, s := range stale.Subgraphs {
		members, _ := setsOf(s)
		better, _ := setsOf(fresh.Subgraphs[i])
		if members != better {
			return fresh.Subgraphs[i].Density > s.Density
		}
	}
	return false
}

func edgesOf(result *schemas.Result) (edges int64) {
	for _, s := range result.Subgraphs {
		edges += s.Edges
	}
	return edges
}

// With its cycle closed, a path is a 2-core. Every vertex still has the degree for a core number of 1, and the profile
// is made to match, so only peeling shows that the numbers are too low.
func TestCoreNumbersThatAreTooLowTogetherFail(t *testing.T) {
	t.Parallel()
	const clique = "a b\na c\na d\nb c\nb d\nc d\n"
	dir := t.TempDir()
	out := filepath.Join(dir, "out")
	path := write(t, dir, "path.txt", clique+"a p\np q\nq r\nr s\n")
	cycle := write(t, dir, "cycle.txt", clique+"s p\np q\nq r\nr s\n")
	_, err := Cores(t.Context(), Params{Inputs: []string{path}, Output: out, Reading: schemas.Reading{Header: "no"}}, CoresParams{})
	succeed(t, err)
	for _, maxEdges := range []int64{0, 1} {
		_, err := Verify(t.Context(), out, Params{Inputs: []string{cycle}, MaxEdges: maxEdges, Partitions: 3})
		if !strings.Contains(fmt.Sprint(err), "too low") {
			t.Errorf("%d edges in memory: %v", maxEdges, err)
		}
	}
}
