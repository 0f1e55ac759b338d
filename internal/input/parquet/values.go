package parquet

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// columnOf is a chunk, and what its values mean.
type parquetColumn struct {
	Name     string        `json:"Name"`
	Chunk    columns.Chunk `json:"Chunk"`
	Unsigned bool          `json:"Unsigned"`
	Decimal  bool          `json:"Decimal"`
	UUID     bool          `json:"UUID"`
	// Places is the number of decimal places of a Decimal.
	Places int `json:"Places"`
	// Folder is the value of a column that only a folder's name holds.
	Folder *string `json:"Folder,omitempty"`
}

func newParquetColumn(table *columns.File, group, at, role int) (parquetColumn, error) {
	leaf := table.Columns[at]
	chunk, err := table.Chunk(group, at)
	c := parquetColumn{Name: leaf.Name, Chunk: chunk}
	usable := chunk.Type != format.Boolean && chunk.Type != format.Int96
	if converted := leaf.Element.ConvertedType; converted.Valid {
		c.Unsigned = converted.V >= deprecated.Uint8 && converted.V <= deprecated.Uint64
		c.Decimal, c.Places = converted.V == deprecated.Decimal, int(leaf.Element.Scale.V)
	}
	switch logical := leaf.Element.LogicalType.Value.(type) {
	case *format.IntType:
		c.Unsigned = !logical.IsSigned
	case *format.DecimalType:
		c.Decimal, c.Places = true, int(logical.Scale)
	case *format.UUIDType:
		c.UUID = chunk.Width == 16
	case *format.Float16Type, *format.TimestampType, *format.TimeType, *format.DateType:
		usable = false
	}
	listOfSources := chunk.Repetition == 1 && role == sniff.SourceColumn
	switch {
	case err != nil:
		return c, err
	case !usable || c.Places < 0 || c.Places > 100:
		return c, fmt.Errorf("column %q holds neither numbers nor text (choose another with %s)", c.Name, sniff.FlagNames[role])
	case chunk.Repetition > 1 || listOfSources:
		return c, fmt.Errorf("column %q is a list of lists, or a list of sources, which isn't supported", c.Name)
	}
	return c, nil
}

// text spells out a value. Whole floats are spelled as integers, because pandas turns an integer column with
// a gap into floats.
func (c *parquetColumn) text(buffer []byte, v *columns.Values, i int, isID bool) ([]byte, error) {
	var number *big.Int
	switch c.Chunk.Type {
	case format.Float, format.Double:
		f := v.Floats[i]
		width := 64
		exactUpTo := float64(1 << 53)
		if c.Chunk.Type == format.Float {
			width, exactUpTo = 32, 1<<24
		}
		if !isID {
			return strconv.AppendFloat(buffer, f, 'g', -1, width), nil
		}
		if f != math.Trunc(f) || math.Abs(f) >= exactUpTo {
			return nil, fmt.Errorf("the id %v isn't a whole number that a float holds exactly", f)
		}
		return strconv.AppendInt(buffer, int64(f), 10), nil
	case format.Int32, format.Int64:
		switch value := v.Ints[i]; {
		case c.Unsigned && c.Chunk.Type == format.Int32:
			return strconv.AppendUint(buffer, uint64(uint32(value)), 10), nil
		case c.Unsigned:
			return strconv.AppendUint(buffer, uint64(value), 10), nil
		case c.Places == 0:
			return strconv.AppendInt(buffer, value, 10), nil
		}
		number = big.NewInt(v.Ints[i])
	default:
		raw := v.Bytes(i)
		isNumber := c.Decimal && len(raw) <= 64
		switch {
		case c.UUID:
			return fmt.Appendf(buffer, "%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:]), nil
		case !isNumber && utf8.Valid(raw):
			return raw, nil
		case !isNumber:
			return hex.AppendEncode(append(buffer, "0x"...), raw), nil
		}
		number = new(wideInteger).set(raw)
	}
	value := new(big.Rat).SetFrac(number, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(c.Places)), nil))
	if value.IsInt() {
		return value.Num().Append(buffer, 10), nil
	}
	return append(buffer, value.FloatString(c.Places)...), nil
}

