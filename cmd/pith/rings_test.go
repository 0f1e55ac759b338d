package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// ringInCrowd returns accounts that follow popular targets, and a ring among them that follows its own as well.
func ringInCrowd(side int, fill float64) string {
	random := rand.New(rand.NewPCG(1, 2))
	var rows strings.Builder
	for account := range 3000 {
		for range 12 {
			fmt.Fprintf(&rows, "u%d,star%d\n", account, random.IntN(1+random.IntN(400)))
		}
	}
	for account := range side {
		for target := range side {
			if random.Float64() < fill {
				fmt.Fprintf(&rows, "bot%d,buyer%d\n", account, target)
			}
		}
		for range 3 {
			fmt.Fprintf(&rows, "bot%d,star%d\n", account, random.IntN(20))
		}
	}
	return rows.String()
}

func TestAroundAdaptsToTheRing(t *testing.T) {
	t.Parallel()
	for side, fill := range map[int]float64{10: 0.8, 1000: 0.03} {
		s := newShell(t)
		s.write("follows.csv", ringInCrowd(side, fill))
		s.write("known.txt", "bot1\nbot2\n")
		const question = "densest follows.csv --bipartite --discount --around bot0 --around-file known.txt --members"
		got := s.solve(question)
		inRing := 0
		for _, m := range got.Subgraphs[0].Members {
			if strings.HasPrefix(m.ID, "b") {
				inRing++
			}
		}
		if f := 2 * float64(inRing) / float64(len(got.Subgraphs[0].Members)+2*side); f < 0.9 {
			t.Errorf("a ring of %d a side is found with an F of %.2f", side, f)
		}
		beyond := s.solve(question + " --max-edges 35000")
		s.same(beyond, got)
		if passes := len(beyond.Passes); passes == 0 || passes > 6 {
			t.Errorf("it takes %d passes", passes)
		}
	}
}

func TestRingsAreExplained(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("links.csv", "a,b\nb,c\nc,a\nc,d\nx,y\n")
	got := s.run(0, "densest links.csv --around a --around x --around nobody")
	s.says(got.stdout, "inside    1 of", "found     a", "outside   x", "unknown   nobody")
	s.says(got.stderr, `"nobody" isn't in the graph`)
	s.fails(1, "densest links.csv --around nobody", "none of the ids")
	s.fails(2, "densest links.csv --around a --exactly 3", "--around")
	s.fails(2, "plex links.csv -k 1 -l 1 --discount", "--discount")
	s.write("star.txt", "1 9\n2 9\n3 9\n4 9\n")
	for _, budget := range []string{"", "--max-edges 1"} {
		s.fails(1, "cores star.txt --discount --weight-precision 0 "+budget, "--weight-precision")
		if got := s.solve("layers star.txt --discount --weight-precision 2 %s", budget); got.Subgraphs[0].Weight != "1.84" {
			t.Errorf("got %+v, want four edges of 1/ln 9", got.Subgraphs[0])
		}
	}
}

func TestAroundSkipsReviewedGroups(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("crawl.csv", crawlWith("a12 b9 c7"))
	const question = "densest crawl.csv --fold host --around a1.example --around b1.example --around c1.example --reviewed reviewed.txt"
	s.write("reviewed.txt", s.solve(question + " --output first").Subgraphs[0].ID+"\ngforgotn\n")
	s.says(s.run(0, question+" --warm-start first --output second").stdout, "found     a1.example, b1.example\n", "outside   c1.example")
	s.run(0, "verify second crawl.csv")
}

func TestVerifyLooksUpTheGivenVertices(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("links.csv", "source,target\na,b\nb,c\nc,a\nx,y\n")
	s.run(0, "densest links.csv --around a --around nobody --output out")
	s.run(0, "verify out links.csv")
	s.write("out/result.json", strings.ReplaceAll(s.read("out/result.json"), `"id": "nobody"`, `"id": "x"`))
	s.fails(1, "verify out links.csv", `around.given says of "x"`)
}

func TestRingsOnPrism(t *testing.T) {
	t.Parallel()
	needPrism(t)
	s := newShell(t)
	const question = "densest crawl.csv --fold host --directed --max-skew 1 --discount"
	s.write("crawl.csv", crawlWith("a12 b9"))
	s.run(0, question+" --top 2 --output first")
	const later = question + " --around b1.example --warm-start first --members"
	got, want := s.solve(later+" --max-edges 700 --runner prism"), s.solve(later)
	s.same(got, want)
	if len(got.Passes) == 0 || got.Subgraphs[0].ID != want.Subgraphs[0].ID || got.Subgraphs[0].Inside != 1 || got.Absent[0].Density != want.Absent[0].Density {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
