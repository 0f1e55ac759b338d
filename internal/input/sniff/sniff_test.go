package sniff_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/simplifiedchinese"
	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

var idSpellings = []string{"%d", "1%09d", "user%d", "http://h%d.example/", "%xz"}

func TestOrdinaryEdgeListsNeedNoFlag(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		vertices := rapid.SampledFrom([]int{6, 30, 300, 100_000}).Draw(r, "vertices")
		edges := inputtest.RandomEdges(random, vertices, rapid.SampledFrom([]int{4, 12, 200, 9000}).Draw(r, "edges"), random.Float64())
		if end := rapid.IntRange(-1, 1).Draw(r, "sorted by"); end >= 0 {
			slices.SortFunc(edges, func(a, b [2]int) int { return a[end] - b[end] })
		}
		extras := map[string]func(row int, e [2]int) string{
			"small weight": func(int, [2]int) string { return fmt.Sprint(1 + random.IntN(5)) },
			"large weight": func(int, [2]int) string { return fmt.Sprint(1 + random.IntN(100)) },
			"fraction":     func(int, [2]int) string { return fmt.Sprintf("%.3f", random.Float64()) },
			"time":         func(row int, _ [2]int) string { return fmt.Sprint(1_500_000_000 + 7*row) },
			"date":         func(row int, _ [2]int) string { return fmt.Sprintf("2020-01-%02d", 1+row%28) },
			"source class": func(_ int, e [2]int) string { return fmt.Sprint("class", e[0]%9) },
			"target class": func(_ int, e [2]int) string { return fmt.Sprint("class", e[1]%9) },
		}
		names := []string{"small weight", "large weight", "fraction", "time", "date", "source class", "target class"}
		chosen := rapid.SliceOfNDistinct(rapid.SampledFrom(names), 0, 3, rapid.ID).Draw(r, "extras")
		spelling := rapid.SampledFrom(idSpellings).Draw(r, "ids")
		delimiter := rapid.SampledFrom([]string{" ", "\t", ","}).Draw(r, "delimiter")
		var text strings.Builder
		var want []string
		for row, e := range edges {
			fields := []string{fmt.Sprintf(spelling, e[0]), fmt.Sprintf(spelling, e[1])}
			want = append(want, fields[0]+">"+fields[1])
			for _, name := range chosen {
				fields = append(fields, extras[name](row, e))
			}
			text.WriteString(strings.Join(fields, delimiter) + "\n")
		}
		slices.Sort(want)
		got, err := inputtest.ReadText(t, text.String(), scan.Options{})
		tookCounts := strings.Contains(got.Said, "taken as the counts")
		if err != nil || !slices.Equal(got.Rows, want) && !tookCounts {
			r.Fatalf("%v; %s\n%.300s", err, got.Said, text.String())
		}
	})
}

func TestEndsInOtherColumnsAreNeverMisread(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		vertices := rapid.SampledFrom([]int{60, 400, 100_000}).Draw(r, "vertices")
		edges := inputtest.RandomEdges(random, vertices, rapid.SampledFrom([]int{300, 9000}).Draw(r, "edges"), random.Float64())
		layout := rapid.SampledFrom([]string{"<time> <S> <T>", "<date> <S> <T> 1", "tx<row>k <S> <T> 2.5", "<S> rel<few> <T>", "<S> -> <T>", "<S> <time> <T>", "0.<row>1 <S> <T>"}).Draw(r, "layout")
		spelling := rapid.SampledFrom([]string{"%d", "user%d", "http://h%d.example/"}).Draw(r, "ids")
		var text strings.Builder
		var want []string
		for row, e := range edges {
			source, target := fmt.Sprintf(spelling, e[0]), fmt.Sprintf(spelling, e[1])
			want = append(want, source+">"+target)
			text.WriteString(strings.NewReplacer("<S>", source, "<T>", target, "<row>", fmt.Sprint(row), "<few>", fmt.Sprint(row%7),
				"<time>", fmt.Sprint(1_600_000_000+20*(row/3)), "<date>", fmt.Sprint("2020-01-", 10+row/500)).Replace(layout) + "\n")
		}
		slices.Sort(want)
		got, err := inputtest.ReadText(t, text.String(), scan.Options{})
		refused := err != nil && strings.Contains(err.Error(), "--source")
		if !refused && !slices.Equal(got.Rows, want) {
			r.Fatalf("%v; %s\n%.300s", err, got.Said, text.String())
		}
	})
}

