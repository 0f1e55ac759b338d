package ids

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestSplitIDsComeBackAndMatchTheirKeys(t *testing.T) {
	edges := []int64{math.MinInt64, -1<<61 - 1, -1 << 61, -1, 0, 1<<62 - 1, 1 << 62, math.MaxInt64}
	integer := rapid.Map(rapid.OneOf(rapid.Int64(), rapid.SampledFrom(edges)), func(n int64) string { return strconv.FormatInt(n, 10) })
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.OneOf(integer, rapid.StringMatching(`[st07-]{1,3}`)).Draw(t, "id")
		side := rapid.IntRange(0, 1).Draw(t, "side")
		split := Split(id, side)
		if gotID, gotSide := Unsplit(split); gotID != id || gotSide != side {
			t.Fatalf("%q comes back as %q on side %d", split, gotID, gotSide)
		}
		keyer := new(Keyer)
		key := keyer.Key([]byte(id))
		splitKey, isInteger := SplitKey(key, side)
		if !isInteger {
			splitKey = keyer.Key(AppendSplit(nil, key, []byte(id), side))
		}
		if splitKey != keyer.Key([]byte(split)) {
			t.Fatalf("%q has the key %x", split, splitKey)
		}
	})
}
