package input_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

func TestTheFilesOfAFolderAreCompared(t *testing.T) {
	type files = map[string]string
	const headed = "src,dst\n1,2\n"
	var lists bytes.Buffer
	type listRow struct {
		Targets []int64 `parquet:"dst,list"`
	}
	if err := parquet.Write(&lists, []listRow{{[]int64{2, 3}}, {}, {[]int64{4}}}); err != nil {
		t.Fatal(err)
	}
	iceberg := files{"t/metadata/v1.metadata.json": "{}", "t/data/d=1/a.csv": headed}
	delta := files{"t/_delta_log/0.json": "{}", "t/d=1/a.csv": headed}
	for _, c := range []struct {
		files       files
		input, want string
		options     scan.Options
	}{
		{files{"t/a.csv": headed, "t/b.csv": "from,to\n3,4\n"}, "t", "[1>2 3>4]", scan.Options{}},
		{files{"t/a.csv": headed, "t/node1.csv": "src,dst\n3,4\n"}, "t", "[1>2 3>4]", scan.Options{}},
		{files{"t/node1.txt": "1 2\n", "t/citation_network.txt": "3 4\n", "t/LICENSE": "Free"}, "t", "[1>2 3>4]", scan.Options{}},
		{files{"t/a.csv": headed, "t/b.csv": "city,size\n3,4\n"}, "t", "error: t/b.csv: its columns", scan.Options{}},
		{files{"t/a.csv": headed, "t/nodes.csv": "3,4\n"}, "t/nodes.csv", "[3>4]", scan.Options{}},
		{files{"t/xaa": "k,a,b\nu,v,w\n", "t/xab": "x,y,z\n"}, "t", "[v>w y>z]", scan.Options{Source: "a", Target: "b"}},
		{files{"t/xaa": "src,dst\n1,2", "t/xab": "3,4\n"}, "t", "error: t/xaa: it ends within a line", scan.Options{}},
		{files{"t/xaa": headed, "t/xab": "3,4,5\n"}, "t", "error: t/xab: it has no header, and 3", scan.Options{}},
		{files{"t/a.csv": "1,2\n", "t/readme_links.txt": "3,4\n", "t/nodes.csv": "5,6\n5,7\n"}, "t", "[1>2 3>4 5>6 5>7]", scan.Options{}},
		{files{"t/a.txt": "1 2\n", "t/run": "import os\nimport sys\n"}, "t", "error: t/run: its rows are unlike", scan.Options{}},
		{files{"t/README": "Some words.\n"}, "t", "only documentation", scan.Options{}},
		{iceberg, "t", "Iceberg", scan.Options{}},
		{iceberg, "t/data/d=1", "Iceberg", scan.Options{}},
		{iceberg, "t/data/*/*.csv", "Iceberg", scan.Options{}},
		{iceberg, "t/data/d=1/a.csv", "[1>2]", scan.Options{}},
		{delta, "t/d=1", "Delta", scan.Options{}},
		{files{"t/src=1/a": lists.String()}, "t", "[1>2 1>3 1>4]", scan.Options{}},
		{files{"t/src=a%20b/a.jsonl": `{"dst": [2, 3]}`}, "t", "[a b>2 a b>3]", scan.Options{}},
		{files{"t/k=1/000000_0": "2\n3\n"}, "t", "[1>2 1>3]", scan.Options{Source: "k", Target: "1"}},
		{files{"t/dst=1/a.csv": "src\n2\n3\n"}, "t", "[2>1 3>1]", scan.Options{}},
		{files{"t/dst=c/a.csv": "src\na\nb\n"}, "t", "[a>c b>c]", scan.Options{}},
		{files{"t/w=5/a.csv": headed}, "t", "[1>2=5]", scan.Options{Weight: "w"}},
		{files{"t/w=5/a.txt": "a b\nc d\n"}, "t", "[a>b=5 c>d=5]", scan.Options{Weight: "w"}},
		{files{"t/source=web/a.csv": headed}, "t", "[1>2]", scan.Options{}},
		{files{"t/source=web/a.csv": "user,target\n1,2\n"}, "t", "[1>2]", scan.Options{}},
		{files{"t/src=__HIVE_DEFAULT_PARTITION__/a": lists.String()}, "t", "null", scan.Options{}},
	} {
		t.Chdir(inputtest.WriteFiles(t, c.files))
		if got := outcomeOf(c.input, c.options); !strings.Contains(got, c.want) {
			t.Errorf("%s, want %q: %s", c.input, c.want, got)
		}
	}
}

