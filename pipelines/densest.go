package pipelines

import (
	"cmp"
	"context"
	"math"

	"github.com/pithgraph/pith/schemas"
)

const (
	defaultEpsilon       = 0.1
	defaultBalanceRounds = 64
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
	// WarmStart is the folder of an earlier result. Its groups become lower bounds, and the result lists what changed.
	WarmStart string
	// BalanceRounds limits the load-balancing rounds after a stall. Nil means 64.
	BalanceRounds *int
}

// densestIdentity is DensestParams as a checkpoint stores it.
type densestIdentity struct {
	Directed      bool    `json:"Directed"`
	Algorithm     string  `json:"Algorithm"`
	Epsilon       float64 `json:"Epsilon"`
	Top           int     `json:"Top"`
	AtLeast       int     `json:"AtLeast"`
	AtMost        int     `json:"AtMost"`
	Exactly       int     `json:"Exactly"`
	WarmStart     string  `json:"WarmStart"`
	BalanceRounds *int    `json:"BalanceRounds"`
}

// Densest finds the densest subgraph, or several.
func Densest(ctx context.Context, p Params, d DensestParams) (*schemas.Result, error) {
	chosen, err := lookUp(densestUndirected, d.Algorithm, "without --directed, --algorithm")
	if d.Directed {
		chosen, err = lookUp(densestDirected, d.Algorithm, "with --directed, --algorithm")
	}
	if err != nil {
		return nil, err
	}
	if err := d.check(chosen, p.Reading); err != nil {
		return nil, err
	}
	d.Algorithm = chosen.name
	if chosen.epsilon {
		d.Epsilon = cmp.Or(d.Epsilon, defaultEpsilon)
	}
	return execute(ctx, p, request{
		problem:       "densest",
		algorithm:     chosen,
		directed:      d.Directed,
		parameters:    schemas.Parameters{Top: d.Top, Epsilon: d.Epsilon, AtLeast: d.AtLeast, AtMost: d.AtMost, Exactly: d.Exactly},
		identity:      densestIdentity(d),
		warmStart:     d.WarmStart,
		balanceRounds: *cmp.Or(d.BalanceRounds, new(defaultBalanceRounds)),
	})
}

func (d DensestParams) check(chosen algorithm, reading schemas.Reading) error {
	size := max(d.AtLeast, d.AtMost, d.Exactly)
	lowest := min(d.Top, d.AtLeast, d.AtMost, d.Exactly, *cmp.Or(d.BalanceRounds, new(0)))
	takesSize := !d.Directed && d.Top <= 1
	asksForSingle := d.Top <= 1 && d.AtMost+d.Exactly == 0
	epsilonInRange := !math.IsNaN(d.Epsilon) && d.Epsilon >= 1e-9 && d.Epsilon <= 1e3
	switch {
	case lowest < 0:
		return usagef("--top, the size bounds and --balance-rounds can't be negative")
	case d.AtLeast+d.AtMost+d.Exactly != size:
		return usagef("only one of --at-least, --at-most and --exactly can be given")
	case size > 0 && !takesSize:
		return usagef("size bounds can't be combined with --directed or --top")
	case chosen.single && !asksForSingle:
		return usagef("--algorithm %s can't be combined with --top, --at-most or --exactly", chosen.name)
	case d.Epsilon != 0 && !chosen.epsilon:
		return usagef("--epsilon applies only to --algorithm bahmani and cp-approx")
	case d.Epsilon != 0 && !epsilonInRange:
		return usagef("--epsilon must be from 1e-9 to 1000")
	case reading.SelfLoops == "keep" && !d.Directed:
		return usagef("--self-loops keep applies only to densest --directed")
	}
	return nil
}
