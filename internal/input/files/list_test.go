package files_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

// enterTree makes empty files in a new working directory.
func enterTree(t *testing.T, names string) {
	files := map[string]string{}
	for name := range strings.FieldsSeq(names) {
		files[name] = ""
	}
	t.Chdir(inputtest.WriteFiles(t, files))
}

// listed returns the files of some inputs, or the error, and the notes.
func listing(t *testing.T, inputs string) (got, notes string) {
	files, said, err := files.List(t.Context(), new(storage.Store), strings.Fields(inputs), nil)
	if err != nil {
		return err.Error(), ""
	}
	var names []string
	for _, f := range files {
		names = append(names, f.Name)
	}
	return strings.Join(names, " "), fmt.Sprint(said)
}

func TestGlobs(t *testing.T) {
	const refusal = "a Delta or Hudi table may hold files that are no longer part of it (export it as plain Parquet)"
	enterTree(t, "t/a.csv t/b.txt t/_SUCCESS t/.a.csv t/d=1/c.csv t/d=1/e/f.csv t/d=2/c.csv t/d=2/c.csv.crc t/_temporary/c.csv delta/p.csv delta/_delta_log/0.json")
	for glob, want := range map[string]string{
		"t/*.csv":        "t/a.csv",
		"./t/[ab].???":   "t/a.csv t/b.txt",
		"t/d=*":          "t/d=1/c.csv t/d=1/e/f.csv t/d=2/c.csv",
		"t/d=*/":         "t/d=1/c.csv t/d=1/e/f.csv t/d=2/c.csv",
		"t/*/c.csv":      "t/d=1/c.csv t/d=2/c.csv",
		"t/_t*/*":        "t/_temporary/c.csv",
		"t/.*.csv":       "t/.a.csv",
		"t/**/*.csv":     "t/a.csv t/d=1/c.csv t/d=1/e/f.csv t/d=2/c.csv",
		"t/**":           "t/a.csv t/b.txt t/d=1/c.csv t/d=1/e/f.csv t/d=2/c.csv",
		"t/d=?/**/f.*":   "t/d=1/e/f.csv",
		"t/**/e":         "t/d=1/e/f.csv",
		"t/../t/**/f.*":  "t/d=1/e/f.csv",
		"t/**/*.parquet": "t/**/*.parquet: no file matches",
		"t/[":            "t/[: syntax error in pattern",
		"del*":           "del*: " + refusal,
		"delta/**/*.csv": "delta/**/*.csv: " + refusal,
	} {
		if got, _ := listing(t, glob); got != want {
			t.Errorf("%s: got %s, want %s", glob, got, want)
		}
	}
	t.Chdir("t")
	for glob, want := range map[string]string{"**/f.csv": "d=1/e/f.csv", "../t/**/f.csv": "../t/d=1/e/f.csv", storage.Absolute("**/f.csv"): storage.Absolute("d=1/e/f.csv")} {
		if got, _ := listing(t, glob); got != want {
			t.Errorf("%s: got %s, want %s", glob, got, want)
		}
	}
}

func TestOneFormOfAWebGraphIsRead(t *testing.T) {
	const textForm = "edges/part-0.txt.gz edges/part-1.txt.gz vertices/part-0.txt.gz "
	const tables = "cc-host-edges.paths.gz cc-host-vertices.paths.gz cc-host-ranks.txt.gz cc-host.stats cc-host.outdegree cc-host-indegree-distrib.txt.gz "
	const transpose = "cc-host-t.graph cc-host-t.properties "
	const release = textForm + tables + transpose + "cc-host.graph cc-host.properties"
	for _, c := range []struct{ files, inputs, want, note string }{
		{release, ".", "cc-host.graph", "cc-host-t.graph"},
		{release, "*", "cc-host.graph", "edges/, vertices/"},
		{release, "*.graph", "cc-host.graph", "cc-host-t.graph"},
		{release, "*.properties", "cc-host.graph", "cc-host-t.graph"},
		{release, "cc-host", "cc-host.graph", "[]"},
		{release, "cc-host-t.graph", "cc-host-t.graph", "[]"},
		{release, "*-t.*", "cc-host-t.graph", "[]"},
		{release, ". cc-host-t", "cc-host.graph cc-host-t.graph", ""},
		{release, "edges", "edges/part-0.txt.gz edges/part-1.txt.gz", "[]"},
		{textForm, ".", "edges/part-0.txt.gz edges/part-1.txt.gz", "vertices/"},
		{textForm + tables + transpose, ".", "edges/part-0.txt.gz edges/part-1.txt.gz", "cc-host-t.graph"},
		{"d/cc-domain-edges.txt.gz d/cc-domain-vertices.txt.gz d/cc-domain-ranks.txt.gz", "d", "d/cc-domain-edges.txt.gz", "vertices"},
		{"uk.graph uk-t.graph uk-hc.graph uk-nat.graph uk-hc-t.graph uk.urls.gz uk-nat.urls.gz uk.md5sums uk.fcl", ".", "uk.graph", "uk-hc.graph"},
		{"a.graph a-more.csv edges/b.csv c-t.graph d.stats", ".", "a-more.csv a.graph c-t.graph d.stats edges/b.csv", "[]"},
	} {
		enterTree(t, c.files)
		if got, notes := listing(t, c.inputs); got != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%s among %s: got %s, saying %s", c.inputs, c.files, got, notes)
		}
	}
}

func TestATableThatLacksAPartIsRefused(t *testing.T) {
	part := func(dir string, i int) string { return dir + "/" + files.PartName(i, 3, "abcdefgh") }
	enterTree(t, strings.Join([]string{part("whole", 0), part("whole", 1), part("whole", 2), part("cut", 0), part("cut", 2)}, " "))
	for inputs, want := range map[string]string{
		"whole":              part("whole", 2),
		"whole/part-00001-*": part("whole", 1),
		part("cut", 0):       part("cut", 0),
		"cut":                "only 2 of the 3 parts",
		"*/*.parquet":        "only 2 of the 3 parts",
	} {
		if got, _ := listing(t, inputs); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", inputs, got, want)
		}
	}
}
