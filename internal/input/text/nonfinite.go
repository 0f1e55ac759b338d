package text

import (
	"bytes"

	"golang.org/x/text/transform"
)

// nonFinite rewrites the numbers that Python writes and JSON lacks. NaN becomes null, and Infinity a number beyond
// every float. Neither is valid as an id or a weight.
type nonFinite struct{ inString, escaped bool }

func (n *nonFinite) Reset() { *n = nonFinite{} }

func (n *nonFinite) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	const longest = len("Infinity")
	for read < len(src) {
		if len(dst)-written < longest {
			return written, read, transform.ErrShortDst
		}
		c := src[read]
		switch {
		case n.escaped:
			n.escaped = false
		case c == '"':
			n.inString = !n.inString
		case n.inString:
			n.escaped = c == '\\'
		case c != 'N' && c != 'I':
		case !atEOF && len(src)-read < longest:
			return written, read, transform.ErrShortSrc
		case bytes.HasPrefix(src[read:], []byte("NaN")):
			written += copy(dst[written:], "null")
			read += len("NaN")
			continue
		case bytes.HasPrefix(src[read:], []byte("Infinity")):
			written += copy(dst[written:], "1e999999")
			read += len("Infinity")
			continue
		}
		dst[written] = c
		written++
		read++
	}
	return written, read, nil
}
