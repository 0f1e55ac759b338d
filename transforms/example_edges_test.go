package transforms_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/transforms"
)

// parseFriends turns a line into an edge. It leaves out the header, and the friends of eve.
func parseFriends(line string, emit func(transforms.Edge)) {
	source, target, _ := strings.Cut(line, ",")
	if source != "source" && source != "eve" && target != "eve" {
		emit(transforms.Edge{Source: source, Target: target})
	}
}

func formatFriends(edge transforms.Edge) string {
	return min(edge.Source, edge.Target) + "," + max(edge.Source, edge.Target)
}

func init() {
	register.Function2x0(parseFriends)
	register.Emitter1[transforms.Edge]()
	register.Function1x1(formatFriends)
}

// Read lines with Beam's own I/O, filter them, shrink the graph to its 3-core, and write the surviving edges.
func ExampleFromEdges() {
	runners.Init()
	work, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(work)
	output := filepath.Join(work, "core.csv")

	pipeline, s := beam.NewPipelineWithRoot()
	edges := beam.ParDo(s, parseFriends, textio.Read(s, "../testdata/friends.csv"))
	graph, partitions, err := transforms.FromEdges(s, edges, transforms.EdgeParams{WorkDir: work})
	if err != nil {
		log.Panic(err)
	}
	core, converged, err := graph.KCore(s, partitions, 3, 4)
	if err != nil {
		log.Panic(err)
	}
	passert.Equals(s, converged, true) // fail if four rounds were too few
	textio.Write(s, output, beam.ParDo(s, formatFriends, graph.Edges(s, core)))

	runner, err := runners.New(runners.Params{})
	if err != nil {
		log.Panic(err)
	}
	if err := runner.Run(context.Background(), "example", pipeline); err != nil {
		log.Panic(err)
	}
	written, err := os.ReadFile(output)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(slices.Sorted(strings.FieldsSeq(string(written))))
	// Output: [ada,bo ada,cy ada,di bo,cy bo,di cy,di]
}
