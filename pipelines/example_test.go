package pipelines_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pithgraph/pith/pipelines"
)

func ExampleDensest() {
	result, err := pipelines.Densest(context.Background(),
		pipelines.Params{Inputs: []string{"../testdata/friends.csv"}, Memory: 512 << 20, Members: true},
		pipelines.DensestParams{Top: 2})
	if err != nil {
		log.Fatal(err)
	}
	for _, group := range result.Subgraphs {
		fmt.Printf("density %.1f, exact %v:", group.Density, group.Exact)
		for _, member := range group.Members {
			fmt.Print(" ", member.ID)
		}
		fmt.Println()
	}
	// Output:
	// density 1.8, exact true: ada bo cy di eve
	// density 1.0, exact true: flo gus hal
}

func ExamplePlex() {
	result, err := pipelines.Plex(context.Background(),
		pipelines.Params{Inputs: []string{"../testdata/friends.csv"}},
		pipelines.PlexParams{K: 2, Undirected: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Subgraphs[0].Vertices, "members; missing:", result.Subgraphs[0].MissingLinks)
	// Output: 5 members; missing: [[di eve]]
}