// converted holds the values of a page or a dictionary as keys or as weights.
type converted struct {
	values []uint64
	// names is in use only if named is set.
	names [][]byte
	named bool
	// bad holds the reason why a value can't be used.
	bad map[int]error
}

func (c *converted) reset(n int) {
	c.values = slices.Grow(c.values[:0], n)[:n]
	c.named = false
	c.bad = nil
}

func (c *converted) set(i int, value uint64, name []byte, err error) {
	c.values[i] = value
	if err != nil {
		if c.bad == nil {
			c.bad = map[int]error{}
		}
		c.bad[i] = err
	} else if ids.Hashed(value) {
		if !c.named {
			c.names, c.named = slices.Grow(c.names[:0], len(c.values))[:len(c.values)], true
		}
		c.names[i] = name
	}
}

func (c *converted) get(i int) (value uint64, name []byte, err error) {
	if c.named {
		name = c.names[i]
	}
	return c.values[i], name, c.bad[i]
}

// entry is one value of a row.
type entry struct {
	value     uint64
	name      []byte
	err       error
	emptyList bool
}

// cursor walks the entries of one column.
type cursor struct {
	// converted holds the values of the current page, without its nulls.
	converted
	scanner    *scan.Sink
	column     *parquetColumn
	role       int
	reader     columns.Reader
	page       *columns.Page
	dictionary converted
	hasWords   bool
	// at is the next entry, and nulls counts those before it that have no value.
	at, nulls int
	spelled   [2][]byte
	// unfilled counts the entries of a folder's column that no page has had yet.
	unfilled int64
}

func (c *cursor) start(s *groupScan, group *Split, role int) error {
	c.scanner = s.Sink
	c.column = &group.Columns[role]
	c.role = role
	c.page = nil
	c.hasWords = false
	if c.column.Folder != nil {
		c.unfilled = group.Rows
		return nil
	}
	return s.startChunk(&c.reader, group, c.column.Chunk)
}

// columnFailure names the column in an error. Without one, the column has ended early.
func columnFailure(name string, err error) error {
	if err == nil {
		err = errors.New("it is shorter than its row group; the file is damaged")
	}
	return fmt.Errorf("column %q: %w", name, err)
}

// fill makes sure that there is a next entry, or reports that the column has ended.
func (c *cursor) fill() (more bool, err error) {
	if c.column.Folder != nil {
		return c.fillFromFolder(), nil
	}
	for c.page == nil || c.at == c.page.Entries {
		if c.page, err = c.reader.Next(); err != nil || c.page == nil {
			return false, err
		}
		c.at, c.nulls = 0, 0
		if !c.page.Indexed {
			c.convert(&c.converted, &c.page.Values, &c.spelled[0])
			continue
		}
		if !c.hasWords || len(c.dictionary.values) != c.reader.Dictionary.Len {
			c.convert(&c.dictionary, &c.reader.Dictionary, &c.spelled[1])
			c.hasWords = true
		}
		c.reset(len(c.page.Indexes))
		lookUp(c.values, c.page.Indexes, c.dictionary.values)
		hasMoreThanKeys := c.dictionary.named || c.dictionary.bad != nil
		for i := 0; hasMoreThanKeys && i < len(c.values); i++ {
			value, name, err := c.dictionary.get(int(c.page.Indexes[i]))
			c.set(i, value, name, err)
		}
	}
	return true, nil
}

func lookUp(values []uint64, indexes []int32, dictionary []uint64) {
	values = values[:len(indexes)]
	for i, index := range indexes {
		values[i] = dictionary[index]
	}
}

// isOwnKey reports whether the bits of a stored integer are its key. It tests the sign only where it must, because
// the signs of 64-bit ids are unpredictable.
func isOwnKey(value int64, unsigned bool) bool {
	if unsigned {
		return value >= 0
	}
	return !ids.Hashed(uint64(value))
}

