package input_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

// awkwardRows has self-loops, zero and rounded weights, bad rows, and runs of integers, of texts and of both.
func awkwardRows(format string) string {
	var text strings.Builder
	for i := range uint64(30000) {
		source := fmt.Sprint(i / 5)
		target := fmt.Sprint(int64(ids.Mix(i)) >> (i % 64))
		switch {
		case i%97 == 0:
			target = source
		case i%1001 == 0:
			target = ""
		case i > 20000:
			source = fmt.Sprintf("http://site%d.example/%d", i/7%50, i/7)
		case i > 10000 && i%3 == 0:
			target = fmt.Sprint("0", i)
		}
		fmt.Fprintf(&text, format, source, target, float64(i%13)/8)
	}
	return text.String()
}

// scanned returns the rows of some splits in order, with their keys.
func scanned(t *testing.T, splits []input.Split, settings scan.Settings) (rows []string, tally scan.Tally) {
	tally, err := input.Scan(t.Context(), new(storage.Store), splits, settings, 1, func(_ int, b *scan.Batch) error {
		for i := range b.Len() {
			rows = append(rows, fmt.Sprint(b.Keys[0][i], b.Keys[1][i], string(b.Name(0, i)), ">", string(b.Name(1, i)), "=", b.Weight(i)))
		}
		return nil
	})
	inputtest.Succeed(t, err)
	return rows, tally
}

func decodeOnly(t *testing.T, source *input.Source, wanted int) []input.Split {
	t.Helper()
	if len(source.Splits) != 1 || !source.Splits[0].NeedsDecoding() {
		t.Fatalf("want one split to decode, got %+v", source.Splits)
	}
	pieces, err := input.Decode(t.Context(), new(storage.Store), source.Splits[0], source.Options, filepath.Join(t.TempDir(), "copy"), wanted)
	inputtest.Succeed(t, err)
	return pieces
}

func TestACopyGivesTheRowsAndTheTallyOfItsFileUnderAnySettings(t *testing.T) {
	table := "src,dst,w\n" + awkwardRows("%s,%s,%v\n")
	dir := inputtest.WriteFiles(t, map[string]string{
		"a.csv.gz":   inputtest.Gzipped(table),
		"wide.csv":   inputtest.Encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), table),
		"quoted.csv": "src,dst,w,note\n" + awkwardRows("%s,%s,%v,\"a\nb\"\n"),
		"a.json.zst": inputtest.Zstandard(awkwardRows(`{"src": "%s", "dst": "%s", "w": %v}` + "\n")),
	})
	for name, options := range map[string]scan.Options{
		"a.csv.gz":   {Weight: "w", Precision: 2},
		"wide.csv":   {Where: []string{"w > 0.5"}, KeepSelfLoops: true},
		"quoted.csv": {Fold: "host"},
		"a.json.zst": {Bipartite: true, SplitSides: true, Weight: "w", Precision: 6},
	} {
		options.SkipBadRows = true
		source := inputtest.OpenSource(t, filepath.Join(dir, name), options)
		original := slices.Clone(source.Splits)
		source.UseDecoded(decodeOnly(t, source, 3))
		if len(source.Splits) < 3 || slices.ContainsFunc(source.Splits, input.Split.NeedsDecoding) {
			t.Fatalf("%s became %+v", name, source.Splits)
		}
		narrow := ids.Keyer{Bits: 4}
		narrow.Separate([]string{"012000", "site1.example"})
		without := [2][]string{{"17", "http://site1.example/3001", "site2.example"}, {"012003"}}
		for _, settings := range []scan.Settings{{Options: options}, {Options: options, Keyer: narrow, Without: without}} {
			want, wantTally := scanned(t, original, settings)
			got, tally := scanned(t, source.Splits, settings)
			if len(want) < 10000 || !slices.Equal(got, want) || !reflect.DeepEqual(tally, wantTally) {
				t.Errorf("%s: %d rows and %+v, want %d and %+v", name, len(got), tally, len(want), wantTally)
			}
		}
		source.DropDecoded()
		if !reflect.DeepEqual(source.Splits, original) {
			t.Errorf("%s went back to %+v", name, source.Splits)
		}
	}
}

func TestACopyWithoutRowsKeepsItsTally(t *testing.T) {
	dir := inputtest.WriteFiles(t, map[string]string{"a.gz": inputtest.Gzipped(awkwardRows("%s,%s,%v\n"))})
	options := inputtest.Where("3 > 99")
	pieces := decodeOnly(t, inputtest.OpenSource(t, dir, options), 4)
	rows, tally := scanned(t, pieces, scan.Settings{Options: options})
	if len(rows) > 0 || tally.Rows != 30000 || tally.Filtered != 30000 {
		t.Fatalf("%d rows, %+v", len(rows), tally)
	}
}

func TestADamagedCopyIsAnError(t *testing.T) {
	dir := inputtest.WriteFiles(t, map[string]string{"a.gz": inputtest.Gzipped(awkwardRows("%s,%s,%v\n"))})
	pieces := decodeOnly(t, inputtest.OpenSource(t, dir, scan.Options{SkipBadRows: true}), 2)
	path := pieces[0].File.Path
	whole, err := os.ReadFile(path)
	inputtest.Succeed(t, err)
	for at := 0; at < len(whole); at += 1 + at/4 {
		flipped := slices.Clone(whole)
		flipped[at] ^= 0x10
		for _, data := range [][]byte{flipped, whole[:at]} {
			inputtest.Succeed(t, os.WriteFile(path, data, 0o666))
			_, err := input.Scan(t.Context(), new(storage.Store), pieces, scan.Settings{}, 1, func(int, *scan.Batch) error { return nil })
			message := fmt.Sprint(err)
			explained := strings.Contains(message, "damaged") || strings.Contains(message, "truncated")
			if !explained || !strings.Contains(message, path) {
				t.Fatalf("at byte %d: %v", at, err)
			}
		}
	}
}
