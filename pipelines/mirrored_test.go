package pipelines

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pithgraph/pith/schemas"
)

func TestOnlyACheckpointThatHasMirroredTwoSidesIsDropped(t *testing.T) {
	text := "graph [\n"
	for pair := range 400 {
		text += fmt.Sprintf("node [ id %d ]\n", pair)
	}
	for pair := range 400 {
		text += fmt.Sprintf("edge [ source %d target %d ]\n", pair/5*min(pair/100+1, 2)%97, 100+pair%(5+pair/100*60))
	}
	for name, c := range map[string]struct{ earlier, mirrored bool }{
		"this release":             {false, false},
		"beside a mirrored matrix": {false, true},
		"earlier, not mirrored":    {true, false},
		"earlier, mirrored":        {true, true},
	} {
		dir := t.TempDir()
		p := Params{Inputs: []string{write(t, dir, "g.gml", text+"]\n")}, MaxEdges: 200, WorkDir: filepath.Join(dir, "work")}
		p.Reading.Bipartite = new(true)
		ctx, interrupt := context.WithCancel(t.Context())
		p.Log = watcher(func(message string) {
			if strings.Contains(message, "pass 1 (count)") {
				interrupt()
			}
		}).log()
		_, err := Densest(ctx, p, DensestParams{})
		interrupt()
		if err == nil {
			t.Fatal("the run wasn't interrupted")
		}
		replace := func(file, from, to string) {
			data, err := os.ReadFile(filepath.Join(p.WorkDir, file))
			if err != nil || !strings.Contains(string(data), from) {
				t.Fatalf("%s has no %s: %v", file, from, err)
			}
			write(t, p.WorkDir, file, strings.Replace(string(data), from, to, 1))
		}
		if c.earlier {
			replace(schemas.CheckpointFile, "-unmirrored", "")
		}
		if c.mirrored {
			reports, _ := filepath.Glob(filepath.Join(p.WorkDir, "pith-pass0001*reports*"))
			replace(filepath.Base(reports[0]), `"Tally":{`, `"Tally":{"Mirrored":1,`)
		}
		p.Log = nil
		got, err := Densest(t.Context(), p, DensestParams{})
		succeed(t, err)
		if got.Passes[0].Resumed == (c.earlier && c.mirrored) {
			t.Errorf("%s: the passes were %+v", name, got.Passes)
		}
	}
}
