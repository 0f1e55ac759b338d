package report

import (
	"math"
	"strconv"

	"github.com/pithgraph/pith/schemas"
)

// possiblePairs counts the edges that a group would have if it were complete. It is a float because the square of a
// large core overflows an integer.
func possiblePairs(r *schemas.Result, s schemas.Subgraph) float64 {
	if !hasSides(s) {
		ordered := float64(s.Vertices) * float64(s.Vertices-1)
		if r.Directed {
			return ordered
		}
		return ordered / 2
	}
	pairs := float64(s.Sources) * float64(s.Targets)
	everyPairCounts := r.Bipartite || r.Input.Reading.SelfLoops == "keep"
	if everyPairCounts {
		return pairs
	}
	onBothSides := s.Sources + s.Targets - s.Vertices
	return pairs - float64(onBothSides)
}

func hasSides(s schemas.Subgraph) bool { return s.Sources > 0 }

// fullness prints the share of a group's possible pairs that are linked, whatever their weights. It rounds down, so
// that only a complete block is 100% full.
func fullness(r *schemas.Result, s schemas.Subgraph) string {
	pairs := possiblePairs(r, s)
	if pairs <= 0 {
		return "–"
	}
	tenths := math.Floor(1000 * float64(s.Edges) / pairs)
	if tenths == 0 && s.Edges > 0 {
		return "<0.1%"
	}
	return strconv.FormatFloat(tenths/10, 'f', -1, 64) + "%"
}