// copyBits copies integers as keys, and reports whether any has its top bit set.
func copyBits(keys []uint64, integers []int64) (anyNegative bool) {
	keys = keys[:len(integers)]
	signs := int64(0)
	for i, value := range integers {
		keys[i] = uint64(value)
		signs |= value
	}
	return signs < 0
}

// convert turns values into keys or weights. Names that it has to spell out go in the given buffer.
func (c *cursor) convert(into *converted, v *columns.Values, buffer *[]byte) {
	into.reset(v.Len)
	column := c.column
	storedAsIntegers := column.Chunk.Type == format.Int32 || column.Chunk.Type == format.Int64
	integers := c.role != sniff.WeightColumn && column.Places == 0 && storedAsIntegers
	if integers && !copyBits(into.values, v.Ints) {
		return
	}
	// Only the host of a URL is kept, so the rest needn't be checked for valid UTF-8.
	if c.role != sniff.WeightColumn && c.scanner.Options.Fold != "" && column.Chunk.Type == format.ByteArray && !column.Decimal {
		for i := range v.Len {
			key, name, err := c.scanner.Key(c.role, v.Bytes(i))
			into.set(i, key, name, err)
		}
		return
	}
	*buffer = (*buffer)[:0]
	for i := range v.Len {
		if integers && isOwnKey(v.Ints[i], column.Unsigned) {
			continue
		}
		*buffer = slices.Grow(*buffer, 64)
		free := (*buffer)[len(*buffer):]
		text, err := column.text(free, v, i, c.role != sniff.WeightColumn)
		if len(text) > 0 && len(text) <= cap(free) && &text[0] == &free[:1][0] {
			*buffer = (*buffer)[:len(*buffer)+len(text)]
		}
		if err != nil {
			into.set(i, 0, nil, err)
			continue
		}
		c.setText(into, i, text)
	}
}

// setText turns one text into a key or a weight.
func (c *cursor) setText(into *converted, i int, text []byte) {
	if c.role == sniff.WeightColumn {
		units, err := c.scanner.Weights.Parse(bytes.TrimSpace(text), cell.NumberStyle{})
		into.set(i, uint64(units), nil, err)
		return
	}
	key, name, err := c.scanner.Key(c.role, text)
	into.set(i, key, name, err)
}

// plainRun returns how many entries can be passed on without a look at each.
func (c *cursor) plainRun() int {
	if c.page.Definition != nil || c.page.Repetition != nil || c.bad != nil {
		return 0
	}
	return c.page.Entries - c.at
}

func (c *cursor) take() entry {
	at, levels := c.at, c.column.Chunk.Levels
	c.at++
	if c.page.Definition != nil && c.page.Definition[at] != levels.Definition {
		c.nulls++
		return entry{err: errors.New("the value is null"), emptyList: c.page.Definition[at] < levels.Item}
	}
	value, name, err := c.get(at - c.nulls)
	return entry{value: value, name: name, err: err}
}

// columnOf returns a column of a row group, which may be one of the folders'.
func columnOf(f *plan.File, table *columns.File, group, at, role int) (parquetColumn, error) {
	value, inFolder := f.Folders.Cell(at)
	if !inFolder {
		return newParquetColumn(table, group, at, role)
	}
	return parquetColumn{Name: f.Columns[at], Folder: &value, Chunk: columns.Chunk{Entries: table.Groups[group]}}, nil
}

// fillFromFolder is fill for a column that has one value throughout.
func (c *cursor) fillFromFolder() (more bool) {
	if c.page != nil && c.at < c.page.Entries {
		return true
	}
	entries := int(min(c.unfilled, scan.BatchSize))
	c.unfilled -= int64(entries)
	c.page = &columns.Page{Entries: entries}
	c.at = 0
	c.nulls = 0
	c.reset(entries)
	text := []byte(*c.column.Folder)
	for i := range entries {
		c.setText(&c.converted, i, text)
	}
	return entries > 0
}
