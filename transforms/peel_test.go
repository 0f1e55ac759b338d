package transforms

import (
	"testing"

	"pgregory.net/rapid"
)

// Each round that changes anything deletes one side of a vertex, so two for each vertex are enough.
func TestEnoughRoundsOfPeelLeaveTheCore(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		d := draw(t, dir, rapid.Bool().Draw(t, "directed"))
		k, _ := degrees(d.matrix, rapid.IntRange(0, len(d.matrix)-1).Draw(t, "vertex"))
		got := d.edges(d.graph.Peel(d.scope, d.partitions, k, 2*len(d.matrix)))
		must(t, run(d.pipeline))
		sources, targets := d.matrix.Core(k, k)
		sameEdges(t, got(), d.matrix.Without(^sources, ^targets))
	})
}
