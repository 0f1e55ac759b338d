package main

import (
	"fmt"
	"slices"
)

// compareIDs times one graph with dense ids, sparse 64-bit ids and URLs. It gives each time as a multiple of pith's
// with dense ids, and of the plain scan of its own file.
func (b *bench) compareIDs(c benchCase) error {
	dense := c.graph
	forms := []graph{dense, withIDs(dense, "sparse", "-sparse"), withIDs(dense, "url", "-urls")}
	var programs []program
	for _, g := range forms {
		own, err := b.programs(benchCase{graph: g, variants: c.variants})
		if err != nil {
			return err
		}
		programs = append(programs, own...)
	}
	results, err := b.measureAll(programs)
	if err != nil {
		return err
	}
	reference := results[0]
	reference.refused = true // leads the rows of each form, and prints none
	perForm := len(programs) / len(forms)
	for i, g := range forms {
		first := i * perForm
		own := slices.Concat(programs[:1], programs[first:first+perForm])
		measured := slices.Concat([]measurement{reference}, results[first:first+perForm])
		if _, err := fmt.Fprint(b.out, b.rows(g.name, own, measured)); err != nil {
			return err
		}
	}
	return nil
}

func withIDs(g graph, ids, suffix string) graph {
	g.name += suffix
	g.generated.IDs = ids
	return g
}
