// Package transforms offers pith's passes as steps of your own Beam pipeline.
//
// A graph travels as a PCollection<[]byte> of references to Parquet partitions in a work folder, never as single
// edges. Partition makes one, Peel shrinks it, and Degrees turns it into ordinary elements. The encoding
// of the references is private, and may change between releases.
package transforms

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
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

// Graph is an input that has been looked at, ready for transforms.
type Graph struct {
	plan passes.Plan
	ref  passes.Ref
}

// Open detects the format of the input and cuts it into splits. Input whose first line gives, or may give,
// the number of its rows is read once here to check that.
func Open(ctx context.Context, p Params) (*Graph, error) {
	const rowsPerPartition, mostTasks, width, taskMemory = 1 << 20, 256, 20, 1 << 30
	if p.WorkDir == "" || min(p.Partitions, p.Tasks) < 0 || p.Partitions > 1<<width {
		return nil, fmt.Errorf("transforms need a WorkDir, and from 0 to %d partitions and tasks", 1<<width)
	}
	store := new(storage.Store)
	defer store.Close()
	settings := input.Settings{Options: input.Options{Source: p.Source, Target: p.Target}}
	source, err := input.Open(ctx, store, p.Inputs, settings.Options, func(io.Reader) (storage.Entry, error) {
		return storage.Entry{}, errors.New("transforms can't read a stream")
	})
	if err == nil && source.NeedsSettling() {
		_, err = source.ScanAll(ctx, store, settings, parallel.Cores(), func(int, *input.Batch) error { return nil })
	}
	if err != nil {
		return nil, err
	}
	partitions := cmp.Or(p.Partitions, int(min(source.Rows/rowsPerPartition+1, 1<<width)))
	prefix := storage.Join(storage.Absolute(p.WorkDir), "pith-pass0000-"+strings.ToLower(rand.Text()[:12]))
	g := &Graph{plan: passes.Plan{
		Job:    passes.Job{Prefix: prefix, Tasks: cmp.Or(p.Tasks, min(partitions, mostTasks)), Threads: 2, Memory: taskMemory},
		Splits: source.Splits, Settings: settings, Shape: table.Shape{Layout: table.Layout{Width: width, Scatter: true}},
	}}
	for part := range partitions {
		g.plan.Shape.Layout.Starts = append(g.plan.Shape.Layout.Starts, uint32(part<<width/partitions))
	}
	g.ref, err = g.plan.Pack(ctx, store)
	return g, err
}
