package main

import (
	"fmt"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
)

// datedClique returns the rows of a clique on consecutive ids, each with the same ending.
func datedClique(first, size int, ending string) (text string) {
	for u := first; u < first+size; u++ {
		for v := first; v < u; v++ {
			text += fmt.Sprintf("%d,%d%s\n", u, v, ending)
		}
	}
	return text
}

func TestWhereKeepsOneWeekOfFollowedLinks(t *testing.T) {
	s := newShell(t)
	s.write("crawl/day=2024-01-01/a.csv", "src,dst,rel\n"+datedClique(100, 9, ","))
	s.write("crawl/day=2024-01-08/a.csv", "src,dst,rel\n"+datedClique(200, 8, ",nofollow")+datedClique(1, 6, ","))
	s.write("crawl/day=2024-01-09/a.csv", "src,dst,rel\n"+datedClique(300, 4, ",ugc"))
	s.write("kept.csv", "src,dst\n"+datedClique(1, 6, "")+datedClique(300, 4, ""))
	const filter = "--where day>=2024-01-08 --where rel!=nofollow"
	want := s.solve("densest kept.csv")
	for _, how := range []string{"--output memory", "--output passes --max-edges 16 --tasks 3"} {
		got := s.solve("densest crawl %s %s", filter, how)
		s.same(got, want)
		if got.Input.Rows != 85 || got.Input.FilteredRows != 64 {
			t.Errorf("%s: %+v", how, got.Input)
		}
	}
	s.run(0, "verify memory crawl")
	s.run(0, "verify passes crawl")
	s.run(0, "convert crawl %s --output table", filter)
	converted := s.solve("densest table")
	s.same(converted, want)
	if converted.Input.Rows != 21 {
		t.Errorf("converted %d rows", converted.Input.Rows)
	}
	for _, how := range []string{"", "--max-edges 16 --tasks 3"} {
		s.same(s.solve("densest table --where source<100 %s", how), want)
	}
}

func TestWhereCountsAHeldLineAlikeInPasses(t *testing.T) {
	s := newShell(t)
	for first, filtered := range map[string]int64{"900,1\n": 7, "900,21\n": 6} { // an edge, and the counts
		s.write("links.csv", first+datedClique(1, 6, "")+datedClique(300, 4, ""))
		for _, how := range []string{"", "--max-edges 16 --tasks 3"} {
			got := s.solve("densest links.csv --where 1<100 %s", how).Input
			if got.Rows != 15+filtered || got.FilteredRows != filtered {
				t.Errorf("%q %s: %+v", first, how, got)
			}
		}
	}
}

func TestWhereSaysWhatIsWrong(t *testing.T) {
	s := newShell(t)
	s.write("links.csv", "src,dst,links\na,b,5\nb,c,many\n")
	s.fails(2, "densest links.csv --where links", "COLUMN OP VALUE")
	s.fails(1, "densest links.csv --where link>1", `no column "link"`, `"links"`)
	s.fails(1, "densest links.csv --where links>1", "links.csv:3", `"many" isn't a number`, "--on-bad-row skip")
	s.says(s.run(0, "densest links.csv --where src=z").stderr, "no row matches")
}

func TestWhereOnARealCrawl(t *testing.T) {
	s := newShell(t)
	got := s.solve("densest %s --where links>=5", datasets.Path(t, "graphs/uk-1996-hosts.tsv.gz")).Subgraphs[0]
	if fmt.Sprint(got.Weight) != "1138" || got.Vertices != 123 {
		t.Errorf("weight %v on %d vertices", got.Weight, got.Vertices)
	}
}
