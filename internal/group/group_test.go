package group_test

import (
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/engine/enginetest"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/passes"
)

func TestAGroupIsTheSameStoredAndInMemory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 9, true)
		directed := rapid.Bool().Draw(t, "directed")
		m := drawn.Matrix(directed)
		e := enginetest.Open(t, enginetest.Draw(t, drawn, directed))
		survivors, err := e.Scans.Partition(t.Context(), passes.Sieve{}, 0)
		enginetest.Check(t, err)
		g := group.OfTable(survivors.Table)
		list := func() map[group.Member]bool {
			members := map[group.Member]bool{}
			enginetest.Check(t, g.EachMember(t.Context(), e.Store, func(member group.Member) error {
				members[member] = true
				return nil
			}))
			total := int64(0)
			enginetest.Check(t, g.EachEdge(t.Context(), e.Store, 1, func(source, target string, weight int64) {
				total += weight
				if want := m.Between(enginetest.SetOf([]string{source}), enginetest.SetOf([]string{target})); weight != want {
					t.Fatalf("%s→%s weighs %d, not %d", source, target, want, weight)
				}
			}))
			if total != g.Weight {
				t.Fatalf("the edges weigh %d of %d", total, g.Weight)
			}
			return members
		}
		stored, least := list(), g.LeastDegrees()
		loaded, err := survivors.Load()
		enginetest.Check(t, err)
		g.Fetch(loaded)
		if fetched := list(); !maps.Equal(stored, fetched) || g.LeastDegrees()[0] != least[0] {
			t.Fatalf("stored %v, fetched %v", stored, fetched)
		}
	})
}
