package parquet_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
)

func TestADamagedFooterOfTinyRowGroupsIsReadOrRefused(t *testing.T) {
	links := make([]struct{ Source, Target int64 }, 80)
	for i := range links {
		links[i].Target = int64(i + 1)
	}
	whole := parquetBytes(t, links, parquet.MaxRowsPerRowGroup(2))
	footer := int(binary.LittleEndian.Uint32([]byte(whole[len(whole)-8:])))
	options := scan.Options{Format: "parquet", SkipBadRows: true}
	for at := len(whole) - 8 - footer; at < len(whole)-footer+300; at++ {
		for _, damage := range []string{"\x00", "\x19", "\xff"} {
			if got, err := inputtest.ReadText(t, whole[:at]+damage+whole[at+1:], options); err == nil {
				inputtest.Accounted(t, got, options)
			}
		}
	}
}

func TestTinyRowGroupsShareSplitsAndReadAsLargeOnesDo(t *testing.T) {
	links := make([]link, 30_000)
	for i := range links {
		links[i] = link{Source: int64(i), Target: fmt.Sprint("v", i%97), Day: int32(i / 100 % 3), Cents: int64(i % 7), Anchor: strings.Repeat("a", i%50)}
	}
	links[20_005].Target = ""
	files := map[int64]string{}
	for _, rows := range []int64{13, 10_000} {
		files[rows] = inputtest.WriteFiles(t, map[string]string{"site=7/links.parquet": parquetBytes(t, links, parquet.MaxRowsPerRowGroup(rows))})
	}
	for _, options := range []scan.Options{
		{},
		{SkipBadRows: true, Weight: "price", Precision: 2},
		{SkipBadRows: true, Source: "site", Target: "dst"},
		{SkipBadRows: true, Where: []string{"day = 1970-01-02", "price > 0.02"}},
	} {
		large, wantErr := inputtest.ReadPath(files[10_000], options)
		tiny, err := inputtest.ReadPath(files[13], options)
		if options.SkipBadRows && (err != nil || len(tiny.Rows) == 0 || tiny.Summary(err) != large.Summary(wantErr)) {
			t.Errorf("%+v: got %.200s, want %.200s", options, tiny.Summary(err), large.Summary(wantErr))
		}
		if !options.SkipBadRows && !strings.Contains(fmt.Sprint(err), "row 20006") {
			t.Errorf("the bad row gives %v", err)
		}
		if large.Splits != 3 || tiny.Splits < 2 || tiny.Splits > 10 {
			t.Errorf("%+v: %d splits of large groups, and %d of tiny ones", options, large.Splits, tiny.Splits)
		}
	}
}
