package bvgraph

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

var (
	errTruncated = errors.New("the file ends early; it is truncated")
	errCode      = errors.New("a code is too long; the file is damaged")
)

// bitReader reads instantaneous codes, most significant bit first. After an error it returns zeros.
type bitReader struct {
	source io.Reader
	buffer []byte
	unread []byte
	// word holds the next count bits at its top, and zeros below them.
	word  uint64
	count uint
	// loaded counts the bits that have entered word.
	loaded int64
	err    error
}

func newBitReader(source io.Reader, position int64) *bitReader {
	r := &bitReader{source: source, buffer: make([]byte, 32<<10), loaded: position &^ 7}
	r.bits(uint(position & 7))
	return r
}

func (r *bitReader) position() int64 { return r.loaded - int64(r.count) }

// refill loads at least one more bit, and as many as fit.
func (r *bitReader) refill() bool {
	if len(r.unread) >= 8 {
		n := (64 - r.count) / 8
		r.word |= binary.BigEndian.Uint64(r.unread) >> (64 - 8*n) << (64 - 8*n - r.count)
		r.unread = r.unread[n:]
		r.count += 8 * n
		r.loaded += 8 * int64(n)
		return true
	}
	if len(r.unread) == 0 && r.err == nil {
		n, err := io.ReadAtLeast(r.source, r.buffer, 1)
		r.unread, r.err = r.buffer[:n], err
		if errors.Is(err, io.EOF) {
			r.err = errTruncated
		}
	}
	if len(r.unread) == 0 {
		return false
	}
	r.word |= uint64(r.unread[0]) << (56 - r.count)
	r.unread = r.unread[1:]
	r.count += 8
	r.loaded += 8
	return true
}

func (r *bitReader) bits(n uint) int64 {
	if n > 56 {
		r.fail(errCode)
		return 0
	}
	for r.count < n {
		if !r.refill() {
			return 0
		}
	}
	value := r.word >> (64 - n)
	r.word, r.count = r.word<<n, r.count-n
	return int64(value)
}

func (r *bitReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// unary counts the zeros before the next one.
func (r *bitReader) unary() int64 {
	zeros := int64(0)
	for r.word == 0 {
		zeros, r.count = zeros+int64(r.count), 0
		if !r.refill() {
			return 0
		}
	}
	n := uint(bits.LeadingZeros64(r.word))
	r.word, r.count = r.word<<(n+1), r.count-n-1
	return zeros + int64(n)
}

// gamma reads Elias's γ code of a natural number.
func (r *bitReader) gamma() int64 {
	width := uint(min(r.unary(), 57))
	return (1<<width | r.bits(width)) - 1
}

// zeta reads Boldi and Vigna's ζ code with shrinking factor k.
func (r *bitReader) zeta(k uint) int64 {
	shift := uint(min(r.unary(), 57)) * k
	if shift+k > 57 {
		r.fail(errCode)
		return 0
	}
	low := int64(1) << shift
	value := r.bits(shift + k - 1)
	if value < low {
		return value + low - 1
	}
	return value<<1 + r.bits(1) - 1
}

func (r *bitReader) skipTo(position int64) {
	if position < r.position() {
		r.fail(errOffsets)
	}
	for r.err == nil && r.position() < position {
		r.bits(uint(min(position-r.position(), 56)))
	}
}

// signed undoes the mapping 0, -1, 1, -2, … to 0, 1, 2, 3, ….
func signed(n int64) int64 { return n>>1 ^ -(n & 1) }
