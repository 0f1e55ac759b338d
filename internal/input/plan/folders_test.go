package plan_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
)

func TestHiveKeysAreColumns(t *testing.T) {
	dir := inputtest.WriteFiles(t, map[string]string{
		"n=9/at=2024-01-01 08%3A00%3A00/a.csv":                "src,dst,rel\n1,2,\n1,3,x\n",
		"n=10/at=2024-01-02 08%3A00%3A00/a.csv":               inputtest.Gzipped("src,dst,rel\n2,3,\n"),
		"n=__HIVE_DEFAULT_PARTITION__/at=2024-01-03/part.csv": "src,dst,rel\n3,4,\n",
	})
	for want, options := range map[string]scan.Options{
		"[2>3], 3 of 4 filtered":                   inputtest.Where("n>9"),
		"[3>4], 3 of 4 filtered":                   inputtest.Where("n=''"),
		"[1>2], 3 of 4 filtered":                   inputtest.Where("at=2024-01-01T08:00", "rel!=x"),
		"[], 4 of 4 filtered":                      inputtest.Where("n<0"),
		`among ["src", "dst", "rel", "at", "n"`:    inputtest.Where("m=1"),
		`in its folder's name, --where "at>1": "2`: inputtest.Where("at>1"),
	} {
		got, err := inputtest.ReadPath(dir, options)
		if summary := got.Summary(err); !strings.Contains(summary, want) {
			t.Errorf("%v: got %s, want %s", options.Where, summary, want)
		}
	}
}

func TestUncountedFoldersAreReported(t *testing.T) {
	const mostBytesToCount = 16 << 20
	for name, text := range map[string]string{"large.csv": strings.Repeat("1,2\n", mostBytesToCount/4+1), "damaged.parquet": "PAR1"} {
		dir := inputtest.WriteFiles(t, map[string]string{"day=1/a.csv": "src,dst\n3,4\n", "day=2/" + name: text})
		got, err := inputtest.ReadPath(dir, inputtest.Where("day=1"))
		if summary := got.Summary(err); summary != "[3>4], 0 of 1 filtered" || !strings.Contains(got.Said, "lack 1 of the files") {
			t.Errorf("%s: %s\n%s", name, summary, got.Said)
		}
	}
}

func TestFilteredTextPromisesNoRows(t *testing.T) {
	dir := inputtest.WriteFiles(t, map[string]string{"day=1/a.csv": strings.Repeat("1,2,3\n", 1e5)})
	whole := inputtest.OpenSource(t, dir, scan.Options{})
	byFolder := inputtest.OpenSource(t, dir, inputtest.Where("day=1"))
	byRow := inputtest.OpenSource(t, dir, inputtest.Where("3=3"))
	leftOut := inputtest.OpenSource(t, dir, inputtest.Where("day=2"))
	got := []int64{byFolder.AtLeast, byRow.AtLeast, leftOut.AtLeast, leftOut.Rows}
	if whole.AtLeast == 0 || !slices.Equal(got, []int64{whole.AtLeast, 0, 0, 0}) {
		t.Errorf("got %v, and %d without a filter", got, whole.AtLeast)
	}
}
