package passes

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/internal/generate"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/runners"
)

// runTwice runs each task of a pass twice, as a runner may.
func runTwice(t *testing.T, plan Plan, transform func(beam.Scope, Ref, beam.PCollection) beam.PCollection) []Report {
	plan.Prefix = filepath.Join(t.TempDir(), "pass")
	ref := plan.Inline()
	pipeline, s := beam.NewPipelineWithRoot()
	Publish(s, ref, transform(s, ref, beam.Flatten(s, Tasks(s, ref), Tasks(s, ref))))
	if err := must(runners.New(runners.Params{})).Run(t.Context(), "test", pipeline); err != nil {
		t.Fatal(err)
	}
	var reports []Report
	path := must(filepath.Glob(plan.Prefix + "*" + ReportsSuffix))[0]
	if err := json.Unmarshal(must(os.ReadFile(path)), &reports); err != nil {
		t.Fatal(err)
	}
	return reports
}

func gzipGraph(t *testing.T) string {
	params := generate.Params{Model: "rmat", Vertices: 20000, Edges: 200000, IDs: "host"}
	return must(generate.Write(t.Context(), new(storage.Store), params, filepath.Join(t.TempDir(), "g.txt.gz")))
}

func graphWithoutOffsets(t *testing.T) string {
	dir := t.TempDir()
	for _, name := range []string{"cnr-2000.graph", "cnr-2000.properties"} {
		data := must(os.ReadFile(datasets.Path(t, "graphs/"+name)))
		must(new(storage.Store).Write(t.Context(), filepath.Join(dir, name), storage.Bytes(data)))
	}
	return filepath.Join(dir, "cnr-2000.graph")
}

func TestAfterTheCountEveryTaskReadsTheCopyAndNoneTheFile(t *testing.T) {
	for name, write := range map[string]func(*testing.T) string{"gzip": gzipGraph, "BVGraph": graphWithoutOffsets} {
		t.Run(name, func(t *testing.T) {
			path := write(t)
			source := must(input.Open(t.Context(), new(storage.Store), []string{path}, input.Options{}, nil, nil))
			plan := Plan{Job: Job{Tasks: 16, Threads: 2, Memory: 16 << 20}, Splits: source.Splits, Sketch: &Sketch{Width: 10}}
			var counted input.Tally
			for _, report := range runTwice(t, plan, Count) {
				if report.Tally != nil {
					counted.Add(*report.Tally)
					source.UseDecoded(report.Decoded)
				}
			}
			if err := os.Remove(path); err != nil {
				t.Fatal(err)
			}
			plan.Splits = source.Splits
			edges := int64(0)
			even := counted.Edges(input.Options{}) / int64(plan.Tasks)
			for _, report := range runTwice(t, plan, Measure) {
				ofTask := int64(0)
				for _, counts := range report.Measured.Edges {
					ofTask += counts[0]
				}
				if ofTask < even/2 || len(report.Decoded) > 0 {
					t.Errorf("task %d read %d edges, where %d are its share, and decoded %v", report.From, ofTask, even, report.Decoded)
				}
				edges += ofTask
			}
			if edges == 0 || edges != counted.Edges(input.Options{}) {
				t.Errorf("%d edges after %+v", edges, counted)
			}
		})
	}
}

func TestPartsThatAreWrittenTwiceAreThereOnce(t *testing.T) {
	store := new(storage.Store)
	source := must(input.Open(t.Context(), store, []string{gzipGraph(t)}, input.Options{}, nil, nil))
	plan := Plan{Job: Job{Tasks: 2, Threads: 2, Memory: 1 << 30}, Splits: source.Splits}
	measured := runTwice(t, plan, Measure)[0]
	dir := t.TempDir()
	paths := []string{filepath.Join(dir, "a"), filepath.Join(dir, "b"), filepath.Join(dir, "c")}
	plan.Splits = measured.Decoded
	plan.Conversion = &Conversion{Paths: paths, Edges: measured.Measured.Edges[0], TextIDs: measured.Measured.TextIDs}
	runTwice(t, plan, Convert)
	var rows []int
	for _, entry := range must(store.List(t.Context(), dir, true)) {
		rows = append(rows, columns.OpenTable(t.Context(), store, entry).Rows())
	}
	edges := int(measured.Tally.Edges(input.Options{}))
	if want := []int{edges / 3, 2*edges/3 - edges/3, edges - 2*edges/3}; edges == 0 || !slices.Equal(rows, want) {
		t.Fatalf("the files have %v rows, want %v", rows, want)
	}
}
