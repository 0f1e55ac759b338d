package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pithgraph/pith/internal/generate"
)

// TestMain lets the test binary stand in for the command when it calls itself for the plain scan.
func TestMain(m *testing.M) {
	if slices.Contains(os.Args, "-scan") {
		main()
		return
	}
	m.Run()
}

// fakePith writes a program that prints a result with the given density and number of passes.
func fakePith(t *testing.T, density float64, passes int) string {
	t.Helper()
	list := strings.Join(slices.Repeat([]string{"{}"}, passes), ",")
	result := fmt.Sprintf(`{"format_version": 1, "exact": true, "passes": [%s], "subgraphs": [{"density": %v}]}`, list, density)
	path := filepath.Join(t.TempDir(), "pith")
	if err := os.WriteFile(path, []byte("#!/bin/sh\necho '"+result+"'\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func newBench(t *testing.T) (*bench, *strings.Builder) {
	out := new(strings.Builder)
	return &bench{ctx: t.Context(), out: out, dir: t.TempDir(), runs: 1, patience: time.Minute, only: regexp.MustCompile("")}, out
}

func TestTheCrawlSuiteRunsTheBaselineAndTheScanBesidePith(t *testing.T) {
	b, out := newBench(t)
	b.pith = fakePith(t, 2.5, 3)
	b.baseline = fakePith(t, 2.5, 7)
	if err := b.run([]string{"crawl"}); err == nil || !strings.Contains(err.Error(), "give -crawl") {
		t.Fatalf("without the folder: %v", err)
	}
	b.crawl = b.dir
	for _, name := range []string{"ordered", "url", "shuffled"} {
		if _, err := b.original(graph{name: name, generated: generate.Params{Model: "crawl", Edges: 100}}); err != nil {
			t.Fatal(err)
		}
	}
	if err := b.run([]string{"crawl"}); err != nil {
		t.Fatal(err)
	}
	triple := regexp.MustCompile(`\| pith .* \| 3 \| .* 2.5 exact \|\n.* \| baseline .* \| 7 \| .* 2.5 exact \|\n.* \| plain scan \|`)
	if found := len(triple.FindAllString(out.String(), -1)); found != 10 {
		t.Fatalf("%d cases in\n%s", found, out)
	}

	b.baseline = fakePith(t, 2.6, 7)
	b.only = regexp.MustCompile("url")
	if err := b.run([]string{"crawl"}); err == nil || !strings.Contains(err.Error(), "1 answers disagree") {
		t.Fatalf("with another answer: %v", err)
	}
}

func TestTheScatteredSuiteComparesABudgetWithTheBaselineInMemory(t *testing.T) {
	b, out := newBench(t)
	b.pith = fakePith(t, 2.5, 3)
	b.baseline = fakePith(t, 2.5, 0)
	b.scattered = b.dir
	b.only = regexp.MustCompile("hosts|powerlaw|ratings|social")
	if err := b.run([]string{"scattered"}); err != nil {
		t.Fatal(err)
	}
	pair := regexp.MustCompile(`\| baseline [^M|]* \| 0 \| .* 1.00 \|  \| 2.5 exact \|\n.* \| pith .* --memory \d+MiB \| 3 \| .* 2.5 exact \|`)
	if found := len(pair.FindAllString(out.String(), -1)); found != 7 {
		t.Fatalf("%d cases in\n%s", found, out)
	}

	b.pith = fakePith(t, 2.4, 3)
	if err := b.run([]string{"scattered"}); err == nil || !strings.Contains(err.Error(), "7 answers disagree") {
		t.Fatalf("with another answer: %v", err)
	}
}

func TestABaselineIsComparedWithItsOwnVariant(t *testing.T) {
	b, _ := newBench(t)
	b.baseline = "old"
	programs, err := b.programs(benchCase{graph: realGraph("g.txt"), variants: variants("densest", "densest --memory 1GiB")})
	if err != nil {
		t.Fatal(err)
	}
	took := func(passes int, seconds ...float64) measurement {
		return measurement{seconds: seconds, peakKiB: 2048, answer: answer{values: []float64{3}, ofPith: true, passes: passes, remark: "exact"}}
	}
	got := b.rows("g", programs, []measurement{took(0, 9, 1, 2), took(0, 3), took(4, 7, 9), took(40, 32), {seconds: []float64{0.5}}})
	const want = `| g | pith densest | 0 | 2.000 | 2 | 1.00 | 4.0 | 3 exact |
| g | baseline densest | 0 | 3.000 | 2 | 1.50 | 6.0 | 3 exact |
| g | pith densest --memory 1GiB | 4 | 8.000 | 2 | 4.00 | 16.0 | 3 exact |
| g | baseline densest --memory 1GiB | 40 | 32.000 | 2 | 4.00 | 64.0 | 3 exact |
| g | plain scan |  | 0.500 | 0 | 0.25 | 1.0 |  |
`
	if got != want {
		t.Fatalf("got\n%swant\n%s", got, want)
	}
}

func TestOnlyAnAnswerThatContradictsAProofDisagrees(t *testing.T) {
	peer := func(value float64) answer { return answer{values: []float64{value}} }
	exact := func(values ...float64) answer { return answer{values: values, ofPith: true} }
	bounded := func(value float64) answer { return answer{values: []float64{value}, ofPith: true, bounded: true} }
	for _, c := range []struct {
		pith, other answer
		want        string
	}{
		{exact(100), peer(100.001), agrees},
		{exact(100), peer(99.5), fallsShort},
		{exact(100), peer(90), disagrees},
		{exact(100), peer(101), disagrees},
		{bounded(100), peer(101), agrees},
		{exact(100), bounded(50), fallsShort},
		{exact(100), bounded(101), disagrees},
		{bounded(100), exact(99.9), disagrees},
		{exact(100, 80), exact(100, 80), agrees},
		{exact(100, 80), exact(100, 79), disagrees},
	} {
		if got := judge(c.pith, c.other); got != c.want {
			t.Errorf("%+v against %+v: got %q, want %q", c.other, c.pith, got, c.want)
		}
	}
}

func TestAProgramThatOutlastsItsPatienceIsStopped(t *testing.T) {
	b, _ := newBench(t)
	results, err := b.measureAll([]program{{commands: [][]string{{"sleep", "600"}}, patience: time.Millisecond, parse: lastMatch(`(\d+)`)}})
	if err != nil || !results[0].stopped {
		t.Fatalf("got %+v and %v", results, err)
	}
}

func TestAFailureIsAnErrorButABoundedAnswerIsNot(t *testing.T) {
	b, _ := newBench(t)
	exiting := func(code int) []program {
		script := fmt.Sprintf("echo best 4, best 5; echo trouble >&2; exit %d", code)
		return []program{{commands: [][]string{{"sh", "-c", script}}, parse: lastMatch(`best (\d+)`)}}
	}
	if results, err := b.measureAll(exiting(3)); err != nil || results[0].answer.values[0] != 5 {
		t.Errorf("got %+v and %v", results, err)
	}
	if _, err := b.measureAll(exiting(1)); err == nil || !strings.Contains(err.Error(), "trouble") {
		t.Errorf("got %v", err)
	}
}
