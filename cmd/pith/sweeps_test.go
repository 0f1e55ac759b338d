package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
)

func TestGraphsWithoutLocalityAreExactInFewPasses(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ graph, question string }{
		{"hosts", "densest --directed --max-skew 4 --top 10"},
		{"hosts", "densest --directed --max-skew 1 --top 100"},
		{"hosts", "densest --directed --top 3"},
		{"powerlaw", "densest --top 100"},
		{"powerlaw", "densest --min-density 2 --duplicates sum"},
		{"powerlaw", "cores"},
		{"ratings", "densest --bipartite --top 100"},
		{"ratings", "layers --bipartite"},
		{"social", "densest"},
		{"uniform --vertices 6000 --ids host", "densest --top 2"},
	} {
		t.Run(c.graph+" "+c.question, func(t *testing.T) {
			t.Parallel()
			s := newShell(t)
			s.run(0, "generate %s --edges 60000 --output g.parquet", c.graph)
			ran := s.run(0, "%s g.parquet --max-edges 6000 --partitions 16 --output out --json --members", c.question)
			got := s.parse(ran.stdout)
			s.says(ran.stderr, "scratch files")
			s.sameAnswer(got, s.solve("%s g.parquet", c.question))
			if len(got.Passes) > 4 || got.Omitted != nil {
				t.Errorf("%v is omitted after the passes %+v", got.Omitted, got.Passes)
			}
			verdict := s.run(0, "verify out g.parquet").stdout
			if !got.Directed || got.Parameters.MaxSkew == 1 {
				s.says(verdict, "Proved")
			}
		})
	}
}

func TestManyPartitionsCostADirectedSearchNoMorePasses(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	hosts := datasets.Path(t, "graphs/uk-1996-hosts.tsv.gz")
	got := s.solve("densest %s --directed --max-edges 18443 --partitions 64", hosts)
	s.same(got, s.solve("densest %s --directed", hosts))
	if len(got.Passes) > 9 || strings.Contains(fmt.Sprint(got.Warnings), "no group is better") {
		t.Errorf("%v after the passes %+v", got.Warnings, got.Passes)
	}
}

func TestADirectedCoreIsWholeEvenAtALimit(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it peels many intervals of ratios")
	}
	t.Parallel()
	s := newShell(t)
	votes := datasets.Path(t, "graphs/wiki-Vote.txt")
	ran := s.start(s.command("cores " + votes + " --directed --max-edges 2000 --output out")).wait()
	if ran.code != 0 && ran.code != exitBounded {
		t.Fatalf("%+v", ran)
	}
	s.says(s.run(0, "verify out %s", votes).stdout, "the core lacks no vertex")
}
