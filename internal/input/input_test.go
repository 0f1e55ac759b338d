package input

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
)

// reading is all that came of a file.
type reading struct {
	// rows holds "source>target", with "=weight" if there are weights, in order of the text.
	rows   []string
	tally  Tally
	said   string
	splits int
}

func readPath(path string, options Options) (reading, error) {
	ctx, store := context.Background(), new(storage.Store)
	source, err := Open(ctx, store, []string{path}, options, nil, nil)
	if err != nil {
		return reading{}, err
	}
	r := reading{splits: len(source.Splits)}
	r.tally, err = source.ScanAll(ctx, store, Settings{Options: options}, 1, func(_ int, b *Batch) error {
		for i := range b.Len() {
			row := ids.Text(b.Keys[0][i], string(b.Name(0, i))) + ">" + ids.Text(b.Keys[1][i], string(b.Name(1, i)))
			if b.Weights != nil {
				row += fmt.Sprint("=", b.Weights[i])
			}
			r.rows = append(r.rows, row)
		}
		return nil
	})
	slices.Sort(r.rows)
	r.said = strings.Join(append(source.Notes, source.Warnings...), "\n")
	return r, err
}

func readText(t testing.TB, text string, options Options) (reading, error) {
	path := filepath.Join(t.TempDir(), "links")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return readPath(path, options)
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func zstandard(text string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(text), nil))
}

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func TestEveryTextFormGivesTheSameRows(t *testing.T) {
	for _, names := range [][]string{{"1", "2", "3", "4", "5"}, {"ada", "bö", "cy", "zoë", "%C3%89ve"}, {"7", "07", "007", "-7", "18446744073709551616"}} {
		pairs := [][2]int{{0, 1}, {1, 2}, {2, 0}, {2, 3}, {4, 3}}
		rows := func(format string) (text string) {
			for i, pair := range pairs {
				text += strings.NewReplacer("S", names[pair[0]], "T", names[pair[1]], "I", fmt.Sprint(i)).Replace(format)
			}
			return text
		}
		want := strings.Fields(rows("S>T "))
		slices.Sort(want)
		table := "source,target\r\n" + rows("S,T\r\n")
		for form, text := range map[string]string{
			"tabs": rows("S\tT\n"), "commas": rows("S,T\n"), "semicolons": rows("S;T;0,8\n"), "pipes": rows("S|T\n"),
			"spaces": rows("  S   T \n"), "spaces with a decimal comma": rows("S T 0,8\n"), "padded": rows("S , T\n"),
			"quoted":         `"SRC","DST","note"` + "\n" + rows(`"S","T","a ""b"", c"`+"\n"),
			"line breaks":    "src,dst,note\n" + rows("S,T,\"x\n8,9,\"\"\"\n"),
			"comments":       "# a graph\n% of friends\n" + rows("S\tT\n# more\n"),
			"snap":           "# Nodes: 5 Edges: 5\n# ToNodeId\tFromNodeId\n" + rows("T\tS\n"),
			"swapped":        "weight,Target,Source\n" + rows("1,T,S\n"),
			"id_1":           "id_1 id_2\n" + rows("S T\n"),
			"title":          "Links of the week\n\nfrom;to\n" + rows("S;T\n"),
			"sheet":          "Links,,\n,,\nsource_id,target_id,\n" + rows("S,T,\n,,\n"),
			"excel":          "sep=;\nsrc;dst\n" + rows("S;T\n"),
			"pandas":         ",src,dst\n" + rows("I,S,T\n"),
			"pandas unnamed": ",page,link\n" + rows("I,S,T\n"),
			"r":              "\"from\" \"to\"\n" + rows("\"I\" \"S\" \"T\"\n"),
			"empty rows":     "\n\n" + rows("S T\n\n"),
			"cr":             rows("S\tT\r"),
			"no last break":  strings.TrimSpace(rows("S T\n")),
			"concatenated":   "src,dst\n" + rows("S,T\n"+byteOrderMark+"src,dst\n"),
			"counts":         "5 5\n" + rows("S T\n"),
			"bom":            byteOrderMark + table,
			"utf-16le":       encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), table),
			"utf-16be":       encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), table),
			"windows-1252":   encoded(charmap.Windows1252, table),
			"gzip members":   gzipped(table[:20]) + gzipped(table[20:]),
			"zstd":           zstandard(table),
			"json objects":   rows(`{"meta": {"n": [1]}, "dst": "T", "src": "S"}` + "\n"),
			"json arrays":    rows(`["S", "T"]` + "\n"),
			"json lists":     rows(`{"source": "S", "targets": ["T"]}` + "\n"),
			"matrix market":  "%%MatrixMarket matrix coordinate real general\n% note\n9 9 5\n" + rows("S T 1.5\n"),
		} {
			if form == "matrix market" && names[0] == "ada" {
				continue
			}
			if got, err := readText(t, text, Options{}); err != nil || !slices.Equal(got.rows, want) || got.tally.Rows != 5 {
				t.Errorf("%s with %v: got %v, %v (%s)", form, names, got.rows, err, got.said)
			}
		}
	}
	if got, err := readPath("../../testdata/edges.txt.bz2", Options{}); err != nil || fmt.Sprint(got.rows) != "[1>2 2>3 3>1 3>4 4>5]" {
		t.Errorf("bzip2: %v, %v", got.rows, err)
	}
}

