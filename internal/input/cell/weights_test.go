package cell

import (
	"math/big"
	"regexp"
	"strings"
	"testing"
)

// FuzzGroupedWeights checks that dropping signs and marks never adds, drops or moves a digit.
func FuzzGroupedWeights(f *testing.F) {
	for _, seed := range []string{"$1,200.50", "1.200,5 €", "12'345", "1,23,456", "1.234,567"} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, style uint8) {
		onlyDigits := func(s string) string { return regexp.MustCompile(`[^0-9]`).ReplaceAllString(s, "") }
		plain, err := new(WeightParser).plain([]byte(text), NumberStyle{Decimal: "\x00.,"[style%3]})
		if err == nil && onlyDigits(string(plain)) != onlyDigits(text) {
			t.Fatalf("%q became %q", text, plain)
		}
	})
}

func FuzzWeight(f *testing.F) {
	for _, seed := range []string{".8", "12", "1e-3", "2.5E+2", "0.0005", "9223372036854775807", "-0", "1,5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p := WeightParser{Precision: 3, Rounded: new(int64)}
		units, err := p.Parse([]byte(text), NumberStyle{Semicolons: true})
		if err != nil || units == 0 {
			return
		}
		want, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
		if !ok || want.FloatString(3) != big.NewRat(units, 1000).FloatString(3) {
			t.Fatalf("%q gave %d units", text, units)
		}
	})
}
