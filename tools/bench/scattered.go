package main

import (
	"path/filepath"
)

// scatteredCases asks ordinary questions of graphs that don't fit, and whose ids keep no neighbours together.
func (b *bench) scatteredCases() []benchCase {
	shape := func(model string, millions uint64, file string) graph {
		g := sizedGraph(model, millions)
		if b.scattered != "" {
			g = graph{name: file, path: filepath.Join(b.scattered, file+".parquet")}
		}
		return g
	}
	hosts := shape("hosts", 10, "hosts")
	powerlaw := shape("powerlaw", 10, "powerlaw")
	ask := func(g graph, question, memory string) benchCase {
		return benchCase{graph: g, variants: variants(question, question+" --memory "+memory), compare: b.compareWithInMemory}
	}
	return []benchCase{
		ask(hosts, "densest --directed --max-skew 4 --top 10", "256MiB"),
		ask(hosts, "densest --directed --max-skew 1 --top 100", "256MiB"),
		ask(powerlaw, "densest --top 100", "256MiB"),
		ask(shape("ratings", 10, "ratings"), "densest --bipartite --top 100", "256MiB"),
		ask(shape("social", 3, "social-3m"), "densest", "128MiB"),
		ask(shape("social", 10, "social"), "densest", "256MiB"),
		ask(powerlaw, "cores", "256MiB"),
		ask(sizedGraph("crawl", 20), "densest --top 1000", "256MiB"),
	}
}

// compareWithInMemory times the second variant against the first, which has no budget. The baseline runs that one, if
// there is a baseline.
func (b *bench) compareWithInMemory(c benchCase) error {
	file, err := b.original(c.graph)
	if err != nil {
		return err
	}
	inMemory := pithProgram("pith", b.pith, file, c.variants[0])
	if b.baseline != "" {
		inMemory = pithProgram("baseline", b.baseline, file, c.variants[0])
	}
	limited := pithProgram("pith", b.pith, file, c.variants[1])
	limited.patience = b.patience
	return b.report(c.graph, []program{inMemory, limited})
}
