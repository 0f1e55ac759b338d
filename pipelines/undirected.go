package pipelines

import (
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// undirectedGoal is the densest subgraph. A level is a density.
type undirectedGoal struct {
	r      *run
	greedy bool
}

// sieve drops degrees below the level: without such a vertex, a subgraph at the level would be denser. A degree
// equal to it must stay, or the largest optimum could lose a vertex.
func (*undirectedGoal) sieve(level *big.Rat) passes.Sieve {
	return passes.Sieve{Min: [2]int64{exact.Ceil(level)}}
}

func (*undirectedGoal) wanted(floor *big.Rat) *big.Rat { return floor }
func (*undirectedGoal) sampling() passes.Sampling      { return passes.Sampling{} }
func (*undirectedGoal) covered(rank *big.Int) *big.Rat { return new(big.Rat).SetInt(rank) }

func (u *undirectedGoal) display(level *big.Rat) float64 { return exact.Float(u.r.unscaled(level)) }

func (u *undirectedGoal) solve(g *load.Graph, floor *big.Rat, final bool) (solution, error) {
	if u.greedy {
		answer := densest.Greedy(g.List)
		return solution{groupOf(g, answer.Subgraph), answer.Bound, final}, nil
	}
	answer, err := densest.Exact(u.r.soft, g.List, floor)
	if err != nil {
		return solution{}, err
	}
	if answer.Exact {
		answer.Subgraph = canonical(g, answer.Subgraph)
	}
	return solution{groupOf(g, answer.Subgraph), answer.Bound, answer.Exact}, nil
}

// canonical returns the largest component of the union of all optima, ties going to the smallest id. Each
// component is an optimum itself.
func canonical(from *load.Graph, union *graph.Graph) *graph.Graph {
	components := union.Components()
	if len(components) <= 1 {
		return union
	}
	size := len(slices.MaxFunc(components, func(a, b []uint32) int { return len(a) - len(b) }))
	var best []uint32
	var smallest string
	for _, component := range components {
		for i := 0; i < size && len(component) == size; i++ {
			if id := from.ID(union.Labels[component[i]]); best == nil || ids.Compare(id, smallest) < 0 {
				best, smallest = component, id
			}
		}
	}
	return union.Subgraph(best)
}

// judge gives M-O's running density. A density is half an average degree, so half the largest degree bounds it.
func (*undirectedGoal) judge(t *table.Table) (answer *group, floor, bound *big.Rat) {
	return storedGroup(t), nil, big.NewRat(t.Sides[0].MaxDegree, 2)
}

func (*undirectedGoal) costs(*table.Table) ([2]float64, bool) { return [2]float64{1, 1}, true }

func (*undirectedGoal) loadBound(_ *table.Table, loads [2]*big.Rat) *big.Rat { return loads[0] }
