package columns

import (
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// Kind is what a column's values mean.
type Kind string

// The kinds of column. A date is a Timestamp in days, any bytes are Text, and a Null column has no values at all.
const (
	Number    Kind = "number"
	Timestamp Kind = "timestamp"
	TimeOfDay Kind = "time"
	Boolean   Kind = "boolean"
	Text      Kind = "text"
	UUID      Kind = "uuid"
	Null      Kind = "null"
	Other     Kind = "other"
)

// Type tells how to read a column's stored values.
type Type struct {
	Kind     Kind        `json:"Kind"`
	Stored   format.Type `json:"Stored"`
	Unsigned bool        `json:"Unsigned,omitempty"`
	// Places is the number of decimal places of a Number.
	Places int `json:"Places,omitempty"`
	// Unit is what a Timestamp or a TimeOfDay counts, unless it is stored as INT96.
	Unit time.Duration `json:"Unit,omitempty"`
}

const day = 24 * time.Hour

// IsFloat reports whether the values are in Values.Floats.
func (t Type) IsFloat() bool { return t.Stored == format.Float || t.Stored == format.Double }

func (t Type) isInteger() bool { return t.Stored == format.Int32 || t.Stored == format.Int64 }

func (t Type) isBytes() bool {
	return t.Stored == format.ByteArray || t.Stored == format.FixedLenByteArray
}

// Type returns the column's logical type, or else the converted type of older writers, or else its stored type.
func (c Column) Type() Type {
	t := Type{Kind: Number, Stored: c.Element.Type.V}
	switch {
	case t.Stored == format.Boolean:
		t.Kind = Boolean
	case t.Stored == format.Int96:
		t.Kind = Timestamp
	case t.isBytes():
		t.Kind = Text
	}
	if c.Element.ConvertedType.Valid {
		t.applyConverted(c.Element.ConvertedType.V, int(c.Element.Scale.V))
	}
	t.applyLogical(c.Element.LogicalType.Value)
	if !t.fitsStorage() {
		t.Kind = Other
	}
	return t
}

func (t *Type) applyConverted(converted deprecated.ConvertedType, scale int) {
	switch converted {
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		t.Unsigned = true
	case deprecated.Decimal:
		t.Kind, t.Places = Number, scale
	case deprecated.Date:
		t.Kind, t.Unit = Timestamp, day
	case deprecated.TimestampMillis:
		t.Kind, t.Unit = Timestamp, time.Millisecond
	case deprecated.TimestampMicros:
		t.Kind, t.Unit = Timestamp, time.Microsecond
	case deprecated.TimeMillis:
		t.Kind, t.Unit = TimeOfDay, time.Millisecond
	case deprecated.TimeMicros:
		t.Kind, t.Unit = TimeOfDay, time.Microsecond
	case deprecated.Interval, deprecated.Bson:
		t.Kind = Other
	}
}

func (t *Type) applyLogical(logical format.LogicalTypeValue) {
	switch logical := logical.(type) {
	case nil, *format.StringType, *format.EnumType, *format.JsonType:
	case *format.IntType:
		t.Unsigned = !logical.IsSigned
	case *format.DecimalType:
		t.Kind, t.Places = Number, int(logical.Scale)
	case *format.DateType:
		t.Kind, t.Unit = Timestamp, day
	case *format.TimestampType:
		t.Kind, t.Unit = Timestamp, durationOf(logical.Unit)
	case *format.TimeType:
		t.Kind, t.Unit = TimeOfDay, durationOf(logical.Unit)
	case *format.UUIDType:
		t.Kind = UUID
	case *format.NullType:
		t.Kind = Null
	default:
		t.Kind = Other
	}
}

func durationOf(unit format.TimeUnit) time.Duration {
	if unit.Value == nil {
		return 0
	}
	return unit.Value.Duration()
}

// fitsStorage reports whether the stored type can hold the kind. Only a damaged schema says otherwise.
func (t Type) fitsStorage() bool {
	const mostPlaces = 100
	countsUnits := t.isInteger() && t.Unit > 0
	switch t.Kind {
	case Number:
		holdsNumbers := t.isInteger() || t.IsFloat() || t.isBytes()
		return holdsNumbers && t.Places >= 0 && t.Places <= mostPlaces
	case Timestamp:
		return countsUnits || t.Stored == format.Int96
	case TimeOfDay:
		return countsUnits
	case UUID:
		return t.isBytes()
	}
	return true
}
