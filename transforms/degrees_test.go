package transforms

import (
	"fmt"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

func spellDegree(id string, degree int64) string { return fmt.Sprint(id, "=", degree) }

func init() { register.Function2x1(spellDegree) }

func TestDegreesAddUpWeights(t *testing.T) {
	for directed, want := range map[bool][]string{false: {"7=5", "a=7", "b=2"}, true: {"7=0", "a=5", "b=2"}} {
		d := fixed(t, []Edge{{"a", "7", 5}, {"b", "a", 2}}, EdgeParams{Directed: directed, Weighted: true})
		degrees := keep[string](d.scope, beam.ParDo(d.scope, spellDegree, d.graph.Degrees(d.scope, d.partitions)))
		must(t, run(d.pipeline))
		if got := slices.Sorted(slices.Values(degrees())); !slices.Equal(got, want) {
			t.Errorf("directed %v: got %v; want %v", directed, got, want)
		}
	}
}
