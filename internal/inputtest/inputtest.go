// Package inputtest writes small inputs and reads them whole, for the tests of package input and its parts.
package inputtest

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/storage"
)

// Reading is all that came of a file.
type Reading struct {
	// Rows holds "source>target", with "=weight" if there are weights, in order of the text.
	Rows   []string
	Tally  scan.Tally
	Said   string
	Splits int
}

// Summary gives the rows that were passed on and the counts, or the error.
func (r Reading) Summary(err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%v, %d of %d filtered", r.Rows, r.Tally.Filtered, r.Tally.Rows)
}

// ReadPath opens and scans an input.
func ReadPath(path string, options scan.Options) (Reading, error) {
	ctx, store := context.Background(), new(storage.Store)
	source, err := input.Open(ctx, store, []string{path}, options, nil, nil)
	if err != nil {
		return Reading{}, err
	}
	r := Reading{Splits: len(source.Splits)}
	r.Tally, err = source.ScanAll(ctx, store, scan.Settings{Options: options}, 1, func(_ int, b *scan.Batch) error {
		for i := range b.Len() {
			row := ids.Text(b.Keys[0][i], string(b.Name(0, i))) + ">" + ids.Text(b.Keys[1][i], string(b.Name(1, i)))
			if b.Weights != nil {
				row += fmt.Sprint("=", b.Weights[i])
			}
			r.Rows = append(r.Rows, row)
		}
		return nil
	})
	slices.Sort(r.Rows)
	r.Said = strings.Join(append(source.Notes, source.Warnings...), "\n")
	return r, err
}

// ReadText is ReadPath for a new file that holds the text.
func ReadText(t testing.TB, text string, options scan.Options) (Reading, error) {
	path := filepath.Join(t.TempDir(), "links")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return ReadPath(path, options)
}

// OpenSource opens an input that must have no fault.
func OpenSource(t *testing.T, path string, options scan.Options) *input.Source {
	t.Helper()
	source, err := input.Open(context.Background(), new(storage.Store), []string{path}, options, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

// Accounted fails unless every row that was read is an edge, or is counted as something else.
func Accounted(t *testing.T, got Reading, options scan.Options) {
	if int64(len(got.Rows)) != got.Tally.Edges(options) || slices.ContainsFunc(got.Rows, func(row string) bool { return !utf8.ValidString(row) }) {
		t.Fatalf("%+v passed on %q", got.Tally, got.Rows)
	}
}

// Where returns options with only these conditions.
func Where(conditions ...string) scan.Options { return scan.Options{Where: conditions} }

// Succeed ends the test on an error.
func Succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WriteFiles writes texts under their names, and returns their new folder.
func WriteFiles(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// Gzipped packs a text with gzip.
func Gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// Zstandard packs a text with Zstandard.
func Zstandard(text string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(text), nil))
}

// Encoded returns a text in another encoding.
func Encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

// RandomEdges has no loops. A low skew gives even degrees.
func RandomEdges(random *rand.Rand, vertices, edges int, skew float64) (list [][2]int) {
	pick := func() int { return int(float64(vertices) * random.Float64() * (1 - skew*random.Float64())) }
	for len(list) < edges {
		if u, v := pick(), pick(); u != v {
			list = append(list, [2]int{u, v})
		}
	}
	return list
}
