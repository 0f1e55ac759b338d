package pipelines

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// The samples were written from testdata/friends.csv by the first release of each format. They never change.
const version1 = "../testdata/v1/"

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestVersion1CheckpointOpensWhole(t *testing.T) {
	data, err := os.ReadFile(version1 + "work/" + schemas.CheckpointFile)
	succeed(t, err)
	manifest, err := schemas.ParseCheckpoint(data)
	succeed(t, err)
	data, err = os.ReadFile(version1 + "work/" + manifest.Passes[len(manifest.Passes)-1].Reports)
	succeed(t, err)
	var reports []passes.Report
	succeed(t, json.Unmarshal(data, &reports))
	edges := int64(0)
	for _, part := range reports[0].Parts {
		for _, file := range []*storage.Entry{&part.Vertices, &part.Arcs} {
			file.Path = version1 + "work/" + filepath.Base(file.Path)
		}
		p, err := table.Load(context.Background(), new(storage.Store), table.Shape{}, part)
		succeed(t, err)
		p.Edges(func(int, uint64, int64) { edges++ })
	}
	if edges != 14 || reports[0].Summary.Edges() != edges {
		t.Fatalf("%d edges, and %d in the summary", edges, reports[0].Summary.Edges())
	}
}

func TestNewerVersionsAreRefused(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, schemas.ResultFile, `{"format_version": 2}`)
	write(t, dir, schemas.CheckpointFile, `{"format_version": 2}`)
	_, resultErr := ReadResult(context.Background(), dir)
	_, checkpointErr := Densest(context.Background(), Params{Inputs: []string{version1 + "table"}, WorkDir: dir}, DensestParams{})
	for _, err := range []error{resultErr, checkpointErr, schemas.CheckTableVersion("2")} {
		if err == nil || !strings.Contains(err.Error(), "upgrade pith") {
			t.Fatal(err)
		}
	}
}
