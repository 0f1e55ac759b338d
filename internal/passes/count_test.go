package passes

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/generate"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/runners"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheSketchAndItsShuffleDontDependOnTheTasks(t *testing.T) {
	ctx := t.Context()
	store := new(storage.Store)
	path := must(generate.Write(ctx, store, generate.Params{Model: "crawl", Edges: 2_000_000, IDs: "int"}, filepath.Join(t.TempDir(), "g.txt")))
	splits := must(input.Open(ctx, store, []string{path}, input.Options{}, nil, nil)).Splits
	counts := map[int][]uint32{}
	shuffled := map[int]int{}
	many := len(splits)
	for _, tasks := range []int{1, 2, many} {
		job := Job{Prefix: filepath.Join(t.TempDir(), "run"), Tasks: tasks, Threads: 2, Memory: 1 << 30}
		sketch := &Sketch{Width: 21}
		plan := (&Plan{Job: job, Splits: splits, Sketch: sketch}).Inline()
		for task := range tasks {
			measure := func(_ int, parcel []byte) { shuffled[tasks] += len(parcel) }
			if err := (&countFn{plan}).ProcessElement(ctx, task, measure); err != nil {
				t.Fatal(err)
			}
		}
		pipeline, s := beam.NewPipelineWithRoot()
		Publish(s, plan, Count(s, plan, Tasks(s, plan)))
		if err := must(runners.New(runners.Params{})).Run(ctx, "test", pipeline); err != nil {
			t.Fatal(err)
		}
		var reports []Report
		if err := json.Unmarshal(must(os.ReadFile(must(filepath.Glob(job.Prefix + "*" + ReportsSuffix))[0])), &reports); err != nil {
			t.Fatal(err)
		}
		for _, report := range reports {
			if report.Block != nil {
				sketch.Blocks = append(sketch.Blocks, *report.Block)
			}
		}
		counts[tasks] = must(sketch.Load(ctx, store, 1)).counts
	}
	if !slices.Equal(counts[1], counts[2]) || !slices.Equal(counts[1], counts[many]) || slices.Max(counts[1]) == 0 {
		t.Error("the sketches differ")
	}
	if many < 8 || shuffled[many] > 2*shuffled[2] {
		t.Errorf("bytes shuffled by tasks: %v", shuffled)
	}
}