func TestFilesThatSayHowToReadThem(t *testing.T) {
	directed := scan.Options{Directed: true}
	weighted := scan.Options{Weight: "w", Precision: 2}
	for _, c := range []struct {
		text    string
		options scan.Options
		rows    string
	}{
		{"% sym unweighted\n1 5\n2 3\n", directed, "[1>5 2>3 3>2 5>1]"},
		{"% asym unweighted\n1 5\n2 3\n", directed, "[1>5 2>3]"},
		{"# Undirected graph: x\nada bo\nbo cy\n", directed, "[ada>bo bo>ada bo>cy cy>bo]"},
		{"Source,Target,Type\na,b,Undirected\nb,c,Directed\n", directed, "[a>b b>a b>c]"},
		{"%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", directed, "[1>2 2>1]"},
		{"to_address,nonce,from_address\nx,1,y\n", scan.Options{}, "[y>x]"},
		{"src_port,dst_port,src_ip,dst_ip\n1,2,x,y\n", scan.Options{}, "[x>y]"},
		{"start_time,end_time,start_station_id,end_station_id\n1,2,3,4\n", scan.Options{}, "[3>4]"},
		{"gene_a\tgene_b\tmethod\nTP53\tMDM2\ty2h\n", scan.Options{}, "[TP53>MDM2]"},
		{"head\trelation\ttail\nrome\tin\titaly\n", scan.Options{}, "[rome>italy]"},
		{"reviewerID,asin,overall,summary\nA1,B2,5,good\n", scan.Options{}, "[A1>B2]"},
		{"node1,node2\nnode7,node9\n", scan.Options{}, "[node1>node2 node7>node9]"},
		{"Source Forum\tTarget Forum\tPost Id\nr1\tr2\tp 1\n", scan.Options{}, "[r1>r2]"},
		{"source, target, note\n1, 2,\"x y\"\n", scan.Options{}, "[1>2]"},
		{"node1,node2\nada,bo\n", scan.Options{}, "[ada>bo]"},
		{"1::2::5\n3::4::5\n", scan.Options{}, "[1>2 3>4]"},
		{"a\x01b c\nb c\x01d,e\n", scan.Options{}, "[a>b c b c>d,e]"},
		{"a => \"b => c\"\n", scan.Options{Delimiter: "=>"}, "[a>b => c]"},
		{"x|a\tb\n", scan.Options{Delimiter: "pipe+tab", Source: "2", Target: "3"}, "[a>b]"},
		{inputtest.Encoded(simplifiedchinese.GBK, "甲|乙\n"), scan.Options{Encoding: "gbk"}, "[甲>乙]"},
		{`[{"source": 1, "target": 2}, {"source": 2, "target": 3}]`, scan.Options{}, "[1>2 2>3]"},
		{"[[1, 2],\n [2, 3]]\n", scan.Options{}, "[1>2 2>3]"},
		{"[\n[1, 2]\n]\n", scan.Options{Format: "json"}, "[1>2]"},
		{"[1, 2]\n[2, 3]\n", scan.Options{Format: "json"}, "[1>2 2>3]"},
		{`{"directed": false, "nodes": [{"id": "a", "links": 3}], "links": [{"source": "a", "target": "b"}]}`, directed, "[a>b b>a]"},
		{"{\n\"elements\": {\n\"edges\": [{\"data\": {\"id\": 9, \"source\": \"a\", \"target\": \"b\"}}]}}", scan.Options{}, "[a>b]"},
		{`{"source": "a", "links": ["b", "c"]}`, scan.Options{}, "[a>b a>c]"},
		{"src,dst,w\n1,2,\"1,200.50\"\n1,3,\"2,000\"\n1,4,\"1,23,456\"\n", weighted, "[1>2=120050 1>3=200000 1>4=12345600]"},
		{"src;dst;w\n1;2;1.200,50 €\n1;3;2.000 €\n1;4;1 000,125\n", weighted, "[1>2=120050 1>3=200000 1>4=100013]"},
		{"src\tdst\tw\n1\t2\t$1,200\n1\t3\t$.5\n1\t4\t1'000\n", weighted, "[1>2=120000 1>3=50 1>4=100000]"},
		{"1.000000000000000000e+12 2.000000000000000000e+00\n", scan.Options{}, "[1.000000000000000000e+12>2.000000000000000000e+00]"},
		{strings.Repeat("1 2\n", 30) + "3 4 1\n3 5 1\n", scan.Options{}, "[" + strings.Repeat("1>2 ", 30) + "3>4 3>5]"},
	} {
		if got, err := inputtest.ReadText(t, c.text, c.options); err != nil || fmt.Sprint(got.Rows) != c.rows {
			t.Errorf("%q: got %v, %v, saying %q", c.text, got.Rows, err, got.Said)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	rows := strings.Repeat("10 20\n", 40)
	weighted := scan.Options{Weight: "3", Precision: 2}
	for _, c := range []struct {
		text    string
		options scan.Options
		words   string
	}{
		{"a,b\n1.23457E+17,c\n", scan.Options{}, "links:2: the id \"1.23457E+17\" has lost digits"},
		{"a;b\nc;1,23E+11\n", scan.Options{}, "spreadsheet"},
		{`{"src": "1.2e+17", "dst": 1}`, scan.Options{}, "spreadsheet"},
		{"ada,bo\n#n/a,cy\n", scan.Options{}, "links:2: an id is null"},
		{"ada,bo\ncy,#Value!\n", scan.Options{}, "links:2: an id is null"},
		{rows + "10 2030 40\n" + rows, scan.Options{}, "links:41: expected 2 columns, found 3"},
		{strings.Repeat("1\t2\t3\n", 40) + "1\t2\t34\t5\t6\n", scan.Options{}, "links:41: expected 3 columns, found 5"},
		{rows + "10 20# Directed graph\n" + rows, scan.Options{}, "joined without a line break"},
		{"Friends,,,,,,,\n" + strings.Repeat("0,1,0,0,0,0,0,1\n1,0,0,0,0,0,0,1\n", 4), scan.Options{}, "matrix"},
		{"x1,1,0,0,0,0,0,0,0,1,0,0\n" + strings.Repeat("1,0,0,0,0,0,0,0,0,1,0,0\n", 11), scan.Options{}, "matrix"},
		{"src,dst\n1,\n2,\n", scan.Options{SkipBadRows: true}, "every row is bad"},
		{"1\t2\t$5\n1\t3\t€5\n", weighted, "another currency"},
		{"1\t2\t1,20,0\n", weighted, "isn't a finite number"},
		{`[{"src": 1, "dst": 2}, {"src": 1`, scan.Options{}, "truncated"},
		{`[[1, 2], [3, null]]`, scan.Options{}, "element 2: an id is null"},
		{"[[1, 2]]\n[[3, 4]]", scan.Options{}, "more follows"},
		{"{\n\"a\": [\"b\"],\n\"b\": []\n}", scan.Options{}, "holds none named"},
		{`{"edges": [` + strings.Repeat("[1, 2],", 500) + `[1, 2]], "directed": false}`, scan.Options{Directed: true}, "follows the edges"},
		{"a,\xff\xff\n", scan.Options{Encoding: "shift_jis"}, "isn't valid SHIFT_JIS"},
	} {
		got, err := inputtest.ReadText(t, c.text, c.options)
		if err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%.60q: got %v, %v; want %q", c.text, got.Rows, err, c.words)
		}
	}
}

func TestTwoKindsOfVertex(t *testing.T) {
	const sameKind, differentKinds, unknownKinds = 0, 1, 2
	for text, want := range map[string]int{
		"userId,movieId,rating\n1,1,5\n":                                 differentKinds,
		"customer_id,product_id\n1,1\n":                                  differentKinds,
		"userid\tartistID\n1\t1\n":                                       differentKinds,
		":START_ID(Person),:END_ID(Movie)\n1,1\n":                        differentKinds,
		"% bip posweighted\n1 1 2\n":                                     differentKinds,
		"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n": differentKinds,
		"user_id,friend_id\n1,2\n":                                       sameKind,
		"follower,followee\n1,2\n":                                       sameKind,
		"page,link\n1,2\n":                                               sameKind,
		"user1,user2\n1,2\n":                                             sameKind,
		"source_page,target_url\n1,2\n":                                  sameKind,
		":START_ID(Person),:END_ID(Person)\n1,2\n":                       sameKind,
		"school_id,district_id\n1,2\n":                                   unknownKinds,
	} {
		path := filepath.Join(t.TempDir(), "links")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		var got input.Sides
		_, err := input.Open(t.Context(), new(storage.Store), []string{path}, scan.Options{}, nil, func(sides input.Sides) (scan.Options, error) {
			got = sides
			return scan.Options{}, nil
		})
		if err != nil || (got.TwoKinds != "") != (want == differentKinds) || (got.Doubt != "") != (want == unknownKinds) {
			t.Errorf("%q: %+v, %v", text, got, err)
		}
	}
}

func TestGuessesAreSaidAndCanBeOverridden(t *testing.T) {
	for _, c := range []struct {
		text       string
		options    scan.Options
		rows, said string
	}{
		{"3 2\n0 1\n1 2\n", scan.Options{}, "[0>1 1>2]", "may well be an edge"},
		{"3 2\n0 1\n1 2\n", scan.Options{Header: "no"}, "[0>1 1>2 3>2]", "no header"},
		{"1 2\n2 3\n3 1\n", scan.Options{}, "[1>2 2>3 3>1]", "taken as an edge"},
		{"u,v\n1,2\n3,4\n", scan.Options{}, "[1>2 3>4]", "taken as a header"},
		{"src,dst\n1.0,2\n2.0,3\n", scan.Options{}, "[1.0>2 2.0>3]", "save the column as integers"},
		{"u,v\nv,w\n", scan.Options{}, "[u>v v>w]", "no header"},
		{"page,link\na,b\n", scan.Options{Header: "yes"}, "[a>b]", `"page" → "link"`},
		{"id,a,b\n1,2,3\n", scan.Options{Source: "B", Target: "2"}, "[3>2]", `"b" → "a"`},
		{"#go\t#rust\nada\t#go\n", scan.Options{Comments: "none"}, "[#go>#rust ada>#go]", ""},
		{"\"Weird Al\" Yankovic\tUHF\n", scan.Options{}, `["Weird Al" Yankovic>UHF]`, ""},
		{"New York,Los Angeles\nSan Jose,New York\n", scan.Options{}, "[New York>Los Angeles San Jose>New York]", "comma"},
		{"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", scan.Options{Directed: true}, "[1>2 2>1]", "symmetric"},
		{"a b .8\nb c 1e-3\nc d 0\nd e 2.0000005\n", scan.Options{Weight: "3", Precision: 6}, "[a>b=800000 b>c=1000 d>e=2000001]", ""},
		{"a,b\nc\nd,\ne,f\n", scan.Options{SkipBadRows: true}, "[a>b e>f]", ""},
	} {
		if got, err := inputtest.ReadText(t, c.text, c.options); err != nil || fmt.Sprint(got.Rows) != c.rows || !strings.Contains(got.Said, c.said) {
			t.Errorf("%q: got %v, %v, saying %q", c.text, got.Rows, err, got.Said)
		}
	}
}

func TestDoubtfulFilesAreRefused(t *testing.T) {
	weighted := scan.Options{Weight: "3", Precision: 6}
	for _, c := range []struct {
		text    string
		options scan.Options
		words   string
	}{
		{"id,user,friend\n1,2,3\n", scan.Options{}, "--source and --target"},
		{"event_id,category,to_ids\n" + strings.Repeat("1,a,0\n2,b,1\n3,b,0\n", 9), scan.Options{}, "--source"},
		{"src,source,dst\n1,2,3\n", scan.Options{}, "--source"},
		{"a;b,c\nd;e,f\n", scan.Options{}, "--delimiter"},
		{"ada\tbo\n#go\t#rust\n", scan.Options{}, "links:2: \"#go\\t#rust\" may be a comment"},
		{"1 2\n1 2 3\n1 2 3 4\n1 2 3 4 5\n", scan.Options{}, "adjacency list"},
		{"a,b\nc,d\nDoe, J,e\n", scan.Options{}, "links:3: expected 2 columns, found 3"},
		{"1\t2\n3\t4\n5\t\t1\n", scan.Options{}, "links:3"},
		{"1,2\n3,4\n5,NULL\n", scan.Options{}, "links:3: an id is null"},
		{"1,2\n3,4\n5,#n/a\n", scan.Options{}, "links:3: an id is null"},
		{"1,2\n3,4\n#N/A,5\n", scan.Options{}, "links:3: an id is null"},
		{"1\t2\n3\t4\n5\t#REF!\n", scan.Options{}, "links:3: an id is null"},
		{"1 2\n3 4\r5 6\n7 8\n", scan.Options{}, "mixes CR and LF"},
		{"1\t2\ta\n3\t4\t\"b\"\r5\t6\tc\n7\t8\td\n", scan.Options{}, "mixes CR and LF"},
		{"a,b\n\"c,d\ne,f\n", scan.Options{SkipBadRows: true}, "never closed"},
		{"1 2 1\n2 3 NaN\n", weighted, "links:2: the weight \"NaN\""},
		{"1 2 1\n2 3 1e30\n", weighted, "overflows"},
		{"1 2 1\n2 3 1e-9\n", weighted, "rounds to 0"},
		{"1\t2\t1,000\n", weighted, "thousands"},
		{"1 2 2e12\n2 3 2e12\n", weighted, "add up"},
		{"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", scan.Options{}, "truncated"},
		{"%%MatrixMarket matrix array real general\n", scan.Options{}, "coordinate"},
		{`{"src": 1, "dst": 2}` + "\n" + `{"src": 1, "dst": null}`, scan.Options{}, "links:2: an id is null"},
		{`{"src": 1, "dst": 2.5}`, scan.Options{}, "whole number"},
		{`{"src": 1, "dst": 2, "x": ` + strings.Repeat("[", 1e6), scan.Options{}, "nests deeper"},
		{"a\t" + strings.Repeat("b", cell.MaxID+1) + "\n", scan.Options{}, "above the limit"},
		{inputtest.Gzipped("1 2\n" + strings.Repeat("b", 2*cell.MaxLine)), scan.Options{}, "longer than the limit"},
		{"PK\x03\x04", scan.Options{}, "zip"},
		{"\x00\x01\x00\x00\x00\x02\x07\x00\x00", scan.Options{}, "binary"},
	} {
		if got, err := inputtest.ReadText(t, c.text, c.options); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%.60q: got %v, %v; want %q", c.text, got.Rows, err, c.words)
		}
	}
}
