package scan

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
)

func TestARememberedHostIsWhatFoldingGives(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"http:", "http://", ",", "\t", "//", "/", "://", "a", "B.com", ".", ":80", "@", "?", "#", `\`, " ", "7", strings.Repeat("x", 130)})
	var cache hostCache
	keyer := new(ids.Keyer)
	rapid.Check(t, func(t *rapid.T) {
		var parts []string
		for range 100 {
			shared := rapid.IntRange(0, len(parts)).Draw(t, "shared")
			parts = append(parts[:shared], rapid.SliceOfN(pieces, 1, 4).Draw(t, "more")...)
			url := strings.Join(parts, "")
			style := cell.LinkStyle(rapid.IntRange(0, 2).Draw(t, "style"))
			want, valid := cell.FoldLink(url, "host", style)
			valid = valid && cell.CheckOneURL([]byte(url)) == nil
			key, name, err := cache.fold([]byte(url), "host", style, keyer)
			if valid != (err == nil) || valid && (string(name) != want || key != keyer.Key(name)) {
				t.Fatalf("%q folds to %q, %v; want %q, %v", url, name, err, want, valid)
			}
		}
	})
}
