package archive

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
)

// MaxWindow bounds the history that a decompressor keeps: zstd's window and xz's dictionary.
const MaxWindow = 128 << 20

const bufferSize = 64 << 10

// CompressionOf names the compression of a file from its first 16 bytes. It is empty if there is none.
func CompressionOf(head []byte) string {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	skippableFrame := len(head) >= 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"
	bzip2Block := len(head) >= 10 && string(head[4:10]) == "1AY&SY"
	bzip2End := len(head) >= 10 && head[4] == 0x17
	switch {
	case starts("\x1f\x8b") || string(head) == "\x1f":
		return "gzip"
	case starts("\x28\xb5\x2f\xfd") || skippableFrame:
		return "zstd"
	case starts("BZh") && bzip2Block, starts("BZh") && bzip2End:
		return "bzip2"
	case starts("\xfd7zXZ"):
		return "xz"
	case starts("\x04\x22\x4d\x18"):
		return "lz4"
	}
	return ""
}

// Unpack undoes a compression that CompressionOf has named, or a zip file's "deflate". It takes over closing stored.
func Unpack(compression string, stored io.ReadCloser) (io.ReadCloser, error) {
	plain, err := decompress(compression, stored)
	if err != nil {
		_ = stored.Close()
		return nil, err
	}
	return layered{plain, []io.Closer{plain, stored}}, nil
}

func decompress(compression string, r io.Reader) (io.ReadCloser, error) {
	switch compression {
	case "":
		return io.NopCloser(r), nil
	case "deflate":
		return flate.NewReader(bufio.NewReaderSize(r, bufferSize)), nil
	case "gzip":
		return gzip.NewReader(bufio.NewReaderSize(r, bufferSize))
	case "bzip2":
		return io.NopCloser(bzip2.NewReader(r)), nil
	case "xz":
		return newXZReader(r)
	case "lz4":
		return io.NopCloser(lz4.NewReader(bufio.NewReaderSize(r, bufferSize))), nil
	case "zstd":
		decoder, err := zstd.NewReader(r, zstd.WithDecoderMaxWindow(MaxWindow), zstd.WithDecoderLowmem(true))
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	}
	return nil, fmt.Errorf("this program doesn't know the compression %q", compression)
}

// explained is an error that already says what is wrong with the file.
type explained struct{ error }

func explainedf(format string, args ...any) error { return explained{fmt.Errorf(format, args...)} }

// Explain says what an error in a stream of some packing, such as gzip or tar, means for the file.
func Explain(packing string, err error) error {
	_, isExplained := errors.AsType[explained](err)
	wasStopped := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
	switch {
	case err == nil || packing == "" || isExplained || wasStopped:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return explainedf("the %s stream ends early; the file is truncated", packing)
	}
	return explainedf("damaged %s stream: %w", packing, err)
}

// xzReader adds two checks to the library's: the size of the dictionary, and that the last stream has its footer.
type xzReader struct {
	decoded io.Reader
	stored  *endWatcher
}

func newXZReader(r io.Reader) (io.ReadCloser, error) {
	stored := &endWatcher{r: r}
	buffered := bufio.NewReaderSize(stored, bufferSize)
	head, _ := buffered.Peek(64) // the decoder meets any error again
	if size := xzDictionary(head); size > MaxWindow {
		const format = "the xz dictionary takes %d MiB, above the limit of %d MiB (pipe it through xz -dc to the input -)"
		return nil, explainedf(format, size>>20, MaxWindow>>20)
	}
	decoded, err := xz.NewReader(buffered)
	if err != nil {
		return nil, err
	}
	return io.NopCloser(xzReader{decoded, stored}), nil
}

func (x xzReader) Read(p []byte) (int, error) {
	n, err := x.decoded.Read(p)
	if err == io.EOF && string(x.stored.last[:]) != "YZ" {
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}

// xzDictionary returns the dictionary size of the first block, or 0 if its header doesn't tell.
func xzDictionary(head []byte) int64 {
	const flagsAt = 13
	if len(head) <= flagsAt || head[flagsAt-1] == 0 {
		return 0
	}
	rest := head[flagsAt+1:]
	for _, hasSize := range []byte{0x40, 0x80} {
		for more := head[flagsAt]&hasSize != 0; more && len(rest) > 0; rest = rest[1:] {
			more = rest[0] >= 0x80
		}
	}
	properties, isLZMA2 := bytes.CutPrefix(rest, []byte{0x21, 1})
	if !isLZMA2 || len(properties) == 0 {
		return 0
	}
	code := properties[0] & 0x3f
	return int64(2|code&1) << (code/2 + 11)
}

// endWatcher keeps the last two bytes that aren't zeros, with which an xz stream may be padded.
type endWatcher struct {
	r    io.Reader
	last [2]byte
}

func (w *endWatcher) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	filled := bytes.TrimRight(p[:n], "\x00")
	for _, c := range filled[max(0, len(filled)-2):] {
		w.last = [2]byte{w.last[1], c}
	}
	return n, err
}
