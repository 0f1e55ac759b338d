package input_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

func TestNamesComeFromATableOrAListOfURLs(t *testing.T) {
	const urls = "http://a.it/x,y;z\r\n\r\n#top\r\nwww.b.it\r\n"
	const fromURLs = "map[0:http://a.it/x,y;z 03: 2:#top 3:www.b.it 4:]"
	t.Chdir(inputtest.WriteFiles(t, map[string]string{
		"g.urls":           urls,
		"g.urls.gz":        inputtest.Gzipped(urls),
		"nodes.txt":        "http://a.it/\nhttp://b.it/\nhttp://c.it/?1,2\n",
		"table.urls":       "3\thttp://a.it/\n",
		"vertices/0.gz":    inputtest.Gzipped("# hosts\n0\tcom.example\n"),
		"vertices/1.gz":    inputtest.Gzipped("3\torg.example.www\t12\n"),
		"hosts.txt":        "example.com\nexample.org\n",
		"late.txt":         strings.Repeat("1\tcom.example\n", 5000) + "2\n",
		"cut.urls.gz":      inputtest.Gzipped(strings.Repeat("http://a.it/\n", 50000))[:600],
		"table.parquet":    "PAR1\x00\x00\x00\x00PAR1",
		"two/a.urls":       urls,
		"two/b.urls":       urls,
		"h-edges.paths.gz": inputtest.Gzipped("projects/hyperlinkgraph/h/host/edges/part-0.txt.gz\n"),
	}))
	store := new(storage.Store)
	for path, want := range map[string]string{
		"g.urls":     fromURLs,
		"g.urls.gz":  fromURLs,
		"nodes.txt":  "map[0:http://a.it/ 03: 2:http://c.it/?1,2 3: 4:]",
		"table.urls": "map[0: 03: 2: 3:http://a.it/ 4:]",
		"vertices":   "map[0:example.com 03: 2: 3:www.example.org 4:]",
	} {
		names := map[string]string{"0": "", "2": "", "3": "", "03": "", "4": ""}
		inputtest.Succeed(t, input.CheckNames(t.Context(), store, path))
		inputtest.Succeed(t, input.ReadNames(t.Context(), store, path, names))
		if fmt.Sprint(names) != want {
			t.Errorf("%s: got %v, want %s", path, names, want)
		}
	}
	for path, want := range map[string]string{
		"hosts.txt":        "hosts.txt:1: expected an id and a name",
		"late.txt":         "late.txt:5001: expected an id and a name",
		"cut.urls.gz":      "truncated",
		"table.parquet":    "binary",
		"two":              "the only file",
		"h-edges.paths.gz": "only lists the paths",
		"none":             "no such file",
	} {
		if err := input.CheckNames(t.Context(), store, path); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
	}
}

// FuzzLists covers the files of --exclude and --names, and the folding of URLs.
func FuzzLists(f *testing.F) {
	f.Add("1\tcom.example.www\n2,\"org.example\"\n")
	f.Add("https://user@Bücher.example.co.uk:80/a?b\n[::1]:80\n")
	f.Fuzz(func(t *testing.T, text string) {
		path := filepath.Join(t.TempDir(), "list")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		names := map[string]string{"1": ""}
		err := input.ReadNames(context.Background(), new(storage.Store), path, names)
		sound := len(names) == 1 && utf8.ValidString(names["1"])
		if err == nil && !sound {
			t.Fatalf("%q", names)
		}
		hosts, err := input.ReadIDs(context.Background(), new(storage.Store), path, "host")
		if err == nil && strings.ContainsAny(fmt.Sprint(hosts), "/?#") {
			t.Fatalf("%q aren't hosts", hosts)
		}
	})
}
