// Cores: the k-core (Seidman 1983), and the [x,y]-core of Ma et al. (SIGMOD 2020). All core numbers at once are in
// decompose.go.
//
// Invariant: the survivors hold the core. A vertex whose degree is too low among them is too low in any part of them.
//
// Cost: two scans, and a shuffle for each round until the survivors fit or are the core.

package pipelines

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/schemas"
)

// CoresParams chooses a core. The zero value asks for the full decomposition, and returns the highest core.
type CoresParams struct {
	// K, if above zero, asks only for the k-core.
	K float64
	// Directed asks for the [X,Y]-core or, if both are zero, for the core of the largest x·y.
	Directed bool
	X, Y     float64
	// ExactK, ExactX and ExactY, if set, replace K, X and Y by numbers with more digits than a float holds.
	ExactK, ExactX, ExactY json.Number
}

// coresIdentity is CoresParams as a checkpoint stores it.
type coresIdentity struct {
	K        float64     `json:"K"`
	Directed bool        `json:"Directed"`
	X        float64     `json:"X"`
	Y        float64     `json:"Y"`
	ExactK   json.Number `json:"ExactK,omitempty"`
	ExactX   json.Number `json:"ExactX,omitempty"`
	ExactY   json.Number `json:"ExactY,omitempty"`
}

// Cores finds one core, or all. A core has no partial answer, so a time limit ends it with an error, after which
// it can be resumed. Only the search for the largest x·y returns its best so far.
func Cores(ctx context.Context, p Params, c CoresParams) (*schemas.Result, error) {
	parameters := schemas.Parameters{K: c.K, X: c.X, Y: c.Y, ExactK: c.ExactK, ExactX: c.ExactX, ExactY: c.ExactY}
	q, err := question.Ask(question.Cores(), "", c.Directed, parameters, p.Reading)
	if err != nil {
		return nil, usage(err)
	}
	identity := coresIdentity{K: q.K, Directed: q.Directed, X: q.X, Y: q.Y, ExactK: q.ExactK, ExactX: q.ExactX, ExactY: q.ExactY}
	return execute(ctx, p, request{Question: q, run: findCores, identity: identity})
}

func findCores(t task) (found results.Findings, err error) {
	var core *group.Group
	finished := true
	switch {
	case t.NamesCore():
		t.engine.Deadline.AllOrNothing()
		core, err = oneCore(t.engine, t.engine.Deadline, t.LeastDegrees(0, t.objective.Scale))
	case t.NumbersCores():
		core, found.Cores, err = decompose(t)
	default:
		var o reduce.Outcome
		o, err = largestProductCore(t)
		core, finished, found.Limit = o.Best, o.Finished, o.Limit
	}
	if deadline := t.engine.Deadline; err != nil && deadline.Passed() && deadline.Run.Err() == nil {
		return found, fmt.Errorf("%w before the core was found (with a --work-dir, the same command resumes)", engine.ErrTimeLimit)
	}
	if err != nil || core == nil {
		return found, err
	}
	const edgesPerMember = 4 // in the time that they take to write
	if t.output != nil && finished && !t.engine.Deadline.AllowsSolving(edgesPerMember*core.Vertices) {
		return found, fmt.Errorf("%w before the core's %s could be written", engine.ErrTimeLimit, plural.Count(core.Vertices, "member"))
	}
	core.Core = core.LeastDegrees()
	core.Exact = finished
	if finished {
		core.Bound = core.Density()
	}
	found.Groups = group.List(core)
	return found, nil
}

func oneCore(e *engine.Engine, deadline engine.Deadline, least [2]int64) (*group.Group, error) {
	g, stored, err := engine.PeelToCore(deadline.Search, e, least)
	switch {
	case err != nil:
		return nil, err
	case stored != nil:
		return group.OfTable(stored), nil
	}
	core, ended := engine.InTime(deadline, g.List.Rows(), func() *group.Group {
		if e.Input.Directed() {
			return group.Of(g, g.List.Bipartite().Core(least[0], least[1]))
		}
		return group.Of(g, g.List.Undirected().Core(least[0], least[0]))
	})
	if !ended {
		return nil, engine.ErrTimeLimit
	}
	return core, nil
}

// largestProductCore returns a whole core. One that the search has met in a sample or at some ratios is only the part
// that was left there, so it is peeled again from the input, whatever the time.
func largestProductCore(t task) (reduce.Outcome, error) {
	o, err := nextGroup(t, xyCores(coreApprox)(t, t.remainder(1)))
	if err != nil || o.Best == nil || o.Finished && o.Kernel != nil {
		return o, err
	}
	run := t.engine.Deadline.Run
	bound := o.Best.Bound
	o.Best, err = oneCore(t.engine, engine.Deadline{Run: run, Search: run}, o.Best.LeastDegrees())
	if err == nil {
		o.Best.Bound = exact.Max(bound, o.Best.Density())
	}
	return o, err
}
