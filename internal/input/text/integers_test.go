package text_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
)

// drawSpelling returns an integer of any size and sign, or a text that is nearly one.
func drawSpelling(t *rapid.T) string {
	const firstOwnKey = math.MinInt64 + 1<<60
	return rapid.OneOf(
		rapid.Map(rapid.Int64(), func(n int64) string { return strconv.FormatInt(n, 10) }),
		rapid.Map(rapid.Int64Range(-2, 2), func(n int64) string { return strconv.FormatInt(firstOwnKey+n, 10) }),
		rapid.StringMatching(`-?[0-9]{1,26}`),
		rapid.SampledFrom([]string{"0", "-0", "-00", "-9223372036854775808", "9223372036854775808", "-9223372036854775809"}),
	).Draw(t, "id")
}

func TestIntegersOfAnySignKeepTheirSpelling(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		delimiter := rapid.SampledFrom([]string{" ", ",", "\t"}).Draw(r, "delimiter")
		lineEnd := rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(r, "line end")
		var text strings.Builder
		var want []string
		for range rapid.IntRange(1, 30).Draw(r, "rows") {
			source, target := drawSpelling(r), drawSpelling(r)
			fmt.Fprint(&text, source, delimiter, target, lineEnd)
			want = append(want, source+">"+target)
		}
		slices.Sort(want)
		options := scan.Options{Source: "1", Target: "2", Format: "text", Header: "no", Delimiter: delimiter, KeepSelfLoops: true}
		got, err := inputtest.ReadText(t, text.String(), options)
		if err != nil || !slices.Equal(got.Rows, want) {
			r.Fatalf("got %q, %v; want %q", got.Rows, err, want)
		}
	})
}

func TestAMinusMayBeACommentMark(t *testing.T) {
	got, err := inputtest.ReadText(t, "1 2\n-3 4\n5 -6\n", scan.Options{Comments: "-"})
	if want := []string{"1>2", "5>-6"}; err != nil || !slices.Equal(got.Rows, want) {
		t.Errorf("got %q, %v; want %q", got.Rows, err, want)
	}
}

// FuzzIntegerRows compares the fast path with the general one, which reads the columns when they are swapped.
func FuzzIntegerRows(f *testing.F) {
	f.Add("1 2\n007 12345678\n123456789012345678 9223372036854775808 x\r\n1\t2 \"\n", uint8(0))
	f.Add("0,0\n1,2,\n3,4 ,5\n9999999999999999999,1\n", uint8(1))
	f.Add("-1\t-0\n-\t1\n--1\t2\n-9223372036854775807\t-012\n-123456789\t-1-\n", uint8(2))
	f.Fuzz(func(t *testing.T, text string, delimiter uint8) {
		options := scan.Options{Source: "1", Target: "2", Format: "text", Header: "no", Comments: "#", SkipBadRows: true, Delimiter: string(" ,\t"[delimiter%3])}
		fast, fastErr := inputtest.ReadText(t, text, options)
		options.Source, options.Target = "2", "1"
		slow, slowErr := inputtest.ReadText(t, text, options)
		for i, row := range slow.Rows {
			target, source, _ := strings.Cut(row, ">")
			slow.Rows[i] = source + ">" + target
		}
		slices.Sort(slow.Rows)
		rowsDiffer := fastErr == nil && !strings.Contains(text, ">") && !slices.Equal(fast.Rows, slow.Rows)
		if (fastErr == nil) != (slowErr == nil) || rowsDiffer {
			t.Fatalf("fast: %q, %v\nslow: %q, %v", fast.Rows, fastErr, slow.Rows, slowErr)
		}
	})
}
