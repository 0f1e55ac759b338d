package scan_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
	"github.com/pithgraph/pith/internal/storage"
)

func ignore(int, *scan.Batch) error { return nil }

// Each split is scanned alone, in a file whose earlier lines have lost their ends. Reading those again would show.
func TestSkippedRowsAreNumberedWithoutReadingEarlierLines(t *testing.T) {
	lines := []string{"# a title", "", "src\tdst"}
	for i := range 100000 {
		lines = append(lines, []string{"12\t345", "6\t7", "8\t90", "", "# note"}[i%5])
	}
	bad := []int{9, 30000, 30001, 77777, len(lines)}
	for _, number := range bad {
		lines[number-1] = "5"
	}
	lines[60000-1] = "x\t1"
	text := strings.Join(lines, "\n")
	path := filepath.Join(inputtest.WriteFiles(t, map[string]string{"links": text}), "links")
	options := scan.Options{SkipBadRows: true}
	source := inputtest.OpenSource(t, path, options)
	var tally scan.Tally
	for _, split := range slices.Backward(source.Splits) {
		before := max(split.Text.Start-1, 0)
		inputtest.Succeed(t, os.WriteFile(path, []byte(strings.Repeat(" ", int(before))+text[before:]), 0o666))
		split.File.Version = 0
		part, err := input.Scan(t.Context(), new(storage.Store), []input.Split{split}, scan.Settings{Options: options}, 1, ignore)
		inputtest.Succeed(t, err)
		tally.Add(part)
	}
	_, err := source.Settle(&tally)
	inputtest.Succeed(t, err)
	examples := slices.Concat(tally.SkippedRows, tally.StrayRows)
	if len(source.Splits) < 3 || len(examples) != 6 {
		t.Fatalf("%d splits gave %+v", len(source.Splits), examples)
	}
	for i, number := range append(bad, 60000) {
		if !strings.HasPrefix(examples[i].Message, fmt.Sprintf("%s:%d: ", path, number)) {
			t.Errorf("want line %d, got %+v", number, examples[i])
		}
	}
}

func TestAnErrorHasItsLineOrFarIntoAFileItsByte(t *testing.T) {
	const mostBytesToNumber = 1 << 30
	text := strings.Repeat("12\t345\n", 100000) + "5\n"
	if _, err := inputtest.ReadText(t, text, scan.Options{}); !strings.Contains(fmt.Sprint(err), "links:100001: expected 2") {
		t.Error(err)
	}
	split := inputtest.OpenSource(t, inputtest.WriteFiles(t, map[string]string{"links": text}), scan.Options{}).Splits[1]
	split.Text.Start = mostBytesToNumber + 1
	split.Text.End = -1
	sparse, err := os.Create(split.File.Path)
	inputtest.Succeed(t, err)
	written, err := sparse.WriteAt([]byte("4\n1\t2\n5\n"), mostBytesToNumber)
	inputtest.Succeed(t, err)
	inputtest.Succeed(t, sparse.Close())
	split.File = storage.Entry{Path: split.File.Path, Size: mostBytesToNumber + int64(written)}
	_, err = input.Scan(t.Context(), new(storage.Store), []input.Split{split}, scan.Settings{}, 1, ignore)
	if !strings.Contains(fmt.Sprint(err), "links: line 3 from byte 1073741825: expected 2") {
		t.Error(err)
	}
}
