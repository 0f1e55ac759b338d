// Package columns reads Parquet files by column pages, in bounded memory.
//
// parquet-go supplies the schema's types and every encoding. This package walks the pages itself, because the
// library's reader allocates whatever a damaged header or a compressed page asks for.
package columns

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/storage"
)

// Limits, set far above what writers produce.
const (
	MaxFooter     = 128 << 20
	MaxPage       = 256 << 20
	maxPageValues = 32 << 20
	maxDepth      = 64
)

// File is the footer of a Parquet file.
type File struct {
	Columns []Column
	// Groups holds the number of rows in each row group.
	Groups   []int64
	Metadata map[string]string

	size      int64
	hasSchema bool
	groups    []rowGroup
	// orderedByType tells, by column, whether the writer says that it took the bounds in the order of the column's type.
	orderedByType []bool
	// chunkSlack is how far a chunk may go on past its stated length.
	chunkSlack int64
}

// Column is a leaf of the schema.
type Column struct {
	// Name is the dotted path, without the inner levels that a list adds.
	Name    string
	Element format.SchemaElement
	Levels
}

// Levels tells how a column's entries are nested.
type Levels struct {
	// Definition is the level of an entry that has a value, and Repetition the depth of its lists.
	Definition byte `json:"Definition"`
	Repetition byte `json:"Repetition"`
	// Item is the definition level from which an entry is an item of a list, and not an empty or null list.
	Item byte `json:"Item"`
}

// Chunk locates one column of one row group. It is all that a Reader needs, so a worker never reads the footer.
type Chunk struct {
	Offset  int64                   `json:"Offset"`
	Length  int64                   `json:"Length"`
	Entries int64                   `json:"Entries"`
	Codec   format.CompressionCodec `json:"Codec"`
	Type    format.Type             `json:"Type"`
	Width   int                     `json:"Width"`
	Levels
}

// Open reads the footer.
func Open(ctx context.Context, store *storage.Store, entry storage.Entry) (*File, error) {
	const frame = 8
	if entry.Size < frame+4 {
		return nil, fmt.Errorf("%s: %s too few for a Parquet file; it is truncated", entry.Path, plural.Phrase(entry.Size, "byte is", "bytes are"))
	}
	length := min(entry.Size, 16<<10)
	tail, err := store.ReadRange(ctx, entry, entry.Size-length, length)
	if err != nil {
		return nil, err
	}
	footer := int64(binary.LittleEndian.Uint32(tail[length-frame:]))
	switch magic := string(tail[length-4:]); {
	case magic == "PARE":
		return nil, fmt.Errorf("%s: encrypted Parquet isn't supported", entry.Path)
	case magic != "PAR1":
		return nil, fmt.Errorf("%s: no Parquet footer at byte %d; the file is truncated or isn't Parquet", entry.Path, entry.Size)
	case footer > MaxFooter:
		return nil, fmt.Errorf("%s: the footer has %d bytes, above the limit of %d MiB", entry.Path, footer, MaxFooter>>20)
	case footer+frame+4 > entry.Size:
		return nil, fmt.Errorf("%s: the footer is longer than the file; it is damaged", entry.Path)
	case footer+frame > length:
		if tail, err = store.ReadRange(ctx, entry, entry.Size-footer-frame, footer+frame); err != nil {
			return nil, err
		}
	}
	file, err := parseFooter(tail[len(tail)-int(footer)-frame:len(tail)-frame], entry.Size)
	if err != nil {
		return nil, fmt.Errorf("%s: damaged Parquet footer: %w", entry.Path, err)
	}
	return file, nil
}

// contain turns a panic of the library on damaged data into an error.
func contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("undecodable data (%v)", cause)
	}
}

func parseFooter(data []byte, size int64) (_ *File, err error) {
	defer contain(&err)
	file := &File{size: size, Metadata: map[string]string{}}
	w := walkStruct(data)
	stated := file.readFileMetaData(&w)
	if w.err != nil {
		return nil, w.err
	}
	if !file.hasSchema {
		return nil, errors.New("no schema")
	}
	rows := int64(0)
	for i, group := range file.groups {
		if group.columns != len(file.Columns) {
			return nil, errors.New("a row group doesn't match the schema")
		}
		rows += file.Groups[i]
	}
	if rows < stated {
		return nil, fmt.Errorf("it counts %s, but its row groups hold %d", plural.Count(stated, "row"), rows)
	}
	return file, nil
}

func (f *File) addChildren(schema []format.SchemaElement, children int, path []string, parent Levels) ([]format.SchemaElement, error) {
	for range children {
		if len(schema) == 0 || len(path) > maxDepth {
			return nil, errors.New("the schema is cut short or too deep")
		}
		element, levels := schema[0], parent
		if element.RepetitionType.V != format.Required {
			levels.Definition++
		}
		if element.RepetitionType.V == format.Repeated {
			levels.Repetition++
			levels.Item = levels.Definition
		}
		inner := append(path[:len(path):len(path)], element.Name)
		schema = schema[1:]
		if element.NumChildren.V <= 0 {
			if element.Type.Valid {
				f.Columns = append(f.Columns, Column{columnName(inner, levels), element, levels})
			}
			continue
		}
		var err error
		if schema, err = f.addChildren(schema, int(element.NumChildren.V), inner, levels); err != nil {
			return nil, err
		}
	}
	return schema, nil
}

func columnName(path []string, levels Levels) string {
	name := strings.Join(path, ".")
	if levels.Repetition > 0 {
		name = strings.NewReplacer(".list.element", "", ".list.item", "", ".bag.array_element", "", ".bag.array", "", ".array", "").Replace(name)
	}
	return name
}

// Chunk locates a column in a row group.
func (f *File) Chunk(group, column int) (Chunk, error) {
	stored, leaf := f.groups[group].chunk(column), f.Columns[column]
	offset := stored.dataOffset
	dictionaryIsFirst := stored.dictionaryOffset < offset || offset == 0
	if stored.dictionaryOffset > 0 && dictionaryIsFirst {
		offset = stored.dictionaryOffset
	}
	switch {
	case stored.elsewhere:
		return Chunk{}, fmt.Errorf("column %q is encrypted or lies in another file, which isn't supported", leaf.Name)
	case offset < 0 || stored.length < 0 || stored.length > f.size-offset || stored.entries < 0:
		return Chunk{}, fmt.Errorf("column %q of row group %d lies outside the file; it is truncated or damaged", leaf.Name, group+1)
	}
	length := min(stored.length+f.chunkSlack, f.size-offset)
	return Chunk{offset, length, stored.entries, stored.codec, leaf.Element.Type.V, int(leaf.Element.TypeLength.V), leaf.Levels}, nil
}
