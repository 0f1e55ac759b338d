// M-O: Wu and Shen, "A Time-Efficient Connected Densest Subgraph Discovery Algorithm for Big Data", Algorithm 1.
//
// Invariant: the survivors hold every densest subgraph. Each vertex of one has a degree of at least its density, so
// of at least the density of any table seen so far (Theorem 3.1).
//
// Cost: one shuffle of deletion marks for each round (Algorithm 2, which is table.Peel), then a few maximum flows
// in memory. A graph with communities shrinks in a few rounds (Theorem 3.3), and a Barabási-Albert graph doesn't.

package pipelines

import "github.com/pithgraph/pith/internal/reduce"

func mo(t task, rest *reduce.Remainder) (reduce.Outcome, error) {
	t.options.OneHop = true
	search := reduce.New(t.engine, newUndirected(t, goldberg), t.options)
	return search.End(moSteps(search, rest))
}

func moSteps(search *reduce.Search, rest *reduce.Remainder) (reduce.Outcome, error) {
	if o, err := reduce.SolveInMemory(search, rest); o.Ended() || err != nil {
		return o, err
	}

	// S ← V.
	if o, err := reduce.Share(search, rest); o.Ended() || err != nil {
		return o, err
	}
	survivors := rest.Reduction.Branch()
	defer survivors.Close()

	// The graph reduction phase. While S is too large: ρmax ← max(ρmax, ρ(S)), and delete the degrees below ρmax.
	if err := search.Peel(survivors, reduce.Brisk); err != nil {
		return reduce.Outcome{}, err
	}
	if !survivors.Fits() {
		return search.Unstall(survivors) // the paper stops here
	}

	// The discovery phase: minimum cuts on what is left.
	return search.HandOff(survivors, search.Lower())
}
