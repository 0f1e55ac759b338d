// The k-core (Seidman 1983), and the [x,y]-core of Ma et al., "Efficient Algorithms for Densest Subgraph Discovery
// on Large Directed Graphs" (SIGMOD 2020).
//
// A vertex of the core has enough edges within the core, so no round deletes it: the survivors always hold the
// core, and are the core once none is below its threshold. A round reads every partition twice and shuffles only
// the deleted vertices. A few rounds remove most of what will go, but a chain may take one for each link.

package transforms

import (
	"errors"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/passes"
)

func init() {
	register.DoFn2x2[[]byte, func(*[]byte) bool, bool, error](&convergedFn{})
}

// KCore peels an undirected graph towards its k-core, the largest subgraph in which every degree is at least k.
// It takes a PCollection<[]byte> of partitions, and returns one of the survivors.
//
// A pipeline has no loops, so the number of rounds is fixed here. Converged is a PCollection<bool> of one element:
// true if the survivors are the core, and false if they hold the core and more.
func (g *Graph) KCore(s beam.Scope, partitions beam.PCollection, k int64, rounds int) (survivors, converged beam.PCollection, err error) {
	if g.plan.Shape.Directed {
		return survivors, converged, errors.New("KCore needs an undirected graph (use XYCore)")
	}
	return g.core(s.Scope("pith.KCore"), partitions, [2]int64{k, k}, rounds)
}

// XYCore is KCore for a directed graph. Its [x,y]-core is the largest set of edges in which every source has an
// out-degree of at least x, and every target an in-degree of at least y. A vertex may be a source, a target or both.
func (g *Graph) XYCore(s beam.Scope, partitions beam.PCollection, x, y int64, rounds int) (survivors, converged beam.PCollection, err error) {
	if !g.plan.Shape.Directed {
		return survivors, converged, errors.New("XYCore needs a directed graph (set EdgeParams.Directed, or use KCore)")
	}
	return g.core(s.Scope("pith.XYCore"), partitions, [2]int64{x, y}, rounds)
}

func (g *Graph) core(s beam.Scope, partitions beam.PCollection, thresholds [2]int64, rounds int) (survivors, converged beam.PCollection, err error) {
	if rounds < 0 {
		return survivors, converged, fmt.Errorf("a core can't take %d rounds", rounds)
	}
	if degree := min(thresholds[0], thresholds[1]); degree < 0 {
		return survivors, converged, fmt.Errorf("a core can't ask for a degree of %d", degree)
	}
	survivors = g.peel(s, partitions, thresholds, rounds)
	return survivors, summarize(s, &convergedFn{thresholds[0], thresholds[1]}, survivors), nil
}

type convergedFn struct{ MinSource, MinTarget int64 }

func (fn *convergedFn) ProcessElement(_ []byte, reports func(*[]byte) bool) (bool, error) {
	total, err := passes.Total(reports)
	if err != nil {
		return false, err
	}
	for i, threshold := range []int64{fn.MinSource, fn.MinTarget} {
		if side := total.Sides[i]; side.Nodes > 0 && side.MinDegree < threshold {
			return false, nil
		}
	}
	return true, nil
}
