package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
)

func TestACrawlTakesAHandfulOfPasses(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it runs passes over large crawls")
	}
	t.Parallel()
	s := newShell(t)
	for _, ids := range []string{"int", "url", "shuffled"} {
		s.run(0, "generate crawl --edges 3000000 --ids %s --output %s.parquet", ids, ids)
	}
	for line, most := range map[string]int{
		"densest int.parquet":                  4,
		"densest url.parquet":                  5,
		"densest shuffled.parquet":             6,
		"densest int.parquet --top 3":          5,
		"densest int.parquet --directed":       6, // one is for its proof
		"densest int.parquet --duplicates sum": 5,
		"densest int.parquet --at-least 600":   5,
		"cores int.parquet":                    20,
	} {
		budget := 300000
		if strings.Contains(line, "--directed") {
			budget = 600000 // the answer has 382,500 edges
		}
		result := s.solve("%s --max-edges %d --partitions 4 --output out", line, budget)
		if len(result.Passes) > most {
			t.Errorf("%s: the passes were %+v", line, result.Passes)
		}
		s.run(0, "verify out %s", result.Input.Paths[0])
		if result.Exact {
			s.same(result, s.solve("%s", line))
		} else if result.Parameters.AtLeast == 0 {
			t.Errorf("%s isn't exact", line)
		}
	}
}

func TestMoreTasksTakeNoMorePasses(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for _, name := range []string{"cnr-2000.graph", "cnr-2000.properties"} {
		data, err := os.ReadFile(datasets.Path(t, "graphs/"+name))
		s.check(err)
		s.write(name, string(data))
	}
	few := s.solve("densest cnr-2000.graph --max-edges 300000")
	many := s.solve("densest cnr-2000.graph --max-edges 300000 --tasks 64")
	s.same(many, few)
	if len(many.Passes) > len(few.Passes) {
		t.Fatalf("one task took %+v, and 64 took %+v", few.Passes, many.Passes)
	}
}

func TestWeightedCoreNumbersTakeFewPasses(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate bter --vertices 20000 --edges 200000 --output plain.txt")
	var rows strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for line := range strings.Lines(s.read("plain.txt")) {
		fmt.Fprintf(&rows, "%s %.3f\n", strings.Join(strings.Fields(line), " "), 0.001+10*random.Float64())
	}
	s.write("weighted.txt", rows.String())
	want := s.solve("cores weighted.txt --weight 3")
	got := s.solve("cores weighted.txt --weight 3 --max-edges 20000")
	s.same(got, want)
	if len(got.Passes) > 40 || len(got.Cores.Profile) != len(want.Cores.Profile) {
		t.Fatalf("%d of %d cores in %d passes", len(got.Cores.Profile), len(want.Cores.Profile), len(got.Passes))
	}
}

func TestARunCutShortHasTheBestLocalGroup(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate crawl --edges 3000000 --output crawl.parquet")
	for _, line := range []string{"densest crawl.parquet", "densest crawl.parquet --directed", "densest crawl.parquet --directed --max-skew 4"} {
		best := s.solve("%s", line).Subgraphs[0]
		result := s.parse(s.run(3, "%s --max-edges 600000 --time-limit 1ns --json --output out", line).stdout)
		got := result.Subgraphs[0]
		tooSparse := cmp.Or(got.Score, got.Density) < 0.7*best.UpperBound
		if tooSparse || got.UpperBound < best.UpperBound || len(result.Passes) > 3 {
			t.Errorf("%s: got %+v after %+v, and the best has %v", line, got, result.Passes, best.UpperBound)
		}
		s.run(0, "verify out crawl.parquet")
	}
}
