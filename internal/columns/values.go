package columns

import (
	"fmt"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// Values holds decoded values. The chunk's type says which of the fields is in use. Booleans are the Ints
// 0 and 1, and INT96 values are twelve Bytes.
type Values struct {
	Len    int
	Ints   []int64
	Floats []float64

	bytes    []byte
	offsets  []uint32
	narrow   []int32
	floats32 []float32
}

// Bytes returns a value of a byte-array column.
func (v *Values) Bytes(i int) []byte { return v.bytes[v.offsets[i]:v.offsets[i+1]] }

func (v *Values) decode(chunk Chunk, code format.Encoding, data []byte, n int) (err error) {
	v.Len = n
	if n <= 0 {
		v.Len = 0
		v.Ints = v.Ints[:0]
		v.Floats = v.Floats[:0]
		return nil
	}
	switch chunk.Type {
	case format.Boolean:
		return v.decodeBooleans(code, data, n)
	case format.Int96:
		chunk.Type, chunk.Width = format.FixedLenByteArray, 12
	}
	switch code {
	case format.Plain, format.ByteStreamSplit:
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		err = checkDeltas(data, 1, n)
	case format.DeltaByteArray:
		err = checkPrefixes(data, n)
	default:
		err = fmt.Errorf("the encoding %v isn't supported for this type", code)
	}
	if err != nil {
		return err
	}
	encoding, got := parquet.LookupEncoding(code), 0
	switch chunk.Type {
	case format.Int32:
		v.narrow, err = encoding.DecodeInt32(v.narrow, data)
		v.Ints, got = widen(v.Ints, v.narrow), len(v.narrow)
	case format.Int64:
		v.Ints, err = encoding.DecodeInt64(v.Ints, data)
		got = len(v.Ints)
	case format.Float:
		v.floats32, err = encoding.DecodeFloat(v.floats32, data)
		v.Floats, got = widen(v.Floats, v.floats32), len(v.floats32)
	case format.Double:
		v.Floats, err = encoding.DecodeDouble(v.Floats, data)
		got = len(v.Floats)
	case format.ByteArray:
		v.bytes, v.offsets, err = encoding.DecodeByteArray(v.bytes, data, v.offsets)
		got = len(v.offsets) - 1
	case format.FixedLenByteArray:
		if chunk.Width <= 0 || chunk.Width > MaxPage/n {
			return errCount
		}
		v.bytes, err = encoding.DecodeFixedLenByteArray(v.bytes, data, chunk.Width)
		got, v.offsets = len(v.bytes)/chunk.Width, v.offsets[:0]
		for i := range got + 1 {
			v.offsets = append(v.offsets, uint32(i*chunk.Width))
		}
	default:
		err = fmt.Errorf("the type %v isn't supported", chunk.Type)
	}
	if err == nil && got < n {
		err = errCount
	}
	v.Ints, v.Floats = v.Ints[:min(n, len(v.Ints))], v.Floats[:min(n, len(v.Floats))]
	return err
}

func (v *Values) decodeBooleans(code format.Encoding, data []byte, n int) error {
	const lengthPrefix = 4
	switch {
	case code == format.Plain && n <= 8*len(data):
		v.Ints = sized(v.Ints, n)
		for i := range v.Ints {
			v.Ints[i] = int64(data[i/8] >> (i % 8) & 1)
		}
	case code == format.RLE && len(data) >= lengthPrefix:
		bits, err := decodeLevels(&v.bytes, data[lengthPrefix:], 1, n)
		if err != nil {
			return err
		}
		v.Ints = sized(v.Ints, n)
		for i, bit := range bits {
			v.Ints[i] = int64(min(bit, 1)) // some writers fill a run of true with 0xff
		}
	case code == format.Plain || code == format.RLE:
		return errCount
	default:
		return fmt.Errorf("the encoding %v isn't supported for this type", code)
	}
	return nil
}

func widen[Wide int64 | float64, Narrow int32 | float32](wide []Wide, narrow []Narrow) []Wide {
	wide = sized(wide, len(narrow))
	for i, value := range narrow {
		wide[i] = Wide(value)
	}
	return wide
}
