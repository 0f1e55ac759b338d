package disjoint_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/solve/disjoint"
)

func TestASearchAndUnionFindAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 12, false).List().Undirected()
		class := rapid.SliceOfN(rapid.Bool(), g.Len(), g.Len()).Draw(t, "class")
		sets := disjoint.New(g.Len())
		for v := range uint32(g.Len()) {
			for _, u := range g.Neighbors(v) {
				if class[u] == class[v] {
					sets.Join(u, v)
				}
			}
		}
		for _, component := range disjoint.Components(g.Offsets, g.Heads, class) {
			for v := range uint32(g.Len()) {
				if slices.Contains(component, v) != (sets.Root(v) == component[0]) {
					t.Fatalf("%d has the root %d, beside the component %v", v, sets.Root(v), component)
				}
			}
		}
	})
}
