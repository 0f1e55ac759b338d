package main

import (
	"flag"
	"os"
	"path/filepath"

	"github.com/pithgraph/pith/pipelines"
)

const testdata = "../../testdata"

// release is a folder of testdata, with what a released pith has stored and promised.
type release struct {
	folder  string
	samples []sample
	killed  []killedRun
}

var releases = []release{
	{
		folder: "v1",
		samples: []sample{
			{result: "result", input: "table", want: pipelines.Verdict{Recounted: 2, Proved: true, ProvedGroups: 1}, report: []string{"2 groups", `href="#group-2"`, "90%"}},
			{result: "cores", input: "table", want: pipelines.Verdict{Recounted: 1, CoresProved: true}, report: []string{"Core profile", "Core number"}},
		},
		killed: []killedRun{
			{"undirected", "densest gs://b/links.parquet", 3, 3},
			{"directed", "densest gs://b/links.parquet --directed", 7, 3},
			{"top", "densest gs://b/links.parquet --top 3", 5, 1},
			{"mo", "densest gs://b/hosts.csv.gz --algorithm mo", 3, 3},
			{"bahmani", "densest gs://b/links.parquet --algorithm bahmani", 4, 4},
			{"directed-bahmani", "densest gs://b/links.parquet --algorithm bahmani --directed", 4, 4},
			{"cores", "cores gs://b/links.parquet", 6, 1},
		},
	},
	{
		folder: "d6f2cea",
		samples: []sample{
			{result: "results/layers", input: "inputs/friends.csv", line: "layers", want: pipelines.Verdict{Recounted: 1, Layers: 3, Proved: true, ProvedGroups: 1}, report: []string{"3 layers"}},
			{result: "results/later", input: "inputs/friends.csv", line: "densest --top 2", want: provedGroups(2, 2)},
			{result: "results/directed", input: "inputs/friends.csv", line: "densest --directed --top 2", want: provedGroups(2, 1)},
			{result: "results/bipartite", input: "inputs/ratings.csv", line: "densest --bipartite --top 2", want: provedGroups(2, 2)},
			{result: "results/max-skew", input: "inputs/ratings.csv", line: "densest --directed --max-skew 2", want: provedGroups(1, 1)},
			{result: "results/max-skew-1", input: "inputs/ratings.csv", line: "densest --directed --max-skew 1", want: provedGroups(1, 1)},
			{result: "results/where", input: "inputs/ratings.csv", line: "densest --where stars>=2 --weight stars", want: provedGroups(1, 1)},
			{result: "results/min-density", input: "inputs/parts", line: "densest --min-density 1", want: provedGroups(2, 2)},
			// Only its warnings tell why this one lacks its certificate and its edges.
			{result: "results/late", input: cliqueFile, line: "densest --time-limit 1200ms", want: provedGroups(1, 0)},
		},
		killed: []killedRun{
			{"undirected", "densest gs://b/links.parquet", 3, 3},
			{"directed", "densest gs://b/links.parquet --directed", 12, 2},
			{"top", "densest gs://b/links.parquet --top 3", 8, 1},
			{"directed-top", "densest gs://b/links.parquet --directed --top 3", 13, 1},
			{"min-density", "densest gs://b/links.parquet --min-density 4", 8, 1},
			{"max-skew", "densest gs://b/links.parquet --directed --max-skew 4", 8, 3},
			{"max-skew-1", "densest gs://b/links.parquet --directed --max-skew 1", 3, 3},
			{"bipartite", "densest gs://b/links.parquet --bipartite", 3, 3},
			{"weights", "densest gs://b/weighted.csv.gz --weight links", 3, 3},
			{"mo", "densest gs://b/hosts.csv.gz --algorithm mo", 3, 3},
			{"bahmani", "densest gs://b/links.parquet --algorithm bahmani", 4, 4},
			{"directed-bahmani", "densest gs://b/links.parquet --algorithm bahmani --directed", 4, 4},
			{"layers", "layers gs://b/links.parquet --min-density 8", 3, 2},
			{"cores", "cores gs://b/links.parquet", 6, 1},
		},
	},
}

func (r release) path(names ...string) string {
	return filepath.Join(testdata, r.folder, filepath.Join(names...))
}

var recordWith = flag.String("record-with", "", "`PATH` of a released pith, with which to write the samples and killed runs that testdata lacks")

func needsRecording(path string) bool {
	_, err := os.Stat(path)
	return err != nil && *recordWith != ""
}
