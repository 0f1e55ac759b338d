package text_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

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
			"concatenated":   "src,dst\n" + rows("S,T\n"+cell.ByteOrderMark+"src,dst\n"),
			"counts":         "5 5\n" + rows("S T\n"),
			"bom":            cell.ByteOrderMark + table,
			"utf-16le":       inputtest.Encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), table),
			"utf-16be":       inputtest.Encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), table),
			"windows-1252":   inputtest.Encoded(charmap.Windows1252, table),
			"gzip members":   inputtest.Gzipped(table[:20]) + inputtest.Gzipped(table[20:]),
			"zstd":           inputtest.Zstandard(table),
			"json objects":   rows(`{"meta": {"n": [1]}, "dst": "T", "src": "S"}` + "\n"),
			"json arrays":    rows(`["S", "T"]` + "\n"),
			"json lists":     rows(`{"source": "S", "targets": ["T"]}` + "\n"),
			"matrix market":  "%%MatrixMarket matrix coordinate real general\n% note\n9 9 5\n" + rows("S T 1.5\n"),
		} {
			if form == "matrix market" && names[0] == "ada" {
				continue
			}
			if got, err := inputtest.ReadText(t, text, scan.Options{}); err != nil || !slices.Equal(got.Rows, want) || got.Tally.Rows != 5 {
				t.Errorf("%s with %v: got %v, %v (%s)", form, names, got.Rows, err, got.Said)
			}
		}
	}
	if got, err := inputtest.ReadPath("../../../testdata/edges.txt.bz2", scan.Options{}); err != nil || fmt.Sprint(got.Rows) != "[1>2 2>3 3>1 3>4 4>5]" {
		t.Errorf("bzip2: %v, %v", got.Rows, err)
	}
}

