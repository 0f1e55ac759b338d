package report

import (
	"testing"

	"github.com/pithgraph/pith/schemas"
)

func TestFullness(t *testing.T) {
	undirected := &schemas.Result{}
	directed := &schemas.Result{Directed: true}
	bipartite := &schemas.Result{Bipartite: true}
	withLoops := &schemas.Result{Directed: true, Input: schemas.Input{Reading: schemas.Reading{SelfLoops: "keep"}}}
	for name, c := range map[string]struct {
		result *schemas.Result
		group  schemas.Subgraph
		want   string
	}{
		"clique":                 {undirected, schemas.Subgraph{Vertices: 5, Edges: 10}, "100%"},
		"weights don't count":    {undirected, schemas.Subgraph{Vertices: 5, Edges: 5, Weight: "70"}, "50%"},
		"one edge short":         {undirected, schemas.Subgraph{Vertices: 1000, Edges: 499_499}, "99.9%"},
		"beyond 64 bits":         {undirected, schemas.Subgraph{Vertices: 1 << 33, Edges: 1 << 36}, "<0.1%"},
		"one vertex":             {undirected, schemas.Subgraph{Vertices: 1}, "–"},
		"directed without sides": {directed, schemas.Subgraph{Vertices: 5, Edges: 10}, "50%"},
		"sides apart":            {directed, schemas.Subgraph{Vertices: 7, Sources: 3, Targets: 4, Edges: 9}, "75%"},
		"sides overlap":          {directed, schemas.Subgraph{Vertices: 5, Sources: 3, Targets: 4, Edges: 10}, "100%"},
		"self-loops count":       {withLoops, schemas.Subgraph{Vertices: 5, Sources: 3, Targets: 4, Edges: 10}, "83.3%"},
		"bipartite":              {bipartite, schemas.Subgraph{Vertices: 6, Sources: 3, Targets: 3, Edges: 6}, "66.6%"},
	} {
		if got := fullness(c.result, c.group); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
