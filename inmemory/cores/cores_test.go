package cores

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
)

func TestCores(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 9, true)
		m, built := g.Matrix(false), g.List().Undirected()
		numbers, profile := Decompose(built, Level{})
		for v, k := range numbers {
			inside, _ := m.Core(k, k)
			above, _ := m.Core(k+1, k+1)
			if label := int(built.Labels[v]); !inside.Has(label) || above.Has(label) {
				t.Fatalf("vertex %d has core number %d", label, k)
			}
		}
		for _, level := range profile {
			core, _ := m.Core(level.Number, level.Number)
			if int64(core.Len()) != level.Vertices || m.Between(core, core)/2 != level.Weight {
				t.Fatalf("level %+v, core %b", level, core)
			}
		}
	})
}
