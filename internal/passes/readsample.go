package passes

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/storage"
)

// ReadSample visits at most the given number of rows of the highest priority, and returns their cut.
func ReadSample(ctx context.Context, store *storage.Store, files []SampleFile, rows int, visit func(*input.Batch) error) (uint32, error) {
	var cut uint32
	var err error
	if len(files) > 1 {
		cut, err = lowestCut(rows, func(count func(uint32)) error {
			for _, f := range files {
				file := columns.OpenTable(ctx, store, f.File)
				for _, priority := range columns.Integers[uint32](file, "priority") {
					count(priority)
				}
				if file.Err != nil {
					return file.Err
				}
			}
			return nil
		})
	}
	for _, f := range files {
		cut = max(cut, f.Cut)
	}
	for i := 0; i < len(files) && err == nil; i++ {
		err = readSampleFile(columns.OpenTable(ctx, store, files[i].File), cut, visit)
	}
	return cut, err
}

func readSampleFile(file *columns.Table, cut uint32, visit func(*input.Batch) error) error {
	priorities := columns.Integers[uint32](file, "priority")
	weights := columns.Integers[int64](file, "weight")
	var keys [2][]uint64
	var names [2][][]byte
	for end, column := range []string{"source", "target"} {
		keys[end] = columns.Integers[uint64](file, column)
		file.Pages(column+"_name", func(page *columns.Values) {
			for i := range page.Len {
				names[end] = append(names[end], slices.Clone(page.Bytes(i)))
			}
		})
	}
	if file.Err != nil {
		return file.Err
	}
	var b input.Batch
	for first := 0; first < len(priorities); first += input.BatchSize {
		b = input.Batch{
			Keys:    [2][]uint64{b.Keys[0][:0], b.Keys[1][:0]},
			Names:   [2][][]byte{b.Names[0][:0], b.Names[1][:0]},
			Weights: b.Weights[:0],
		}
		for row := first; row < min(first+input.BatchSize, len(priorities)); row++ {
			if priorities[row] < cut {
				continue
			}
			b.Weights = append(b.Weights, weights[row])
			for end := range keys {
				b.Keys[end] = append(b.Keys[end], keys[end][row])
				if names[end] != nil {
					b.Names[end] = append(b.Names[end], names[end][row])
				}
			}
		}
		if err := visit(&b); err != nil {
			return err
		}
	}
	return nil
}
