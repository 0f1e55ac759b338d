package input

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/pithgraph/pith/internal/storage"
)

// BenchmarkOpen measures detection, which a folder pays for each of its parts.
func BenchmarkOpen(b *testing.B) {
	for name, layout := range map[string]string{
		"pairs":    "%d\t%d\n",
		"weighted": "%d %d 1 1500000000\n",
		"urls":     "http://a.example/%d,http://a.example/%d\n",
	} {
		var text []byte
		for _, e := range randomEdges(rand.New(rand.NewPCG(1, 2)), 10_000, 50_000, 0.5) {
			text = fmt.Appendf(text, layout, e[0], e[1])
		}
		path := filepath.Join(b.TempDir(), "links")
		if err := os.WriteFile(path, text, 0o666); err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Open(b.Context(), new(storage.Store), []string{path}, Options{}, nil, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
