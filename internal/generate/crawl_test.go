package generate

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"
)

func expectShare(t *testing.T, what string, part, whole int, least, most float64) {
	t.Helper()
	if share := float64(part) / float64(whole); share < least || share > most {
		t.Errorf("%s: %.3f, want %v to %v", what, share, least, most)
	}
}

func TestHostsTileThePagesAndHaveAHeavyTail(t *testing.T) {
	hosts := newHostMap(1, 3_000_000)
	var sizes []uint64
	for page := uint64(0); page < hosts.pages; {
		host := hosts.hostOf(page)
		if host.first != page || hosts.hostOf(host.end()-1) != host || host.end() > hosts.pages {
			t.Fatalf("page %d begins the host %+v", page, host)
		}
		sizes = append(sizes, host.size)
		page = host.end()
	}
	slices.Sort(sizes)
	if median, largest := sizes[len(sizes)/2], slices.Max(sizes); median > 20 || largest < 1000*median {
		t.Fatalf("the median host has %d pages, and the largest %d", median, largest)
	}
}

func TestACrawlIsSortedAndMostlyLocal(t *testing.T) {
	p := Params{Model: "crawl", Edges: 2_000_000, Seed: 1, Plants: []Plant{{50, 0.9}}}.withDefaults()
	rows := rowsOf(t, p)
	if !slices.IsSortedFunc(rows, func(a, b [2]uint64) int { return cmp.Compare(a[0], b[0]) }) {
		t.Error("the rows aren't sorted by source")
	}
	hosts := newCrawl(p).hosts
	outside := 0
	for _, row := range rows {
		if !hosts.hostOf(row[0]).has(row[1]) {
			outside++
		}
	}
	expectShare(t, "links that leave their host", outside, len(rows), 0.02, 0.07)
	expectShare(t, "distinct rows", len(slices.Compact(rows)), int(p.Edges), 0.999, 1.001)
}

func TestPagesOfOneHostShareItInTheirURLs(t *testing.T) {
	p := Params{Model: "crawl", Edges: 100_000, Seed: 1, IDs: "url"}.withDefaults()
	hosts := newCrawl(p).hosts
	urls := idsOf(t, p)
	hostName := func(url string) string { return strings.Split(url, "/")[2] }
	for i, row := range rowsOf(t, p) {
		source, target := urls[2*i], urls[2*i+1]
		if (hostName(source) == hostName(target)) != hosts.hostOf(row[0]).has(row[1]) {
			t.Fatalf("the row %v is %s, %s", row, source, target)
		}
	}
}

func TestShuffledIDsHaveNoLocality(t *testing.T) {
	p := Params{Model: "crawl", Edges: 500_000, Seed: 1}.withDefaults()
	rows := rowsOf(t, p)
	for kind, want := range map[string][2]float64{"int": {0.9, 1}, "shuffled": {0, 0.2}} {
		p.IDs = kind
		n := newNamer(p)
		near := 0
		for _, row := range rows {
			if math.Abs(float64(n.number(row[0])-n.number(row[1]))) < float64(n.hosts.largest) {
				near++
			}
		}
		expectShare(t, kind+": links between near ids", near, len(rows), want[0], want[1])
	}
}

func TestFarmsAreScatteredOverHosts(t *testing.T) {
	c := newCrawl(Params{Model: "crawl", Edges: 100_000_000, Seed: 1, Plants: []Plant{{100, 0.9}}}.withDefaults())
	hostsOf := map[*farm]map[span]bool{}
	for _, member := range c.farmed {
		if hostsOf[member.farm] == nil {
			hostsOf[member.farm] = map[span]bool{}
		}
		hostsOf[member.farm][c.hosts.hostOf(member.page)] = true
	}
	if len(hostsOf) != 3 {
		t.Fatalf("%d farms", len(hostsOf))
	}
	for f, hosts := range hostsOf {
		if len(hosts) < 90 {
			t.Errorf("a farm of %d pages lies on %d hosts", len(f.sources), len(hosts))
		}
	}
}

func TestABillionRowsHaveThousandsOfDenseSites(t *testing.T) {
	cliques, largeBlocks := 0, 0
	for s := range newCrawl(Params{Model: "crawl", Edges: 1_000_000_000, Seed: 1}.withDefaults()).sites() {
		if s.clique.sources.size > 0 {
			cliques++
		}
		if s.navigation.sources.size >= 5000 {
			largeBlocks++
		}
	}
	if cliques < 2000 || largeBlocks < 500 {
		t.Fatalf("%d near-cliques, and %d navigation blocks of thousands of pages", cliques, largeBlocks)
	}
}

// The bounds surround the shares in copies of cnr-2000 laid side by side: 5%, 1% and a quarter.
func TestDegreesPruneAsLittleAsInARealCrawl(t *testing.T) {
	const directedDensity = 700
	p := Params{Model: "crawl", Edges: 20_000_000, Seed: 1}.withDefaults()
	c := newCrawl(p)
	out := make([]int, p.Vertices)
	in := make([]int, p.Vertices)
	for source, target := range c.rows {
		out[source]++
		in[target]++
	}
	edges := map[[2]uint64]bool{}
	byDegree, byProduct := 0, 0
	for source, target := range c.rows {
		if min(out[source]+in[source], out[target]+in[target]) >= topDensity {
			byDegree++
			edges[[2]uint64{min(source, target), max(source, target)}] = true
		}
		if 4*out[source]*in[target] >= directedDensity*directedDensity {
			byProduct++
		}
	}
	core := peel(edges, topDensity)
	expectShare(t, "rows that pass the degree filter", byDegree, int(p.Edges), 0.03, 0.07)
	expectShare(t, "edges of the core", len(edges), int(p.Edges), 0.007, 0.02)
	expectShare(t, "rows that pass the product filter", byProduct, int(p.Edges), 0.15, 0.35)
	if hub := slices.Index(in, slices.Max(in)); core[uint64(hub)] > 2*largestClique || in[hub] < 10_000 {
		t.Errorf("the top hub has %d links, and %d in the core", in[hub], core[uint64(hub)])
	}
}

// peel leaves the k-core of the edges, and returns its degrees.
func peel(edges map[[2]uint64]bool, k int) map[uint64]int {
	for {
		degrees := map[uint64]int{}
		for edge := range edges {
			degrees[edge[0]]++
			degrees[edge[1]]++
		}
		before := len(edges)
		for edge := range edges {
			if min(degrees[edge[0]], degrees[edge[1]]) < k {
				delete(edges, edge)
			}
		}
		if len(edges) == before {
			return degrees
		}
	}
}
