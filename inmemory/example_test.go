package inmemory_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/inmemory/graph"
)

// Find the densest subgraph of a 4-clique with a tail.
func Example() {
	var block graph.Block
	for _, ends := range [][2]uint32{{0, 1}, {1, 2}, {2, 3}, {2, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}} {
		block.Edges = append(block.Edges, graph.Edge{From: ends[0], To: ends[1]})
	}
	list := &graph.List{Vertices: 6, Blocks: []graph.Block{block}}
	answer, err := densest.Exact(context.Background(), list, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Subgraph.Labels, answer.Bound, answer.Exact)
	// Output: [2 3 4 5] 3/2 true
}
