package text

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// slack is how far past the end of a chunk its buffer can be read.
const slack = 32

// digits parses the digits among the eight bytes of a little-endian word, all at once.
func digits(word uint64) (value uint64, n int) {
	word ^= 0x3030303030303030
	n = bits.TrailingZeros64((word|(word+0x7676767676767676))&0x8080808080808080) / 8
	word <<= uint(64 - 8*n)
	word = (word * (10<<8 + 1)) >> 8 & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1)) >> 16 & 0x0000ffff0000ffff
	return (word * (10000<<32 + 1)) >> 32, n
}

// longNumber parses a number of any length. It returns no digits if it isn't below 2^63.
func longNumber(text []byte) (uint64, int) {
	powers := [9]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}
	value, n := digits(binary.LittleEndian.Uint64(text))
	if n < 8 {
		return value, n
	}
	more, n := digits(binary.LittleEndian.Uint64(text[8:]))
	value = value*powers[n] + more
	if n < 8 {
		return value, 8 + n
	}
	more, n = digits(binary.LittleEndian.Uint64(text[16:]))
	value = value*powers[n] + more
	if n > 3 || value >= 1<<63 {
		return 0, 0
	}
	return value, 16 + n
}

// signedKey parses an integer other than 0 that is its own key, and returns its width, or else 0. It doesn't branch on
// the sign, which is unpredictable in ids that are hashes.
func signedKey(text []byte) (key uint64, width int) {
	sign := 0
	if text[0] == '-' {
		sign = 1
	}
	value, n := longNumber(text[sign:])
	negate := -uint64(sign)
	key = (value ^ negate) - negate
	if n == 0 || text[sign] == '0' || ids.Hashed(key) {
		return 0, 0
	}
	return key, sign + n
}

// isShort reports whether digits has found a whole number without a sign.
func isShort(width int) bool { return width&7 != 0 }

// integerRows parses lines that begin with two plain integers, until it meets any other line or the batch is
// full. It returns where it stopped. The chunk ends with a line break.
func (t *splitScan) integerRows(chunk []byte, at int) int {
	s := t.Sink
	glued := t.gluedWidth()
	text := chunk[:len(chunk)+slack]
	sources, targets := s.Pending.Keys[0][:scan.BatchSize], s.Pending.Keys[1][:scan.BatchSize]
	delimiter, other := t.Delimiter, t.Delimiter
	lineEnd := t.LineEnd
	n := s.Filled
	if delimiter == sniff.Spaces {
		other = '\t'
	}
	for at < len(chunk) && n < scan.BatchSize {
		source, width := digits(binary.LittleEndian.Uint64(text[at:]))
		if !isShort(width) {
			source, width = signedKey(text[at:])
		}
		next := at + width
		if c := text[next]; c != delimiter && c != other {
			break
		}
		if width == 0 || hasLeadingZero(text[at], width) {
			break
		}
		next++
		target, width := digits(binary.LittleEndian.Uint64(text[next:]))
		if !isShort(width) {
			target, width = signedKey(text[next:])
		}
		if width == 0 || hasLeadingZero(text[next], width) {
			break
		}
		next += width
		if text[next] != lineEnd {
			next = skipRest(t.Split, glued, chunk, next)
			if next < 0 {
				break
			}
		}
		sources[n], targets[n] = source, target
		at, n = next+1, n+1
	}
	s.Tally.Rows += int64(n - s.Filled)
	s.Filled = n
	return at
}

func hasLeadingZero(first byte, width int) bool { return first == '0' && width > 1 }

// skipRest returns the end of a line whose other columns can be ignored, or -1 if it needs a closer look.
func skipRest(t *Split, glued int, chunk []byte, at int) int {
	if chunk[at] == '\r' && chunk[at+1] == '\n' {
		return at + 1
	}
	tabForSpace := t.Delimiter == sniff.Spaces && chunk[at] == '\t'
	atDelimiter := chunk[at] == t.Delimiter || tabForSpace
	if t.MaxFields == 2 || !atDelimiter {
		return -1
	}
	end := at + bytes.IndexByte(chunk[at:], t.LineEnd)
	fields, filled := 2, 2
	afterBlank := false
	quote, _ := t.QuoteMark()
	for _, c := range bytes.TrimSuffix(chunk[at:end], []byte("\r")) {
		if c == quote || c == '\r' || c == '\n' {
			return -1
		}
		if c == t.Delimiter {
			fields++
		}
		isBlank := c <= ' '
		if afterBlank && !isBlank {
			filled++
		}
		afterBlank = isBlank
	}
	tooWide := t.MaxFields > 0 && fields > t.MaxFields
	if tooWide || filled == glued {
		return -1
	}
	return end
}