func TestCompressedFileCutAnywhereIsAnError(t *testing.T) {
	text := strings.Repeat("10 20\n30 40\n", 20)
	bzipped, err := os.ReadFile("../../../testdata/edges.txt.bz2")
	if err != nil {
		t.Fatal(err)
	}
	for _, whole := range []string{inputtest.Gzipped(text), inputtest.Zstandard(text), string(bzipped)} {
		for length := 1; length < len(whole); length++ {
			if got, err := inputtest.ReadText(t, whole[:length], scan.Options{}); err == nil {
				t.Errorf("%d of %d bytes of %.3q gave %d rows", length, len(whole), whole, len(got.Rows))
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
			got, err := inputtest.ReadText(t, text.String()+"5"+lineEnd, scan.Options{SkipBadRows: true})
			if err != nil || got.Splits < 4 || !slices.Equal(got.Rows, want) || !strings.Contains(got.Tally.SkippedRows[0].Message, "links:40003:") {
				t.Fatalf("%q, shift %d: %d of %d rows in %d splits, %v, %v", lineEnd, shift, len(got.Rows), len(want), got.Splits, got.Tally.SkippedRows, err)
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
		source, err := input.Open(ctx, store, []string{path}, scan.Options{}, nil, nil)
		if err == nil {
			_, err = source.ScanAll(ctx, store, scan.Settings{}, 1, func(int, *scan.Batch) error { return nil })
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

func TestWhereInText(t *testing.T) {
	const symmetric = "%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n2 1 5\n3 1 6\n3 2 7\n"
	for name, c := range map[string]struct {
		text    string
		options scan.Options
		want    string
	}{
		"plain integers":   {"1 2\n3 4\n5 6\n7 8\n", inputtest.Where("1>2", "2<8"), "[3>4 5>6], 2 of 4 filtered"},
		"held edge kept":   {"9 8\n3 4\n", inputtest.Where("1>5"), "[9>8], 1 of 2 filtered"},
		"held counts":      {"4 2\n1 2\n3 4\n", inputtest.Where("1<2"), "[1>2], 1 of 2 filtered"},
		"empty rel stays":  {"src,dst,rel\na,b,\nb,c,nofollow\nc,d,ugc\n", inputtest.Where("REL!=nofollow"), "[a>b c>d], 1 of 3 filtered"},
		"empty last field": {"1,2,\n3,4,\n", inputtest.Where("3!=x"), "[1>2 3>4], 0 of 2 filtered"},
		"bad id left out":  {"src,dst,n\n,b,1\nb,c,2\n", inputtest.Where("n>1"), "[b>c], 1 of 2 filtered"},
		"bad weight left out": {
			"src,dst,n\na,b,-1\nb,c,2\n", scan.Options{Weight: "n", Where: []string{"n>0"}}, "[b>c=2], 1 of 2 filtered",
		},
		"bad cell":          {"src,dst,n\na,b,1\nb,c,x\n", inputtest.Where("n>1"), `links:3: --where "n>1": "x" isn't a number`},
		"bad cell left out": {"src,dst,n\na,b,2\nb,c,x\n", inputtest.Where("n>1", "src!=b"), "[a>b], 1 of 2 filtered"},
		"moved cells":       {"src,dst,rel\na,b,x\na,b,x\nb,c,d,x\n", inputtest.Where("rel=x"), "links:4: expected 3 columns"},
		"decimal commas":    {"src;dst;n\na;b;1,234\nb;c;2,5\n", inputtest.Where("n<2"), "[a>b], 1 of 2 filtered"},
		"windows":           {"src,dst,city\na,b,K\xf6ln\nb,c,Bonn\n", inputtest.Where("city=Köln"), "[a>b], 1 of 2 filtered"},
		"name makes header": {"page,link\na,b\nb,c\n", inputtest.Where("page!=a"), "[b>c], 1 of 2 filtered"},
		"unknown name":      {"src,dst,rel\na,b,c\n", inputtest.Where("rell=x"), `no column "rell" for --where among ["src", "dst", "rel"]`},
		"no header":         {"1 2\n3 4\n", inputtest.Where("rel=x"), "no header, so no column"},
		"unknown position":  {"1 2\n3 4\n", inputtest.Where("3!=x"), "no column 3"},
		"matrix value":      {symmetric, scan.Options{Directed: true, Where: []string{"value>6"}}, "[2>3 3>2], 2 of 3 filtered"},
		"matrix mirror":     {symmetric, scan.Options{Directed: true, Where: []string{"source=2"}}, "[2>1 2>3], 1 of 3 filtered"},
		"matrix undirected": {symmetric, inputtest.Where("source=1"), "[1>2 1>3], 1 of 3 filtered"},
		"skew matrix":       {strings.Replace(symmetric, "symmetric", "skew-symmetric", 1), inputtest.Where("3>0"), "can't test"},
		"json arrays":       {"[1,2,5]\n[3,4,6]\n", inputtest.Where("3>5"), "[3>4], 1 of 2 filtered"},
		"json nested":       {`{"src":1,"dst":2}` + "\n" + `{"src":3,"a":{"rel":"x"}}`, inputtest.Where("a.rel!=x"), "[1>2], 1 of 2 filtered"},
		"json object":       {`{"src":1,"dst":2,"a":null}` + "\n" + `{"src":3,"dst":4,"a":{"b":1}}`, inputtest.Where("a!=''"), "holds an object"},
		"json lists":        {`{"src":1,"dst":[2,3,4],"rel":["x",null,"y"],"n":1}`, inputtest.Where("rel!=x", "n=1"), "[1>3 1>4], 1 of 3 filtered"},
		"json short list":   {`{"src":1,"dst":[2,3],"rel":["x"]}`, inputtest.Where("rel!=x"), "one for each target"},
		"json key twice":    {`{"src":1,"dst":2,"n":1,"n":2}`, inputtest.Where("n=2"), "appears twice"},
		"json unknown":      {`{"src":1,"dst":2}`, inputtest.Where("rel!=x"), `no column "rel" for --where among ["src", "dst"]`},
		"json late key": {
			strings.Repeat(`{"src":1,"dst":2}`+"\n", 9999) + `{"src":3,"dst":4,"Rel":"x"}`, inputtest.Where("rel=x"), "[3>4], 9999 of 10000 filtered",
		},
	} {
		got, err := inputtest.ReadText(t, c.text, c.options)
		if summary := got.Summary(err); !strings.Contains(summary, c.want) {
			t.Errorf("%s: got %s, want %s", name, summary, c.want)
		}
	}
}

// FuzzText covers detection, delimited text, JSON Lines and Matrix Market.
func FuzzText(f *testing.F) {
	for _, seed := range []string{
		"1 2\n2 3\n", "3 2\n0 1\n1 2\n", "title\nsrc,dst,w\n\"a\"\"\",\"b\nc\",.5\r\n", "sep=;\n;a;b\n0;x;y\n", "# from\tto\n%41\tb\n", "\xff\xfea\x00,\x00b\x00",
		"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3e1\n", `{"src":"\ud83d","dst":[1,2],"w":[1,2]}`, "[1,2,3]\n", "1::2::3\n", "9|a|b\t1\n", "% sym\n1 2 $1,000\n", inputtest.Gzipped("a|b\r"), inputtest.Zstandard("1;2;0,5"),
	} {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(7))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		options := scan.Options{SkipBadRows: flags&1 != 0, Weight: []string{"", "3"}[flags>>1&1], Fold: []string{"", "domain"}[flags>>2&1], Precision: 3}
		if got, err := inputtest.ReadText(t, text, options); err == nil {
			inputtest.Accounted(t, got, options)
		}
	})
}

func FuzzJSONDocument(f *testing.F) {
	f.Add(`[{"src": 1, "dst": "b", "w": 2}, {"src": 2, "dst": [3], "w": [1]}]`, false)
	f.Add("{\n\"directed\": false,\n\"graph\": {\"edges\": [[1, 2], [2, 2]]}}", true)
	f.Fuzz(func(t *testing.T, text string, directed bool) {
		options := scan.Options{Format: "json", Directed: directed, SkipBadRows: true}
		if got, err := inputtest.ReadText(t, text, options); err == nil {
			inputtest.Accounted(t, got, options)
		}
	})
}
