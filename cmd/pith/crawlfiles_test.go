package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
)

func (s *shell) writePacked(name, text string) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	s.check(err)
	s.check(w.Close())
	s.write(name, packed.String())
}

// count returns the number of requests from now on that are of a kind.
func (c *cloud) count(isOfKind func(*http.Request) bool) *atomic.Int64 {
	requests := new(atomic.Int64)
	watch := func(r *http.Request) bool {
		if isOfKind(r) {
			requests.Add(1)
		}
		return false
	}
	c.intercept.Store(&watch)
	return requests
}

func isDownload(r *http.Request) bool { return r.URL.Query().Get("alt") == "media" }

func TestAFileThatCannotBeSplitIsDownloadedOnce(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	c := s.cloud(0)
	s.run(0, "generate bter --vertices 20000 --edges 150000 --plant 100 --output links.txt.gz")
	c.put(s, "links.txt.gz", s.path("links.txt.gz"))
	for _, name := range []string{"cnr-2000.graph", "cnr-2000.properties"} {
		c.put(s, name, datasets.Path(t, "graphs/"+name))
	}
	for name, budget := range map[string]int{"links.txt.gz": 12000, "cnr-2000.graph": 300000} {
		downloads := c.count(func(r *http.Request) bool { return isDownload(r) && strings.HasSuffix(r.URL.Path, name) })
		want := s.solve("densest gs://b/%s --top 2", name)
		inMemory := downloads.Swap(0)
		got := s.solve("densest gs://b/%s --top 2 --algorithm mo --max-edges %d --tasks 4", name, budget)
		s.same(got, want)
		const sampleOfFirstRows = 1
		if downloads.Load() != inMemory+sampleOfFirstRows || len(got.Passes) < 5 {
			t.Errorf("%s: %d downloads for %d passes, and %d for one scan", name, downloads.Load(), len(got.Passes), inMemory)
		}
	}
}

func TestAWebGraphFolderIsReadAsPublished(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for _, extension := range []string{".graph", ".properties"} {
		data, err := os.ReadFile(datasets.Path(t, "graphs/cnr-2000"+extension))
		s.check(err)
		s.write("host/cc-host"+extension, string(data))
		s.write("host/cc-host-t"+extension, string(data))
	}
	var urls strings.Builder
	for id := range 325557 {
		fmt.Fprintf(&urls, "http://cnr.it/%d,a\n", id)
	}
	s.writePacked("host/cc-host.urls.gz", urls.String())
	s.writePacked("host/cc-host-vertices.paths.gz", "projects/host/vertices/part-00000.txt.gz\n")
	s.writePacked("host/vertices/part-00000.txt.gz", "0\tit.cnr\n")
	s.writePacked("host/edges/part-00000.txt.gz", "0\t1\n")
	s.write("host/cc-host.stats", "nodes=325557\n")
	run := s.run(0, "densest host --names host/cc-host.urls.gz --json --members")
	s.says(run.stderr, "the graph is read alone", "cc-host-t.graph")
	result := s.parse(run.stdout)
	if result.Input.Rows != 3216152 || result.Subgraphs[0].Vertices != 546 {
		t.Fatalf("%+v", result.Input)
	}
	for _, member := range result.Subgraphs[0].Members {
		if member.Name != "http://cnr.it/"+member.ID+",a" {
			t.Fatalf("%+v", member)
		}
	}
	s.says(s.run(0, "densest host/cc-host.graph host/cc-host-t.graph").stderr, "2 BVGraphs")
	s.fails(1, "densest host/cc-host-vertices.paths.gz", "only lists the paths")
}

