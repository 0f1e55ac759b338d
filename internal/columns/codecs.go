package columns

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errSize = errors.New("the page doesn't have its stated size")

// decompress expands a page into exactly size bytes, and never into more.
func (r *Reader) decompress(data []byte, size int) ([]byte, error) {
	if r.chunk.Codec == format.Uncompressed || size == 0 {
		return data[:min(size, len(data))], nil
	}
	r.plain = sized(r.plain, size)
	page := r.plain[:size:size]
	var err error
	switch r.chunk.Codec {
	case format.Snappy:
		if n, err := snappy.DecodedLen(data); err != nil || n != size {
			return nil, errSize
		}
		page, err = snappy.Decode(page, data)
	case format.Zstd:
		if r.zstd == nil {
			if r.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
				return nil, err
			}
		}
		page, err = r.zstd.DecodeAll(data, page[:0])
	case format.Gzip:
		var stream io.Reader
		if stream, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			err = drain(stream, page)
		}
	case format.Brotli:
		err = drain(brotli.NewReader(bytes.NewReader(data)), page)
	case format.Lz4Raw, format.Lz4:
		if r.chunk.Codec == format.Lz4Raw || !hadoopLZ4(data, page) {
			var n int
			n, err = lz4.UncompressBlock(data, page)
			page = page[:max(n, 0)]
		}
	default:
		err = fmt.Errorf("the codec %v isn't supported", r.chunk.Codec)
	}
	if err == nil && len(page) != size {
		err = errSize
	}
	return page, err
}

// drain fills page and reads on to the end, where the stream checks its sum.
func drain(stream io.Reader, page []byte) error {
	if _, err := io.ReadFull(stream, page); err != nil {
		return err
	}
	if _, err := io.ReadFull(stream, make([]byte, 1)); !errors.Is(err, io.EOF) {
		return errors.Join(errSize, err)
	}
	return nil
}

// hadoopLZ4 expands blocks that each begin with their two sizes, and reports whether data has that form.
func hadoopLZ4(data, page []byte) bool {
	for len(data) >= 8 {
		plain, packed := int(binary.BigEndian.Uint32(data)), int(binary.BigEndian.Uint32(data[4:]))
		data = data[8:]
		if plain > len(page) || packed > len(data) {
			return false
		}
		if n, err := lz4.UncompressBlock(data[:packed], page[:plain]); err != nil || n != plain {
			return false
		}
		data, page = data[packed:], page[plain:]
	}
	return len(data) == 0 && len(page) == 0
}
