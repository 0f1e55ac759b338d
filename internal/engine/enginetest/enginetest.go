// Package enginetest opens engines on tiny graphs, for the tests of the layers above the passes.
package enginetest

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/runners"
)

// Draw writes a graph to a temporary file, and returns a random way to run it. Its ids are its vertex numbers.
func Draw(t *rapid.T, g brute.Graph, directed bool) engine.Config {
	dir, err := os.MkdirTemp("", "pith-test-")
	Check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	var text strings.Builder
	for _, row := range g.Rows {
		fmt.Fprintln(&text, row.From, row.To, row.Weight)
	}
	path := filepath.Join(dir, "edges.txt")
	Check(t, os.WriteFile(path, []byte(text.String()), 0o666))
	log := slog.New(slog.DiscardHandler)
	runner, err := runners.New(runners.Params{Log: log})
	Check(t, err)
	config := engine.Config{
		Inputs: []string{path}, Options: input.Options{Header: "no", Directed: directed}, Sum: g.Sum, Runner: runner, Log: log,
		MaxEdges:      int64(rapid.IntRange(1, len(g.Rows)+1).Draw(t, "max edges")),
		Partitions:    rapid.IntRange(0, 3).Draw(t, "partitions"),
		PartitionArcs: rapid.SampledFrom([]int64{0, 16}).Draw(t, "partition arcs"),
	}
	if g.Weighted {
		config.Options.Weight = "3"
	}
	return config
}

// Open returns an engine that closes with the test.
func Open(t *rapid.T, config engine.Config) *engine.Engine {
	e, err := engine.Open(context.Background(), config)
	Check(t, err)
	t.Cleanup(func() { e.Close(true) })
	return e
}

// SetOf returns the vertices of some ids.
func SetOf(ids []string) (set brute.Set) {
	for _, id := range ids {
		v, _ := strconv.Atoi(id) // Draw wrote it
		set |= 1 << v
	}
	return set
}

// Check ends the test at an error.
func Check(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
