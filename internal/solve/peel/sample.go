package peel

import "github.com/pithgraph/pith/inmemory/graph"

// TopRank returns a threshold such that about the given share of the rows has both ends ranked at or above it.
func TopRank(l *graph.List, rank []int64, share float64) int64 {
	return TopValue(l, share, func(e graph.Edge) int64 { return max(0, min(rank[e.From], rank[e.To])) })
}

// TopValue returns a value that about the given share of the rows reaches. It looks at evenly spaced rows only: a lower
// bound needs some real subgraph, not a particular one.
func TopValue(l *graph.List, share float64, value func(graph.Edge) int64) int64 {
	var histogram [Classes]int
	stride, seen := l.Rows()>>14|1, 0
	for _, b := range l.Blocks {
		for i := 0; i < len(b.Edges); i += stride {
			histogram[ClassOf(value(b.Edges[i]))]++
			seen++
		}
	}
	wanted := int(float64(seen) * share)
	for class := Class(Classes - 1); class > 0; class-- {
		wanted -= histogram[class]
		if wanted < 0 {
			return class.Lowest()
		}
	}
	return 0
}

// AtLeast keeps the rows whose ends are both ranked at or above the threshold.
func AtLeast(l *graph.List, rank []int64, threshold int64) *graph.List {
	return l.Keep(func(v uint32) bool { return rank[v] >= threshold }, nil)
}

// Prune applies AtLeast with fresh ranks for as long as that is cheaper than building the graph first.
func Prune(l *graph.List, rank []int64, threshold int64, rerank func(*graph.List) []int64) *graph.List {
	for {
		before := l.Rows()
		l = AtLeast(l, rank, threshold)
		if rows := l.Rows(); rows < l.Vertices/2 || rows >= before-before/8 {
			return l
		}
		rank = rerank(l)
	}
}

// Core returns the largest subgraph of an undirected list in which every vertex has at least a degree.
func Core(l *graph.List, degree int64) *graph.Graph {
	if degree > 1 {
		l = Prune(l, l.UndirectedDegrees(), degree, (*graph.List).UndirectedDegrees)
	}
	return l.Undirected().Core(degree, degree)
}
