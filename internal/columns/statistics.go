package columns

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/thrift"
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

// storedStatistics differs from the library's type in telling a count of 0 from a missing one.
type storedStatistics struct {
	OldMax   []byte             `thrift:"1"`
	OldMin   []byte             `thrift:"2"`
	Nulls    thrift.Null[int64] `thrift:"3,optional"`
	Max      []byte             `thrift:"5"`
	Min      []byte             `thrift:"6"`
	ExactMax bool               `thrift:"7"`
}

// footerStatistics is the path to them through the footer.
type footerStatistics struct {
	Groups []struct {
		Chunks []struct {
			Meta struct {
				Statistics storedStatistics `thrift:"12"`
			} `thrift:"3"`
		} `thrift:"1"`
	} `thrift:"4"`
}

func parseStatistics(footer []byte) (parsed footerStatistics, err error) {
	defer contain(&err)
	err = thrift.Unmarshal(new(thrift.CompactProtocol), footer, &parsed)
	return parsed, err
}

// Statistics returns those of a column in a row group. Any that are missing or damaged are left unknown.
func (f *File) Statistics(group, column int) Statistics {
	s := Statistics{Nulls: -1}
	all, err := f.statistics()
	if err != nil || group >= len(all.Groups) || column >= len(all.Groups[group].Chunks) {
		return s
	}
	stored := all.Groups[group].Chunks[column].Meta.Statistics
	leaf := f.Columns[column]
	switch {
	case leaf.Definition == 0:
		s.Nulls = 0
	case stored.Nulls.Valid && leaf.Repetition == 0: // writers disagree on what a null is in a list
		s.Nulls = stored.Nulls.V
	}
	t := leaf.Type()
	switch {
	case t.hasSignedOrder() && stored.Min == nil:
		s.Bounds = decodeBounds(t, stored.OldMin, stored.OldMax)
	case t.hasSignedOrder() || f.isOrderedByType(column):
		s.Bounds = decodeBounds(t, stored.Min, stored.Max)
		s.ExactUpperBound = stored.ExactMax
	}
	return s
}

// hasSignedOrder reports whether the type's order is the signed one, in which the deprecated bounds were taken.
func (t Type) hasSignedOrder() bool {
	signedInteger := t.isInteger() && !t.Unsigned
	return signedInteger || t.IsFloat() || t.Stored == format.Boolean
}

// isOrderedByType reports whether the writer says that it took a column's bounds in the order of its type.
func (f *File) isOrderedByType(column int) bool {
	if column >= len(f.orders) {
		return false
	}
	_, byType := f.orders[column].Value.(*format.TypeDefinedOrder)
	return byType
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
