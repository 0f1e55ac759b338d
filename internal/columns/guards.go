package columns

import (
	"errors"

	"github.com/parquet-go/parquet-go"
)

// The decoders trust the counts that they read. These guards check each count against the bytes at hand first.

var errCount = errors.New("a count is larger than the data")

// trimRuns returns the runs of a run-length/bit-packed stream that hold the first n values. It pads a last
// bit-packed run that its writer left short.
func trimRuns(data []byte, width, n int) ([]byte, error) {
	const padding = 1 << 12 // some writers round the last bit-packed run up to a block
	w := walker{data: data}
	for left := uint64(n); left > 0; {
		head := w.varint()
		count, size := head>>1, uint64(width+7)/8
		if head&1 == 1 {
			count, size = head>>1*8, head>>1*uint64(width)
		}
		if w.err != nil || head > 1<<32 || count > left+padding {
			return nil, errCount
		}
		if have := uint64(len(w.data)); head&1 == 1 && have < size && have*8 >= left*uint64(width) {
			return append(data[:len(data):len(data)], make([]byte, size-have)...), nil
		}
		w.skip(size)
		left -= min(left, count)
	}
	return data[:len(data)-len(w.data)], w.err
}

// checkDeltas checks that the given number of delta-packed streams at the start of data each hold n values.
func checkDeltas(data []byte, streams, n int) error {
	w := walker{data: data}
	for range streams {
		block := w.varint()
		parts := w.varint()
		count := w.varint()
		w.varint() // the first value
		if w.err != nil || count != uint64(n) || parts == 0 || block > 1<<16 || block < parts {
			return errCount
		}
		for left := n - 1; left > 0 && w.err == nil && streams > 1; {
			w.varint()
			widths := w.data
			w.skip(parts)
			for i := 0; i < int(parts) && left > 0 && w.err == nil; i++ {
				w.skip(min(block/parts*uint64(widths[i])/8, uint64(len(w.data))))
				left -= int(block / parts)
			}
		}
	}
	return w.err
}

// checkPrefixes checks a page of prefix-compressed strings, whose shared prefixes could expand without limit.
func checkPrefixes(data []byte, n int) error {
	if err := checkDeltas(data, 2, n); err != nil {
		return err
	}
	prefixes, err := parquet.DeltaBinaryPacked.DecodeInt32(nil, data)
	total := 0
	for _, length := range prefixes {
		total += int(uint32(length))
		if total > MaxPage {
			return errCount
		}
	}
	return err
}
