// The maximum (k,l)-plex: Gao et al., "On Searching Maximum Directed (k,l)-Plex". This file is the preprocessing of
// DPBB (Algorithm 4, line 1) on Beam. The heuristics and the branch and bound are in inmemory/plex.
//
// Invariant: the survivors hold every plex that is larger than the best so far. A member of a plex of n vertices has
// a pseudo-degree, min(out + k, in + l), of at least n.
//
// Cost: one scan for the heuristic, one to partition, and a shuffle for each round. The search in memory is
// exponential at worst.

package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/inmemory/plex"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// dpbb finds a plex, deletes what can't be in a larger one, and searches the rest.
func dpbb(e *engine.Engine, search *reduce.Search, problem *plexProblem) (reduce.Outcome, error) {
	whole, err := e.Input.LoadWhole()
	if err != nil {
		return reduce.Outcome{}, err
	}
	if whole != nil {
		return search.Solve(reduce.Kernel{Graph: whole, Threshold: exact.Int(0)})
	}

	// lb ← DPHeuris, on the subgraph of the top pseudo-degrees.
	sample, err := samplePlex(e, search, problem)
	if err != nil {
		return reduce.Outcome{}, err
	}
	if o, err := search.SolveSample(sample, [2][]string{}); o.Ended() || err != nil {
		return o, err
	}

	// GraphReduction(G, lb): delete the pseudo-degrees up to lb.
	size := search.Threshold()
	survivors, err := e.Scans.Partition(search.Context(), problem.Filter(size), problem.Display(size))
	if err != nil {
		return reduce.Outcome{}, err
	}
	defer survivors.Close()
	if err := offerAnyVertex(e, search, survivors); err != nil {
		return reduce.Outcome{}, err
	}
	if err := keepTwoHops(e, search, problem, survivors); err != nil {
		return reduce.Outcome{}, err
	}

	// Peel on until the survivors fit, and then branch and bound.
	return search.Finish(survivors)
}

// PlexParams describes the plex to find.
type PlexParams struct {
	// K and L are how many members, counting itself, a member may fail to link to and to be linked from.
	K, L int
	// Undirected finds the maximum k-plex. L must then be zero or equal to K.
	Undirected bool
	// Containing is an id that the plex must hold.
	Containing string
	// Algorithm is "dpbb" (the default, exact) or "dpheuris".
	Algorithm string
}

// plexIdentity is PlexParams as a checkpoint stores it.
type plexIdentity struct {
	K          int    `json:"K"`
	L          int    `json:"L"`
	Undirected bool   `json:"Undirected"`
	Containing string `json:"Containing"`
	Algorithm  string `json:"Algorithm"`
}

// Plex finds a maximum (k,l)-plex. If ctx is cancelled once there is an answer, Plex returns the best one so far.
func Plex(ctx context.Context, p Params, x PlexParams) (*schemas.Result, error) {
	if x.Undirected {
		x.L = cmp.Or(x.L, x.K)
	}
	parameters := schemas.Parameters{K: float64(x.K), L: float64(x.L), Containing: x.Containing}
	q, err := question.Ask(question.Plex(), x.Algorithm, !x.Undirected, parameters, p.Reading)
	if err != nil {
		return nil, usage(err)
	}
	x.Algorithm = q.Algorithm.Name
	return execute(ctx, p, request{Question: q, run: largestPlex, identity: plexIdentity(x), interruptible: true})
}

func largestPlex(t task) (found results.Findings, err error) {
	e := t.engine
	problem := &plexProblem{engine: e, method: plex.Exact, k: int64(t.K), l: int64(t.L), containing: t.Containing}
	if t.Algorithm.Approximate {
		problem.method = plex.Heuristic
	}
	if fold := e.Input.Settings.Options.Fold; fold != "" && problem.containing != "" {
		problem.containing, err = input.Fold(problem.containing, fold)
		if err != nil {
			return found, usage(err)
		}
	}
	search := reduce.New(e, problem, t.options)
	o, err := search.End(dpbb(e, search, problem))
	if err != nil {
		return found, err
	}
	best := o.Best
	if best == nil && problem.containing != "" {
		return found, unknownMember(problem.containing)
	}
	if best != nil {
		best.Bound = exact.Int(exact.Floor(best.Bound))
		best.Exact = best.Bound.Cmp(best.Value) == 0
	}
	return boundedFindings(best, o.Limit), nil
}

func unknownMember(id string) error {
	return fmt.Errorf("--containing %q: no edge of the input has that id", id)
}

// samplePlex takes the sample. With a required vertex, it first looks up that one's neighbours, and prefers them.
func samplePlex(e *engine.Engine, search *reduce.Search, problem *plexProblem) (*engine.Sample, error) {
	sampling := problem.Sampling()
	if problem.containing == "" {
		return e.Scans.Sample(search.Context(), "floor", sampling)
	}
	sampling.Center = &e.Input.Keys([]string{problem.containing})[0]
	touching := passes.Sampling{Bonus: sampling.Bonus, Center: sampling.Center, Touching: true}
	around, err := e.Scans.Sample(search.Context(), "neighbours", touching)
	if err != nil {
		return nil, err
	}
	g, covers, err := e.Scans.LoadSample(around)
	if err != nil {
		return nil, err
	}
	if g.List.Rows() == 0 && covers != nil && covers.Sign() == 0 {
		return nil, unknownMember(problem.containing)
	}
	search.Offer(singleVertex(problem.containing))
	for _, block := range g.List.Blocks {
		for _, edge := range block.Edges {
			sampling.Prefer = append(sampling.Prefer, g.Key(edge.From), g.Key(edge.To))
		}
	}
	slices.Sort(sampling.Prefer)
	sampling.Prefer = slices.Compact(sampling.Prefer)
	return e.Scans.Sample(search.Context(), "floor", sampling)
}

// offerAnyVertex gives an answer to a search whose sample had no room. Any one vertex is a plex.
func offerAnyVertex(e *engine.Engine, search *reduce.Search, survivors *engine.Survivors) error {
	if search.Best() != nil || survivors.Table.Vertices == 0 {
		return nil
	}
	var first string
	err := group.OfTable(survivors.Table).EachMember(e.Deadline.Run, e.Store, func(m group.Member) error {
		first = cmp.Or(first, m.ID)
		return nil
	})
	if err == nil {
		search.Offer(singleVertex(first))
	}
	return err
}

// keepTwoHops deletes what is further from the required vertex. Any two members of a plex of more than k+l-2
// vertices are within two hops.
func keepTwoHops(e *engine.Engine, search *reduce.Search, problem *plexProblem, survivors *engine.Survivors) error {
	applies := problem.containing != "" && search.Threshold().Cmp(exact.Int(problem.k+problem.l-2)) > 0
	if !applies || survivors.Fits() {
		return nil
	}
	spread := table.Step{Spread: &table.Spread{Center: e.Input.Keys([]string{problem.containing})[0]}}
	return search.Advance(survivors, "two hops", spread, spread, table.Step{Peel: &table.Peel{Unmarked: true}})
}
