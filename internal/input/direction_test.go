package input

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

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
		check := func(options Options, want string) {
			got, err := readPath(path, options)
			if rows := strings.Join(got.rows, " "); err != nil || rows != want {
				t.Errorf("%s, %+v: got %q, %v; want %q", file.name, options, rows, err, want)
			}
		}
		check(Options{}, oneWay)
		check(Options{Directed: true}, bothWays)
		if file.isMatrix {
			check(Options{Directed: true, Bipartite: true}, bothWays)
		} else {
			check(Options{Directed: true, Bipartite: true}, oneWay)
		}
	}
}

func TestSettledOptionsGiveTheSourceThatTheyWouldFromTheStart(t *testing.T) {
	all := []Options{{}, {Directed: true}, {Directed: true, Bipartite: true, SplitSides: true}}
	store := new(storage.Store)
	for _, file := range undirectedFiles {
		inputs := []string{fileWith(t, file.name, file.text)}
		for _, settled := range all {
			want, err := Open(t.Context(), store, inputs, settled, nil, nil)
			if err != nil {
				t.Fatal(err)
			}
			for _, first := range all {
				calls := 0
				got, err := Open(t.Context(), store, inputs, first, nil, func(Sides) (Options, error) {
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
		options := Options{Directed: true}
		inputs := []string{fileWith(t, file.name, file.text)}
		_, err := Open(t.Context(), new(storage.Store), inputs, options, nil, func(sides Sides) (Options, error) {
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
	source, err := Open(t.Context(), store, []string{"-"}, Options{}, spool, func(sides Sides) (Options, error) {
		return Options{Directed: true, Bipartite: sides.TwoKinds != ""}, nil
	})
	if err != nil || spooled != 1 || !source.Options.Bipartite {
		t.Errorf("spooled %d times, and got %+v, %v", spooled, source, err)
	}
}

func TestOpenReturnsTheErrorOfSettling(t *testing.T) {
	refusal := errors.New("needs one kind")
	inputs := []string{fileWith(t, "links", "1 2\n")}
	_, err := Open(t.Context(), new(storage.Store), inputs, Options{}, nil, func(Sides) (Options, error) { return Options{}, refusal })
	if !errors.Is(err, refusal) {
		t.Errorf("got %v", err)
	}
}