// tarred and zipped take names and texts in turn.
func tarred(files ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		_ = w.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))})
		_, _ = w.Write([]byte(file[1]))
	}
	_ = w.Close()
	return out.String()
}

func zipped(files ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		member, _ := w.Create(file[0])
		_, _ = member.Write([]byte(file[1]))
	}
	_ = w.Close()
	return out.String()
}

// outcomeOf returns the rows of an input between brackets and what was said, or the error.
func outcomeOf(input string, options scan.Options) string {
	got, err := inputtest.ReadPath(input, options)
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(got.Rows, " ", got.Said)
}

func TestFoldersAndArchivesGiveOnlyTheirEdges(t *testing.T) {
	const plain, headed = "1 2\n2 3\n", "src,dst\n1,2\n2,3\n"
	const matrix = "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n"
	for said, files := range map[string][]string{
		"edges: README.x, ":               {"x/README.x", "Hello", "x/meta.x", "a: b", "x/out.x", plain, "x/ent.x.name", "a b"},
		"readme.html, x.node_labels":      {"readme.html", "<p>", "x.edges", plain, "x.node_labels", "1 7\n", "__MACOSX/._x.edges", "\x00"},
		"x_b.mtx, x_nodename.txt":         {"x/x.mtx", matrix, "x/x_b.mtx", strings.Replace(matrix, "3 3 2\n1 2\n2 3", "3 1 2\n1 1\n2 1", 1), "x/x_nodename.txt", "a\n"},
		"m_features.json":                 {"m_edges.csv", headed, "m_features.json", `{"1": [2]}`, "m_target.csv", "id,target\n1,0\n"},
		"g.v":                             {"g.e", plain, "g.v", "1\n2\n3\n", "g.properties", "a = b"},
		"edges: nodes/0.csv":              {"edges/0.csv", headed, "nodes/0.csv", "1,7\n"},
		"edges: people.csv":               {"knows.csv", headed, "people.csv", "id,age\n1,7\n"},
		"edges: staff.csv":                {"knows.csv", headed, "staff.csv", "id,team\nann,red\n"},
		"edges: load":                     {"e.csv", "1,2\n2,3\n", "load", "COPY links FROM e.csv\nCOPY hosts FROM h.csv\n"},
		"edges: n.csv":                    {"e.csv", "1,2\n2,3\n", "n.csv", "3\n"},
		"another format":                  {"e.csv", headed, "f.txt", "2 3\n1 2\n"},
		"gzip":                            {"p-0.txt.gz", inputtest.Gzipped("1 2\n"), "p-1.txt", "2 3\n"},
		"the header of an earlier part":   {"xab", "7,2,3\n", "xaa", "id,source,target\n8,1,2\n"},
		`folders give the columns ["src"`: {"src=1/0.csv", "dst,visits\n2,9\n", "src=2/0.csv", "dst,visits\n3,9\n"},
	} {
		stored := map[string]string{"a.zip": zipped(files...), "a.tar": tarred(files...), "a.tgz": inputtest.Gzipped(tarred(files...))}
		for file := range slices.Chunk(files, 2) {
			stored["a/"+file[0]] = file[1]
		}
		t.Chdir(inputtest.WriteFiles(t, stored))
		for _, input := range []string{"a", "a.zip", "a.tar", "a.tgz"} {
			if got := outcomeOf(input, scan.Options{}); !strings.HasPrefix(got, "[1>2 2>3]") || !strings.Contains(got, said) {
				t.Errorf("%s, want %q: %s", input, said, got)
			}
		}
	}
}

