package parquet_test

import (
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
)

func TestFilesOfOtherWritersHoldOneGraph(t *testing.T) {
	var want []string
	for v := 1; v < 200; v++ {
		for u := v + 1; u <= 8; u++ {
			want = append(want, fmt.Sprintf("%d>%d", u, v))
		}
		if v >= 8 {
			want = append(want, fmt.Sprintf("%d>%d", v, v+1))
		}
	}
	slices.Sort(want)
	paths, _ := filepath.Glob("../../../testdata/parquet/*")
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, ".py") })
	if len(paths) < 30 {
		t.Fatalf("only %d fixtures", len(paths))
	}
	for _, path := range paths {
		if got, err := inputtest.ReadPath(path, scan.Options{}); err != nil || !slices.Equal(got.Rows, want) {
			t.Errorf("%s: %d rows, %v", path, len(got.Rows), err)
		}
	}
}

func TestApacheFilesReadAsTheirTextSays(t *testing.T) {
	for _, name := range []string{"delta_binary_packed", "delta_byte_array", "delta_encoding_optional_column"} {
		file, err := os.Open(datasets.Path(t, "parquet/"+name+"_expect.csv"))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		records, err := csv.NewReader(file).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for column := 1; column < len(records[0]); column++ {
			var want []string
			for _, record := range records[1:] {
				if record[column-1] != "" && record[column] != "" {
					want = append(want, record[column-1]+">"+record[column])
				}
			}
			slices.Sort(want)
			options := scan.Options{Source: fmt.Sprint(column), Target: fmt.Sprint(column + 1), SkipBadRows: true, KeepSelfLoops: true}
			got, err := inputtest.ReadPath(datasets.Path(t, "parquet/"+name+".parquet"), options)
			if len(want) == 0 && strings.Contains(fmt.Sprint(err), "every row is bad") {
				continue
			}
			if err != nil || !slices.Equal(got.Rows, want) || int(got.Tally.Skipped) != len(records)-1-len(want) {
				t.Errorf("%s, column %d: %d rows, want %d; %v", name, column, len(got.Rows), len(want), err)
			}
		}
	}
}

func TestOtherApacheFilesAreReadOrRefusedWithAReason(t *testing.T) {
	for _, c := range [][4]string{
		{"alltypes_dictionary", "id", "string_col", "2 rows"},
		{"alltypes_plain.snappy", "bigint_col", "date_string_col", "2 rows"},
		{"alltypes_tiny_pages", "id", "string_col", "7300 rows"},
		{"alltypes_tiny_pages", "id", "bool_col", "neither numbers nor text"},
		{"alltypes_tiny_pages", "id", "double_col", "isn't a whole number"},
		{"datapage_v1-corrupt-checksum", "a", "b", "checksum"},
		{"datapage_v2.snappy", "b", "c", "5 rows"},
		{"datapage_v2.snappy", "b", "e", "8 rows"},
		{"datapage_v2.snappy", "a", "b", `row 4: column "a": the value is null`},
		{"nation.dict-malformed", "2", "3", "25 rows"},
		{"column_chunk_key_value_metadata", "", "", "0 rows"},
		{"lz4_raw_compressed", "c0", "c1", "4 rows"},
		{"nested_lists.snappy", "2", "1", "list of lists"},
		{"concatenated_gzip_members", "", "", "can't tell the source and target"},
		{"concatenated_gzip_members", "long_col", "1", "both column 1"},
		{"int32_with_null_pages", "1", "2", `no column "2"`},
	} {
		got, err := inputtest.ReadPath(datasets.Path(t, "parquet/"+c[0]+".parquet"), scan.Options{Source: c[1], Target: c[2]})
		outcome := fmt.Sprint(got.Tally.Rows, " rows, ", err)
		wronglyFailed := strings.HasSuffix(c[3], " rows") && err != nil
		if !strings.Contains(outcome, c[3]) || wronglyFailed {
			t.Errorf("%v: %s", c, outcome)
		}
	}
}

func TestDamagedParquetIsRefused(t *testing.T) {
	data, err := os.ReadFile("../../../testdata/parquet/pyarrow-none.parquet")
	if err != nil {
		t.Fatal(err)
	}
	flipped := slices.Clone(data)
	flipped[200] ^= 1
	for words, text := range map[string]string{
		"checksum":        string(flipped),
		"truncated":       string(data[:len(data)-1]),
		"above the limit": string(binary.LittleEndian.AppendUint32(data[:len(data)-8:len(data)-8], 1<<31)) + "PAR1",
		// A page header that claims 1 GiB.
		"a page has": "PAR1\x15\x00\x15\x80\x80\x80\x80\x08\x15\x02\x00" + string(data[15:]),
	} {
		if _, err := inputtest.ReadText(t, text, scan.Options{}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func FuzzParquet(f *testing.F) {
	paths, _ := filepath.Glob("../../../testdata/parquet/*.parquet")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		options := scan.Options{Format: "parquet", SkipBadRows: true}
		if got, err := inputtest.ReadText(t, string(data), options); err == nil {
			inputtest.Accounted(t, got, options)
		}
	})
}
