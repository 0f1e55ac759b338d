package condition

import (
	"bytes"
	"cmp"
	"math/big"
	"time"
)

// Instant is a time since 1970 in UTC. One count of nanoseconds would end in 2262, and tables hold 9999-12-31.
type Instant struct {
	Seconds int64
	// Nanoseconds is from 0 to 999,999,999.
	Nanoseconds int64
}

// Compare returns -1, 0 or 1.
func (i Instant) Compare(other Instant) int {
	return cmp.Or(cmp.Compare(i.Seconds, other.Seconds), cmp.Compare(i.Nanoseconds, other.Nanoseconds))
}

// In returns the exact number of units since 1970.
func (i Instant) In(unit time.Duration) *big.Rat {
	total := big.NewInt(i.Seconds)
	total.Mul(total, big.NewInt(int64(time.Second)))
	total.Add(total, big.NewInt(i.Nanoseconds))
	return new(big.Rat).SetFrac(total, big.NewInt(int64(unit)))
}

// ParseInstant reads a date with its year first, and then perhaps a time of day and a zone. A date is its midnight,
// and a time without a zone is in UTC. It reads every cell of a column, which is why it doesn't try one layout of
// package time after another.
func ParseInstant(text []byte) (Instant, bool) {
	r := timeReader{rest: text}
	instant := Instant{Seconds: r.date()}
	if r.skip('T') || r.skip(' ') {
		instant.Seconds += r.clock()
		instant.Nanoseconds = r.fraction()
		instant.Seconds -= r.zone()
	}
	return instant, !r.failed && len(r.rest) == 0
}

// timeReader takes the parts of a timestamp off the front of a text. They are in seconds, but for the fraction.
type timeReader struct {
	rest   []byte
	failed bool
}

func (r *timeReader) skip(c byte) bool {
	found := len(r.rest) > 0 && r.rest[0] == c
	if found {
		r.rest = r.rest[1:]
	}
	return found
}

func (r *timeReader) require(holds bool) {
	if !holds {
		r.failed = true
	}
}

// number reads a fixed number of digits.
func (r *timeReader) number(width, highest int) int {
	if len(r.rest) < width {
		r.failed = true
		return 0
	}
	value := 0
	for _, c := range r.rest[:width] {
		r.require(c-'0' <= 9)
		value = 10*value + int(c-'0')
	}
	r.rest = r.rest[width:]
	r.require(value <= highest)
	return value
}

func (r *timeReader) date() int64 {
	year := r.number(4, 9999)
	r.require(r.skip('-') || r.skip('/'))
	month := r.number(2, 12)
	r.require(r.skip('-') || r.skip('/'))
	day := r.number(2, 31)
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	r.require(month > 0 && midnight.Day() == day)
	return midnight.Unix()
}

func (r *timeReader) clock() int64 {
	seconds := 3600 * r.number(2, 23)
	r.require(r.skip(':'))
	seconds += 60 * r.number(2, 59)
	if r.skip(':') {
		seconds += r.number(2, 60)
	}
	return int64(seconds)
}

func (r *timeReader) fraction() int64 {
	const places = 9
	if !r.skip('.') {
		return 0
	}
	var digits []byte
	digits, r.rest = cutDigits(r.rest)
	r.require(len(digits) >= 1 && len(digits) <= places)
	nanoseconds := int64(0)
	for place := range places {
		nanoseconds *= 10
		if place < len(digits) {
			nanoseconds += int64(digits[place] - '0')
		}
	}
	return nanoseconds
}

func (r *timeReader) zone() int64 {
	r.skip(' ')
	switch {
	case r.skip('+'):
		return r.offset()
	case r.skip('-'):
		return -r.offset()
	case !r.skip('Z'):
		r.rest = bytes.TrimPrefix(r.rest, []byte("UTC"))
	}
	return 0
}

func (r *timeReader) offset() int64 {
	seconds := 3600 * r.number(2, 23)
	if r.skip(':') || len(r.rest) > 0 {
		seconds += 60 * r.number(2, 59)
	}
	return int64(seconds)
}
