// Many groups, each the best once the earlier ones are gone.
//
// Densities fall steeply, and whatever links to a high group reaches the thresholds of the lower ones too. So the high
// groups are solved at their own threshold, and removed before anything is pruned at a lower one. Each round takes the
// cheapest kernel that holds a group, and all the groups that it holds: one by degrees, or else one by loads. If neither
// does, it finds one optimum by cuts. The graph melts as groups leave, and the last round loads all that remains.
//
// Invariant: a kernel holds every optimum that reaches its threshold, of the graph and of what any removals leave.

package sweep

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/disjoint"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/solve/sequence"
)

// Search finds the groups of a graph down to a least value.
type Search struct {
	objective question.Objective
	least     *big.Rat
	// rest is the graph without the groups so far.
	rest *Graph
	// needsLoads tells that the kernels by degrees hold too little.
	needsLoads bool

	// best is the best subgraph of the current round, and upper a bound on its optimum or else nil.
	best  candidate
	upper *big.Rat
}

// candidate is a subgraph and its size. Without sides it has no sources.
type candidate struct {
	nodes                   Found
	value                   *big.Rat
	weight, sources, others int64
}

// NewSearch takes a graph that holds every optimum of at least the given value. The search shares it.
func NewSearch(g *Graph, o question.Objective, least *big.Rat) *Search {
	return &Search{objective: o, least: least, rest: g.Share()}
}

// Rest returns the graph without the groups so far. It stays the search's own.
func (s *Search) Rest() *Graph { return s.rest }

// Bounds returns the best subgraph that the latest round has seen, or nil, and a bound on the optimum that it was
// looking for, or nil. They hold even if the round has failed.
func (s *Search) Bounds() (best Found, upper *big.Rat) { return s.best.nodes, s.upper }

// Next runs a round. It returns some next groups, up to the wanted number, and whether no others reach the least value.
// With an error, it returns the groups that are certain.
func (s *Search) Next(ctx context.Context, wanted int) (groups []Found, last bool, err error) {
	s.best, s.upper = candidate{value: exact.Int(0)}, nil
	o := s.objective
	byDegrees := Thresholds{
		Rule:  func(threshold *big.Rat) Rule { return ruleFor(o, threshold, o.AllRatios()) },
		Raise: func(threshold *big.Rat, share float64) *big.Rat { return o.Times(threshold, 1+share) },
	}
	if err := s.replaceRest(s.rest.Prune(ctx, byDegrees.Rule(s.least))); err != nil {
		return nil, false, err
	}
	kernel, threshold, err := s.rest.Top(ctx, s.least, byDegrees)
	if err != nil {
		return nil, false, err
	}
	if s.needsLoads && threshold != s.least {
		kernel.Close()
	} else if groups, last, err := s.solve(ctx, kernel, threshold, wanted); len(groups) > 0 || last || err != nil {
		return groups, last, err
	}

	// A core's density is at least half of its least degree, so no kernel fits much below half of that threshold.
	from := exact.Max(s.least, o.Times(threshold, 0.45))
	if wanted == 1 || s.best.nodes != nil && s.lower().Cmp(from) < 0 {
		from = s.lower()
	}
	for again := true; again; from = s.lower() {
		kernel, threshold, err := s.rest.byLoads(ctx, o, from)
		if err != nil {
			return nil, false, err
		}
		if groups, last, err := s.solve(ctx, kernel, threshold, wanted); len(groups) > 0 || last || err != nil {
			return groups, last, err
		}
		again = s.lower().Cmp(from) < 0
	}
	return s.byCuts(ctx, wanted)
}

// Remove takes groups out of the graph.
func (s *Search) Remove(ctx context.Context, groups []Found) error {
	before := s.rest.Edges
	err := s.replaceRest(s.rest.induce(ctx, s.rest.within(s.rest.union(groups)).complement(s.rest.Nodes), nil))
	s.needsLoads = s.needsLoads || before-s.rest.Edges < s.rest.room.MaxEdges/4
	return err
}

func (s *Search) replaceRest(g *Graph, err error) error {
	if err == nil {
		s.rest.Close()
		s.rest = g
	}
	return err
}

// lower returns the least value that is still of interest in this round.
func (s *Search) lower() *big.Rat { return exact.Max(s.least, s.best.value) }

// offer keeps a subgraph if it is the best so far. Among equals that is the heaviest, and then the one of more sources.
func (s *Search) offer(weight, sources, others int64, nodes func() Found) {
	if weight == 0 {
		return
	}
	value := s.objective.Value(weight, sources, others)
	if cmp.Or(value.Cmp(s.best.value), cmp.Compare(weight, s.best.weight), cmp.Compare(sources, s.best.sources)) > 0 {
		s.best = candidate{nodes(), value, weight, sources, others}
	}
}

func (s *Search) offerGraph(g *Graph) {
	sources, others := g.Sizes()
	s.offer(g.Weight, sources, others, g.All)
}

