package condition

import (
	"math/big"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestConditionsAreParsed(t *testing.T) {
	for written, want := range map[string]Condition{
		"links>=5":               {Column: "links", Operator: Greater | Equal, Value: "5", Kind: Number},
		" rel != nofollow ":      {Column: "rel", Operator: NotEqual, Value: "nofollow"},
		"anchor text<>read more": {Column: "anchor text", Operator: NotEqual, Value: "read more"},
		"url==http://a/?b=c":     {Column: "url", Operator: Equal, Value: "http://a/?b=c"},
		`"a<b" = 'it''s'`:        {Column: "a<b", Operator: Equal, Value: "it's"},
		"3<-1e-3":                {Column: "3", Operator: Less, Value: "-1e-3", Kind: Number},
		"id='007'":               {Column: "id", Operator: Equal, Value: "007"},
		"links>'5'":              {Column: "links", Operator: Greater, Value: "5", Kind: Number},
		"day='2024-01-31'":       {Column: "day", Operator: Equal, Value: "2024-01-31", Kind: Time},
		"month<='2024-01'":       {Column: "month", Operator: Less | Equal, Value: "2024-01"},
		"seen=TRUE":              {Column: "seen", Operator: Equal, Value: "TRUE", Kind: Boolean},
		"rel=''":                 {Column: "rel", Operator: Equal},
	} {
		got, err := Parse(written)
		if err != nil || got.Column != want.Column || got.Operator != want.Operator || got.Value != want.Value || got.Kind != want.Kind {
			t.Errorf("%s: got %+v, %v", written, got, err)
		}
	}
}

func TestLikelyMistakesAreRefused(t *testing.T) {
	for written, words := range map[string]string{
		"": "COLUMN OP VALUE", "links": "COLUMN OP VALUE", ">5": "COLUMN OP VALUE", "links=>5": "COLUMN OP VALUE", "a!b": "COLUMN OP VALUE",
		"rel=": "missing", "rel!=NULL": "write ''", "rel<''": "only with", "rel='x": "never closed",
		"rel!=x AND n=1": "repeat --where", "rel!='x' and n=1": "repeat --where", "rel!=x,n>1": "repeat --where",
		"n>1,000": "neither a number", "day<2024-02-30": "neither a number", "day>01/02/2024": "neither a number",
	} {
		if _, err := Parse(written); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v, want %q", written, err, words)
		}
	}
}

func TestCellsAreMatched(t *testing.T) {
	for _, c := range [][3]string{
		{"n=9007199254740993", "9007199254740992", "no"}, {"n=5", "5.00", "yes"}, {"n=0", "-0", "yes"}, {"n>9", "10", "yes"},
		{"n=0.8", "0,8", "yes"}, {"n>1", "1,234", "thousands"}, {"n>1", "many", "isn't a number"}, {"n>1e300", "inf", "yes"},
		{"n!=1", "", "no"}, {"n!=1", "NULL", "no"}, {"n<1", "NaN", "no"}, {"n='7'", "07", "no"},
		{"rel!=x", "", "yes"}, {"rel=x", "", "no"}, {"rel<x", "", "no"}, {"rel=''", "", "yes"}, {"rel!=''", "", "no"}, {"rel!=''", "x", "yes"},
		{"rel=x", "X", "no"}, {"seen=true", "True", "yes"}, {"country=NA", "NA", "yes"},
		{"t=2024-01-31", "2024-01-31 01:00:00+01", "yes"}, {"t<=2024-01-31", "2024-01-31T00:00:00.000000001Z", "no"},
		{"t>2024-01-31", "9999/12/31", "yes"}, {"t=2024-01-31T08:30", "2024-01-31 08:30:00 UTC", "yes"},
		{"t>2024-01-31", "1706659200", "isn't a date"}, {"t>2024-01-31", "2024-00-10", "isn't a date"},
	} {
		parsed, err := Parse(c[0])
		if err != nil {
			t.Fatal(err)
		}
		matches, err := parsed.Match([]byte(c[1]), false)
		got := map[bool]string{true: "yes", false: "no"}[matches]
		if err != nil && strings.Contains(err.Error(), c[2]) && len(c[2]) > len("yes") {
			continue
		}
		if err != nil || got != c[2] {
			t.Errorf("%v: got %s, %v", c, got, err)
		}
	}
}

func TestNumbersCompareAsFractionsDo(t *testing.T) {
	numbers := rapid.StringMatching(`[-+]?([019]{1,22}(\.[019]{0,3})?|\.[019]{1,3})([eE][-+]?[012])?`)
	rapid.Check(t, func(t *rapid.T) {
		cell, value := numbers.Draw(t, "cell"), numbers.Draw(t, "value")
		exactCell, _ := new(big.Rat).SetString(cell)
		exactValue, _ := new(big.Rat).SetString(value)
		c, err := Parse("n<" + value)
		if err != nil || c.Scaled(0).Cmp(exactValue) != 0 {
			t.Fatalf("read as %v, %v", c.Scaled(0), err)
		}
		if order, err := c.order([]byte(cell), false); err != nil || order != exactCell.Cmp(exactValue) {
			t.Fatalf("order %d, %v", order, err)
		}
	})
}

func TestInstantsAreReadAsPackageTimeWritesThem(t *testing.T) {
	layouts := []string{time.RFC3339Nano, "2006-01-02 15:04:05.999999999 -0700", "2006/01/02 15:04:05.000000000-07:00"}
	rapid.Check(t, func(t *rapid.T) {
		want := Instant{rapid.Int64Range(-6e10, 25e10).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanoseconds")}
		zone := time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "zone"))
		text := time.Unix(want.Seconds, want.Nanoseconds).In(zone).Format(rapid.SampledFrom(layouts).Draw(t, "layout"))
		if got, ok := ParseInstant([]byte(text)); !ok || got != want {
			t.Fatalf("%s: got %v, %v", text, got, ok)
		}
	})
}
