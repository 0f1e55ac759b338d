package condition

import (
	"bytes"
	"cmp"
	"math/big"
	"strconv"
)

// decimal is the exact number sign × 0.digits × 10^point. The digits neither begin nor end with 0, so equal numbers
// have equal fields.
type decimal struct {
	sign   int
	digits []byte
	point  int64
}

func cutSign(text []byte) (sign int, rest []byte) {
	switch {
	case len(text) > 0 && text[0] == '-':
		return -1, text[1:]
	case len(text) > 0 && text[0] == '+':
		return 1, text[1:]
	}
	return 1, text
}

func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return text[:n], text[n:]
}

// parseDecimal reads forms such as 12, -.5 and 1e-3. It appends the digits to the buffer.
func parseDecimal(buffer, text []byte) (decimal, bool) {
	sign, rest := cutSign(text)
	whole, rest := cutDigits(rest)
	var fraction []byte
	if len(rest) > 0 && rest[0] == '.' {
		fraction, rest = cutDigits(rest[1:])
	}
	exponent, ok := parseExponent(rest)
	if !ok || len(whole)+len(fraction) == 0 {
		return decimal{}, false
	}
	digits := append(append(buffer, whole...), fraction...)
	digits = bytes.TrimLeft(digits, "0")
	if len(digits) == 0 {
		return decimal{}, true
	}
	point := exponent + int64(len(digits)-len(fraction))
	return decimal{sign, bytes.TrimRight(digits, "0"), point}, true
}

func parseExponent(text []byte) (int64, bool) {
	if len(text) == 0 {
		return 0, true
	}
	if text[0] != 'e' && text[0] != 'E' {
		return 0, false
	}
	exponent, err := strconv.ParseInt(string(text[1:]), 10, 32)
	return exponent, err == nil
}

func (d decimal) compare(other decimal) int {
	if d.sign != other.sign {
		return cmp.Compare(d.sign, other.sign)
	}
	if d.point != other.point {
		return d.sign * cmp.Compare(d.point, other.point)
	}
	return d.sign * bytes.Compare(d.digits, other.digits)
}

// Scaled returns the value of a condition of the kind Number, times 10^places.
func (c *Condition) Scaled(places int) *big.Rat {
	digits, _ := new(big.Int).SetString("0"+string(c.number.digits), 10) // they are all digits
	digits.Mul(digits, big.NewInt(int64(c.number.sign)))
	exponent := c.number.point - int64(len(c.number.digits)) + int64(places)
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(max(exponent, -exponent)), nil)
	if exponent < 0 {
		return new(big.Rat).SetFrac(digits, power)
	}
	return new(big.Rat).SetInt(digits.Mul(digits, power))
}