func TestGuessesAreSaidAndCanBeOverridden(t *testing.T) {
	for _, c := range []struct {
		text       string
		options    Options
		rows, said string
	}{
		{"3 2\n0 1\n1 2\n", Options{}, "[0>1 1>2]", "may well be an edge"},
		{"3 2\n0 1\n1 2\n", Options{Header: "no"}, "[0>1 1>2 3>2]", "no header"},
		{"1 2\n2 3\n3 1\n", Options{}, "[1>2 2>3 3>1]", "taken as an edge"},
		{"u,v\n1,2\n3,4\n", Options{}, "[1>2 3>4]", "taken as a header"},
		{"src,dst\n1.0,2\n2.0,3\n", Options{}, "[1.0>2 2.0>3]", "save the column as integers"},
		{"u,v\nv,w\n", Options{}, "[u>v v>w]", "no header"},
		{"page,link\na,b\n", Options{Header: "yes"}, "[a>b]", `"page" → "link"`},
		{"id,a,b\n1,2,3\n", Options{Source: "B", Target: "2"}, "[3>2]", `"b" → "a"`},
		{"#go\t#rust\nada\t#go\n", Options{Comments: "none"}, "[#go>#rust ada>#go]", ""},
		{"\"Weird Al\" Yankovic\tUHF\n", Options{}, `["Weird Al" Yankovic>UHF]`, ""},
		{"New York,Los Angeles\nSan Jose,New York\n", Options{}, "[New York>Los Angeles San Jose>New York]", "comma"},
		{"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", Options{Directed: true}, "[1>2 2>1]", "symmetric"},
		{"a b .8\nb c 1e-3\nc d 0\nd e 2.0000005\n", Options{Weight: "3", Precision: 6}, "[a>b=800000 b>c=1000 d>e=2000001]", ""},
		{"a,b\nc\nd,\ne,f\n", Options{SkipBadRows: true}, "[a>b e>f]", ""},
	} {
		if got, err := readText(t, c.text, c.options); err != nil || fmt.Sprint(got.rows) != c.rows || !strings.Contains(got.said, c.said) {
			t.Errorf("%q: got %v, %v, saying %q", c.text, got.rows, err, got.said)
		}
	}
}