func TestArchivesThatAreRefused(t *testing.T) {
	one := tarred("a.txt", "1 2\n")
	packed := inputtest.Gzipped(one)
	withDirectory := func(at int, value byte) string {
		data := []byte(zipped("a.txt", "1 2\n"))
		data[bytes.Index(data, []byte("PK\x01\x02"))+at] ^= value
		return string(data)
	}
	var huge bytes.Buffer
	_ = tar.NewWriter(&huge).WriteHeader(&tar.Header{Name: "a", Size: 1 << 32})
	for _, c := range []struct{ data, input, want string }{
		{zipped("ratings.csv", "userId,movieId\n1,2\n", "movies.csv", "movieId,title,genres\n1,a,b\n"), "a.zip", "[1>2] a.zip: left out, since their rows aren't edges: movies.csv"},
		{zipped("ratings.csv", "userId,movieId\n1,2\n", "tags.csv", "userId,movieId,tag\n1,2,a\n"), "a.zip", "tags.csv (name one, as in a.zip/"},
		{zipped("a.txt", "1 2\n", "b.txt", "3 4\n"), "a.zip/b.txt", "[3>4]"},
		{zipped("a.txt", "1 2\n", "b.txt", "3 4\n"), "a.zip/*.txt", "[1>2 3>4]"},
		{zipped("a.txt", "1 2\n"), "a.zip/c.txt", "no such member among a.txt"},
		{zipped("a.txt", "1 2\n3 4\n5\n"), "a.zip", "a.zip/a.txt:3:"},
		{zipped("xl/workbook.xml", ""), "a.zip", "xlsx"},
		{zipped("b.tar.gz", packed), "a.zip", "an archive in an archive"},
		{zipped("b.parquet", "PAR1"), "a.zip", "inside an archive"},
		{zipped("a.txt", "1 2\n")[:60], "a.zip", "truncated"},
		{withDirectory(16, 1), "a.zip", "checksum"},
		{withDirectory(8, 1), "a.zip", "encrypted"},
		{one[:1024], "a.zip", "truncated"},
		{one[:514], "a.zip", "truncated"},
		{packed[:len(packed)-3], "a.zip", "truncated"},
		{inputtest.Gzipped(huge.String()), "a.zip", "limit of 500 times"},
		{"7z\xbc\xaf\x27\x1c", "a.zip", "7z files"},
	} {
		t.Chdir(inputtest.WriteFiles(t, map[string]string{"a.zip": c.data}))
		if got := outcomeOf(c.input, scan.Options{}); !strings.Contains(got, c.want) {
			t.Errorf("want %q: %s", c.want, got)
		}
	}
}

func TestTheMembersOfACompressedTarFileAreDecodedTogether(t *testing.T) {
	const parts = 3000
	var files []string
	for i := range parts {
		files = append(files, fmt.Sprintf("part-%d.csv", i), fmt.Sprintf("src,dst\n%d,%d\n", i, i+1))
	}
	dir := inputtest.WriteFiles(t, map[string]string{"a.tgz": inputtest.Gzipped(tarred(files...))})
	store := new(storage.Store)
	source, err := input.Open(t.Context(), store, []string{filepath.Join(dir, "a.tgz")}, scan.Options{}, nil, nil)
	if err != nil || len(source.Splits) != 1 || !source.Splits[0].NeedsDecoding() {
		t.Fatal(err)
	}
	decoded, err := input.Decode(t.Context(), store, source.Splits[0], scan.Options{}, filepath.Join(dir, "copy"), 2)
	if err != nil {
		t.Fatal(err)
	}
	for _, splits := range [][]input.Split{source.Splits, decoded} {
		tally, err := input.Scan(t.Context(), store, splits, scan.Settings{}, 1, func(int, *scan.Batch) error { return nil })
		if err != nil || tally.Rows != parts || tally.FileRows[0] != 1 || tally.FileRows[parts-1] != 1 {
			t.Errorf("%d rows, %d in the first file, %v", tally.Rows, tally.FileRows[0], err)
		}
	}
}
