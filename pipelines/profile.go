package pipelines

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// summarizeCores gives a profile in the user's units, with the figures of Andersen and Chellapilla.
func summarizeCores(profile []cores.Level, scale float64) *schemas.Cores {
	summary := new(schemas.Cores)
	previous := int64(0)
	for _, level := range profile {
		summary.Profile = append(summary.Profile, schemas.Core{
			CoreNumber: float64(level.Number) / scale, Vertices: level.Vertices, Weight: float64(level.Weight) / scale,
			Density: float64(level.Weight) / scale / float64(level.Vertices), WorstR: level.Worst,
		})
		// Every w above the previous core's number, up to this one's, gives this core.
		if w := max(previous, level.Weight/level.Vertices) + 1; summary.KStar == 0 && w <= level.Number {
			summary.WStar = float64(w) / scale
			summary.KStar = level.Vertices
		}
		previous = level.Number
	}
	densest := slices.MaxFunc(profile, func(a, b cores.Level) int { return exact.CompareProducts(a.Weight, b.Vertices, b.Weight, a.Vertices) })
	summary.Highest = summary.Profile[len(profile)-1]
	summary.Densest = summary.Profile[slices.Index(profile, densest)]
	return summary
}
