package transforms

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
)

// Params describes an undirected graph without weights, and how to spread it.
type Params struct {
	// Inputs lists files, folders, globs and gs:// URLs, in any of pith's formats.
	Inputs []string
	// Source and Target are columns, by name or by position from 1. Empty means detected.
	Source, Target string
	// WorkDir is a folder that every worker can reach. The files in it are yours to remove afterwards.
	WorkDir string
	// Partitions must be so many that a worker can hold one, at about 200 bytes an edge. Zero means one for
	// every million rows.
	Partitions int
	// Tasks is how many workers can share a step. Zero means one for each partition, up to 256.
	Tasks int
}

// Open detects the format of the input and cuts it into splits. Input whose first line gives, or may give,
// the number of its rows is read once here to check that.
func Open(ctx context.Context, p Params) (*Graph, error) {
	const rowsPerPartition = 1 << 20
	if err := checkLayout(p.WorkDir, p.Partitions, p.Tasks); err != nil {
		return nil, err
	}
	store := new(storage.Store)
	defer store.Close()
	settings := input.Settings{Options: input.Options{Source: p.Source, Target: p.Target}}
	source, err := input.Open(ctx, store, p.Inputs, settings.Options, func(io.Reader) (storage.Entry, error) {
		return storage.Entry{}, errors.New("transforms can't read a stream")
	}, nil)

	if err == nil && source.NeedsSettling() {
		_, err = source.ScanAll(ctx, store, settings, parallel.Cores(), func(int, *input.Batch) error { return nil })
	}
	if err != nil {
		return nil, err
	}
	partitions := cmp.Or(p.Partitions, int(min(source.Rows/rowsPerPartition+1, mostPartitions)))
	g := newGraph(p.WorkDir, partitions, p.Tasks)
	g.plan.Splits = source.Splits
	g.plan.Settings = settings
	g.ref, err = g.plan.Pack(ctx, store)
	return g, err
}

// Partition reads the graph, without its self-loops and repeats. It returns a PCollection<[]byte> of partitions.
// On a graph of FromEdges, it returns those that FromEdges returned.
func (g *Graph) Partition(s beam.Scope) beam.PCollection {
	if g.partitions.IsValid() {
		return g.partitions
	}
	return passes.Partition(s, g.ref, passes.Tasks(s, g.ref))
}
