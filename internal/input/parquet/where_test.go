package parquet_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
)

// link is a row of a crawl, with a column of each kind.
type link struct {
	Source int64    `parquet:"src"`
	Target string   `parquet:"dst"`
	Count  *int64   `parquet:"count,optional"`
	Hash   uint64   `parquet:"hash,dict"`
	Share  *float32 `parquet:"share,optional"`
	Cents  int64    `parquet:"price,decimal(2:18)"`
	Rel    *string  `parquet:"rel,optional,dict"`
	Anchor string   `parquet:"anchor"`
	Millis int64    `parquet:"seen,timestamp(millisecond)"`
	Day    int32    `parquet:"day,date"`
	Live   *bool    `parquet:"live,optional"`
}

// linkColumn holds the values that a column may have, in ascending order. A naive filter can thus compare their
// places in the list, and shares no parsing with the real one.
type linkColumn struct {
	name   string
	values []string
	// set stores the value at a place. It isn't called for a null.
	set              func(l *link, place int)
	nullable, isText bool
}

var (
	words   = []string{"a", "nofollow", "nofollow noopener ugc", "nofollow noopener ugc sponsored", "z", "é"}
	counts  = []int64{math.MinInt64, -1, 0, 9, 10, 1 << 53, 1<<53 + 1, math.MaxInt64}
	hashes  = []uint64{0, 5, 1<<63 - 1, 1 << 63, math.MaxUint64}
	shares  = []float32{-2.5, 0, 0.1, 0.3, 1e10}
	seconds = []int64{-86400, 0, 1, 86400, 253402214400}
)

func spell[T any](values []T, format func(T) string) (texts []string) {
	for _, value := range values {
		texts = append(texts, format(value))
	}
	return texts
}

func plainly[T any](value T) string { return fmt.Sprint(value) }

var linkColumns = []linkColumn{
	{name: "count", values: spell(counts, plainly), nullable: true, set: func(l *link, i int) { l.Count = &counts[i] }},
	{name: "hash", values: spell(hashes, plainly), set: func(l *link, i int) { l.Hash = hashes[i] }},
	{name: "share", values: spell(shares, plainly), nullable: true, set: func(l *link, i int) { l.Share = &shares[i] }},
	{name: "price", values: []string{"-0.01", "0", "0.01", "0.020"}, set: func(l *link, i int) { l.Cents = int64(i - 1) }},
	{name: "rel", values: words, nullable: true, isText: true, set: func(l *link, i int) { l.Rel = &words[i] }},
	{name: "anchor", values: words, nullable: true, isText: true, set: func(l *link, i int) { l.Anchor = words[i] }},
	{
		name: "seen", values: spell(seconds, func(s int64) string { return time.Unix(s, 0).UTC().Format(time.RFC3339) }),
		set: func(l *link, i int) { l.Millis = 1000 * seconds[i] },
	},
	{name: "day", values: []string{"1969-12-31", "1970-01-01", "1970-01-02"}, set: func(l *link, i int) { l.Day = int32(i - 1) }},
	{name: "live", values: []string{"false", "true"}, nullable: true, isText: true, set: func(l *link, i int) { l.Live = new(i == 1) }},
}

const nullPlace = -1

// drawPlaces returns, for each row, the place of its value in each column.
func drawPlaces(t *rapid.T) [][]int {
	row := rapid.Custom(func(t *rapid.T) (places []int) {
		for _, column := range linkColumns {
			lowest := 0
			if column.nullable {
				lowest = nullPlace
			}
			places = append(places, rapid.IntRange(lowest, len(column.values)-1).Draw(t, column.name))
		}
		return places
	})
	return rapid.SliceOfN(row, 1, 40).Draw(t, "rows")
}

// naiveCondition compares a column with the value at a place, or with the empty value.
type naiveCondition struct {
	column, place int
	operator      string
}

func drawCondition(t *rapid.T) naiveCondition {
	c := naiveCondition{column: rapid.IntRange(0, len(linkColumns)-1).Draw(t, "column")}
	c.place = rapid.IntRange(nullPlace, len(linkColumns[c.column].values)-1).Draw(t, "place")
	operators := []string{"=", "!=", "<", "<=", ">", ">="}
	if c.place == nullPlace {
		operators = operators[:2]
	}
	c.operator = rapid.SampledFrom(operators).Draw(t, "operator")
	return c
}

