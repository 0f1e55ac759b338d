package pipelines

import (
	"context"
	"encoding/json"

	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// DensestParams chooses what Densest looks for. The zero value asks for the exact undirected densest subgraph.
type DensestParams struct {
	// Directed maximises weight/√(sources·targets) and not weight/vertices.
	Directed bool
	// Algorithm is "auto" (the default, exact and fastest) or one of those in docs/algorithms.md.
	Algorithm string
	// Epsilon trades the guarantee of "bahmani" and "cp-approx" for speed. Zero means 0.1.
	Epsilon float64
	// Top asks for that many groups, each the densest once the earlier ones are gone. Zero means 1.
	Top int
	// AtLeast, AtMost and Exactly bound the number of vertices. At most one may be set.
	AtLeast, AtMost, Exactly int
	// WarmStart is the folder of an earlier result, or a folder of such, whose newest is taken. Its groups become lower
	// bounds and pass their ids on, and the result lists what changed.
	WarmStart string
	// BalanceRounds limits the load-balancing rounds after a stall. Nil means 64.
	BalanceRounds *int
	// MaxSkew, with Directed, keeps stars from winning. It maximises a score, which is the density where one side is at
	// most that many times the other, and less beyond. Zero means no limit.
	MaxSkew int
	// MinDensity asks for every group whose density, or score, is at least that. With Top, it asks for at most so many.
	MinDensity float64
	// ExactMinDensity, if set, replaces MinDensity by a number with more digits than a float holds.
	ExactMinDensity json.Number
	// Around, unless nil, asks for the groups around some known vertices.
	Around *Around
	// Reviewed is a file of group ids, one on each line. Those groups are followed, but don't count towards Top.
	Reviewed string
}

// densestIdentity is DensestParams as a checkpoint stores it.
type densestIdentity struct {
	Directed        bool        `json:"Directed"`
	Algorithm       string      `json:"Algorithm"`
	Epsilon         float64     `json:"Epsilon"`
	Top             int         `json:"Top"`
	AtLeast         int         `json:"AtLeast"`
	AtMost          int         `json:"AtMost"`
	Exactly         int         `json:"Exactly"`
	WarmStart       string      `json:"WarmStart"`
	BalanceRounds   *int        `json:"BalanceRounds"`
	MaxSkew         int         `json:"MaxSkew,omitempty"`
	MinDensity      float64     `json:"MinDensity,omitempty"`
	ExactMinDensity json.Number `json:"ExactMinDensity,omitempty"`
	Around          *Around     `json:"Around,omitempty"`
	Reviewed        string      `json:"Reviewed,omitempty"`
}

// Densest finds the densest subgraph, or several.
func Densest(ctx context.Context, p Params, d DensestParams) (*schemas.Result, error) {
	parameters := schemas.Parameters{
		Top: d.Top, Epsilon: d.Epsilon, AtLeast: d.AtLeast, AtMost: d.AtMost, Exactly: d.Exactly, MaxSkew: d.MaxSkew,
		MinDensity: d.MinDensity, ExactMinDensity: d.ExactMinDensity,
	}
	q, err := question.Ask(question.Densest(), d.Algorithm, d.Directed, parameters, p.Reading)
	if err != nil {
		return nil, usage(err)
	}
	if d.BalanceRounds != nil && *d.BalanceRounds < 0 {
		return nil, usagef("--balance-rounds can't be negative")
	}
	d.Algorithm, d.Epsilon = q.Algorithm.Name, q.Epsilon
	d.MinDensity, d.ExactMinDensity = q.MinDensity, q.ExactMinDensity
	r := request{Question: q, run: densestAlgorithm, identity: densestIdentity(d), warmStart: d.WarmStart, reviewed: d.Reviewed, balanceRounds: d.BalanceRounds}
	if d.Reviewed != "" && (q.Sized() || q.Algorithm.Approximate) {
		return nil, usagef("--reviewed can't be combined with size bounds or an approximate algorithm")
	}
	if d.Around != nil {
		if q.Sized() || q.Algorithm.Approximate {
			return nil, usagef("--around can't be combined with size bounds or an approximate algorithm")
		}
		if err := checkPaths(d.Around.File); err != nil {
			return nil, err
		}
		r.run = d.Around.within(r.run, p.Reading.Fold)
	}
	return execute(ctx, p, r)
}
