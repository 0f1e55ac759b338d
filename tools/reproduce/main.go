// Command reproduce prints the papers' figures beside pith's, for the graphs at hand.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/pithgraph/pith/internal/generate"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/schemas"
)

func main() {
	log.SetFlags(0)
	dir, err := os.MkdirTemp("", "pith-reproduce-")
	if err != nil {
		log.Fatal(err)
	}
	r := &reproduction{ctx: context.Background(), graphs: filepath.Join(os.Getenv("PITH_DATASETS"), "graphs")}
	if os.Getenv("PITH_DATASETS") == "" {
		fmt.Println("PITH_DATASETS isn't set, so the real graphs are left out.")
	} else {
		r.publishedFigures()
		r.againstBahmani()
	}
	r.shrinking(dir)
	_ = os.RemoveAll(dir)
	if r.err != nil {
		log.Fatal(r.err)
	}
}

// reproduction keeps the first error, and prints no figure after it.
type reproduction struct {
	ctx    context.Context
	graphs string
	err    error
}

func (r *reproduction) check(result *schemas.Result, err error) *schemas.Result {
	if err == nil {
		return result
	}
	if r.err == nil {
		r.err = err
	}
	return &schemas.Result{Subgraphs: make([]schemas.Subgraph, 1), Cores: new(schemas.Cores)}
}

func (r *reproduction) printf(format string, args ...any) {
	if r.err == nil {
		fmt.Printf(format, args...)
	}
}

func (r *reproduction) on(file string, reading schemas.Reading) pipelines.Params {
	return pipelines.Params{Inputs: []string{filepath.Join(r.graphs, file)}, Reading: reading}
}

func (r *reproduction) publishedFigures() {
	plain, summed := schemas.Reading{}, schemas.Reading{Duplicates: "sum"}
	row := func(source, figure, paper, format string, ours ...any) {
		r.printf("| %s | %s | %s | %s |\n", source, figure, paper, fmt.Sprintf(format, ours...))
	}
	densest := func(file string, reading schemas.Reading, directed bool) schemas.Subgraph {
		return r.check(pipelines.Densest(r.ctx, r.on(file, reading), pipelines.DensestParams{Directed: directed})).Subgraphs[0]
	}
	r.printf("\n## Published figures\n\n| Paper | Figure | Printed | pith |\n|---|---|---|---|\n")
	row("M-O, Table III", "wiki-Vote, two-way links counted twice", "49.2", "%.4f", densest("wiki-Vote.txt", summed, false).Density)
	row("M-O, Table III", "ca-GrQc", "22.4", "%.4f", densest("ca-GrQc.txt", plain, false).Density)
	row("M-O, Table III", "email-Enron", "37.3", "%.4f", densest("email-Enron.txt.gz", plain, false).Density)
	s := densest("out.advogato", schemas.Reading{SelfLoops: "keep"}, true)
	row("CP-Exact, Table 2", "Advogato: density, sources, targets", "31.6811, 453, 195", "%.4f, %d, %d", s.Density, s.Sources, s.Targets)
	for _, plex := range [][2]string{{"email-Eu-core.txt", "20"}, {"wiki-Vote.txt", "12"}, {"p2p-Gnutella06.txt", "5"}} {
		result := r.check(pipelines.Plex(r.ctx, r.on(plex[0], plain), pipelines.PlexParams{K: 4, L: 4}))
		row("DPBB, Table I", plex[0]+": (4,4)-plex", plex[1], "%d", result.Subgraphs[0].Vertices)
	}
	cores := r.check(pipelines.Cores(r.ctx, r.on("cnr-2000.graph", summed), pipelines.CoresParams{})).Cores
	row("Size bounds, Table 2", "cnr-2000, highest core: number, vertices, average degree", "116 (a misprint), 82, 161.976",
		"%v, %d, %.3f", cores.Highest.CoreNumber, cores.Highest.Vertices, 2*cores.Highest.Density)
	row("Size bounds, Table 2", "cnr-2000: w*, k*, worst R_k", "38, 13237, .9138 (depends on ties)", "%v, %d, %.4f", cores.WStar, cores.KStar, cores.Highest.WorstR)
}

func (r *reproduction) againstBahmani() {
	r.printf("\n## M-O against Bahmani\n\nThe hand-off is a quarter of the rows.\n\n| Graph | Algorithm | Passes | Density | Upper bound |\n|---|---|--:|--:|--:|\n")
	for _, file := range []string{"wiki-Vote.txt", "ca-GrQc.txt", "email-Enron.txt.gz", "cnr-2000.graph"} {
		p := r.on(file, schemas.Reading{})
		p.MaxEdges = r.check(pipelines.Densest(r.ctx, p, pipelines.DensestParams{Algorithm: "greedy"})).Input.Rows / 4
		for _, algorithm := range []string{"mo", "auto", "bahmani"} {
			result := r.check(pipelines.Densest(r.ctx, p, pipelines.DensestParams{Algorithm: algorithm}))
			r.printf("| %s | %s | %d | %.4f | %.4f |\n", file, algorithm, len(result.Passes), result.Subgraphs[0].Density, result.Subgraphs[0].UpperBound)
		}
	}
}

// shrinking shows M-O's Theorems 3.3 and 3.4: its rounds shrink a graph with communities, and not one without.
func (r *reproduction) shrinking(dir string) {
	const shown = 6
	r.printf("\n## Edges left after each M-O round\n\nBoth graphs have 100,000 vertices and 1,000,000 rows.\n\n")
	for _, model := range []string{"bter", "ba"} {
		path, err := generate.Write(r.ctx, new(storage.Store), generate.Params{Model: model, Vertices: 100_000, Edges: 1_000_000, Seed: 1}, filepath.Join(dir, model))
		r.check(nil, err)
		result := r.check(pipelines.Densest(r.ctx, pipelines.Params{Inputs: []string{path}, MaxEdges: 100_000},
			pipelines.DensestParams{Algorithm: "mo", BalanceRounds: new(0)}))
		r.printf("- %s:", model)
		for i := 1; i < len(result.Passes) && i <= shown+1 && result.Passes[i].Kind != "balance"; i++ {
			r.printf(" %.1f%%", 100*float64(result.Passes[i].Edges)/float64(result.Passes[1].Edges))
		}
		r.printf("\n")
	}
}
