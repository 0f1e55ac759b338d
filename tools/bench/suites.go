package main

import (
	"fmt"
	"strings"

	"github.com/pithgraph/pith/internal/generate"
)

// graph is a file among the real graphs, a file in the folder of the crawl suite, one at any path, or a generated one.
type graph struct {
	name, file, crawlFile, path string
	generated                   generate.Params
}

// A benchCase times the first variant of pith against the other variants and the peers of a kind, or against the
// plain scan where there is no peer.
type benchCase struct {
	graph    graph
	kind     string
	variants [][]string
	k        int
	// compare, unless nil, measures the case in a way of its own, and prints its rows.
	compare func(benchCase) error
}

func realGraph(file string) graph {
	name, _, _ := strings.Cut(strings.TrimPrefix(file, "out."), ".")
	return graph{name: name, file: file}
}

func generated(model string, millions uint64, suffix string, change func(*generate.Params)) graph {
	g := graph{name: fmt.Sprintf("%s-%dM%s", model, millions, suffix)}
	g.generated = generate.Params{Model: model, Vertices: millions * 100_000, Edges: millions * 1_000_000, Seed: 1}
	if change != nil {
		change(&g.generated)
	}
	return g
}

// sizedGraph leaves the number of vertices to the model, if it has a default.
func sizedGraph(model string, millions uint64) graph {
	g := generated(model, millions, "", nil)
	byDefault := g.generated
	byDefault.Vertices = 0
	if byDefault.Check() == nil {
		g.generated = byDefault
	}
	return g
}

// band is a row of vertices, each linked to the three before it.
func band(thousands uint64) graph {
	return graph{name: fmt.Sprintf("band-%dk", thousands), generated: generate.Params{
		Model: "ba", Vertices: 2, Edges: 1, Seed: 1, Chain: 1000 * thousands, ChainWidth: 3,
	}}
}

func variants(lines ...string) (all [][]string) {
	for _, line := range lines {
		all = append(all, strings.Fields(line))
	}
	return all
}

func (b *bench) suites() map[string][]benchCase {
	bter := func(millions uint64) graph { return generated("bter", millions, "", nil) }
	crawl := func(millions uint64) graph { return sizedGraph("crawl", millions) }
	cnr := realGraph("cnr-2000.graph")
	enron := realGraph("email-Enron.txt.gz")
	votes := realGraph("wiki-Vote.txt")
	suites := map[string][]benchCase{}
	add := func(suite, kind string, runs [][]string, graphs ...graph) {
		for _, g := range graphs {
			suites[suite] = append(suites[suite], benchCase{graph: g, kind: kind, variants: runs})
		}
	}
	add("undirected", "undirected", variants("densest"), votes, enron, cnr, bter(4), generated("rmat", 4, "", nil))
	add("undirected", "undirected", variants("densest", "densest --memory 256MiB"), bter(20))
	lattice := func(name, model string, edges uint64) graph {
		return graph{name: name, generated: generate.Params{Model: model, Edges: edges, Seed: 1}}
	}
	uniform := generated("uniform", 2, "", nil)
	add("even", "undirected", variants("densest"), lattice("grid-500", "grid", 499_000), band(30), band(300), band(3000),
		lattice("mesh-1M", "mesh", 1_000_000), lattice("solid-1M", "solid", 1_000_000), lattice("road-2M", "road", 2_000_000),
		uniform, generated("ba", 4, "", nil))
	add("even", "directed", variants("densest --directed"), uniform)
	add("directed", "directed", variants("densest --directed", "densest --directed --algorithm cp-exact"),
		realGraph("out.advogato"), votes, realGraph("wikispeedia-links.tsv.gz"), cnr, bter(4))
	email := realGraph("email-Eu-core.txt")
	for _, c := range []benchCase{
		{graph: email, k: 4}, {graph: email, k: 10}, {graph: email, k: 15}, {graph: votes, k: 10},
		{graph: realGraph("wikispeedia-links.tsv.gz"), k: 10}, {graph: enron, k: 2}, {graph: enron, k: 4}, {graph: cnr, k: 4},
	} {
		c.kind = "plex"
		c.variants = variants(fmt.Sprintf("plex -k %d -l %d", c.k, c.k))
		suites["plex"] = append(suites["plex"], c)
	}
	add("groups", "layers", variants("layers"), votes, cnr)
	add("groups", "", variants("densest", "densest --top 100", "densest --top 1000"), cnr)
	add("groups", "", variants("densest --directed --max-skew 4", "densest --directed --max-skew 4 --top 100"), realGraph("uk-1996-hosts.tsv.gz"), cnr)
	add("hard", "", variants("densest --memory 256MiB", "densest"),
		generated("rmat", 20, "", nil),
		generated("bter", 20, "-sparse", func(p *generate.Params) { p.IDs = "sparse" }),
		generated("bter", 5, "-urls", func(p *generate.Params) { p.IDs = "url" }),
		generated("bter", 14, "-hub", func(p *generate.Params) { p.Hub = 7_000_000 }))
	// A link of the chain has a degree just above the floor, so it can go only once the link before it has.
	add("hard", "", variants("densest --max-edges 100000", "densest"), graph{name: "chain-3M", generated: generate.Params{
		Model: "ba", Vertices: 1000, Edges: 1000, Seed: 1, Plants: []generate.Plant{{Size: 12, Probability: 1}}, Chain: 1_000_000, ChainWidth: 3,
	}})
	add("hard", "", variants("densest --max-edges 400000"), generated("ba", 4, "", nil))
	for _, c := range []struct{ ids, line string }{
		{"ordered", "densest --memory 512MiB"},
		{"ordered", "densest --memory 512MiB --max-edges 1000000"},
		{"ordered", "densest --top 10 --memory 512MiB"},
		{"url", "densest --memory 512MiB"},
		{"shuffled", "densest --memory 512MiB"},
		{"ordered", "densest --directed --memory 512MiB"},
		{"ordered", "densest --directed --max-skew 4 --memory 512MiB"},
		{"ordered", "densest --directed --top 10 --memory 1GiB"},
		{"shuffled", "densest --directed --memory 1GiB"},
		{"ordered", "cores --memory 512MiB"},
	} {
		add("crawl", "", variants(c.line), graph{name: c.ids, crawlFile: c.ids + ".parquet"})
	}
	for _, line := range []string{"densest", "densest --directed", "densest --directed --top 10"} {
		add("in-memory", "", variants(line), graph{name: "ordered", crawlFile: "ordered.parquet"})
	}
	add("scale", "", variants("densest --memory 1GiB"), crawl(20), crawl(200), bter(20), bter(200))
	add("billion", "", variants("densest --memory 4GiB"), crawl(1000))
	add("billion", "", variants("densest --directed --memory 4GiB"), crawl(1000))
	for _, model := range []string{"bter", "crawl", "rmat", "ba"} {
		suites["cores"] = append(suites["cores"], benchCase{graph: sizedGraph(model, 20), variants: variants("cores"), compare: b.compareCores})
	}
	for _, g := range []graph{bter(20), crawl(20), bter(5)} {
		suites["ids"] = append(suites["ids"], benchCase{graph: g, variants: variants("densest"), compare: b.compareIDs})
	}
	suites["scattered"] = b.scatteredCases()
	return suites
}