// solveFirst loads a graph that fits, and offers its optimum. It returns that, or nil if it is below the best so far.
func (s *Search) solveFirst(ctx context.Context, g *Graph) (k *Kernel, optimum *graph.Graph, err error) {
	k, err = g.Load(ctx)
	if err != nil || g.Edges == 0 {
		return k, nil, err
	}
	lower := exact.Max(s.best.value, s.objective.Floor)
	isExact := false
	if s.objective.Sided {
		answer, failure := directed.Solve(parallel.WithRoom(ctx, g.room.MaxEdges), k.List, int64(s.objective.Skew), lower)
		optimum, isExact, err = answer.Subgraph, answer.Exact, failure
	} else {
		answer, failure := densest.Exact(ctx, k.List, lower)
		optimum, isExact, err = answer.Subgraph, answer.Exact, failure
	}
	if err != nil {
		return nil, nil, err
	}
	weight, sources, others := optimum.Weight(), int64(optimum.Sources), int64(optimum.Len()-optimum.Sources)
	s.offer(weight, sources, others, func() Found { return k.found(optimum) })
	switch {
	case !isExact:
		return nil, nil, context.Cause(ctx)
	case weight == 0 || s.objective.Value(weight, sources, others).Cmp(lower) < 0:
		return k, nil, nil
	}
	return k, optimum, nil
}

// solve returns the groups of a kernel that reach its threshold. It closes the kernel, which is of no use if the
// threshold is nil.
func (s *Search) solve(ctx context.Context, kernel *Graph, threshold *big.Rat, wanted int) (groups []Found, last bool, err error) {
	defer kernel.Close()
	if threshold == nil {
		return nil, false, nil
	}
	k, optimum, err := s.solveFirst(ctx, kernel)
	if err != nil {
		return nil, false, err
	}
	s.upper = exact.Min(s.upper, exact.Max(threshold, s.best.value))
	last = threshold.Cmp(s.least) <= 0
	if optimum == nil || s.best.value.Cmp(threshold) < 0 {
		return nil, last, nil
	}
	problem := sequence.For(s.objective, k.Compare)
	subgraphs := problem.Groups(optimum)
	if len(subgraphs) < wanted {
		var later []*graph.Graph
		k.List = sequence.Without(k.List, subgraphs)
		later, err = sequence.Find(ctx, problem, k.List, sequence.Range{From: s.best.value, Least: threshold, Most: wanted - len(subgraphs)})
		subgraphs = append(subgraphs, later...)
	}
	for _, sub := range subgraphs[:min(len(subgraphs), wanted)] {
		groups = append(groups, k.found(sub))
	}
	return groups, last && err == nil && len(subgraphs) < wanted, err
}

// byCuts returns the groups of one optimum.
func (s *Search) byCuts(ctx context.Context, wanted int) (groups []Found, last bool, err error) {
	if s.objective.Sided {
		if err := s.searchRatios(ctx, s.rest); err != nil || s.best.nodes == nil || s.best.value.Cmp(s.least) < 0 {
			return nil, err == nil, err
		}
		return []Found{s.best.nodes}, false, nil
	}
	optimum, err := s.rest.densest(ctx, peel.Unit(), exact.FractionBelow(s.lower()), s.offerGraph)
	if err != nil {
		return nil, false, err
	}
	defer optimum.Close()
	s.offerGraph(optimum)
	if optimum.Edges == 0 || s.best.value.Cmp(s.least) < 0 {
		return nil, true, nil
	}
	groups, err = optimum.components(ctx)
	return groups[:min(len(groups), wanted)], false, err
}

// components returns the graph's, in the order of components.InOrder.
func (g *Graph) components(ctx context.Context) ([]Found, error) {
	sets := disjoint.New(g.Nodes)
	err := g.each(ctx, func(b *block) {
		for _, e := range b.ends {
			sets.Join(e.From, e.To)
		}
	})
	if err != nil {
		return nil, err
	}
	names, labels, err := g.name(ctx)
	if err != nil {
		return nil, err
	}
	type component struct {
		nodes Found
		first uint32
	}
	var all []component
	place := make([]uint32, g.Nodes)
	for v, original := range g.origin.numbered {
		if sets.Root(v) == v {
			place[v] = uint32(len(all))
			all = append(all, component{first: labels[v]})
		}
		c := &all[place[sets.Root(v)]]
		c.nodes = append(c.nodes, original)
		if g.side(v) == 0 && names.Compare(labels[v], c.first) < 0 {
			c.first = labels[v]
		}
	}
	slices.SortFunc(all, func(a, b component) int { return cmp.Or(len(b.nodes)-len(a.nodes), names.Compare(a.first, b.first)) })
	groups := make([]Found, len(all))
	for i, c := range all {
		groups[i] = c.nodes
	}
	return groups, nil
}
