package engine

import (
	"errors"
	"maps"
	"slices"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/input/scan"
)

// FirstEnds returns the sorted keys of the ends of the input's first edges, up to a number that is at least 2. It reads
// no further than it must.
func (in *Input) FirstEnds(most int) ([]uint64, error) {
	ends := map[uint64]bool{}
	enough := errors.New("enough")
	_, err := input.Scan(in.ctx, in.store, in.Source.Splits, in.Settings, 1, func(_ int, b *input.Batch) error {
		for row := range b.Len() {
			for _, keys := range b.Keys {
				ends[keys[row]] = true
				if len(ends) == most {
					return enough
				}
			}
		}
		return nil
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return slices.Sorted(maps.Keys(ends)), err
}

// firstNameBytes returns the length of an average id among the first rows.
func (in *Input) firstNameBytes() (length int64, err error) {
	_, err = input.Scan(in.ctx, in.store, in.Source.Splits, in.Settings, 1, func(_ int, b *input.Batch) error {
		for row := range b.Len() {
			length += int64(len(b.Name(0, row)) + len(b.Name(1, row)))
		}
		length /= int64(2 * b.Len())
		return scan.ErrEnough
	})
	return length, scan.UnlessEnough(err)
}
