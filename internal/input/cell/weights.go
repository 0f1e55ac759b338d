package cell

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/pithgraph/pith/internal/plural"
)

// WeightParser reads the weights of one split.
type WeightParser struct {
	// Precision is the number of decimal places that they keep, and Rounded counts those that had more.
	Precision int
	Rounded   *int64
	// currency is the first sign that they have had.
	currency string
}

// Parse turns a decimal number into units, rounding half up.
func (p *WeightParser) Parse(text []byte, style NumberStyle) (int64, error) {
	plain := text
	if !isPlainNumber(text, style) {
		var err error
		if plain, err = p.plain(text, style); err != nil {
			return 0, err
		}
	}
	mantissa, exponent := bytes.TrimPrefix(plain, []byte("+")), 0
	negative := len(mantissa) > 0 && mantissa[0] == '-'
	if negative {
		mantissa = mantissa[1:]
	}
	var err error
	if at := bytes.IndexAny(mantissa, "eE"); at >= 0 {
		exponent, err = strconv.Atoi(string(mantissa[at+1:]))
		mantissa, exponent = mantissa[:at], min(max(exponent, -2*MaxLine), 2*MaxLine)
	}
	whole := -1
	digits := 0
	zero := true
	for _, c := range mantissa {
		isPoint := c == '.' || c == ','
		switch {
		case c-'0' <= 9:
			digits++
			zero = zero && c == '0'
		case isPoint && whole < 0:
			whole = digits
		default:
			err = strconv.ErrSyntax
		}
	}
	switch {
	case len(text) == 0:
		return 0, errors.New("the weight is null or empty")
	case err != nil || digits == 0:
		return 0, fmt.Errorf("the weight %s isn't a finite number", Quote(text))
	case zero:
		return 0, nil
	case negative:
		return 0, fmt.Errorf("the weight %s is negative", Quote(text))
	case whole < 0:
		whole = digits
	}
	units, rounded := toUnits(mantissa, whole+exponent+p.Precision)
	switch {
	case units > MaxWeight:
		return 0, fmt.Errorf("the weight %s overflows at %s (use a lower --weight-precision)", Quote(text), plural.Count(p.Precision, "decimal place"))
	case units == 0:
		return 0, fmt.Errorf("the weight %s rounds to 0 at %s (use a higher --weight-precision)", Quote(text), plural.Count(p.Precision, "decimal place"))
	case rounded:
		*p.Rounded++
	}
	return units, nil
}

// toUnits returns the number made of the first places digits, padded with zeros, or MaxWeight+1 if that is less.
func toUnits(mantissa []byte, places int) (units int64, rounded bool) {
	shift := func(digit byte) {
		if units > MaxWeight/10 {
			units = MaxWeight + 1
		} else {
			units = units*10 + int64(digit)
		}
	}
	for _, c := range mantissa {
		if c-'0' > 9 {
			continue
		}
		if places > 0 {
			shift(c - '0')
		} else if places == 0 && c >= '5' {
			units++
		}
		if places <= 0 && c != '0' {
			rounded = true
		}
		places--
	}
	for ; places > 0 && units <= MaxWeight; places-- {
		shift(0)
	}
	return units, rounded
}
