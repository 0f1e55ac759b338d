package columns

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// Statistics is what the footer reliably tells about the values of a chunk.
type Statistics struct {
	// Bounds holds a lower and an upper bound in the order of the column's type, or is nil. Bounds of floats say
	// nothing about NaN, and may be NaN.
	Bounds *Values
	// ExactUpperBound tells that the upper bound is known not to have been cut short.
	ExactUpperBound bool
	// Nulls counts the entries without a value, or is -1 if that isn't known.
	Nulls int64
}

// Statistics returns those of a column in a row group. Any that are missing or damaged are left unknown.
func (f *File) Statistics(group, column int) Statistics {
	s := Statistics{Nulls: -1}
	stored := readStatistics(f.groups[group].chunk(column).statistics)
	leaf := f.Columns[column]
	switch {
	case leaf.Definition == 0:
		s.Nulls = 0
	case stored.nulls >= 0 && leaf.Repetition == 0: // writers disagree on what a null is in a list
		s.Nulls = stored.nulls
	}
	t := leaf.Type()
	switch {
	case t.hasSignedOrder() && stored.min == nil:
		s.Bounds = decodeBounds(t, stored.oldMin, stored.oldMax)
	case t.hasSignedOrder() || column < len(f.orderedByType) && f.orderedByType[column]:
		s.Bounds = decodeBounds(t, stored.min, stored.max)
		s.ExactUpperBound = stored.exactMax
	}
	return s
}

// hasSignedOrder reports whether the type's order is the signed one, in which the deprecated bounds were taken.
func (t Type) hasSignedOrder() bool {
	signedInteger := t.isInteger() && !t.Unsigned
	return signedInteger || t.IsFloat() || t.Stored == format.Boolean
}

// decodeBounds returns nil for INT96, which has no defined order, and for decimals that are stored as bytes,
// which some writers have ordered as unsigned.
func decodeBounds(t Type, lower, upper []byte) *Values {
	if len(lower) == 0 || len(upper) == 0 {
		return nil
	}
	var plain []byte
	stored := t.Stored
	widths := map[format.Type]int{format.Boolean: 1, format.Int32: 4, format.Int64: 8, format.Float: 4, format.Double: 8}
	switch {
	case t.Kind == Text || t.Kind == UUID:
		stored = format.ByteArray
		for _, bound := range [][]byte{lower, upper} {
			plain = binary.LittleEndian.AppendUint32(plain, uint32(len(bound)))
			plain = append(plain, bound...)
		}
	case len(lower) != widths[stored] || len(upper) != widths[stored]:
		return nil
	case stored == format.Boolean:
		plain = []byte{lower[0]&1 | upper[0]&1<<1}
	default:
		plain = slices.Concat(lower, upper)
	}
	bounds := new(Values)
	if err := bounds.decode(Chunk{Type: stored}, format.Plain, plain, 2); err != nil {
		return nil
	}
	return bounds
}
