package columns

import (
	"errors"
	"regexp"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// This file knows the numbers of the fields in parquet.thrift. Each function reads the structure that is at hand.

// shortChunkWriter matches parquet-mr before 1.2.9, which left the header of a dictionary page out of a chunk's length.
var shortChunkWriter = regexp.MustCompile(`^parquet-mr($| \(| version (0\.|1\.[01]\.|1\.2\.[0-8]\b))`)

// mostDictionaryHeader is what such a chunk may lack. Its count of values still tells where it ends.
const mostDictionaryHeader = 100

// readFileMetaData returns the stated number of rows.
func (f *File) readFileMetaData(w *walker) (rows int64) {
	for field := range w.fields {
		switch field {
		case 2:
			w.err = f.readSchema(w)
		case 3:
			rows = w.integer()
		case 4:
			for range w.items {
				f.readRowGroup(w)
			}
		case 5:
			for range w.items {
				f.readKeyValue(w)
			}
		case 6:
			if shortChunkWriter.Match(w.bytes()) {
				f.chunkSlack = mostDictionaryHeader
			}
		case 7:
			for range w.items {
				order := *w
				f.orderedByType = append(f.orderedByType, order.find(1))
			}
		}
	}
	return rows
}

func (f *File) readSchema(w *walker) error {
	var schema []format.SchemaElement
	for range w.items {
		data := w.data
		w.pass() // the library trusts the lengths that it reads
		if w.err != nil {
			break
		}
		var element format.SchemaElement
		if err := thrift.Unmarshal(new(thrift.CompactProtocol), data[:len(data)-len(w.data)], &element); err != nil {
			return err
		}
		schema = append(schema, element)
	}
	if w.err != nil || len(schema) == 0 {
		return w.err
	}
	f.hasSchema = true
	_, err := f.addChildren(schema[1:], int(schema[0].NumChildren.V), nil, Levels{})
	return err
}

// A rowGroup is the list of its chunks, as it lies in the footer. Decoded, it would take many times the room.
type rowGroup struct {
	chunks  walker
	columns int
}

func (f *File) readRowGroup(w *walker) {
	var group rowGroup
	rows := int64(-1)
	for field := range w.fields {
		switch field {
		case 1:
			group = rowGroup{chunks: *w}
			for range w.items {
				group.columns++
			}
		case 3:
			rows = w.integer()
		}
	}
	if w.err == nil && rows < 0 {
		w.err = errors.New("a row group has no count of rows")
	}
	f.groups = append(f.groups, group)
	f.Groups = append(f.Groups, rows)
}

func (f *File) readKeyValue(w *walker) {
	var key, value []byte
	for field := range w.fields {
		switch field {
		case 1:
			key = w.bytes()
		case 2:
			value = w.bytes()
		}
	}
	f.Metadata[string(key)] = string(value)
}

// storedChunk is what the footer says of one column of a row group.
type storedChunk struct {
	// elsewhere tells that it is encrypted, or in another file.
	elsewhere                    bool
	codec                        format.CompressionCodec
	entries, length              int64
	dataOffset, dictionaryOffset int64
	statistics                   walker
}

func (g rowGroup) chunk(column int) (c storedChunk) {
	w := &g.chunks
	for position := range w.items {
		if position == column {
			break
		}
	}
	for field := range w.fields {
		switch field {
		case 1, 9:
			c.elsewhere = c.elsewhere || len(w.bytes()) > 0
		case 3:
			c.readColumnMetaData(w)
		}
	}
	return c
}

func (c *storedChunk) readColumnMetaData(w *walker) {
	for field := range w.fields {
		switch field {
		case 4:
			c.codec = format.CompressionCodec(w.integer())
		case 5:
			c.entries = w.integer()
		case 7:
			c.length = w.integer()
		case 9:
			c.dataOffset = w.integer()
		case 11:
			c.dictionaryOffset = w.integer()
		case 12:
			c.statistics = *w
		}
	}
}

type storedStatistics struct {
	oldMax, oldMin, max, min []byte
	// nulls is -1 if it is missing.
	nulls    int64
	exactMax bool
}

func readStatistics(w walker) storedStatistics {
	s := storedStatistics{nulls: -1}
	for field := range w.fields {
		switch field {
		case 1:
			s.oldMax = w.bytes()
		case 2:
			s.oldMin = w.bytes()
		case 3:
			if w.next == int64Kind {
				s.nulls = w.integer()
			}
		case 5:
			s.max = w.bytes()
		case 6:
			s.min = w.bytes()
		case 7:
			s.exactMax = w.next == trueField
		}
	}
	return s
}

// pageHeader holds the fields of all types of page.
type pageHeader struct {
	kind          format.PageType
	plain, packed int64
	checksum      uint32
	values        int
	encoding      format.Encoding
	// The levels of repetition and of definition have encodings in version 1, and lengths in version 2.
	levelEncodings [2]format.Encoding
	levelLengths   [2]int
	uncompressed   bool
}

func readPageHeader(w *walker) pageHeader {
	h := pageHeader{plain: -1, packed: -1}
	for field := range w.fields {
		switch field {
		case 1:
			h.kind = format.PageType(w.integer())
		case 2:
			h.plain = w.integer()
		case 3:
			h.packed = w.integer()
		case 4:
			h.checksum = uint32(w.integer())
		case 5, 7: // the header of a dictionary page begins as that of a data page does
			h.readVersion1(w)
		case 8:
			h.readVersion2(w)
		}
	}
	return h
}

func (h *pageHeader) readVersion1(w *walker) {
	for field := range w.fields {
		switch field {
		case 1:
			h.values = int(int32(w.integer()))
		case 2:
			h.encoding = format.Encoding(w.integer())
		case 3:
			h.levelEncodings[1] = format.Encoding(w.integer())
		case 4:
			h.levelEncodings[0] = format.Encoding(w.integer())
		}
	}
}

func (h *pageHeader) readVersion2(w *walker) {
	for field := range w.fields {
		switch field {
		case 1:
			h.values = int(int32(w.integer()))
		case 4:
			h.encoding = format.Encoding(w.integer())
		case 5:
			h.levelLengths[1] = int(int32(w.integer()))
		case 6:
			h.levelLengths[0] = int(int32(w.integer()))
		case 7:
			h.uncompressed = w.next == falseField
		}
	}
}
