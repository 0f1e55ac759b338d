package columns

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"

	"github.com/pithgraph/pith/internal/storage"
)

// Page is a decoded data page. It is valid until the next call of Next.
type Page struct {
	// Entries counts values, nulls and empty lists.
	Entries int
	// Definition is nil if every entry has a value. Repetition is nil unless the column is a list.
	Definition, Repetition []byte
	// Indexed tells that the values are Indexes into the Reader's Dictionary, and not Values.
	Indexed bool
	Indexes []int32
	Values  Values
}

// Reader reads the pages of one chunk after another, and keeps its buffers between them.
type Reader struct {
	Dictionary Values

	chunk         Chunk
	source        io.ReadCloser
	fetched       bytes.Reader
	stream        *bufio.Reader
	left          int64
	page          Page
	packed, plain []byte
	levels        [2][]byte
	zstd          *zstd.Decoder
}

func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/8)
	}
	return s[:n]
}

// Start begins a chunk.
func (r *Reader) Start(ctx context.Context, store *storage.Store, file storage.Entry, chunk Chunk) (err error) {
	r.Close()
	if r.source, err = store.Read(ctx, file, chunk.Offset, chunk.Length); err != nil {
		return err
	}
	r.begin(r.source, chunk)
	return nil
}

// StartIn begins a chunk whose bytes have been fetched.
func (r *Reader) StartIn(data []byte, chunk Chunk) {
	r.Close()
	r.fetched.Reset(data)
	r.begin(&r.fetched, chunk)
}

func (r *Reader) begin(source io.Reader, chunk Chunk) {
	if r.stream == nil {
		r.stream = bufio.NewReaderSize(nil, 16<<10)
	}
	r.stream.Reset(source)
	r.chunk = chunk
	r.left = chunk.Entries
	r.Dictionary.Len = 0
}

// Close ends the current chunk.
func (r *Reader) Close() {
	if r.source != nil {
		_ = r.source.Close() // nothing was written
		r.source = nil
	}
}

// Next returns the next data page, or nil after the last.
func (r *Reader) Next() (_ *Page, err error) {
	defer contain(&err)
	for r.left > 0 {
		header, body, err := r.readPage()
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errors.New("the column ends early; the file is truncated or damaged")
		} else if err != nil {
			return nil, err
		}
		switch header.kind {
		case format.DictionaryPage:
			if body, err = r.decompress(body, int(header.plain)); err == nil {
				err = r.Dictionary.decode(r.chunk, format.Plain, body, header.values)
			}
			if err != nil {
				return nil, err
			}
		case format.DataPage:
			return &r.page, r.decodeV1(header, body)
		case format.DataPageV2:
			return &r.page, r.decodeV2(header, body)
		}
	}
	return nil, nil
}

func (r *Reader) readPage() (header pageHeader, body []byte, err error) {
	if header, err = r.readHeader(); err != nil {
		return header, nil, err
	}
	if size := max(header.packed, header.plain); size > MaxPage {
		return header, nil, fmt.Errorf("a page has %d bytes, above the limit of %d MiB", size, MaxPage>>20)
	} else if header.packed < 0 || header.packed > r.chunk.Length || header.plain < 0 {
		return header, nil, errSize
	}
	r.packed = sized(r.packed, int(header.packed))
	if _, err := io.ReadFull(r.stream, r.packed); err != nil {
		return header, nil, err
	}
	if header.checksum != 0 && header.checksum != crc32.ChecksumIEEE(r.packed) {
		return header, nil, errors.New("a page fails its checksum; the file is damaged")
	}
	return header, r.packed, nil
}

// readHeader looks further and further ahead, because a header doesn't tell its length.
func (r *Reader) readHeader() (pageHeader, error) {
	const maxHeader = 1 << 20
	for want := 256; ; want *= 8 {
		r.stream = bufio.NewReaderSize(r.stream, want)
		data, readErr := r.stream.Peek(want)
		w := walkStruct(data)
		header := readPageHeader(&w)
		switch {
		case w.err == nil:
			_, err := r.stream.Discard(len(data) - len(w.data))
			return header, err
		case readErr != nil:
			return header, readErr
		case !errors.Is(w.err, io.ErrUnexpectedEOF) || 8*want > maxHeader:
			return header, fmt.Errorf("damaged page header: %w", w.err)
		}
	}
}

