// Every core number at once. In memory that is one peel (Matula and Beck 1983). Beyond memory it is the h-index
// iteration of Montresor, De Pellegrini and Miorandi (2013), whose round, invariant and proof are in table.Estimate.
// Sweeps run the same iteration if the vertices fit.
//
// Cost: two scans. Then the sweeps, or else a shuffle for each round and one pass that sums up the shells.

package pipelines

import (
	"errors"
	"maps"
	"slices"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// decomposition is every core of a graph.
type decomposition struct {
	profile []cores.Level
	highest *group.Group
	// each visits every vertex with its core number.
	each func(visit func(id string, number int64)) error
}

// decompose returns the highest core and the profile, and stages the core numbers.
func decompose(t task) (*group.Group, *schemas.Cores, error) {
	d, err := findDecomposition(t)
	if err != nil || len(d.profile) == 0 {
		return nil, nil, err
	}
	scale := float64(t.engine.Input.Scale())
	if t.output != nil {
		err = results.AddCoreNumbers(t.engine, t.output, d.each)
	}
	return d.highest, summarizeCores(d.profile, scale), err
}

func findDecomposition(t task) (decomposition, error) {
	e := t.engine
	e.Deadline.AllOrNothing()
	g, err := e.Input.LoadWhole()
	if err != nil {
		return decomposition{}, err
	}
	if g != nil {
		return peelInTime(e, g)
	}
	survivors, err := e.Scans.Partition(e.Deadline.Search, passes.Sieve{}, 0)
	if err != nil {
		return decomposition{}, err
	}
	if survivors.Fits() { // without its repeats
		g, err := survivors.Load()
		if err != nil {
			return decomposition{}, err
		}
		return peelInTime(e, g)
	}
	// A round peels each partition to its end, which only pays where neighbours lie together.
	if !survivors.Local() && !survivors.RoundBeatsDriver() && reduce.CanSweep(e, survivors.Table) {
		if d, err := decomposeBySweeps(t, survivors.Table); !errors.Is(err, sweep.ErrNoRoom) {
			return d, err
		}
	}
	hubs, err := lowerEstimates(e, survivors)
	if err != nil {
		return decomposition{}, err
	}
	return sumShells(e, survivors, hubs)
}

func peelInTime(e *engine.Engine, g *load.Graph) (decomposition, error) {
	d, ended := engine.InTime(e.Deadline, g.List.Rows(), func() decomposition { return peelInMemory(g) })
	if !ended {
		return d, engine.ErrTimeLimit
	}
	return d, nil
}

func peelInMemory(g *load.Graph) (d decomposition) {
	built := g.List.Undirected()
	numbers, profile := cores.Decompose(built, cores.Level{})
	if len(profile) == 0 {
		return d
	}
	highest := profile[len(profile)-1].Number
	inHighest := make([]bool, len(numbers))
	for v, number := range numbers {
		inHighest[v] = number == highest
	}
	each := func(visit func(string, int64)) error {
		for v, number := range numbers {
			visit(g.ID(built.Labels[v]), number)
		}
		return nil
	}
	return decomposition{profile: profile, highest: group.Of(g, built.Induce(inHighest)), each: each}
}

func decomposeBySweeps(t task, stored *table.Table) (d decomposition, err error) {
	e := t.engine
	ctx, source, err := reduce.ForSweeps(e.Deadline.Search, e, stored)
	if err != nil {
		return d, err
	}
	numbers, err := sweep.CoreNumbers(ctx, source)
	if err != nil {
		return d, err
	}
	file, err := t.options.GroupFile()
	if err != nil {
		return d, err
	}
	d.profile = profileOf(stored, numbers.Shells)
	d.each = func(visit func(string, int64)) error { return numbers.Each(e.Deadline.Run, visit) }
	d.highest, err = numbers.Highest(ctx, file)
	return d, err
}

// lowerEstimates runs rounds until the estimates are the core numbers, and returns those of the hubs. The longer it
// takes, the more rounds it chains in a pass, so that few are wasted and the passes stay few.
func lowerEstimates(e *engine.Engine, survivors *engine.Survivors) (map[uint64]int64, error) {
	const longestChain = 16
	step, final := table.NextEstimate(survivors.Table, nil)
	for rounds := 0; !final; {
		chain := max(min(1+rounds/4, longestChain), survivors.RoundsPerJob())
		steps := slices.Repeat([]table.Step{{Estimate: step}}, chain)
		if err := survivors.AdvanceMerged(e.Deadline.Search, engine.NewRound("h-index", 0, steps...)); err != nil {
			return nil, err
		}
		rounds += chain
		step, final = table.NextEstimate(survivors.Table, step)
	}
	return step.Hubs, nil
}

// sumShells takes survivors whose estimates are final.
func sumShells(e *engine.Engine, numbered *engine.Survivors, hubs map[uint64]int64) (decomposition, error) {
	highest := slices.Max(append(slices.Collect(maps.Values(hubs)), numbered.Table.MaxLabel))
	core := numbered.Branch()
	round := engine.NewRound("highest core", float64(highest)/float64(e.Input.Scale()), table.Step{HighestCore: &table.HighestCore{Number: highest}})
	if err := core.Advance(e.Deadline.Search, round); err != nil {
		return decomposition{}, err
	}
	shells := core.Table.Shells
	for _, number := range hubs {
		shell := shells[number]
		shell.Vertices++
		shells[number] = shell
	}
	d := decomposition{profile: profileOf(numbered.Table, shells), highest: group.OfTable(core.Table)}
	d.each = func(visit func(string, int64)) error { return eachCoreNumber(e, numbered.Table, hubs, visit) }
	return d, nil
}

// profileOf takes a table's shells off it, from the lowest up.
func profileOf(t *table.Table, shells map[int64]table.Shell) (profile []cores.Level) {
	var level cores.Level
	vertices, weight := t.Vertices, t.Weight()
	for _, number := range slices.Sorted(maps.Keys(shells)) {
		level = level.Next(number, vertices, weight)
		profile = append(profile, level)
		vertices -= shells[number].Vertices
		weight -= shells[number].Weight / 2
	}
	return profile
}

func eachCoreNumber(e *engine.Engine, t *table.Table, hubs map[uint64]int64, visit func(id string, number int64)) error {
	for _, hub := range t.Hubs {
		visit(ids.Text(hub.Key, hub.Name), hubs[hub.Key])
	}
	for _, part := range t.Parts {
		p, err := table.Load(e.Deadline.Run, e.Store, t.Shape, table.Part{Vertices: part.Vertices})
		if err != nil {
			return err
		}
		for v, key := range p.Keys {
			if !t.IsHub(key) {
				visit(ids.Text(key, p.Name(v)), p.CoreNumber(v))
			}
		}
	}
	return nil
}
