// Package transforms offers pith's passes as steps of your own Beam pipeline.
//
// A graph travels as a PCollection<[]byte> of references to Parquet partitions in a work folder, never as single
// edges. The encoding of the references is private, and may change between releases. A [Graph] says how those
// partitions are laid out, and its methods take only collections that came from it.
//
//   - In: [FromEdges] takes a PCollection of your own. [Open] and [Graph.Partition] read files.
//   - Shrink: [Graph.KCore], [Graph.XYCore], [Graph.Peel] and [Graph.BahmaniRound].
//   - Out: [Graph.Edges], [Graph.Degrees] and [Graph.Size].
//
// A graph has no self-loops and no vertex without an edge. With weights, a degree is the weight of a vertex's
// edges. Text ids are hashed to 59 bits. If two share a hash, the pipeline fails and gives no wrong answer; package
// pipelines gets past that by itself.
package transforms

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// Graph is the kind and the layout of a graph, ready for transforms.
type Graph struct {
	plan passes.Plan
	// ref is the plan with its splits, if the graph is read from files.
	ref passes.Ref
	// partitions is the whole graph, if it came from a PCollection.
	partitions beam.PCollection
	// integers tells that the edges came as IntEdge.
	integers bool
}

const (
	slotBits       = 20
	mostPartitions = 1 << slotBits
)

func checkLayout(workDir string, partitions, tasks int) error {
	if workDir == "" || min(partitions, tasks) < 0 || partitions > mostPartitions {
		return fmt.Errorf("transforms need a WorkDir, and from 0 to %d partitions and tasks", mostPartitions)
	}
	return storage.Check(workDir)
}

// newGraph spreads the vertices evenly by their hash, because no pass has counted their degrees.
func newGraph(workDir string, partitions, tasks int) *Graph {
	const mostTasks, taskMemory = 256, 1 << 30
	layout := table.Layout{Width: slotBits, Scatter: true}
	for part := range partitions {
		layout.Starts = append(layout.Starts, uint32(part<<slotBits/partitions))
	}
	job := passes.Job{
		Prefix:  storage.Join(storage.Absolute(workDir), "pith-pass0000-"+strings.ToLower(rand.Text()[:12])),
		Tasks:   cmp.Or(tasks, min(partitions, mostTasks)),
		Threads: 2,
		Memory:  taskMemory,
	}
	return &Graph{plan: passes.Plan{Job: job, Shape: table.Shape{Layout: layout}}}
}

// planOf returns the plan of some steps on the partitions.
func (g *Graph) planOf(steps ...table.Step) passes.Ref {
	plan := passes.Plan{Job: g.plan.Job, Shape: g.plan.Shape, Steps: steps}
	return plan.Inline()
}
