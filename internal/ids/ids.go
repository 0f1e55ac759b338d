// Package ids maps vertex ids, which are text, to the 64-bit keys that everything else works on.
//
// An id that is a 64-bit integer in its usual spelling is its own key. Any other id is hashed into a reserved
// range, and its text travels beside it. Wherever keys become vertices, two texts with one key are noticed. The
// run then starts again with those texts in the Keyer's table of exceptions, so a collision costs time only.
package ids

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/cespare/xxhash/v2"
)

const (
	hashedPrefix = 0x8 << 60
	exception    = 1 << 59
	fullHashBits = 59
)

// Hashed reports whether a key stands for a text, and not for its own value. The few integers that fall in
// the reserved range are treated as text.
func Hashed(key uint64) bool { return key>>60 == hashedPrefix>>60 }

// Keyer turns ids into keys. The zero value is ready.
type Keyer struct {
	// Exceptions gives keys of their own to the texts that have collided.
	Exceptions map[string]uint64 `json:"Exceptions,omitempty"`
	// Bits narrows the hash, to force collisions in tests. Zero means the full width.
	Bits int `json:"Bits,omitempty"`
}

// Key returns the key of an id.
func (k *Keyer) Key(id []byte) uint64 {
	if value, ok := Integer(id); ok && !Hashed(uint64(value)) {
		return uint64(value)
	}
	if len(k.Exceptions) > 0 {
		if key, ok := k.Exceptions[string(id)]; ok {
			return key
		}
	}
	return hashedPrefix | xxhash.Sum64(id)>>(64-cmp.Or(k.Bits, fullHashBits))
}

// Separate gives each of the texts a key of its own.
func (k *Keyer) Separate(texts []string) {
	if k.Exceptions == nil {
		k.Exceptions = map[string]uint64{}
	}
	for _, text := range texts {
		if _, ok := k.Exceptions[text]; !ok {
			k.Exceptions[text] = hashedPrefix | exception | uint64(len(k.Exceptions))
		}
	}
}

// CollisionError lists texts that share their key with another.
type CollisionError struct{ Texts []string }

func (e *CollisionError) Error() string { return fmt.Sprintf("%d ids share a hash", len(e.Texts)) }

// Integer parses an int64 that is spelled the usual way: no plus sign, no leading zero, no "-0".
func Integer[T string | []byte](id T) (int64, bool) {
	negative := len(id) > 1 && id[0] == '-'
	if negative {
		id = id[1:]
	}
	if len(id) == 0 || len(id) > 19 {
		return 0, false
	}
	if id[0] == '0' {
		return 0, len(id) == 1 && !negative
	}
	value := uint64(0)
	for i := range len(id) {
		if id[i]-'0' > 9 {
			return 0, false
		}
		value = value*10 + uint64(id[i]-'0')
	}
	if negative {
		return -int64(value), value <= 1<<63
	}
	return int64(value), value < 1<<63
}

// Text returns the id of a key, given the text that came with it if it is hashed.
func Text(key uint64, name string) string {
	if Hashed(key) {
		return name
	}
	return strconv.FormatInt(int64(key), 10)
}

// Compare orders ids: 64-bit integers by value, then all others by their bytes.
func Compare(a, b string) int {
	x, aIsInteger := Integer(a)
	y, bIsInteger := Integer(b)
	switch {
	case aIsInteger && bIsInteger:
		return cmp.Compare(x, y)
	case aIsInteger:
		return -1
	case bIsInteger:
		return 1
	}
	return strings.Compare(a, b)
}

// Mix scrambles a key, so that keys with a pattern spread evenly (the SplitMix64 finaliser).
func Mix(key uint64) uint64 {
	key = (key ^ key>>30) * 0xbf58476d1ce4e5b9
	key = (key ^ key>>27) * 0x94d049bb133111eb
	return key ^ key>>31
}

// Printable escapes whatever a terminal would act on and not show.
func Printable(text string) string {
	var b strings.Builder
	for _, r := range strings.ToValidUTF8(text, "\uFFFD") {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}
