package results

import (
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/schemas"
)

func resultOf(groups ...string) *schemas.Result {
	result := new(schemas.Result)
	for _, ids := range groups {
		var s schemas.Subgraph
		for id := range strings.FieldsSeq(ids) {
			s.Members = append(s.Members, schemas.Member{ID: id, Role: schemas.RoleMember})
		}
		result.Subgraphs = append(result.Subgraphs, s)
	}
	return result
}

func TestGroupsArePairedByTheirOverlap(t *testing.T) {
	before := resultOf("a b c", "d e f", "g h i j", "k l m", "x y z")
	after := resultOf("d e f n", "a b c", "g h", "k l o", "p q x")
	var got []string
	for _, change := range Compare(before, after).Groups {
		got = append(got, change.Status)
	}
	if want := []string{"grown", "same", "shrunk", "changed", "new", "gone"}; !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestDecimalsAreExact(t *testing.T) {
	for want, got := range map[string][2]int64{"100": {100, 1}, "10": {10_000, 1000}, "0.001": {1, 1000}, "2305843009213.693951": {1<<61 - 1, 1e6}} {
		if text := decimal(got[0], got[1]); text.String() != want {
			t.Errorf("got %s, want %s", text, want)
		}
	}
}
