package parquet

import (
	"context"
	"math"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/storage"
)

func textBounds(t *testing.T, lower, upper string) *columns.Values {
	dir := t.TempDir()
	if err := parquet.WriteFile(dir+"/a", []struct{ Text string }{{lower}, {upper}}); err != nil {
		t.Fatal(err)
	}
	ctx, store := context.Background(), new(storage.Store)
	entry, err := store.Stat(ctx, dir+"/a")
	if err != nil {
		t.Fatal(err)
	}
	table, err := columns.Open(ctx, store, entry)
	if err != nil {
		t.Fatal(err)
	}
	return table.Statistics(0, 0).Bounds
}

func TestDoubtfulStatisticsProveNothing(t *testing.T) {
	const entries = 10
	text := columns.Type{Kind: columns.Text, Stored: format.ByteArray}
	float := columns.Type{Kind: columns.Number, Stored: format.Double}
	oneWord := textBounds(t, "no", "no")
	floats := func(lower, upper float64) *columns.Values {
		return &columns.Values{Len: 2, Floats: []float64{lower, upper}}
	}
	for _, c := range []struct {
		written    string
		columnType columns.Type
		statistics columns.Statistics
		want       coverage
	}{
		{"x!=no", text, columns.Statistics{Bounds: oneWord, ExactUpperBound: true}, noRows},
		{"x!=no", text, columns.Statistics{Bounds: oneWord, ExactUpperBound: true, Nulls: 1}, someRows},
		{"x!=no", text, columns.Statistics{Bounds: oneWord, ExactUpperBound: true, Nulls: -1}, someRows},
		{"x=nofollow", text, columns.Statistics{Bounds: oneWord, ExactUpperBound: true}, noRows},
		{"x=nofollow", text, columns.Statistics{Bounds: oneWord}, someRows},
		{"x=ugc", text, columns.Statistics{Bounds: oneWord}, noRows},
		{"x=''", text, columns.Statistics{}, someRows},
		{"x=no", text, columns.Statistics{Nulls: entries}, noRows},
		{"x!=no", text, columns.Statistics{Nulls: entries}, allRows},
		{"x>2", float, columns.Statistics{Bounds: floats(1, 2), Nulls: -1}, noRows},
		{"x>2", float, columns.Statistics{Bounds: floats(1, math.NaN())}, someRows},
		{"x>2", float, columns.Statistics{Bounds: floats(3, 1)}, someRows},
		{"x=''", float, columns.Statistics{Bounds: floats(1, 2)}, someRows},
	} {
		parsed, err := condition.Parse(c.written)
		if err != nil {
			t.Fatal(err)
		}
		test, err := newTypedTest(parsed, c.columnType)
		if err != nil {
			t.Fatal(err)
		}
		if got := test.coverage(c.statistics, entries); got != c.want {
			t.Errorf("%s with %+v: got %d, want %d", c.written, c.statistics, got, c.want)
		}
	}
}
