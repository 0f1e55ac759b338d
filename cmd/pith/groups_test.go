package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/schemas"
)

// matchesLast compares the counts of groups and layers, and the fields of the last one.
func (s *shell) matchesLast(result *schemas.Result, c datasets.Case) {
	s.Helper()
	data, _ := json.Marshal(result.Subgraphs[len(result.Subgraphs)-1])
	if result.Problem == "layers" {
		data, _ = json.Marshal(result.Layers[len(result.Layers)-1])
	}
	fields := map[string]json.RawMessage{"groups": []byte(strconv.Itoa(len(result.Subgraphs))), "layers": []byte(strconv.Itoa(len(result.Layers)))}
	s.check(json.Unmarshal(data, &fields))
	for name, want := range c.Values {
		if got := string(fields[name]); got != want || !result.Exact {
			s.Fatalf("%s is %s, want %s; exact is %v", name, got, want, result.Exact)
		}
	}
}

func TestExpectedGroups(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it solves and verifies many groups of each real graph twice")
	}
	t.Parallel()
	for _, c := range datasets.ExpectedGroups(t) {
		args := strings.Join(c.Args, " ")
		t.Run(filepath.Base(c.File)+" "+args, func(t *testing.T) {
			s := newShell(t)
			inMemory := s.solve("%s %s --output out", args, c.File)
			s.matchesLast(inMemory, c)
			verdict := s.run(0, "verify out %s", c.File).stdout
			hasProof := inMemory.Problem != "cores"
			if strings.Contains(verdict, "Proved: no subgraph") != hasProof {
				t.Fatal(verdict)
			}
			budget := (inMemory.Input.Rows - inMemory.Input.FilteredRows - inMemory.Input.SelfLoops) * 2 / 3
			if args == "layers" || filepath.Base(c.File) == "ca-GrQc.txt" {
				budget /= 2 // a row and its reverse are one edge
			}
			throughPasses := s.solve("%s %s --max-edges %d --output out", args, c.File, budget)
			s.same(throughPasses, inMemory)
			if len(throughPasses.Passes) == 0 || !slices.Equal(throughPasses.Layers, inMemory.Layers) {
				t.Fatalf("%d layers after the passes %+v", len(throughPasses.Layers), throughPasses.Passes)
			}
			s.run(0, "verify out %s", c.File)
		})
	}
}

func TestMaxSkewKeepsStarsOut(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	hosts := datasets.Path(t, "graphs/uk-1996-hosts.tsv.gz")
	stars := s.run(0, "densest %s --directed --top 10", hosts)
	s.says(stars.stdout, "a star", "--max-skew")
	s.says(stars.stderr, "10 of the 10 groups are stars", "--max-skew")
	blocks := s.solve("densest %s --directed --max-skew 4 --top 10", hosts)
	if len(blocks.Subgraphs) != 10 || len(blocks.Warnings) > 0 {
		t.Fatalf("%d groups, and the warnings %q", len(blocks.Subgraphs), blocks.Warnings)
	}
	for _, g := range blocks.Subgraphs {
		if min(g.Sources, g.Targets) < 3 {
			t.Errorf("a group has %d sources and %d targets", g.Sources, g.Targets)
		}
	}
}

// Users 1 and 2 have rated items 1 to 3. As one kind of vertex, two of the rows would be self-loops and two the same edge.
const ratings = "source,target\n1,1\n1,2\n1,3\n2,1\n2,2\n2,3\n3,9\n"

func TestBipartiteKeepsTheTwoKindsApart(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("ratings.csv", ratings)
	for _, line := range []string{"densest", "densest --directed", "densest --directed --max-skew 1", "cores", "cores -k 2", "cores --directed", "layers"} {
		for _, budget := range []int{100, 6} {
			if line == "layers" && budget == 6 {
				line += " --min-density 1"
			}
			result := s.solve("%s ratings.csv --bipartite --max-edges %d --output out", line, budget)
			g := result.Subgraphs[0]
			if !result.Bipartite || result.Input.SelfLoops != 0 || g.Edges != 6 || g.Vertices != 5 || g.Sources != 2 || g.Targets != 3 {
				t.Errorf("%s: %+v", line, result)
			}
			s.run(0, "verify out ratings.csv")
		}
	}
	if g := s.solve("densest ratings.csv --bipartite=false").Subgraphs[0]; g.Sources != 0 {
		t.Errorf("%+v", g)
	}
}

func TestAWarmStartAndExclusionsFollowBothKinds(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("monday.csv", ratings)
	s.write("tuesday.csv", ratings+"3,1\n3,2\n3,3\n")
	s.write("reviewed.txt", "3\n")
	for _, line := range []string{
		"densest --bipartite", "layers --bipartite", "densest --directed --max-skew 1 --self-loops keep", "densest --directed --max-skew 2 --bipartite",
	} {
		s.run(0, "%s monday.csv --output monday", line)
		change := s.solve("%s tuesday.csv --warm-start monday --output tuesday", line).Changes.Groups[0]
		if change.Status != "grown" || len(change.Joined) != 1 || change.Joined[0].ID != "3" || change.Joined[0].Role != schemas.RoleSource {
			t.Errorf("%s: %+v", line, change)
		}
		s.says(s.run(0, "diff monday tuesday").stdout, "grown")
		without := s.solve("%s tuesday.csv --exclude reviewed.txt --output out", line)
		if slices.ContainsFunc(without.Subgraphs[0].Members, func(m schemas.Member) bool { return m.ID == "3" }) {
			t.Errorf("%s: %+v", line, without.Subgraphs[0])
		}
		s.run(0, "verify out tuesday.csv")
	}
}

