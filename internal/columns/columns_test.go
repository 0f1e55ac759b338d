package columns

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

type pair struct {
	Number int64  `parquet:"number"`
	Text   string `parquet:"text"`
}

func pairs(n int) []pair {
	rows := make([]pair, n)
	for i := range rows {
		rows[i] = pair{int64(i*i - 50), strconv.Itoa(i)}
	}
	return rows
}

func stored(t *testing.T, fill func(io.Writer) error) storage.Entry {
	t.Helper()
	entry, err := new(storage.Store).Write(t.Context(), filepath.Join(t.TempDir(), "table.parquet"), fill)
	if err != nil {
		t.Fatal(err)
	}
	return entry
}

// readPairs reads a file by whole columns.
func readPairs(t *testing.T, entry storage.Entry) ([]pair, error) {
	table := OpenTable(t.Context(), new(storage.Store), entry)
	numbers := Integers[int64](table, "number")
	var rows []pair
	table.Pages("text", func(page *Values) {
		for i := 0; i < page.Len && len(rows) < len(numbers); i++ {
			rows = append(rows, pair{numbers[len(rows)], string(page.Bytes(i))})
		}
	})
	return rows, table.Err
}

func TestWrittenRowsComeBackByColumnAndByRow(t *testing.T) {
	for _, n := range []int{0, 1, 5000} {
		want := pairs(n)
		entry := stored(t, FillEach(n, func(i int) pair { return want[i] }))
		if got, err := readPairs(t, entry); err != nil || !slices.Equal(got, want) {
			t.Errorf("by column: %d of %d rows, %v", len(got), n, err)
		}
		var got []pair
		err := EachRow(t.Context(), new(storage.Store), entry.Path, func(row pair) error {
			got = append(got, row)
			return nil
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("by row: %d of %d rows, %v", len(got), n, err)
		}
	}
}

func TestCodecsAndPageVersions(t *testing.T) {
	want := pairs(3000)
	for name, codec := range map[string]parquet.WriterOption{
		"snappy": parquet.Compression(&parquet.Snappy), "gzip": parquet.Compression(&parquet.Gzip), "zstd": parquet.Compression(&parquet.Zstd),
		"brotli": parquet.Compression(&parquet.Brotli), "lz4": parquet.Compression(&parquet.Lz4Raw),
	} {
		for version := 1; version <= 2; version++ {
			entry := stored(t, func(w io.Writer) error {
				return parquet.Write(w, want, codec, parquet.DataPageVersion(version), parquet.MaxRowsPerRowGroup(1000))
			})
			if got, err := readPairs(t, entry); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s, version %d: %d rows, %v", name, version, len(got), err)
			}
		}
	}
}

func TestNewerAndDamagedFilesFail(t *testing.T) {
	write := func(options ...parquet.WriterOption) []byte {
		var file bytes.Buffer
		if err := parquet.Write(&file, pairs(100), options...); err != nil {
			t.Fatal(err)
		}
		return file.Bytes()
	}
	flipped := write()
	flipped[200] ^= 1
	for name, data := range map[string][]byte{
		"newer": write(parquet.KeyValueMetadata(schemas.VersionKey, "99")), "truncated": write()[:500], "flipped": flipped,
	} {
		entry := stored(t, storage.Bytes(data))
		if _, err := readPairs(t, entry); !strings.Contains(fmt.Sprint(err), entry.Path) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
