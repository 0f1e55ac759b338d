package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/schemas"
)

func TestBadInputGivesOneLineAndNoResult(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate ba --vertices 5000 --edges 50000 --output good.txt.gz")
	s.run(0, "convert good.txt.gz --output good.parquet")
	s.write("cut.txt.gz", s.read("good.txt.gz")[:150000])
	s.write("cut.parquet", s.read("good.parquet")[:100000])
	s.write("short.csv", "src,dst\n1,2\n2,3\n3\n")
	s.write("null.csv", "src,dst\n1,2\n,3\n")
	s.write("weights.csv", "src,dst,w\n1,2,1\n2,3,-4\n")
	for line, words := range map[string][]string{
		"missing.txt":                {"missing.txt", "no such file"},
		"cut.txt.gz":                 {"cut.txt.gz:", "truncated"},
		"cut.parquet":                {"cut.parquet", "truncated"},
		"good.parquet --source from": {"good.parquet", `no column "from"`, `"source"`},
		"short.csv":                  {"short.csv:4: expected 2 columns, found 1 (use --on-bad-row skip to ignore)"},
		"null.csv":                   {"null.csv:3", "null"},
		"weights.csv --weight w":     {"weights.csv:3", "negative"},
	} {
		for _, way := range []string{"", "--max-edges 1", "--algorithm bahmani"} {
			s.fails(1, "densest --output out "+way+" "+line, words...)
		}
	}
	if _, err := os.Stat(s.path("out")); err == nil {
		t.Fatalf("a failed run left %v", s.list("out"))
	}
	t.Run("prism", func(t *testing.T) {
		needPrism(t)
		onPrism := &shell{T: t, dir: s.dir}
		onPrism.says(onPrism.run(1, "densest short.csv --algorithm bahmani --runner prism").stderr, "pith: short.csv:4: expected 2")
	})
	skipped := s.run(0, "densest short.csv --on-bad-row skip --json")
	s.says(skipped.stderr, "short.csv:4")
	if s.parse(skipped.stdout).Input.SkippedRows != 1 {
		t.Fatal(skipped.stdout)
	}
	s.fails(1, "plex good.parquet -k 2 -l 2 --containing nobody", "nobody")
	s.fails(1, "plex good.parquet -k 2 -l 2 --containing 5001 --max-edges 100", "5001")
	s.fails(1, "densest good.parquet --at-least 6000", "5,000 vertices")
}

func TestWrongUsageExitsTwo(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("g.txt", "a b\n")
	for _, line := range []string{
		"nonsense", "densest", "densest g.txt --nonsense", "densest g.txt --memory much", "densest g.txt --top 0", "densest g.txt --runner spark",
		"densest g.txt --algorithm cp-exact", "densest g.txt --directed --algorithm mo", "densest g.txt --epsilon 0.5",
		"densest g.txt --directed --at-least 3", "densest g.txt --at-least 3 --at-most 4", "densest g.txt --self-loops keep",
		"densest g.txt --algorithm bahmani --exactly 3", "densest g.txt --duplicates max", "densest g.txt --runner flink",
		"densest g.txt --runner flink --endpoint 127.0.0.1:1 --work-dir w", "densest g.txt --runner dataflow",
		"densest gs://b/g --runner dataflow --project p --region r --staging_location gs://b/s --work-dir w",
		"plex g.txt", "plex g.txt -k 2", "plex g.txt -k 2 -l 2 --weight 3", "plex g.txt -k 2 -l 3 --undirected",
		"cores g.txt -x 2 -y 2", "cores g.txt --directed -x 2", "convert g.txt", "generate lattice --vertices 5 --edges 5 --output g",
	} {
		s.fails(2, line, "--help")
	}
}

func TestEvenlyDenseGraphsAreExactThoughTheAnswerDoesntFit(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	var ring strings.Builder
	for v := range 3000 {
		fmt.Fprintf(&ring, "v%d v%d\nv%d v%d\n", v, (v+1)%3000, v, (v+7)%3000)
	}
	s.write("regular.txt", ring.String())
	s.run(0, "generate ba --vertices 20000 --edges 100000 --output ba.parquet")
	for file, budget := range map[string]int{"regular.txt": 600, "ba.parquet": 10000} {
		s.same(s.solve("densest %s --max-edges %d --output out", file, budget), s.solve("densest %s", file))
		s.says(s.run(0, "verify out %s", file).stdout, "Proved")
	}
}

func TestVerticesThatDontFitEndWithABound(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it needs more vertices than the least budget holds")
	}
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate ba --vertices 2200000 --edges 4400000 --output ba.parquet")
	got := s.run(exitBounded, "densest ba.parquet --memory 128MiB --balance-rounds 1 --json")
	result := s.parse(got.stdout)
	best, want := result.Subgraphs[0], s.solve("densest ba.parquet").Subgraphs[0].Density
	if result.Exact || best.Density > want || best.UpperBound < want || result.Limit.Memory <= 128<<20 {
		t.Fatalf("%+v with the limit %+v; the optimum is %v", best, result.Limit, want)
	}
	s.says(got.stderr, "a lower bound on what an exact answer takes")
}

