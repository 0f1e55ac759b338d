package main

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/pithgraph/pith/schemas"
)

// The limit has passed before the graph is loaded, so no solver gets to start on the whole of it.
func TestALimitThatHasPassedStillGivesAnAnswerAndABound(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate crawl --edges 1500000 --output crawl.parquet")
	for _, question := range []string{"densest", "densest --directed", "densest --at-least 2000", "plex -k 2 -l 2"} {
		want := s.solve("%s crawl.parquet", question).Subgraphs[0]
		got := s.parse(s.run(exitBounded, "%s crawl.parquet --time-limit 1ns --json --output late", question).stdout)
		optimum := want.Density
		if got.Problem == "plex" {
			optimum = float64(want.Vertices)
		}
		if got.Exact || got.Limit.Kind != "time" || got.Subgraphs[0].UpperBound < optimum {
			t.Errorf("%s gave %+v, and the optimum is %v", question, got, optimum)
		}
		s.run(0, "verify late crawl.parquet")
	}
}

func TestEdgesThatWouldOverrunTheLimitAreLeftOutAndNamed(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate ba --vertices 70000 --edges 700000 --output ba.parquet")
	s.says(s.run(0, "cores ba.parquet -k 2 --time-limit 1ns --output late").stderr, "edges.parquet is left out")
	if slices.Contains(s.list("late"), schemas.EdgesFile) {
		t.Fatal("the edges were written")
	}
	s.says(s.run(0, "verify late ba.parquet").stdout, schemas.EdgesFile)
	s.run(0, "report late")
}

func TestAWarmStartThatDoesntFitListsNoChanges(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate ba --vertices 70000 --edges 140000 --output ba.parquet")
	s.run(0, "cores ba.parquet -k 1 --output all")
	got := s.run(0, "densest ba.parquet --algorithm greedy --warm-start all --memory 128MiB --json")
	s.says(got.stderr, "no changes are listed")
	if s.parse(got.stdout).Changes != nil {
		t.Fatal("changes were listed")
	}
}

func TestMembersPrintedOneByOneGiveTheSameJSON(t *testing.T) {
	members := []schemas.Member{{ID: "a\u202e\"", Role: "source", Degree: 1.5}, {ID: "b", Role: "target", Name: "bé"}}
	result := &schemas.Result{Subgraphs: []schemas.Subgraph{{Weight: "1", Members: members}, {Weight: "2"}, {Weight: "3", Members: members[1:]}}}
	var whole, streamed bytes.Buffer
	if newApp(&whole, io.Discard).printJSON(result) != nil || newApp(&streamed, io.Discard).printResultJSON(result) != nil {
		t.Fatal("printing failed")
	}
	if streamed.String() != whole.String() {
		t.Fatalf("got\n%s\nwant\n%s", &streamed, &whole)
	}
}
