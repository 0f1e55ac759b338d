package pipelines

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/plex"
	"github.com/pithgraph/pith/internal/results"
)

// algorithm is a row of the table.
type algorithm struct {
	name string
	run  func(task) (results.Findings, error)
	// approximate tells that it doesn't promise the optimum, and epsilon that it takes --epsilon.
	approximate, epsilon bool
	// single tells that it can find just one group, of no greatest size.
	single bool
	// interruptible tells that a cancelled run still returns the best answer so far.
	interruptible bool
}

// The questions that pith answers.
const (
	densestUndirected = "densest"
	densestDirected   = "densest --directed"
	densestUnskewed   = "densest --directed --max-skew R"
	densestBalanced   = "densest --directed --max-skew 1"
	densityLayers     = "layers"
	maximumPlex       = "plex"
	someCore          = "cores"
)

// algorithms is the one table from a name to its function. The first algorithm of a question is its default.
func algorithms() map[string][]algorithm {
	return map[string][]algorithm{
		densestUndirected: {
			{name: "auto", run: topOrSized(auto, undirectedSequence)},
			{name: "mo", run: topOrSized(mo, undirectedSequence)},
			{name: "greedy", run: topOrSized(greedy, nil), approximate: true},
			{name: "bahmani", run: bahmani, approximate: true, epsilon: true, single: true},
		},
		densestDirected: {
			{name: "auto", run: top(directedAuto, directedSequence)},
			{name: "cp-exact", run: top(xyCores(densestBy(directed.CPExact)), nil)},
			{name: "dc-exact", run: top(xyCores(densestBy(directed.DCExact)), nil)},
			{name: "core-exact", run: top(xyCores(densestBy(directed.CoreExact)), nil)},
			{name: "cp-approx", run: top(xyCores(cpApprox), nil), approximate: true, epsilon: true},
			{name: "core-approx", run: top(xyCores(coreApprox), nil), approximate: true},
			{name: "bahmani", run: directedBahmani, approximate: true, epsilon: true, single: true},
		},
		densestUnskewed: {
			{name: "auto", run: top(directedAuto, directedSequence)},
		},
		densestBalanced: { // an undirected problem on split ids
			{name: "auto", run: top(auto, undirectedSequence)},
		},
		densityLayers: {
			{name: "auto", run: findLayers},
		},
		maximumPlex: {
			{name: "dpbb", run: largestPlex(plex.Exact), interruptible: true},
			{name: "dpheuris", run: largestPlex(plex.Heuristic), approximate: true, interruptible: true},
		},
		someCore: {
			{name: "peel", run: findCores},
		},
	}
}

// lookUp returns the algorithm of a name, or the default if that is empty. The flag is for the error.
func lookUp(question, name, flag string) (algorithm, error) {
	choices := algorithms()[question]
	var names []string
	for _, choice := range choices {
		names = append(names, choice.name)
	}
	return choices[max(slices.Index(names, name), 0)], oneOf(flag, name, names...)
}
