package cell

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/pithgraph/pith/internal/lazyregexp"
)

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
