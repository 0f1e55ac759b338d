package pipelines

import (
	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/internal/results"
)

// algorithm answers a question. Package question has the names, and the rules for each.
type algorithm func(task) (results.Findings, error)

// densestAlgorithm is the one table from the name of an algorithm for the densest subgraph to its function.
func densestAlgorithm(t task) (results.Findings, error) {
	byName := map[string]algorithm{
		"auto":    topOrSized(newAuto, true),
		"mo":      topOrSized(always(mo), true),
		"greedy":  topOrSized(always(greedy), false),
		"bahmani": bahmani,
	}
	if t.objective.Sided {
		byName = map[string]algorithm{
			"auto":        top(newAuto, true),
			"cp-exact":    top(xyCores(densestBy(directed.CPExact)), false),
			"dc-exact":    top(xyCores(densestBy(directed.DCExact)), false),
			"core-exact":  top(xyCores(densestBy(directed.CoreExact)), false),
			"cp-approx":   top(xyCores(cpApprox), false),
			"core-approx": top(xyCores(coreApprox), false),
			"bahmani":     directedBahmani,
		}
	}
	return byName[t.Algorithm.Name](t)
}
