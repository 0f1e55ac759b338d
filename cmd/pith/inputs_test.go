package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/schemas"
)

// One small graph in many forms. Where a row allows a reading or a refusal, pith must manage the reading.
func TestInputForms(t *testing.T) {
	var rows []string
	for _, name := range []string{"inputs/cases.tsv", "inputs/more-cases.tsv"} {
		table, err := os.ReadFile(datasets.Path(t, name))
		if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, strings.Split(strings.TrimSpace(string(table)), "\n")[1:]...)
	}
	folder := datasets.Path(t, "inputs")
	for _, row := range rows {
		cells := strings.Split(row, "\t")
		t.Run(cells[1], func(t *testing.T) {
			t.Parallel()
			s := newShell(t)
			for _, budget := range []string{"", "--max-edges 100"} {
				got := s.start(s.command(fmt.Sprintf("densest %s/%s %s %s --json --members", folder, cells[1], cells[2], budget))).wait()
				s.checkCase(got, strings.Split(cells[3], " | "), budget != "")
			}
		})
	}
}

func (s *shell) checkCase(got outcome, allowed []string, throughPasses bool) {
	s.Helper()
	word, mayRefuse := strings.CutPrefix(allowed[len(allowed)-1], "refused ")
	refused := got.code == exitFailed || got.code == exitUsage
	if refused && mayRefuse && strings.Contains(strings.ToLower(got.stderr), strings.ToLower(word)) {
		return
	}
	if got.code != exitDone || mayRefuse && len(allowed) == 1 {
		s.Fatalf("want %v, got %+v", allowed, got)
	}
	result := s.parse(got.stdout)
	exceedsBudget := throughPasses && result.Input.Rows > 100
	if exceedsBudget != (len(result.Passes) > 0) {
		s.Fatalf("the passes are %v", result.Passes)
	}
	group := result.Subgraphs[0]
	facts := strings.Fields(fmt.Sprintf("edges=%d vertices=%d sources=%d targets=%d rows=%d",
		group.Edges, group.Vertices, group.Sources, group.Targets, result.Input.Rows))
	for _, member := range group.Members {
		facts = append(facts, "member="+member.ID)
	}
	for _, want := range strings.Fields(allowed[0]) {
		if !slices.Contains(facts, want) {
			s.Errorf("want %s, got %v", want, facts)
		}
	}
}

func TestInspect(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("ratings.csv", "userId,movieId,rating\n7,7,4.5\n7,8,3\n")
	got := s.run(0, "inspect ratings.csv --weight rating")
	s.says(got.stdout, `columns "userId" → "movieId", weight "rating"`)
	s.says(got.stdout, "sources and targets are different vertices")
	s.says(got.stdout, "\"7\" → \"7\"  weight 4.5\n  \"7\" → \"8\"  weight 3\n")
	s.write("pairs.txt", "1 5\n2 3\n")
	s.says(s.run(0, "inspect pairs.txt").stdout, "\"1\" → \"5\"\n  \"2\" → \"3\"\n")
	s.write("long.txt", strings.Repeat("100 200\n", 300_000)+"broken\n")
	s.says(s.run(0, "inspect long.txt --json").stdout, `"source": "100"`)
}

func TestTwoKindsOfVertexAreDetected(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	const rows = "1,1\n1,2\n2,1\n2,2\n"
	s.write("bought.csv", "user,item\n"+rows)
	s.write("unsure.csv", "school_id,district_id\n"+rows)
	s.run(0, "convert bought.csv --output table")
	isSquare := func(r *schemas.Result) bool { return r.Bipartite && r.Subgraphs[0].Edges == 4 }
	for _, line := range []string{"densest bought.csv --output result", "densest bought.csv --directed", "cores bought.csv", "densest table"} {
		if got := s.solve("%s", line); !isSquare(got) {
			t.Errorf("%s gave %+v", line, got)
		}
	}
	s.run(0, "verify result bought.csv")
	if got := s.solve("densest bought.csv --bipartite=false"); got.Bipartite || got.Subgraphs[0].Edges != 1 {
		t.Errorf("one set gave %+v", got)
	}
	s.says(s.run(1, "plex bought.csv -k 1 -l 1").stderr, "--bipartite=false")
	s.says(s.run(0, "densest unsure.csv").stderr, "settle it with --bipartite")
}
