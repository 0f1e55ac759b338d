package pipelines

import (
	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// outerCores is the cores that Beam has peeled, one after another, until the rest fitted.
type outerCores struct {
	profile []cores.Level
	// peeled lists the vertices that left, and hubs those among them that no partition owns.
	peeled []peeledList
	hubs   []peeledHub
	// last is the highest core that was reached.
	last *engine.Survivors
}

type peeledList struct {
	number int64
	part   table.Part
}

type peeledHub struct {
	number int64
	id     string
}

func (o *outerCores) level() cores.Level {
	if len(o.profile) == 0 {
		return cores.Level{}
	}
	return o.profile[len(o.profile)-1]
}

// decompose finds every core number, and returns the highest core.
func decompose(t task) (*group.Group, *schemas.Cores, error) {
	var outer outerCores
	g, err := t.engine.Input.LoadWhole()
	if err == nil && g == nil {
		g, err = outer.peel(t)
	}
	if err != nil {
		return nil, nil, err
	}
	built := g.List.Undirected()
	numbers, inner := cores.Decompose(built, outer.level())
	profile := append(outer.profile, inner...)
	if len(profile) == 0 {
		return nil, nil, nil
	}
	scale := float64(t.engine.Input.Scale())
	if t.output != nil {
		err = t.output.Add(t.engine.Deadline.Run, schemas.CoresFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CoreRow]) error {
			add := func(id string, number int64) { w.Add(schemas.CoreRow{ID: id, CoreNumber: float64(number) / scale}) }
			for v, number := range numbers {
				add(g.ID(built.Labels[v]), number)
			}
			return outer.each(t.engine, add)
		}))
	}
	if len(inner) == 0 {
		return group.OfTable(outer.last.Table), summarizeCores(profile, scale), err
	}
	highest := inner[len(inner)-1].Number
	return group.Of(g, built.Core(highest, highest)), summarizeCores(profile, scale), err
}

func (o *outerCores) peel(t task) (*load.Graph, error) {
	ctx := t.engine.Deadline.Search
	survivors, err := t.engine.Scans.Partition(ctx, passes.Sieve{}, 0)
	if err != nil {
		return nil, err
	}
	o.last = survivors.Branch()
	err = survivors.Peel(func(pace engine.Pace) *engine.Peeling {
		if pace.Passes > 0 {
			o.record(pace.Before, survivors)
		}
		if survivors.Fits() {
			return nil
		}
		now := survivors.Table
		if lowest := now.Sides[0].MinDegree; lowest > o.level().Number {
			o.profile = append(o.profile, o.level().Next(lowest, now.Vertices, now.Weight()))
			o.last.MoveTo(survivors)
		}
		next := o.level().Number + 1
		rule := table.Peel{Min: [2]int64{next}, Cascade: true, Record: t.output != nil}
		return &engine.Peeling{Context: ctx, Rule: rule, Threshold: float64(next) / float64(t.engine.Input.Scale())}
	})
	if err != nil {
		return nil, err
	}
	return survivors.Load()
}

// record notes the vertices that the latest pass has deleted.
func (o *outerCores) record(before *table.Table, after *engine.Survivors) {
	number := o.level().Number
	for _, part := range after.Recorded {
		o.peeled = append(o.peeled, peeledList{number, table.Part{Vertices: part.Vertices}})
	}
	for _, hub := range before.Hubs {
		if !after.Table.IsHub(hub.Key) {
			o.hubs = append(o.hubs, peeledHub{number, ids.Text(hub.Key, hub.Name)})
		}
	}
}

func (o *outerCores) each(e *engine.Engine, visit func(id string, number int64)) error {
	for _, hub := range o.hubs {
		visit(hub.id, hub.number)
	}
	for _, list := range o.peeled {
		p, err := table.Load(e.Deadline.Run, e.Store, table.Shape{}, list.part)
		if err != nil {
			return err
		}
		for v, key := range p.Keys {
			visit(ids.Text(key, p.Name(v)), list.number)
		}
	}
	return nil
}
