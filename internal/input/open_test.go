package input_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

// undirectedFiles each hold the edges 1-2 and 1-3.
var undirectedFiles = []struct {
	name, text string
	isMatrix   bool
}{
	{name: "banner.txt", text: "# Undirected graph\nuser item\n1 2\n1 3\n"},
	{name: "held.txt", text: "% sym\n1 2\n1 3\n"},
	{name: "gephi.csv", text: "Source,Target,Type\n1,2,Undirected\n1,3,Undirected\n"},
	{name: "d3.json", text: `{"directed": false, "links": [{"source": 1, "target": 2}, {"source": 1, "target": 3}]}`},
	{name: "a.gml", text: "graph [ edge [ source 1 target 2 ] edge [ source 1 target 3 ] ]\n"},
	{name: "a.net", text: "*Vertices 3\n*Edges\n1 2\n1 3\n"},
	{name: "a.clq", text: "p edge 3 2\ne 1 2\ne 1 3\n"},
	{name: "a.mtx", text: "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n1 2\n1 3\n", isMatrix: true},
	{name: "a.metis", text: "3 2\n2 3\n1\n1\n", isMatrix: true},
}

func fileWith(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOnlyHalfAMatrixIsMirroredBetweenTwoSides(t *testing.T) {
	const oneWay, bothWays = "1>2 1>3", "1>2 1>3 2>1 3>1"
	for _, file := range undirectedFiles {
		path := fileWith(t, file.name, file.text)
		check := func(options scan.Options, want string) {
			got, err := inputtest.ReadPath(path, options)
			if rows := strings.Join(got.Rows, " "); err != nil || rows != want {
				t.Errorf("%s, %+v: got %q, %v; want %q", file.name, options, rows, err, want)
			}
		}
		check(scan.Options{}, oneWay)
		check(scan.Options{Directed: true}, bothWays)
		if file.isMatrix {
			check(scan.Options{Directed: true, Bipartite: true}, bothWays)
		} else {
			check(scan.Options{Directed: true, Bipartite: true}, oneWay)
		}
	}
}

func TestSettledOptionsGiveTheSourceThatTheyWouldFromTheStart(t *testing.T) {
	all := []scan.Options{{}, {Directed: true}, {Directed: true, Bipartite: true, SplitSides: true}}
	store := new(storage.Store)
	for _, file := range undirectedFiles {
		inputs := []string{fileWith(t, file.name, file.text)}
		for _, settled := range all {
			want, err := input.Open(t.Context(), store, inputs, settled, nil, nil)
			if err != nil {
				t.Fatal(err)
			}
			for _, first := range all {
				calls := 0
				got, err := input.Open(t.Context(), store, inputs, first, nil, func(input.Sides) (scan.Options, error) {
					calls++
					return settled, nil
				})
				if err != nil || calls != 1 || !reflect.DeepEqual(got, want) {
					t.Errorf("%s, from %+v: %d calls gave %+v, %v; want %+v", file.name, first, calls, got, err, want)
				}
			}
		}
	}
}

func TestAddedReversesAreNoSharedIDs(t *testing.T) {
	for _, file := range undirectedFiles {
		options := scan.Options{Directed: true}
		inputs := []string{fileWith(t, file.name, file.text)}
		_, err := input.Open(t.Context(), new(storage.Store), inputs, options, nil, func(sides input.Sides) (scan.Options, error) {
			shared, err := sides.ShareIDs()
			if shared != file.isMatrix {
				t.Errorf("%s: shared is %v", file.name, shared)
			}
			return options, err
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestSettlingReadsAStreamOnce(t *testing.T) {
	store := new(storage.Store)
	spooled := 0
	spool := func(io.Reader) (storage.Entry, error) {
		spooled++
		return store.Stat(t.Context(), fileWith(t, "spool", undirectedFiles[0].text))
	}
	source, err := input.Open(t.Context(), store, []string{"-"}, scan.Options{}, spool, func(sides input.Sides) (scan.Options, error) {
		return scan.Options{Directed: true, Bipartite: sides.TwoKinds != ""}, nil
	})
	if err != nil || spooled != 1 || !source.Options.Bipartite {
		t.Errorf("spooled %d times, and got %+v, %v", spooled, source, err)
	}
}

func TestOpenReturnsTheErrorOfSettling(t *testing.T) {
	refusal := errors.New("needs one kind")
	inputs := []string{fileWith(t, "links", "1 2\n")}
	_, err := input.Open(t.Context(), new(storage.Store), inputs, scan.Options{}, nil, func(input.Sides) (scan.Options, error) { return scan.Options{}, refusal })
	if !errors.Is(err, refusal) {
		t.Errorf("got %v", err)
	}
}

func TestSplitsWithoutAFilterKeepTheirJSON(t *testing.T) {
	for _, path := range []string{inputtest.WriteFiles(t, map[string]string{"a.csv": "src,dst\n1,2\n"}), "../../testdata/parquet/spark-hive"} {
		stored, err := json.Marshal(inputtest.OpenSource(t, path, scan.Options{}).Splits)
		for _, field := range []string{`"Where"`, `"Filtered"`, `"Symmetric"`} {
			if err != nil || strings.Contains(string(stored), field) {
				t.Errorf("%s: %v", stored, err)
			}
		}
	}
}

// BenchmarkOpen measures detection, which a folder pays for each of its parts.
func BenchmarkOpen(b *testing.B) {
	for name, layout := range map[string]string{
		"pairs":    "%d\t%d\n",
		"weighted": "%d %d 1 1500000000\n",
		"urls":     "http://a.example/%d,http://a.example/%d\n",
	} {
		var text []byte
		for _, e := range inputtest.RandomEdges(rand.New(rand.NewPCG(1, 2)), 10_000, 50_000, 0.5) {
			text = fmt.Appendf(text, layout, e[0], e[1])
		}
		path := filepath.Join(b.TempDir(), "links")
		if err := os.WriteFile(path, text, 0o666); err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := input.Open(b.Context(), new(storage.Store), []string{path}, scan.Options{}, nil, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
