package input_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

func TestASampleTellsManyEdgesFromManyRows(t *testing.T) {
	const rows, limit = 1_000_000, 100_000
	for name, c := range map[string]struct {
		edge    func(row uint64) uint64
		exceeds bool
	}{
		"distinct":   {func(row uint64) uint64 { return row }, true},
		"each twice": {func(row uint64) uint64 { return row / 2 }, true},
		"sorted":     {func(row uint64) uint64 { return row / 20 }, false},
		"copies":     {func(row uint64) uint64 { return row % 50_021 }, false},
		"scattered":  {func(row uint64) uint64 { return ids.Mix(row) % 80_000 }, false},
		"too many":   {func(row uint64) uint64 { return ids.Mix(row) % 150_000 }, true},
	} {
		var text strings.Builder
		for row := range uint64(rows) {
			fmt.Fprintln(&text, 1000+c.edge(row)/1000, 5000+c.edge(row)%1000)
		}
		dir := inputtest.WriteFiles(t, map[string]string{"links.txt": text.String()})
		source := inputtest.OpenSource(t, filepath.Join(dir, "links.txt"), input.Options{})
		for _, workers := range []int{1, 3} {
			if got := source.Exceeds(t.Context(), new(storage.Store), limit, workers); got != c.exceeds {
				t.Errorf("%s, on %d workers: got %v", name, workers, got)
			}
		}
	}
}