func TestVerifyCatchesAlteredScoresAndLayers(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("ratings.csv", ratings)
	s.write("more.csv", ratings+"7,8\n")
	s.write("denser.csv", ratings+"4,4\n4,5\n4,6\n5,4\n5,5\n5,6\n6,4\n6,5\n6,6\n")
	alter := func(line string, change func(*schemas.Result), words string) {
		t.Helper()
		s.run(0, "%s ratings.csv --bipartite --output out", line)
		result := s.parse(s.read("out/result.json"))
		change(result)
		data, _ := json.Marshal(result)
		s.write("out/result.json", string(data))
		s.fails(1, "verify out ratings.csv", words)
	}
	alter("densest --directed --max-skew 1", func(r *schemas.Result) { r.Subgraphs[0].Score++ }, "score")
	alter("densest --min-density 0.5", func(r *schemas.Result) { r.Parameters.MinDensity = 1 }, "least density")
	alter("layers", func(r *schemas.Result) { r.Layers[1].Weight = "2" }, "layer 1")
	alter("layers", func(r *schemas.Result) { r.Layers[1].Vertices++ }, "layer 1")
	alter("layers", func(r *schemas.Result) { r.Layers = r.Layers[:1] }, "layer 1")
	s.run(0, "layers ratings.csv --bipartite --output out")
	s.fails(1, "verify out more.csv", "in no layer")
	s.run(0, "densest ratings.csv --bipartite --output out")
	s.fails(1, "verify out denser.csv", "denser group")
}

func TestManyGroupsShareTheirPasses(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it finds many groups through passes")
	}
	t.Parallel()
	s := newShell(t)
	cnr := datasets.Path(t, "graphs/cnr-2000.graph")
	for line, most := range map[string]int{"--top 100": 25, "--min-density 10": 25, "--directed --max-skew 4 --top 20": 25} {
		result := s.solve("densest %s %s --max-edges 600000", cnr, line)
		s.same(result, s.solve("densest %s %s", cnr, line))
		if len(result.Passes) > most {
			t.Errorf("%s: %d groups took the passes %+v", line, len(result.Subgraphs), result.Passes)
		}
	}
}

func TestNewQuestionsOnPrism(t *testing.T) {
	t.Parallel()
	needPrism(t)
	s := newShell(t)
	s.run(0, "generate bter --vertices 5000 --edges 30000 --ids host --plant 60 --plant 50 --output g.parquet")
	for _, line := range []string{"densest --bipartite --top 2", "densest --directed --max-skew 3", "densest --min-density 20", "layers --min-density 20"} {
		result := s.solve("%s g.parquet --max-edges 10000 --runner prism", line)
		s.same(result, s.solve("%s g.parquet", line))
		if len(result.Passes) == 0 {
			t.Errorf("%s took no pass", line)
		}
	}
}

func TestQuestionsThatDoNotGoTogether(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("g.csv", ratings)
	for line, words := range map[string]string{
		"densest --max-skew 2":                                 "--directed",
		"densest --directed --max-skew 0":                      "above zero",
		"densest --directed --max-skew 1.5":                    "--max-skew",
		"densest --directed --max-skew 2 --algorithm cp-exact": "auto",
		"densest --min-density 0":                              "above zero",
		"densest --min-density NaN":                            "positive",
		"densest --min-density 1 --at-most 3":                  "size bounds",
		"densest --min-density 1 --algorithm greedy":           "may miss",
		"densest --bipartite --self-loops drop":                "no self-loops",
		"plex -k 1 -l 1 --bipartite":                           "applies only",
	} {
		s.fails(2, line+" g.csv", words)
	}
	none := s.run(0, "densest g.csv --min-density 9 --output out")
	s.says(none.stderr, "no group reaches")
	s.says(s.run(0, "verify out g.csv").stdout, "Not checked")
}

func TestSeparateDirectedFarmsAreSeparateGroups(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	// The targets of one farm are the sources of the next, which doesn't connect them.
	var rows strings.Builder
	for pair := range 3 * 10 * 10 {
		farm := pair / 100
		fmt.Fprintf(&rows, "%d %d\n", 10*farm+pair%10, 10*farm+10+pair/10%10)
	}
	s.write("farms.txt", rows.String())
	for _, options := range []string{"", "--max-skew 4", "--algorithm cp-exact", "--algorithm dc-exact", "--algorithm core-exact"} {
		for _, budget := range []string{"", "--max-edges 150", "--max-edges 50"} {
			result := s.solve("densest farms.txt --directed --top 2 --members --output out %s %s", options, budget)
			if len(result.Subgraphs) != 2 || !result.Exact || len(result.Warnings) > 0 {
				t.Fatalf("%s %s: %+v", options, budget, result)
			}
			for farm, g := range result.Subgraphs {
				isFirstSource := func(m schemas.Member) bool { return m.Role == schemas.RoleSource && m.ID == strconv.Itoa(10*farm) }
				if g.Edges != 100 || g.Density != 10 || !slices.ContainsFunc(g.Members, isFirstSource) {
					t.Fatalf("%s %s: group %d is %+v", options, budget, farm+1, g)
				}
			}
			verdict := s.run(0, "verify out farms.txt").stdout
			if budget == "" {
				s.says(verdict, "Proved: no subgraph")
			}
		}
	}
}
