package pipelines

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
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

// decomposition peels one core after another on Beam until the rest fits, and finishes in memory.
type decomposition struct {
	*run
	profile []cores.Level
	// peeled lists the vertices that left on Beam, and hubs those among them that no partition owns.
	peeled []peeledList
	hubs   []schemas.CoreRow
	// last is the highest core that Beam has reached.
	last *cursor
}

type peeledList struct {
	number int64
	part   table.Part
}

func (r *run) decompose() (*group, error) {
	d := &decomposition{run: r}
	g, err := r.whole()
	if err == nil && g == nil {
		g, err = d.peelLevels()
	}
	if err != nil {
		return nil, err
	}
	built, from := g.List.Undirected(), d.level()
	numbers, profile := cores.Decompose(built, from)
	if d.profile = append(d.profile, profile...); len(d.profile) == 0 {
		return nil, nil
	}
	r.result.Cores = summarizeCores(d.profile, float64(r.scale()))
	if r.output != nil {
		err = r.output.Add(r.ctx, schemas.CoresFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CoreRow]) error {
			for v, number := range numbers {
				w.Add(d.row(g.ID(built.Labels[v]), number))
			}
			return d.writePeeled(w)
		}))
	}
	if highest := d.level().Number; highest > from.Number {
		return groupOf(g, built.Core(highest, highest)), err
	}
	return storedGroup(d.last.Table), err
}

func (d *decomposition) level() cores.Level {
	if len(d.profile) == 0 {
		return cores.Level{}
	}
	return d.profile[len(d.profile)-1]
}

func (d *decomposition) row(id string, number int64) schemas.CoreRow {
	return schemas.CoreRow{ID: id, CoreNumber: float64(number) / float64(d.scale())}
}

func (d *decomposition) peelLevels() (*load.Graph, error) {
	t, err := d.partition(passes.Sieve{}, 0)
	if err != nil {
		return nil, err
	}
	c := &cursor{t, d.run}
	for d.last = d.from(t); !c.fits(); {
		if lowest := c.Sides[0].MinDegree; lowest > d.level().Number {
			d.profile = append(d.profile, d.level().Next(lowest, c.Vertices, c.Weight()))
			d.hold(c.Table)
			d.last.moveTo(c.Table)
		}
		number := d.level().Number
		rule := table.Peel{Min: [2]int64{number + 1}, Cascade: true, Record: d.output != nil}
		next, left, err := d.rounds("peel", float64(number+1)/float64(d.scale()), c.Table, d.chained(rule)...)
		if err != nil {
			return nil, err
		}
		for _, part := range left {
			d.peeled = append(d.peeled, peeledList{number, table.Part{Vertices: part.Vertices}})
		}
		for _, hub := range c.Hubs {
			if !next.IsHub(hub.Key) {
				d.hubs = append(d.hubs, d.row(ids.Text(hub.Key, hub.Name), number))
			}
		}
		c.moveTo(next)
	}
	return d.handOff(c.Table)
}

func (d *decomposition) writePeeled(w *columns.Writer[schemas.CoreRow]) error {
	for _, row := range d.hubs {
		w.Add(row)
	}
	for _, list := range d.peeled {
		p, err := table.Load(d.ctx, d.store, table.Shape{}, list.part)
		if err != nil {
			return err
		}
		for v, key := range p.Keys {
			w.Add(d.row(ids.Text(key, p.Name(v)), list.number))
		}
	}
	return nil
}

func summarizeCores(profile []cores.Level, scale float64) *schemas.Cores {
	summary := new(schemas.Cores)
	previous := int64(0)
	for _, level := range profile {
		summary.Profile = append(summary.Profile, schemas.Core{
			CoreNumber: float64(level.Number) / scale, Vertices: level.Vertices, Weight: float64(level.Weight) / scale,
			Density: float64(level.Weight) / scale / float64(level.Vertices), WorstR: level.Worst,
		})
		// Every w above the previous core's number, up to this one's, gives this core.
		if w := max(previous, level.Weight/level.Vertices) + 1; summary.KStar == 0 && w <= level.Number {
			summary.WStar, summary.KStar = float64(w)/scale, level.Vertices
		}
		previous = level.Number
	}
	densest := slices.MaxFunc(profile, func(a, b cores.Level) int { return exact.CompareProducts(a.Weight, b.Vertices, b.Weight, a.Vertices) })
	summary.Highest, summary.Densest = summary.Profile[len(profile)-1], summary.Profile[slices.Index(profile, densest)]
	return summary
}
