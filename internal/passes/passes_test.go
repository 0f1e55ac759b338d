package passes

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/generate"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/runners"
)

// Sums make any edge that is taken twice show. The small memory sends the shuffle through files.
func TestDuplicatedBundlesChangeNothing(t *testing.T) {
	ctx := context.Background()
	store := new(storage.Store)
	dir := t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path, err := generate.Write(ctx, store, generate.Params{Model: "rmat", Vertices: 2000, Edges: 30000, IDs: "host"}, filepath.Join(dir, "g.txt"))
	check(err)
	source, err := input.Open(ctx, store, []string{path}, input.Options{}, nil, nil)
	check(err)
	runner, err := runners.New(runners.Params{})
	check(err)
	peel := table.Step{Peel: &table.Peel{Min: [2]int64{20}, Cascade: true}}
	var summaries [2]table.Summary
	var rows [2]int64
	for extra := range summaries {
		plan := (&Plan{
			Job: Job{Prefix: filepath.Join(dir, fmt.Sprint("run", extra)), Tasks: 3, Threads: 2, Memory: 1 << 20}, Splits: source.Splits, Sum: true,
			Sketch: &Sketch{Width: 10}, Steps: []table.Step{peel, peel},
			Shape: table.Shape{Weighted: true, Layout: table.Layout{Width: 10, Starts: []uint32{0, 200, 400, 600, 800}}},
		}).Inline()
		pipeline, s := beam.NewPipelineWithRoot()
		repeat := func(elements beam.PCollection) beam.PCollection {
			return beam.Flatten(s, []beam.PCollection{elements, elements}[:1+extra]...)
		}
		reports := Partition(s, plan, repeat(Tasks(s, plan)))
		reports = Round(s, plan, 1, repeat(Round(s, plan, 0, repeat(reports))))
		Publish(s, plan, repeat(reports))
		check(runner.Run(ctx, "test", pipeline))
		counting, s := beam.NewPipelineWithRoot()
		Publish(s, plan, Count(s, plan, beam.Flatten(s, []beam.PCollection{Tasks(s, plan), Tasks(s, plan)}[:1+extra]...)))
		check(runner.Run(ctx, "test", counting))

		files, _ := filepath.Glob(filepath.Join(dir, fmt.Sprint("run", extra, "*", ReportsSuffix)))
		for _, file := range files {
			data, err := os.ReadFile(file)
			check(err)
			var all []Report
			check(json.Unmarshal(data, &all))
			for _, report := range all {
				summaries[extra].Add(report.Summary)
				if report.Tally != nil {
					rows[extra] += report.Tally.Rows
				}
			}
		}
	}
	spilled, _ := filepath.Glob(filepath.Join(dir, "*.shuffle"))
	if !reflect.DeepEqual(summaries[0], summaries[1]) || summaries[0].Edges() == 0 || rows != [2]int64{30000, 30000} || len(spilled) == 0 {
		t.Fatalf("once: %+v\ntwice: %+v\nrows: %v; %d files spilled", summaries[0], summaries[1], rows, len(spilled))
	}
}
