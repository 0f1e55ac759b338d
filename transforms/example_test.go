package transforms_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/top"

	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/transforms"
)

func describe(id string, degree int64) string { return fmt.Sprintf("%s has degree %d", id, degree) }
func later(a, b string) bool                  { return a > b }

func printAll(lines []string) {
	for _, line := range lines {
		fmt.Println(line)
	}
}

func init() {
	register.Function2x1(describe)
	register.Function2x1(later)
	register.Function1x0(printAll)
}

// Peel a graph to its 3-core, and go on with Beam's own transforms.
func Example() {
	runners.Init()
	ctx := context.Background()
	work, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(work)

	graph, err := transforms.Open(ctx, transforms.Params{Inputs: []string{"../testdata/friends.csv"}, WorkDir: work, Partitions: 3})
	if err != nil {
		log.Panic(err)
	}
	pipeline, s := beam.NewPipelineWithRoot()
	core := graph.Peel(s, graph.Partition(s), 3, 4)
	lines := beam.ParDo(s, describe, graph.Degrees(s, core))
	beam.ParDo0(s, printAll, top.Largest(s, lines, 10, later))

	runner, err := runners.New(runners.Params{})
	if err == nil {
		err = runner.Run(ctx, "example", pipeline)
	}
	if err != nil {
		log.Panic(err)
	}
	// Output:
	// ada has degree 4
	// bo has degree 4
	// cy has degree 4
	// di has degree 3
	// eve has degree 3
}
