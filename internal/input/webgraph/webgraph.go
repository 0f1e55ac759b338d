// Package webgraph reads the edges of WebGraph's BVGraph files.
package webgraph

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/pithgraph/pith/internal/bvgraph"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/plural"
)

// Recognise tells a BVGraph from the text formats whose names also end in .graph.
func Recognise(f *plan.File, c *plan.Contents) (bool, error) {
	if filepath.Ext(f.OwnPath()) != ".graph" {
		return false, nil
	}
	_, err := c.Store.Stat(c.Ctx, strings.TrimSuffix(f.Path, ".graph")+".properties")
	hasProperties := err == nil && f.Member == nil
	return hasProperties || !sniff.IsPlainText(c.Head[:min(len(c.Head), 64)]), nil
}

// Split is a range of a graph's nodes.
type Split struct {
	Properties bvgraph.Properties `json:"Properties"`
	Range      bvgraph.Range      `json:"Range"`
	// Transposed swaps the two ends.
	Transposed bool `json:"Transposed"`
}

// Plan cuts a graph into ranges of nodes, if it has its offsets.
func Plan(f *plan.File, c *plan.Contents) error {
	ctx, store := c.Ctx, c.Store
	base := strings.TrimSuffix(f.Path, ".graph")
	entry, err := store.Stat(ctx, base+".properties")
	if err != nil {
		return f.Errorf("a BVGraph needs its properties (for an edge list, use --format text): %w", err)
	}
	text, err := store.ReadRange(ctx, entry, 0, min(entry.Size, 1<<20))
	if err != nil {
		return err
	}
	properties, err := bvgraph.ParseProperties(string(text))
	if err != nil {
		return fmt.Errorf("%s: %w", entry.Path, err)
	}
	columns, err := sniff.Choose([]string{"source", "target"}, c.Options.Given())
	if err != nil || c.Options.Weight != "" {
		return f.Errorf("a BVGraph has only a source and a target, and no weights")
	}
	ranges := []bvgraph.Range{properties.Whole()}
	if entry, err = store.Stat(ctx, base+".offsets"); err == nil {
		offsets, err := store.Read(ctx, entry, 0, entry.Size)
		if err != nil {
			return err
		}
		defer offsets.Close()
		// A byte here holds about as many edges as 32 bytes of text.
		if ranges, err = properties.Split(offsets, plan.SplitSize(32*f.Size)/32*8); err != nil {
			return fmt.Errorf("%s: %w", entry.Path, err)
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, part := range ranges {
		f.Parts = append(f.Parts, &Split{properties, part, columns[sniff.SourceColumn] == 1})
	}
	f.Rows = properties.Arcs
	f.AtLeast = properties.Arcs
	f.Promised = properties.Arcs
	f.Note("BVGraph, %s, %s", plural.Count(properties.Nodes, "node"), plural.Count(properties.Arcs, "arc"))
	return nil
}

// Read puts the arcs of the range into a sink.
func (split *Split) Read(s *scan.Sink) error {
	start, end := split.Range.Starts[0]/8, s.Entry.Size
	if split.Range.EndBit >= 0 {
		end = min(end, split.Range.EndBit/8+1)
	}
	r, err := s.Store.Read(s.Ctx, s.Entry, start, end-start)
	if err != nil {
		return err
	}
	defer r.Close()
	nodes, successors := s.Pending.Keys[0], s.Pending.Keys[1]
	if split.Transposed {
		nodes, successors = successors, nodes
	}
	var stopped error
	err = split.Properties.Decode(r, split.Range, func(node int64, list []int64) error {
		s.Tally.Rows += int64(len(list))
		for _, successor := range list {
			nodes[s.Filled], successors[s.Filled] = uint64(node), uint64(successor)
			s.Filled++
			if s.Filled == scan.BatchSize {
				stopped = s.Flush()
				if stopped != nil {
					return stopped
				}
			}
		}
		return nil
	})
	if err != nil && stopped == nil {
		return fmt.Errorf("%s: %w", s.Name, err)
	}
	return err
}

// UnionWarnings returns a warning if several of the files are BVGraphs, since each numbers its vertices from 0.
func UnionWarnings(files []*plan.File) []string {
	var graphs []string
	for _, f := range files {
		for _, part := range f.Parts {
			if split, ok := part.(*Split); ok && split.Range.First == 0 {
				graphs = append(graphs, f.Name)
			}
		}
	}
	if len(graphs) < 2 {
		return nil
	}
	const format = "%d BVGraphs, such as %s and %s, are read as one graph, in which equal numbers are one vertex"
	return []string{fmt.Sprintf(format, len(graphs), graphs[0], graphs[1])}
}
