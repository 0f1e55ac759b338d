package pipelines

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// CoresParams chooses a core. The zero value asks for the full decomposition, and returns the highest core.
type CoresParams struct {
	// K, if above zero, asks only for the k-core.
	K float64
	// Directed asks for the [X,Y]-core or, if both are zero, for the core of the largest x·y.
	Directed bool
	X, Y     float64
}

func (c CoresParams) check(reading schemas.Reading) error {
	switch lowest := min(c.K, c.X, c.Y); {
	case lowest < 0 || math.IsNaN(lowest) || math.IsInf(max(c.K, c.X, c.Y), 0):
		return usagef("-k, -x and -y must be positive numbers")
	case c.Directed && c.K > 0 || !c.Directed && c.X+c.Y > 0:
		return usagef("use -k for an undirected core, and --directed with -x and -y for a directed one")
	case (c.X > 0) != (c.Y > 0):
		return usagef("-x and -y go together")
	case reading.SelfLoops == "keep":
		return usagef("--self-loops keep applies only to densest --directed")
	}
	return nil
}

// Cores finds one core, or all. A core has no partial answer, so a time limit ends it with an error, after which
// it can be resumed. Only the search for the largest x·y returns its best so far.
func Cores(ctx context.Context, p Params, c CoresParams) (*schemas.Result, error) {
	if err := c.check(p.Reading); err != nil {
		return nil, err
	}
	result := &schemas.Result{Problem: "cores", Algorithm: "peel", Directed: c.Directed, Parameters: schemas.Parameters{K: c.K, X: c.X, Y: c.Y}}
	return execute(ctx, p, result, c, func(r *run) ([]*group, error) {
		var core *group
		var err error
		finished := true
		switch r.answered = true; {
		case c.K+c.X > 0:
			core, err = r.oneCore([2]int64{r.units(c.K + c.X), r.units(c.K + c.Y)})
		case c.Directed:
			var s *search
			s, err = (&ranking{run: r, DensestParams: DensestParams{Directed: true, Algorithm: "core-approx"}}).next(1)
			core, finished = s.best, s.done
		default:
			core, err = r.decompose()
		}
		if err != nil && r.ctx.Err() == nil && r.soft.Err() != nil {
			err = fmt.Errorf("%w before the core was found (with a --work-dir, the same command resumes)", errTimeLimit)
		}
		if core != nil {
			core.least, core.exact = core.leastDegrees(), finished
			if finished {
				core.bound = core.density()
			}
		}
		return listOf(core), err
	})
}

// units returns the least number of units that reaches a degree, taken as the decimal that it prints as.
func (r *run) units(degree float64) int64 {
	decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(degree, 'f', -1, 64))
	return exact.Ceil(exact.Mul(decimal, exact.Int(r.scale())))
}

// peelToCore returns a graph in memory that holds the core with the given degrees or, if that doesn't fit, the
// core itself as a table.
func (r *run) peelToCore(least [2]int64) (*load.Graph, *table.Table, error) {
	if whole, err := r.whole(); err != nil || whole != nil {
		return whole, nil, err
	}
	shown := float64(least[0]) / float64(r.scale())
	t, err := r.partition(passes.Sieve{Min: least}, shown)
	if err != nil {
		return nil, nil, err
	}
	c, rule := &cursor{t, r}, table.Peel{Min: least, Cascade: true}
	for !c.fits() {
		if !bites(rule, c.Table) {
			return nil, c.Table, nil
		}
		if err := c.advance("peel", shown, r.chained(rule)...); err != nil {
			return nil, nil, err
		}
	}
	g, err := r.handOff(c.Table)
	return g, nil, err
}

func (r *run) oneCore(least [2]int64) (*group, error) {
	g, t, err := r.peelToCore(least)
	switch {
	case err != nil:
		return nil, err
	case t != nil:
		return storedGroup(t), nil
	case r.directed:
		return groupOf(g, g.List.Bipartite().Core(least[0], least[1])), nil
	}
	return groupOf(g, g.List.Undirected().Core(least[0], least[0])), nil
}
