package cell

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pithgraph/pith/internal/lazyregexp"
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

// NumberStyle is what is known of how a file writes its weights.
type NumberStyle struct {
	// Decimal is the mark before the decimal places, or 0 if the file hasn't shown it.
	Decimal byte
	// Semicolons tells that the file is of the kind that has decimal commas as a rule.
	Semicolons bool
}

const currencies = `(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BTC|ETH|kr\.?|zł)`

var (
	withCurrency = lazyregexp.New(`^([+-]?)(` + currencies + `)?[ \x{a0}\x{202f}]?([+-]?[\d.,].*?)[ \x{a0}\x{202f}]?(` + currencies + `)?$`)
	// groupedNumber matches a whole part in groups of three or, as in India, of two and a last of three.
	groupedNumber = lazyregexp.New(`^([+-]?[1-9]\d{0,2})((?:[.,'’ \x{a0}\x{202f}]\d{3})+|(?:,\d\d)+,\d{3})(?:([.,])(\d*))?$`)
	// eitherWay matches a number whose one mark may be for thousands or for decimals.
	eitherWay = lazyregexp.New(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
)

// CutCurrency returns a number without its currency sign.
func CutCurrency(text string) (number, currency string) {
	match := withCurrency.FindStringSubmatch(text)
	if match == nil || match[2] != "" && match[4] != "" {
		return text, ""
	}
	return match[1] + match[3], match[2] + match[4]
}

// ungroup returns a number with a point and without marks for thousands, and the decimal mark that it has shown.
// Anything that isn't grouped stays as it is.
func ungroup(number string) (plain string, decimal byte) {
	match := groupedNumber.FindStringSubmatch(number)
	if match == nil {
		return number, 0
	}
	groups := match[2]
	mark, _ := utf8.DecodeRuneInString(groups)
	fraction := match[3] + match[4]
	const groupAndMark = 4
	if last := len(groups) - groupAndMark; fraction == "" && last > 0 && rune(groups[last]) != mark && strings.ContainsRune(".,", rune(groups[last])) {
		groups, fraction = groups[:last], groups[last:] // three decimal places
	}
	digits := strings.ReplaceAll(groups, string(mark), "")
	if !AllDigits([]byte(digits)) || strings.HasPrefix(fraction, string(mark)) {
		return number, 0
	}
	decimal = map[rune]byte{',': '.', '.': ','}[mark]
	if fraction == "" {
		return match[1] + digits, decimal
	}
	return match[1] + digits + "." + fraction[1:], fraction[0]
}

// isPlainNumber reports whether a weight is read the same in every style.
func isPlainNumber(text []byte, style NumberStyle) bool {
	points := 0
	for _, c := range text {
		switch {
		case c == '.':
			points++
		case c-'0' > 9 && c|0x20 != 'e' && c != '+' && c != '-':
			return false
		}
	}
	return points == 0 || points == 1 && style.Decimal != ','
}

// plain drops a weight's currency sign and its marks for thousands, where their meaning is clear.
func (p *WeightParser) plain(text []byte, style NumberStyle) ([]byte, error) {
	number, currency := CutCurrency(string(text))
	p.currency = cmp.Or(p.currency, currency)
	if currency != "" && currency != p.currency {
		return nil, fmt.Errorf("the weight %s is in another currency than the %s before it", Quote(text), p.currency)
	}
	plain, decimal := ungroup(number)
	if !eitherWay.MatchString(number) {
		if decimal == ',' && style.Decimal == '.' && plain != number {
			return nil, fmt.Errorf("the weight %s has a decimal comma, and the first rows have points", Quote(text))
		}
		return []byte(plain), nil
	}
	hasComma := decimal == '.'
	isDollarsOrPounds := currency != "" && strings.HasPrefix(string(text), currency) && strings.Contains("$£¥", currency)
	switch {
	case style.Decimal == decimal, style.Decimal == 0 && hasComma && isDollarsOrPounds:
		return []byte(plain), nil
	case style.Decimal == 0 && hasComma && !style.Semicolons:
		return nil, fmt.Errorf("the comma in the weight %s may mark thousands or decimals (write a point, or no separator)", Quote(text))
	}
	return []byte(number), nil
}

// DecimalMark returns the mark that a number shows to be the decimal one, or 0.
func DecimalMark(number string) byte {
	if eitherWay.MatchString(number) {
		return 0
	}
	if plain, decimal := ungroup(number); plain != number {
		return decimal
	}
	if at := strings.IndexAny(number, ".,"); at >= 0 && IsNumber(number) {
		return number[at]
	}
	return 0
}