func (c naiveCondition) String() string {
	column := linkColumns[c.column]
	if c.place == nullPlace {
		return column.name + c.operator + "''"
	}
	return column.name + c.operator + column.values[c.place]
}

func (c naiveCondition) fails(places []int) bool {
	place := places[c.column]
	if place == nullPlace && c.place != nullPlace {
		return !linkColumns[c.column].isText || c.operator != "!="
	}
	order := cmp.Compare(place, c.place)
	return !map[string]bool{"=": order == 0, "!=": order != 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0}[c.operator]
}

func parquetBytes[Row any](t rapid.TB, rows []Row, options ...parquet.WriterOption) string {
	var out bytes.Buffer
	w := parquet.NewGenericWriter[Row](&out, options...)
	for i := range rows { // one at a time, since pages end only between calls
		if _, err := w.Write(rows[i : i+1]); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func linksAsParquet(t *rapid.T, rows [][]int) string {
	links := make([]link, len(rows))
	for row, places := range rows {
		links[row] = link{Source: int64(row), Target: fmt.Sprint("v", row)}
		if row%2 == 1 {
			links[row].Share = new(float32(math.NaN())) // another way to have no value
		}
		for i, place := range places {
			if place != nullPlace {
				linkColumns[i].set(&links[row], place)
			}
		}
	}
	return parquetBytes(t, links,
		parquet.MaxRowsPerRowGroup(rapid.Int64Range(1, 20).Draw(t, "group rows")),
		parquet.PageBufferSize(rapid.IntRange(8, 200).Draw(t, "page bytes")),
		parquet.DataPageVersion(rapid.IntRange(1, 2).Draw(t, "page version")))
}

func linksAsText(rows [][]int) (csv, jsonl string) {
	csv = "src,dst," + strings.Join(spell(linkColumns, func(c linkColumn) string { return c.name }), ",")
	for row, places := range rows {
		csv += fmt.Sprintf("\n%d,v%d", row, row)
		jsonl += fmt.Sprintf(`{"src":%d,"dst":"v%d"`, row, row)
		for i, place := range places {
			value, member := "", "null"
			if place != nullPlace {
				value = linkColumns[i].values[place]
				member = value
			}
			if !json.Valid([]byte(member)) {
				member = strconv.Quote(value)
			}
			csv += "," + value
			if place != nullPlace || row == len(rows)-1 {
				jsonl += fmt.Sprintf(",%q:%s", linkColumns[i].name, member)
			}
		}
		jsonl += "}\n"
	}
	return csv, jsonl
}

func TestEveryFormatFiltersAsANaiveLoopDoes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "links")
	rapid.Check(t, func(t *rapid.T) {
		rows := drawPlaces(t)
		csv, jsonl := linksAsText(rows)
		filters := rapid.SliceOfN(rapid.SliceOfN(rapid.Custom(drawCondition), 1, 2), 8, 8).Draw(t, "filters")
		for _, text := range []string{csv, jsonl, linksAsParquet(t, rows)} {
			if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
			for _, conditions := range filters {
				want := filterNaively(rows, conditions)
				got, err := inputtest.ReadPath(path, inputtest.Where(spell(conditions, naiveCondition.String)...))
				if got.Summary(err) != want.Summary(nil) {
					t.Fatalf("%v on %.4q:\ngot  %s\nwant %s", conditions, text, got.Summary(err), want.Summary(nil))
				}
			}
		}
	})
}

func filterNaively(rows [][]int, conditions []naiveCondition) inputtest.Reading {
	want := inputtest.Reading{Tally: scan.Tally{Rows: int64(len(rows))}}
	for row, places := range rows {
		if slices.ContainsFunc(conditions, func(c naiveCondition) bool { return c.fails(places) }) {
			want.Tally.Filtered++
		} else {
			want.Rows = append(want.Rows, fmt.Sprintf("%d>v%d", row, row))
		}
	}
	slices.Sort(want.Rows)
	return want
}

