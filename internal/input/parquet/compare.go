package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/format"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/input/condition"
)

// unordered is the order of NaN and of the empty string, which count as missing.
const unordered = 2

// ordering returns -1, 0 or 1 as a stored value is below, at or above a condition's, or unordered.
type ordering func(v *columns.Values, i int) int

// typedTest is a condition whose value has been read as the type of a Parquet column.
type typedTest struct {
	condition.Condition
	columnType columns.Type
	order      ordering
}

// newTypedTest returns an error that goes on from the name of the column.
func newTypedTest(c condition.Condition, columnType columns.Type) (*typedTest, error) {
	t := &typedTest{Condition: c, columnType: columnType}
	var err error
	switch kind := columnType.Kind; {
	case kind == columns.Other:
		err = errors.New("is of a type that can't be compared")
	case c.Kind == condition.Pattern && kind == columns.Text:
		t.order = func(v *columns.Values, i int) int { return t.OrderByPattern(v.Bytes(i)) }
	case c.Kind == condition.Pattern && kind != columns.Null:
		err = errors.New("holds no strings, which ~ and !~ need")
	case kind == columns.Text:
		t.Kind = condition.Text
		t.order = orderBytes(storedBytes(c.Value))
	case c.Value == "" || kind == columns.Null:
		t.order = orderPresent(columnType)
	case kind == columns.Number:
		err = t.compareNumbers()
	case kind == columns.Timestamp:
		err = t.compareTimestamps()
	case kind == columns.TimeOfDay:
		err = t.compareTimesOfDay()
	case kind == columns.Boolean:
		err = t.compareBooleans()
	case kind == columns.UUID:
		err = t.compareUUIDs()
	}
	return t, err
}

func (t *typedTest) appendMatches(matches []bool, v *columns.Values) []bool {
	accepts := t.Operator.Accepts
	byOrder := [...]bool{accepts(-1), accepts(0), accepts(1), t.MatchesMissing()}
	for i := range v.Len {
		matches = append(matches, byOrder[t.order(v, i)+1])
	}
	return matches
}

func (t *typedTest) compareNumbers() error {
	var isNumber bool
	t.Condition, isNumber = t.AsNumber()
	if !isNumber {
		return errors.New("holds numbers, and the value isn't one")
	}
	switch t.columnType.Stored {
	case format.Float:
		t.order = orderFloats(t.Value, 32)
	case format.Double:
		t.order = orderFloats(t.Value, 64)
	case format.Int32, format.Int64:
		t.order = orderIntegers(t.Scaled(t.columnType.Places), t.columnType)
	default:
		t.order = orderWideIntegers(t.Scaled(t.columnType.Places))
	}
	return nil
}

func (t *typedTest) compareTimestamps() error {
	switch {
	case t.Kind != condition.Time:
		return errors.New("holds dates or timestamps, and the value isn't one like 2024-01-31 or 2024-01-31T08:30:00Z")
	case t.columnType.Stored == format.Int96:
		t.order = orderInt96(t.Instant())
	default:
		t.order = orderIntegers(t.Instant().In(t.columnType.Unit), t.columnType)
	}
	return nil
}

func (t *typedTest) compareTimesOfDay() error {
	sinceMidnight, ok := condition.ParseInstant([]byte("1970-01-01T" + t.Value))
	if !ok {
		return errors.New("holds times of day, and the value isn't one like '08:30:00'")
	}
	t.Kind = condition.Time
	t.order = orderIntegers(sinceMidnight.In(t.columnType.Unit), t.columnType)
	return nil
}

func (t *typedTest) compareBooleans() error {
	value, err := strconv.ParseBool(strings.ToLower(t.Value))
	if err != nil {
		return errors.New("holds true and false, and the value is neither")
	}
	stored := new(big.Rat)
	if value {
		stored.SetInt64(1)
	}
	t.Kind = condition.Boolean
	t.order = orderIntegers(stored, t.columnType)
	return nil
}

func (t *typedTest) compareUUIDs() error {
	stored, err := hex.DecodeString(strings.ReplaceAll(t.Value, "-", ""))
	if err != nil || len(stored) != 16 {
		return errors.New("holds UUIDs, and the value isn't one")
	}
	t.Kind = condition.Text
	t.order = orderBytes(stored)
	return nil
}

// storedBytes undoes the spelling of an id that isn't UTF-8.
func storedBytes(value string) []byte {
	digits, isHex := strings.CutPrefix(value, "0x")
	raw, err := hex.DecodeString(digits)
	if isHex && err == nil && !utf8.Valid(raw) {
		return raw
	}
	return []byte(value)
}

func orderBytes(value []byte) ordering {
	return func(v *columns.Values, i int) int {
		cell := v.Bytes(i)
		if len(cell) == 0 {
			return unordered
		}
		return bytes.Compare(cell, value)
	}
}

// orderPresent compares with the empty value, which every other is above.
func orderPresent(t columns.Type) ordering {
	isFloat := t.IsFloat()
	return func(v *columns.Values, i int) int {
		if isFloat && math.IsNaN(v.Floats[i]) {
			return unordered
		}
		return 1
	}
}