func (r *Reader) decodeV1(header pageHeader, body []byte) error {
	body, err := r.decompress(body, int(header.plain))
	if err != nil {
		return err
	}
	var runs [2][]byte
	for i, top := range [2]byte{r.chunk.Repetition, r.chunk.Definition} {
		if top == 0 {
			continue
		}
		if encoding := header.levelEncodings[i]; encoding != format.RLE {
			return fmt.Errorf("levels in the obsolete encoding %v aren't supported", encoding)
		}
		if len(body) < 4 || int(binary.LittleEndian.Uint32(body)) > len(body)-4 {
			return errCount
		}
		end := 4 + int(binary.LittleEndian.Uint32(body))
		runs[i], body = body[4:end], body[end:]
	}
	return r.decode(header.values, runs, header.encoding, body)
}

func (r *Reader) decodeV2(header pageHeader, body []byte) (err error) {
	split := header.levelLengths[0]
	end := split + header.levelLengths[1]
	if split < 0 || end < split || end > len(body) || end > int(header.plain) {
		return errCount
	}
	values := body[end:]
	if !header.uncompressed {
		if values, err = r.decompress(values, int(header.plain)-end); err != nil {
			return err
		}
	}
	return r.decode(header.values, [2][]byte{body[:split], body[split:end]}, header.encoding, values)
}

// decode fills the page from the runs of its repetition and definition levels, and its values.
func (r *Reader) decode(entries int, runs [2][]byte, encoding format.Encoding, data []byte) (err error) {
	if entries < 0 || entries > maxPageValues || int64(entries) > r.left {
		return fmt.Errorf("a page claims %d values, above the column's count or the limit of %d", entries, maxPageValues)
	}
	r.left -= int64(entries)
	p := &r.page
	p.Entries = entries
	p.Repetition = nil
	p.Definition = nil
	values := entries
	if top := r.chunk.Repetition; top > 0 {
		if p.Repetition, err = decodeLevels(&r.levels[0], runs[0], top, entries); err != nil {
			return err
		}
	}
	if top := r.chunk.Definition; top > 0 {
		if p.Definition, err = decodeLevels(&r.levels[1], runs[1], top, entries); err != nil {
			return err
		}
		values = bytes.Count(p.Definition, []byte{top})
		if values == entries {
			p.Definition = nil
		}
	}
	usesDictionary := encoding == format.RLEDictionary || encoding == format.PlainDictionary //nolint:staticcheck // deprecated, but still written
	p.Indexed = values > 0 && usesDictionary
	if !p.Indexed {
		return p.Values.decode(r.chunk, encoding, data, values)
	}
	if len(data) == 0 || data[0] > 32 {
		return errCount
	}
	trimmed, err := trimRuns(data[1:], int(data[0]), values)
	if err != nil {
		return err
	}
	if data[0] == 0 {
		p.Indexes = sized(p.Indexes, values)
		clear(p.Indexes)
	} else if p.Indexes, err = (&rle.Encoding{BitWidth: int(data[0])}).DecodeInt32(p.Indexes, trimmed); err != nil {
		return err
	}
	p.Indexes = p.Indexes[:values:len(p.Indexes)]
	if uint(largest(p.Indexes)) >= uint(r.Dictionary.Len) {
		return errors.New("an index points outside the dictionary")
	}
	return nil
}

// largest compares the indexes without their signs. It keeps four maxima, which don't wait for each other.
func largest(indexes []int32) uint32 {
	var a, b, c, d uint32
	for ; len(indexes) > 4; indexes = indexes[4:] {
		a = max(a, uint32(indexes[0]))
		b = max(b, uint32(indexes[1]))
		c = max(c, uint32(indexes[2]))
		d = max(d, uint32(indexes[3]))
	}
	for _, index := range indexes {
		a = max(a, uint32(index))
	}
	return max(a, b, c, d)
}

func decodeLevels(buffer *[]byte, runs []byte, top byte, n int) ([]byte, error) {
	width := bits.Len8(top)
	runs, err := trimRuns(runs, width, n)
	if err == nil {
		*buffer, err = (&rle.Encoding{BitWidth: width}).DecodeLevels(*buffer, runs)
	}
	if err != nil {
		return nil, err
	}
	return (*buffer)[:n:len(*buffer)], nil
}
