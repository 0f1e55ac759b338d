package input

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/storage"
)

func where(conditions ...string) Options { return Options{Where: conditions} }

// summary gives the rows that were passed on and the counts, or the error.
func (r reading) summary(err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%v, %d of %d filtered", r.rows, r.tally.Filtered, r.tally.Rows)
}

func writeFiles(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestWhereInText(t *testing.T) {
	const symmetric = "%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n2 1 5\n3 1 6\n3 2 7\n"
	for name, c := range map[string]struct {
		text    string
		options Options
		want    string
	}{
		"plain integers":   {"1 2\n3 4\n5 6\n7 8\n", where("1>2", "2<8"), "[3>4 5>6], 2 of 4 filtered"},
		"held edge kept":   {"9 8\n3 4\n", where("1>5"), "[9>8], 1 of 2 filtered"},
		"held counts":      {"4 2\n1 2\n3 4\n", where("1<2"), "[1>2], 1 of 2 filtered"},
		"empty rel stays":  {"src,dst,rel\na,b,\nb,c,nofollow\nc,d,ugc\n", where("REL!=nofollow"), "[a>b c>d], 1 of 3 filtered"},
		"empty last field": {"1,2,\n3,4,\n", where("3!=x"), "[1>2 3>4], 0 of 2 filtered"},
		"bad id left out":  {"src,dst,n\n,b,1\nb,c,2\n", where("n>1"), "[b>c], 1 of 2 filtered"},
		"bad weight left out": {
			"src,dst,n\na,b,-1\nb,c,2\n", Options{Weight: "n", Where: []string{"n>0"}}, "[b>c=2], 1 of 2 filtered",
		},
		"bad cell":          {"src,dst,n\na,b,1\nb,c,x\n", where("n>1"), `links:3: --where "n>1": "x" isn't a number`},
		"bad cell left out": {"src,dst,n\na,b,2\nb,c,x\n", where("n>1", "src!=b"), "[a>b], 1 of 2 filtered"},
		"moved cells":       {"src,dst,rel\na,b,x\na,b,x\nb,c,d,x\n", where("rel=x"), "links:4: expected 3 columns"},
		"decimal commas":    {"src;dst;n\na;b;1,234\nb;c;2,5\n", where("n<2"), "[a>b], 1 of 2 filtered"},
		"windows":           {"src,dst,city\na,b,K\xf6ln\nb,c,Bonn\n", where("city=Köln"), "[a>b], 1 of 2 filtered"},
		"name makes header": {"page,link\na,b\nb,c\n", where("page!=a"), "[b>c], 1 of 2 filtered"},
		"unknown name":      {"src,dst,rel\na,b,c\n", where("rell=x"), `no column "rell" for --where among ["src", "dst", "rel"]`},
		"no header":         {"1 2\n3 4\n", where("rel=x"), "no header, so no column"},
		"unknown position":  {"1 2\n3 4\n", where("3!=x"), "no column 3"},
		"matrix value":      {symmetric, Options{Directed: true, Where: []string{"value>6"}}, "[2>3 3>2], 2 of 3 filtered"},
		"matrix mirror":     {symmetric, Options{Directed: true, Where: []string{"source=2"}}, "[2>1 2>3], 1 of 3 filtered"},
		"matrix undirected": {symmetric, where("source=1"), "[1>2 1>3], 1 of 3 filtered"},
		"skew matrix":       {strings.Replace(symmetric, "symmetric", "skew-symmetric", 1), where("3>0"), "can't test"},
		"json arrays":       {"[1,2,5]\n[3,4,6]\n", where("3>5"), "[3>4], 1 of 2 filtered"},
		"json nested":       {`{"src":1,"dst":2}` + "\n" + `{"src":3,"a":{"rel":"x"}}`, where("a.rel!=x"), "[1>2], 1 of 2 filtered"},
		"json object":       {`{"src":1,"dst":2,"a":null}` + "\n" + `{"src":3,"dst":4,"a":{"b":1}}`, where("a!=''"), "holds an object"},
		"json lists":        {`{"src":1,"dst":[2,3,4],"rel":["x",null,"y"],"n":1}`, where("rel!=x", "n=1"), "[1>3 1>4], 1 of 3 filtered"},
		"json short list":   {`{"src":1,"dst":[2,3],"rel":["x"]}`, where("rel!=x"), "one for each target"},
		"json key twice":    {`{"src":1,"dst":2,"n":1,"n":2}`, where("n=2"), "appears twice"},
		"json unknown":      {`{"src":1,"dst":2}`, where("rel!=x"), `no column "rel" for --where among ["src", "dst"]`},
		"json late key": {
			strings.Repeat(`{"src":1,"dst":2}`+"\n", 9999) + `{"src":3,"dst":4,"Rel":"x"}`, where("rel=x"), "[3>4], 9999 of 10000 filtered",
		},
	} {
		got, err := readText(t, c.text, c.options)
		if summary := got.summary(err); !strings.Contains(summary, c.want) {
			t.Errorf("%s: got %s, want %s", name, summary, c.want)
		}
	}
}

func TestHiveKeysAreColumns(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"n=9/at=2024-01-01 08%3A00%3A00/a.csv":      "src,dst,rel\n1,2,\n1,3,x\n",
		"n=10/at=2024-01-02 08%3A00%3A00/a.csv":     gzipped("src,dst,rel\n2,3,\n"),
		"n=" + hiveNull + "/at=2024-01-03/part.csv": "src,dst,rel\n3,4,\n",
	})
	for want, options := range map[string]Options{
		"[2>3], 3 of 4 filtered":                   where("n>9"),
		"[3>4], 3 of 4 filtered":                   where("n=''"),
		"[1>2], 3 of 4 filtered":                   where("at=2024-01-01T08:00", "rel!=x"),
		"[], 4 of 4 filtered":                      where("n<0"),
		`among ["src", "dst", "rel", "at", "n"`:    where("m=1"),
		`in its folder's name, --where "at>1": "2`: where("at>1"),
	} {
		got, err := readPath(dir, options)
		if summary := got.summary(err); !strings.Contains(summary, want) {
			t.Errorf("%v: got %s, want %s", options.Where, summary, want)
		}
	}
}