func TestSkippedRowGroupsAreCountedButNotRead(t *testing.T) {
	links := make([]link, 100)
	for i := range links {
		links[i] = link{Source: int64(i), Target: "v", Day: int32(i), Anchor: fmt.Sprintf("a%02d", i)}
	}
	data := []byte(parquetBytes(t, links, parquet.MaxRowsPerRowGroup(10)))
	dir := inputtest.WriteFiles(t, map[string]string{"a.parquet": string(data)})
	for i, split := range inputtest.OpenSource(t, dir, scan.Options{}).Splits {
		if chunk := split.Parquet.Columns[0].Chunk; i != 3 && i != 4 {
			clear(data[chunk.Offset:][:chunk.Length]) // so that any read of it fails
		}
	}
	dir = inputtest.WriteFiles(t, map[string]string{"part=1/a.parquet": string(data), "part=2/a.parquet": string(data)})
	for _, options := range []scan.Options{
		inputtest.Where("part=1", "src>=30", "src<45"), inputtest.Where("part=1", "day>1970-01-30", "day<=1970-02-14"), inputtest.Where("part=1", "anchor>=a30", "anchor<a45"),
	} {
		got, err := inputtest.ReadPath(dir, options)
		if err != nil || len(got.Rows) != 15 || got.Tally.Rows != 200 || got.Tally.Filtered != 185 {
			t.Errorf("%v: %s", options.Where, got.Summary(err))
		}
		if source := inputtest.OpenSource(t, dir, options); source.Rows != 20 || source.AtLeast != 10 {
			t.Errorf("%v: about %d rows, and at least %d", options.Where, source.Rows, source.AtLeast)
		}
	}
	if _, err := inputtest.ReadPath(dir, inputtest.Where("src>=29", "src<45")); err == nil {
		t.Error("a damaged row group that may match was passed over")
	}
}

func TestWhereInParquetLists(t *testing.T) {
	type page struct {
		Source  int64    `parquet:"src"`
		Targets []int64  `parquet:"dst,list"`
		Rels    []string `parquet:"rel,list"`
		Short   []int64  `parquet:"short,list"`
		Long    []int64  `parquet:"long,list"`
		Status  int32    `parquet:"status"`
	}
	text := parquetBytes(t, []page{
		{1, []int64{2, 3, 4}, []string{"x", "", "y"}, []int64{1}, []int64{1, 1, 1, 1}, 200},
		{Source: 2, Status: 404},
		{3, []int64{4, 5}, []string{"", "x"}, nil, nil, 404},
	}, parquet.MaxRowsPerRowGroup(2))
	for want, options := range map[string]scan.Options{
		"[1>3 1>4 3>4], 2 of 5 filtered": inputtest.Where("rel!=x"),
		"[1>2 1>3 1>4], 2 of 5 filtered": inputtest.Where("status=200"),
		"[3>5], 4 of 5 filtered":         inputtest.Where("dst>4", "status>200"),
		"[], 5 of 5 filtered":            inputtest.Where("status=500"),
		`"short" differ in length`:       inputtest.Where("short=1"),
		`"long" differ in length`:        inputtest.Where("long=1"),
		"only beside a list of targets":  {Target: "status", Where: []string{"rel=x"}},
		"holds numbers, and the value":   inputtest.Where("status=ok"),
	} {
		got, err := inputtest.ReadText(t, text, options)
		if summary := got.Summary(err); !strings.Contains(summary, want) {
			t.Errorf("%v: got %s, want %s", options.Where, summary, want)
		}
	}
}

func TestWhereInAFileOfAnotherWriter(t *testing.T) {
	// The file has ten rows for each day of 2009 and 2010, with INT96 timestamps. DuckDB gives these counts.
	path := datasets.Path(t, "parquet/alltypes_tiny_pages.parquet")
	for written, want := range map[string]int{
		"bool_col=true": 3650, "float_col=1.1": 730, "double_col>10.1": 5840, "string_col!=0": 6570, "timestamp_col>=2010-01-01": 3640,
	} {
		got, err := inputtest.ReadPath(path, scan.Options{Source: "id", Target: "date_string_col", Where: []string{written}})
		if err != nil || len(got.Rows) != want {
			t.Errorf("%s: %d rows, %v", written, len(got.Rows), err)
		}
	}
}
