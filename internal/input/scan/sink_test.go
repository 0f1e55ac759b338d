package scan

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pithgraph/pith/internal/ids"
)

func TestIDsThatShareAHashAreLeftOutOneByOne(t *testing.T) {
	keyer := &ids.Keyer{Bits: 1}
	listed := []string{"v1", "v2", "v3", "7"}
	set := NewIDSet(keyer, listed)
	for n := range 10 {
		for _, id := range []string{fmt.Sprint("v", n), fmt.Sprint(n)} {
			if got := set.has(keyer.Key([]byte(id)), []byte(id)); got != slices.Contains(listed, id) {
				t.Errorf("%s: got %v", id, got)
			}
		}
	}
}
