package pipelines

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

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
