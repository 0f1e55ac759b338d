package report

import (
	"slices"
	"testing"

	"github.com/pithgraph/pith/schemas"
)

func TestOnlyAnUndirectedEdgeIsDrawnTwice(t *testing.T) {
	pair := []schemas.Member{{ID: "7"}, {ID: "8"}}
	plain := group{Subgraph: schemas.Subgraph{Vertices: 2}, members: sides{pair}}
	sided := group{Subgraph: schemas.Subgraph{Sources: 2, Targets: 2}, members: sides{pair, pair}}
	for name, c := range map[string]struct {
		matrix matrix
		want   int
	}{
		"undirected":    {newMatrix(&plain, false, mostLinks), 2},
		"directed plex": {newMatrix(&plain, true, mostLinks), 1},
		"bipartite":     {newMatrix(&sided, false, mostLinks), 1},
	} {
		c.matrix.add(schemas.EdgeRow{Source: "7", Target: "8"})
		dark := slices.DeleteFunc(c.matrix.draw(sharpPixels).Pix, func(shade uint8) bool { return shade == 0 })
		if len(dark) != c.want {
			t.Errorf("%s: %d pixels are dark, want %d", name, len(dark), c.want)
		}
	}
}