func TestUncountedFoldersAreReported(t *testing.T) {
	for name, text := range map[string]string{"large.csv": strings.Repeat("1,2\n", mostBytesToCount/4+1), "damaged.parquet": "PAR1"} {
		dir := writeFiles(t, map[string]string{"day=1/a.csv": "src,dst\n3,4\n", "day=2/" + name: text})
		got, err := readPath(dir, where("day=1"))
		if summary := got.summary(err); summary != "[3>4], 0 of 1 filtered" || !strings.Contains(got.said, "lack 1 of the files") {
			t.Errorf("%s: %s\n%s", name, summary, got.said)
		}
	}
}

func TestBVGraphIsFilteredOnlyByItsFolder(t *testing.T) {
	const properties = "graphclass=it.unimi.dsi.webgraph.BVGraph\nversion=0\nnodes=1\narcs=0\nwindowsize=7\nminintervallength=4\nzetak=3\ncompressionflags=\n"
	dir := writeFiles(t, map[string]string{"day=1/web.graph": "\x80", "day=1/web.properties": properties})
	if _, err := readPath(dir, where("day=1")); err != nil {
		t.Error(err)
	}
	if _, err := readPath(dir, where("source>1")); err == nil || !strings.Contains(err.Error(), "this format has none") {
		t.Errorf("got %v", err)
	}
}

func openSource(t *testing.T, path string, options Options) *Source {
	t.Helper()
	source, err := Open(context.Background(), new(storage.Store), []string{path}, options, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func TestFilteredTextPromisesNoRows(t *testing.T) {
	dir := writeFiles(t, map[string]string{"day=1/a.csv": strings.Repeat("1,2,3\n", 1e5)})
	whole := openSource(t, dir, Options{})
	byFolder := openSource(t, dir, where("day=1"))
	byRow := openSource(t, dir, where("3=3"))
	leftOut := openSource(t, dir, where("day=2"))
	got := []int64{byFolder.AtLeast, byRow.AtLeast, leftOut.AtLeast, leftOut.Rows}
	if whole.AtLeast == 0 || !slices.Equal(got, []int64{whole.AtLeast, 0, 0, 0}) {
		t.Errorf("got %v, and %d without a filter", got, whole.AtLeast)
	}
}

func TestSplitsWithoutAFilterKeepTheirJSON(t *testing.T) {
	for _, path := range []string{writeFiles(t, map[string]string{"a.csv": "src,dst\n1,2\n"}), "../../testdata/parquet/spark-hive"} {
		stored, err := json.Marshal(openSource(t, path, Options{}).Splits)
		for _, field := range []string{`"Where"`, `"Filtered"`, `"Symmetric"`} {
			if err != nil || strings.Contains(string(stored), field) {
				t.Errorf("%s: %v", stored, err)
			}
		}
	}
}