// Peeling can't start on this graph, because every degree is above the optimal density.
func TestFlowsAndSweepsProveAnAnswerThatPeelingCannotReach(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate ba --vertices 20000 --edges 160000 --output g/ba.txt")
	var rows strings.Builder
	for v := range 20000 {
		fmt.Fprintf(&rows, "%d %d\n%d %d\n", v, (v*7919+1)%20000, v, (v*104729+5)%20000)
	}
	for u := range 24 {
		for v := range u {
			fmt.Fprintf(&rows, "%d %d\n", 30000+u, 30000+v)
		}
	}
	s.write("g/more.txt", rows.String())
	for algorithm, lastOfSearch := range map[string]string{"auto": "flow peel", "mo": "partition"} {
		result := s.solve("densest g --max-edges 8000 --algorithm %s", algorithm)
		s.same(result, s.solve("densest g"))
		search := slices.DeleteFunc(result.Passes, func(p schemas.Pass) bool { return p.Kind == "totals" })
		if search[len(search)-1].Kind != lastOfSearch {
			t.Fatalf("the passes of %s were %+v", algorithm, result.Passes)
		}
	}
}

func TestTimeLimitLeavesABoundedAnswer(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.crawl()
	s.says(s.run(0, "densest crawl.parquet --algorithm bahmani --time-limit 1ns").stderr, "guarantee may not hold")
	for _, problem := range []string{"densest", "densest --directed", "plex -k 5 -l 5"} {
		want := s.solve("%s crawl.parquet", problem).Subgraphs[0].UpperBound
		for _, budget := range []string{"", "--max-edges 3000"} {
			result := s.parse(s.run(3, "%s crawl.parquet --time-limit 1ns --json --output out %s", problem, budget).stdout)
			if result.Exact || result.Limit.Kind != "time" || result.Subgraphs[0].UpperBound < want {
				t.Fatalf("%s %s: %+v; the optimum is %v", problem, budget, result, want)
			}
			s.run(0, "verify out crawl.parquet")
		}
	}
}

func TestInterruptedPlexKeepsItsBest(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate ba --vertices 400 --edges 400 --plant 400:0.8 --output hard.txt")
	p := s.command("plex hard.txt -k 6 --undirected --json")
	log, err := os.Create(s.path("log"))
	s.check(err)
	defer log.Close()
	p.Stderr = log
	s.start(p)
	eventually(t, "it shows its progress", func() bool { return strings.Contains(s.read("log"), "upper bound") })
	s.check(p.Process.Signal(os.Interrupt))
	got := p.wait()
	if result := s.parse(got.stdout); got.code != 3 || result.Exact || result.Subgraphs[0].UpperBound <= float64(result.Subgraphs[0].Vertices) {
		t.Fatalf("%+v", got)
	}
}

func TestOutputForPeopleAndMachines(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.stdin = "a\x1b[2J,b\u009b\nb\u009b,c\u202e\nc\u202e,a\x1b[2J\n"
	for _, flags := range []string{"", "--json --members"} {
		if got := s.run(0, "densest - %s", flags); strings.ContainsAny(got.stdout+got.stderr, "\x1b\u009b\u202e") || !strings.Contains(got.stdout, "[2J") {
			t.Fatalf("%q", got.stdout)
		}
	}
	s.stdin = "# nothing\n5 5\n"
	empty := s.run(0, "densest - --json")
	s.says(empty.stdout, `"subgraphs": []`, `"passes": []`)
	s.says(empty.stderr, "warning: the graph has no edges")

	s.crawl()
	got := s.run(0, "densest crawl.parquet --max-edges 12000 --log-format json")
	s.says(got.stdout, "Densest subgraph: exact", "farm1-", "partition")
	for line := range strings.Lines(got.stderr) {
		if !json.Valid([]byte(line)) || strings.Contains(line, "beam:") {
			t.Fatalf("unexpected log line %q", line)
		}
	}
	s.says(got.stderr, `"kind":"count"`)
	s.says(s.run(0, "densest crawl.parquet --max-edges 12000 --verbose").stderr, "beam:")
}

func TestNamesFoldingAndWeights(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	first := func(line string) (schemas.Subgraph, string) {
		group := s.solve("densest %s", line).Subgraphs[0]
		return group, strings.Join(labels(group.Members), " ")
	}
	s.write("edges.txt", "0\t1\n1\t2\n2\t0\n2\t3\n3\t0\n1\t3\n4\t0\n")
	s.write("vertices.txt", "0\texample.a.www\n1\texample.b\t7\n2\texample.c\n3\texample.d\n4\texample.e\n")
	s.write("skip.txt", "# reviewed\n3\n4\n")
	if _, got := first("edges.txt --names vertices.txt --exclude skip.txt"); got != "www.a.example (0) b.example (1) c.example (2)" {
		t.Fatal(got)
	}
	s.write("urls.tsv", "http://A.example.co.uk/x\thttps://b.example.co.uk:8443/\nhttps://b.example.co.uk/y\thttp://me@c.example/?q\nhttp://c.example/1\thttp://c.example/2\n")
	if _, got := first("urls.tsv --fold host"); got != "b.example.co.uk a.example.co.uk c.example" {
		t.Fatal(got)
	}
	if _, got := first("urls.tsv --fold domain"); got != "c.example example.co.uk" {
		t.Fatal(got)
	}
	s.write("heavy.txt", "a b 1e11\nb c 1e11\nc a 1e11\nc d 1\n")
	if group, _ := first("heavy.txt --weight 3 --algorithm bahmani --epsilon 1000"); group.UpperBound < 1e11 {
		t.Fatalf("%+v", group)
	}
	s.write("w.csv", "from;to;trust\na;b;0,8\nb;a;.1\nb;c;2e-1\n")
	for flags, want := range map[string]string{"": "0.8", "--duplicates sum": "0.9", "--duplicates sum --max-edges 2": "0.9"} {
		if group, got := first("w.csv --weight trust " + flags); group.Weight.String() != want || got != "a b" {
			t.Fatalf("%s: %+v", flags, group)
		}
	}
}