// orderFloats rounds the value as the column's writer would have, so that a stored 0.1 equals 0.1.
func orderFloats(number string, bits int) ordering {
	value, _ := strconv.ParseFloat(number, bits) // a number out of range gives an infinity, which orders rightly
	return func(v *columns.Values, i int) int {
		if math.IsNaN(v.Floats[i]) {
			return unordered
		}
		return cmp.Compare(v.Floats[i], value)
	}
}

// roundDown returns the greatest integer that isn't above a value, and its order against the value.
func roundDown(value *big.Rat) (floor *big.Int, order int) {
	floor = new(big.Int).Div(value.Num(), value.Denom())
	if value.IsInt() {
		return floor, 0
	}
	return floor, -1
}

func orderIntegers(value *big.Rat, t columns.Type) ordering {
	floor, atFloor := roundDown(value)
	mask := int64(-1)
	shift := int64(0)
	switch {
	case t.Unsigned && t.Stored == format.Int32:
		mask = math.MaxUint32
	case t.Unsigned: // taking 2^63 off both sides makes the order a signed one
		shift = math.MinInt64
		floor.Add(floor, big.NewInt(shift))
	}
	if !floor.IsInt64() {
		return func(*columns.Values, int) int { return -floor.Sign() }
	}
	threshold := floor.Int64()
	return func(v *columns.Values, i int) int {
		cell := v.Ints[i]&mask + shift
		if cell == threshold {
			return atFloor
		}
		return cmp.Compare(cell, threshold)
	}
}

// wideInteger reads integers that are stored as big-endian bytes in two's complement.
type wideInteger struct{ value, wrap big.Int }

func (w *wideInteger) set(raw []byte) *big.Int {
	w.value.SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		w.value.Sub(&w.value, w.wrap.Lsh(w.wrap.SetInt64(1), uint(8*len(raw))))
	}
	return &w.value
}

func orderWideIntegers(value *big.Rat) ordering {
	floor, atFloor := roundDown(value)
	var cell wideInteger
	return func(v *columns.Values, i int) int { return cmp.Or(cell.set(v.Bytes(i)).Cmp(floor), atFloor) }
}

// orderInt96 compares the timestamps of Hive and Spark: the nanoseconds of the day, and then the Julian day.
func orderInt96(value condition.Instant) ordering {
	const julianDayOf1970 = 2_440_588
	const secondsInDay = 24 * 60 * 60
	return func(v *columns.Values, i int) int {
		raw := v.Bytes(i)
		nanoseconds := int64(binary.LittleEndian.Uint64(raw))
		days := int64(int32(binary.LittleEndian.Uint32(raw[8:]))) - julianDayOf1970
		cell := time.Unix(days*secondsInDay, nanoseconds)
		return condition.Instant{Seconds: cell.Unix(), Nanoseconds: int64(cell.Nanosecond())}.Compare(value)
	}
}

// coverage is the rows of a row group that may meet a condition.
type coverage int

const (
	noRows coverage = iota
	someRows
	allRows
)

// coverage returns noRows only if that is proved: every value lies between the bounds, so its order lies between
// theirs, and the operator accepts none of those orders. allRows serves only estimates, so it overlooks NaN.
func (t *typedTest) coverage(s columns.Statistics, entries int64) coverage {
	var outcomes struct{ pass, fail bool }
	mayBe := func(matches bool) {
		outcomes.pass = outcomes.pass || matches
		outcomes.fail = outcomes.fail || !matches
	}
	uncountedNaN := t.columnType.IsFloat() && t.MatchesMissing()
	if s.Nulls != 0 || uncountedNaN {
		mayBe(t.MatchesMissing())
	}
	if s.Nulls != entries {
		lowest, highest := t.boundOrders(s)
		for order := lowest; order <= highest; order++ {
			mayBe(t.Operator.Accepts(order))
		}
	}
	switch {
	case !outcomes.pass:
		return noRows
	case !outcomes.fail:
		return allRows
	}
	return someRows
}

// boundOrders returns the least and the greatest order that a value of the chunk may have. An empty string as the
// lower bound allows every order, and with them the outcome of a missing cell.
func (t *typedTest) boundOrders(s columns.Statistics) (lowest, highest int) {
	if s.Bounds == nil || t.Kind == condition.Pattern { // the strings between two bounds may hold anything
		return -1, 1
	}
	lowest = t.order(s.Bounds, 0)
	highest = t.order(s.Bounds, 1)
	if lowest == unordered || highest == unordered || lowest > highest {
		return -1, 1
	}
	// A writer that cuts the greatest string short must round it up, but nothing shows whether it did.
	mayBeCut := t.columnType.Kind == columns.Text && !s.ExactUpperBound
	if mayBeCut && bytes.HasPrefix(storedBytes(t.Value), s.Bounds.Bytes(1)) {
		highest = 1
	}
	return lowest, highest
}
