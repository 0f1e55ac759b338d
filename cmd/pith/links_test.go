package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

type outlink struct {
	URL string `json:"url"           parquet:"url,dict"`
	Rel string `json:"rel,omitempty" parquet:"rel,optional"`
}

type crawledPage struct {
	URL   string    `json:"url"   parquet:"url"`
	Links []outlink `json:"links" parquet:"links,list"`
}

type flatLink struct {
	Source string `parquet:"source,dict"`
	Target string `parquet:"target,dict"`
	Rel    string `parquet:"rel"`
}

// writeCrawl writes one crawl in every form. Four hosts link to each other, and each page has seven links that are no edges.
func (s *shell) writeCrawl() {
	pages := []crawledPage{{URL: "http://leaf.example/"}}
	for i := range 4 {
		page := crawledPage{URL: fmt.Sprintf("http://h%d.example/a/b", i)}
		for _, url := range []string{"index.html", "/about", "#top", "README.md", "mailto:a@b.org", "tel:123"} {
			page.Links = append(page.Links, outlink{URL: url})
		}
		page.Links = append(page.Links, outlink{"http://ads.example/", "sponsored nofollow ugc"})
		for step, spelling := range []string{"//H%d.example.", `https:\\me@h%d.example:8443\x`, "http://%%68%d.example/?u=http://b.org/"} {
			page.Links = append(page.Links, outlink{fmt.Sprintf(spelling, (i+step+1)%4), "noopener"})
		}
		pages = append(pages, page)
	}
	var flat []flatLink
	var lines []string
	table := "source\ttarget\trel\n"
	for _, page := range pages {
		line, err := json.Marshal(page)
		s.check(err)
		lines = append(lines, `{"score":NaN,"most":-Infinity,`+string(line[1:]))
		for _, link := range page.Links {
			flat = append(flat, flatLink{page.URL, link.URL, link.Rel})
			table += page.URL + "\t" + link.URL + "\t" + link.Rel + "\n"
		}
	}
	s.write("flat.tsv", table)
	s.write("pages.jsonl", strings.Join(lines, "\n"))
	s.write("pages.json", "["+strings.Join(lines, ",\n")+"]")
	s.check(parquet.WriteFile(s.path("flat.parquet"), flat, parquet.MaxRowsPerRowGroup(7)))
	s.check(parquet.WriteFile(s.path("pages.parquet"), pages))
}

func TestLinksAreFoldedAlikeInEveryForm(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.writeCrawl()
	const nested = " --source url --target links.url --where links.rel!~nofollow"
	forms := []string{"flat.tsv --where rel!~nofollow", "flat.parquet --where rel!~nofollow", "pages.jsonl" + nested, "pages.json" + nested, "pages.parquet" + nested}
	for i, form := range forms {
		for _, budget := range []int{1000, 20} {
			result := s.solve("densest %s --fold host --max-edges %d --output out-%d-%d", form, budget, i, budget)
			read, group := result.Input, result.Subgraphs[0]
			if got := fmt.Sprint(read.Rows, read.SelfLoops, read.NonWebRows, read.FilteredRows, len(group.Members), group.Density); got != "40 16 8 4 4 1.5" {
				t.Fatalf("%s: %s", form, got)
			}
		}
		s.run(0, "verify out-%d-20 %s", i, strings.Fields(form)[0])
	}
	if got := s.solve("densest flat.parquet --fold host --where rel~nofollow").Input.FilteredRows; got != 36 {
		t.Fatalf("%d rows lack the pattern", got)
	}
}

func TestBareTargetsAreHostsAmongHosts(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("bare.csv", "source,target\nhttp://onet.pl/a,intranet\nhttp://intranet/,b.org\nhttp://b.org/,onet.pl\n")
	if result := s.solve("densest bare.csv --fold host"); result.Input.SelfLoops != 0 || result.Subgraphs[0].Density != 1 {
		t.Fatalf("%+v", result)
	}
}