func TestDoubtfulFilesAreRefused(t *testing.T) {
	weighted := Options{Weight: "3", Precision: 6}
	for _, c := range []struct {
		text    string
		options Options
		words   string
	}{
		{"id,user,friend\n1,2,3\n", Options{}, "--source and --target"},
		{"src,source,dst\n1,2,3\n", Options{}, "--source"},
		{"a;b,c\nd;e,f\n", Options{}, "--delimiter"},
		{"ada\tbo\n#go\t#rust\n", Options{}, "links:2: \"#go\\t#rust\" may be a comment"},
		{"1 2\n1 2 3\n1 2 3 4\n1 2 3 4 5\n", Options{}, "adjacency list"},
		{"a,b\nc,d\nDoe, J,e\n", Options{}, "links:3: expected 2 columns, found 3"},
		{"1\t2\n3\t4\n5\t\t1\n", Options{}, "links:3"},
		{"1,2\n3,4\n5,NULL\n", Options{}, "links:3: an id is null"},
		{"1,2\n3,4\n5,#n/a\n", Options{}, "links:3: an id is null"},
		{"1,2\n3,4\n#N/A,5\n", Options{}, "links:3: an id is null"},
		{"1\t2\n3\t4\n5\t#REF!\n", Options{}, "links:3: an id is null"},
		{"1 2\n3 4\r5 6\n7 8\n", Options{}, "mixes CR and LF"},
		{"a,b\n\"c,d\ne,f\n", Options{SkipBadRows: true}, "never closed"},
		{"1 2 1\n2 3 NaN\n", weighted, "links:2: the weight \"NaN\""},
		{"1 2 1\n2 3 1e30\n", weighted, "overflows"},
		{"1 2 1\n2 3 1e-9\n", weighted, "rounds to 0"},
		{"1\t2\t1,000\n", weighted, "thousands"},
		{"1 2 2e12\n2 3 2e12\n", weighted, "add up"},
		{"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", Options{}, "truncated"},
		{"%%MatrixMarket matrix array real general\n", Options{}, "coordinate"},
		{`{"src": 1, "dst": 2}` + "\n" + `{"src": 1, "dst": null}`, Options{}, "links:2: an id is null"},
		{`{"src": 1, "dst": 2.5}`, Options{}, "whole number"},
		{`{"src": 1, "dst": 2, "x": ` + strings.Repeat("[", 1e6), Options{}, "nests deeper"},
		{"a\t" + strings.Repeat("b", MaxID+1) + "\n", Options{}, "above the limit"},
		{gzipped("1 2\n" + strings.Repeat("b", 2*MaxLine)), Options{}, "longer than the limit"},
		{"PK\x03\x04", Options{}, "zip"},
		{"\x00\x01\x00\x00\x00\x02\x07\x00\x00", Options{}, "binary"},
	} {
		if got, err := readText(t, c.text, c.options); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%.60q: got %v, %v; want %q", c.text, got.rows, err, c.words)
		}
	}
}

func TestCompressedFileCutAnywhereIsAnError(t *testing.T) {
	text := strings.Repeat("10 20\n30 40\n", 20)
	bzipped, err := os.ReadFile("../../testdata/edges.txt.bz2")
	if err != nil {
		t.Fatal(err)
	}
	for _, whole := range []string{gzipped(text), zstandard(text), string(bzipped)} {
		for length := 1; length < len(whole); length++ {
			if got, err := readText(t, whole[:length], Options{}); err == nil {
				t.Errorf("%d of %d bytes of %.3q gave %d rows", length, len(whole), whole, len(got.rows))
			}
		}
	}
}

// Lines of many lengths put the borders of splits and buffers at every place in a line.
func TestSplitsLoseAndRepeatNoRow(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		for shift := range 12 {
			var text strings.Builder
			var want []string
			text.WriteString("# " + strings.Repeat("x", shift) + lineEnd)
			for i := range 40000 {
				source, target := fmt.Sprint(i*i*i%(1<<(i%63))+1), fmt.Sprint(-i)
				if i%3 > 0 {
					target = fmt.Sprint(1<<62 + i)[:i%18+2] + "0"[:i%2]
				}
				if i == 20000 {
					text.WriteString("# " + strings.Repeat("long ", 80000) + lineEnd)
				}
				if source != target {
					want = append(want, source+">"+target)
				}
				text.WriteString(source + " " + target + lineEnd)
			}
			slices.Sort(want)
			got, err := readText(t, text.String()+"5"+lineEnd, Options{SkipBadRows: true})
			if err != nil || got.splits < 4 || !slices.Equal(got.rows, want) || !strings.Contains(got.tally.SkippedRows[0].Message, "links:40003:") {
				t.Fatalf("%q, shift %d: %d of %d rows in %d splits, %v, %v", lineEnd, shift, len(got.rows), len(want), got.splits, got.tally.SkippedRows, err)
			}
		}
	}
}

func BenchmarkIntegerText(b *testing.B) {
	var text []byte
	for i := range uint64(4_000_000) {
		text = fmt.Appendf(text, "%d\t%d\n", ids.Mix(i)%2_000_000, ids.Mix(^i)%2_000_000)
	}
	ctx := context.Background()
	store := new(storage.Store)
	path := filepath.Join(b.TempDir(), "links")
	if err := os.WriteFile(path, text, 0o666); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		source, err := Open(ctx, store, []string{path}, Options{}, nil, nil)
		if err == nil {
			_, err = source.ScanAll(ctx, store, Settings{}, 1, func(int, *Batch) error { return nil })
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
