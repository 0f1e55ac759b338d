package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/schemas"
)

func (s *shell) matches(result *schemas.Result, c datasets.Case) {
	s.Helper()
	var fields map[string]json.RawMessage
	data, _ := json.Marshal(result.Subgraphs[0])
	s.check(json.Unmarshal(data, &fields))
	for name, want := range c.Values {
		if got := string(fields[name]); got != want || !result.Exact {
			s.Fatalf("%s is %s, want %s; exact is %v", name, got, want, result.Exact)
		}
	}
	if got := fmt.Sprintf("%.6f", result.Subgraphs[0].Density); c.Density != "" && got != c.Density {
		s.Fatalf("the density is %s, want %s", got, c.Density)
	}
}

// eachCase runs the rows whose file and arguments pass.
func eachCase(t *testing.T, wanted func(file, args string) bool, test func(s *shell, c datasets.Case, line string)) {
	t.Parallel()
	ran := 0
	for _, c := range datasets.Expected(t) {
		if file, args := filepath.Base(c.File), strings.Join(c.Args, " "); wanted(file, args) {
			t.Run(file+" "+args, func(t *testing.T) { test(newShell(t), c, args+" "+c.File) })
			ran++
		}
	}
	if ran == 0 {
		t.Fatal("no row of expected.tsv was chosen")
	}
}

// Verify recounts each answer from the input, holds a plex to its definition, and checks the certificates.
func TestExpectedInMemory(t *testing.T) {
	eachCase(t, func(_, _ string) bool { return true }, func(s *shell, c datasets.Case, line string) {
		result := s.solve("%s --output out", line)
		s.matches(result, c)
		if len(result.Passes) > 0 {
			s.Fatalf("a graph that fits took %d passes", len(result.Passes))
		}
		verdict := s.run(0, "verify out %s", c.File).stdout
		if proved := strings.Contains(verdict, "Proved: no subgraph"); proved != (result.Problem == "densest") {
			s.Fatal(verdict)
		}
	})
}

func TestExpectedWithThePapersDirectedAlgorithms(t *testing.T) {
	eachCase(t, func(_, args string) bool { return strings.Contains(args, "--directed") }, func(s *shell, c datasets.Case, line string) {
		s.matches(s.solve("%s --algorithm cp-exact", line), c)
		s.matches(s.solve("%s --algorithm dc-exact", line), c)
	})
}

func TestSameMembersThroughPasses(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it runs passes over the real graphs, on two runners")
	}
	budgets := map[string]int{"cnr-2000.graph": 300000, "email-Enron.txt.gz": 40000, "wiki-Vote.txt": 50000}
	eachCase(t, func(file, args string) bool { return args == "densest" && budgets[file] > 0 }, func(s *shell, c datasets.Case, line string) {
		inMemory := s.solve("%s", line)
		for _, runner := range []string{"direct", "prism"} {
			if runner == "prism" {
				needPrism(s.T)
			}
			for _, algorithm := range []string{"auto", "mo"} {
				result := s.solve("%s --max-edges %d --algorithm %s --runner %s", line, budgets[filepath.Base(c.File)], algorithm, runner)
				s.same(result, inMemory)
				n := len(result.Passes)
				tooMany := algorithm == "auto" && strings.Contains(line, "cnr") && n > 5
				if n < 2 || tooMany || result.Input.Rows != inMemory.Input.Rows {
					s.Fatalf("%s on %s: %d passes over %d rows", algorithm, runner, n, result.Input.Rows)
				}
			}
		}
	})
}

func TestExpectedThroughPasses(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it runs passes over the real graphs")
	}
	budgets := map[string]int{
		"cnr-2000.graph densest --directed": 1200000, "cnr-2000.graph plex -k 4 -l 4": 300000,
		"cnr-2000.graph densest --duplicates sum": 300000, "wiki-Vote.txt densest --duplicates sum": 50000,
		"cnr-2000.graph cores": 1500000, "cnr-2000.graph cores --duplicates sum": 1500000,
		"email-Eu-core.txt cores": 12000, "wiki-Vote.txt cores": 80000, "email-Enron.txt.gz cores": 100000,
		"wikispeedia-links.tsv.gz densest": 40000, "ca-GrQc.txt densest": 3000, "out.advogato densest --directed --self-loops keep": 22000,
	}
	eachCase(t, func(file, args string) bool { return budgets[file+" "+args] > 0 }, func(s *shell, c datasets.Case, line string) {
		result := s.solve("%s --max-edges %d", line, budgets[filepath.Base(c.File)+" "+strings.Join(c.Args, " ")])
		s.matches(result, c)
		if len(result.Passes) == 0 {
			s.Fatal("no pass ran")
		}
	})
}

func TestConvertKeepsTheGraph(t *testing.T) {
	files := []string{"cnr-2000.graph", "wikispeedia-links.tsv.gz", "ca-GrQc.txt"}
	eachCase(t, func(file, args string) bool { return args == "densest" && slices.Contains(files, file) }, func(s *shell, c datasets.Case, line string) {
		s.run(0, "convert %s --output table", c.File)
		got, want := s.solve("densest table"), s.solve("%s", line)
		s.same(got, want)
		if got.Input.SelfLoops != want.Input.SelfLoops || got.Input.Rows != want.Input.Rows {
			s.Fatalf("read %+v, want %+v", got.Input, want.Input)
		}
	})
}