func TestWrongListsFailBeforeTheFirstPass(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.crawl()
	s.write("hosts.txt", "example.com\n")
	s.stdin = "1\tcom.example\n"
	for flags, words := range map[string]string{
		"--names hosts.txt":     "expected an id and a name",
		"--names crawl.parquet": "binary",
		"--names /dev/stdin":    "pipe",
		"--exclude /dev/stdin":  "pipe",
	} {
		s.fails(1, nightly+" "+flags, words)
		if s.passesDone() > 0 {
			t.Fatalf("%s failed after %d passes", flags, s.passesDone())
		}
	}
}

func TestAGlobTakesNoRequestForEachMatch(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	c := s.cloud(0)
	s.write("part.csv", "src,dst\na,b\n")
	for day := range 12 {
		c.put(s, fmt.Sprintf("crawl/day=%d/links/part.csv", day), s.path("part.csv"))
		c.put(s, fmt.Sprintf("crawl/day=%d/_temporary/part.csv", day), s.path("part.csv"))
	}
	requests := c.count(func(r *http.Request) bool { return !isDownload(r) })
	const most = 4 // the name itself, the listing, and a look for the log of Delta and of Hudi
	for glob, want := range map[string]int64{"day=[3]": 1, "day=*": 12, "day=1*/*/*.csv": 3, "**/*.csv": 12} {
		rows := s.solve("densest gs://b/crawl/%s", glob).Input.Rows
		if made := requests.Swap(0); rows != want || made > most {
			t.Errorf("%s: %d rows after %d requests, want %d after at most %d", glob, rows, made, want, most)
		}
	}
}

func TestConvertInParts(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	want := s.crawl()
	s.run(0, "convert crawl.parquet --parts 8 --output table")
	s.same(s.solve("densest table"), want)
	if names := s.list("table"); len(names) != 8 {
		t.Fatal(names)
	}
	s.fails(2, "convert table --parts 2 --output table", "both an input and the output")
	s.fails(2, "densest table --output table", "holds an edge table")
	s.fails(2, "convert table --parts 0 --output other", "above zero")
	s.fails(2, "convert table --parts 2 --output other.parquet", "needs a folder")
	s.check(os.Remove(s.path("table/" + s.list("table")[3])))
	s.fails(1, "densest table", "only 7 of the 8 parts")

	c := s.cloud(0)
	for _, parts := range []int{3, 2} {
		s.run(0, "convert crawl.parquet --parts %d --output gs://b/table --work-dir gs://b/work", parts)
		s.same(s.solve("densest gs://b/table"), want)
		if names := c.names(s, ""); len(names) != parts {
			t.Fatal(names)
		}
	}
}

func TestConvertOnPrism(t *testing.T) {
	t.Parallel()
	needPrism(t)
	s := newShell(t)
	s.run(0, "generate bter --vertices 20000 --edges 150000 --plant 100 --output links.txt.gz")
	want := s.solve("densest links.txt.gz")
	s.run(0, "convert links.txt.gz --parts 5 --tasks 2 --runner prism --output table")
	s.same(s.solve("densest table"), want)
	s.same(s.solve("densest links.txt.gz %s --tasks 2 --runner prism", crawlBudget), want)
}

// The memory is so tight that the partitions would shrink if they made room for more threads.
func TestARunResumesOnOtherCores(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.run(0, "generate crawl --edges 2000000 --output crawl.txt.gz")
	want := s.solve("densest crawl.txt.gz")
	const line = "densest crawl.txt.gz --algorithm mo --max-edges 150000 --memory 150MiB --work-dir work"
	s.env = []string{"GOMAXPROCS=1"}
	s.stopAfter(4, os.Kill, line)
	done := s.passesDone()
	s.env = []string{"GOMAXPROCS=8"}
	got := s.solve(line)
	s.same(got, want)
	for i, pass := range got.Passes {
		if pass.Resumed != (i < done) {
			t.Fatalf("%d passes were done, and then came %+v", done, got.Passes)
		}
	}
	if left := s.list("work"); slices.ContainsFunc(left, func(name string) bool { return strings.HasSuffix(name, ".rows") }) {
		t.Fatalf("the finished run left %v", left)
	}
}
