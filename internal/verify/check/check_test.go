package check

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/schemas"
)

// tailedTriangle has a density of 1, and repeats one edge.
var tailedTriangle = [][2]string{{"a", "b"}, {"b", "c"}, {"c", "a"}, {"c", "d"}, {"b", "a"}}

// triangleResult returns the true result for tailedTriangle, and its members.
func triangleResult() (*schemas.Result, []schemas.MemberRow) {
	group := schemas.Subgraph{Density: 1, UpperBound: 1, Exact: true, Edges: 3, Weight: "3", Vertices: 3}
	var members []schemas.MemberRow
	for _, id := range []string{"a", "b", "c"} {
		members = append(members, schemas.MemberRow{ID: id, Role: schemas.RoleMember, Degree: 2})
	}
	return &schemas.Result{Problem: "densest", Subgraphs: []schemas.Subgraph{group}}, members
}

// verify checks a result in memory, with its proof if there is a certificate. Most ids share their key.
func verify(t *testing.T, rows [][2]string, result *schemas.Result, members []schemas.MemberRow, certificate []schemas.CertificateRow) error {
	var pages Pages
	keyer := &ids.Keyer{Bits: 1}
	claims, err := NewClaims(result, Reading{Keyer: keyer, Scale: 1, FilterBytes: 1 << 10}, pages.Add)
	if err != nil {
		return err
	}
	for _, row := range members {
		err = errors.Join(err, claims.AddMember(row))
	}
	for _, row := range rows {
		isListed := row != [2]string{"b", "a"} || result.Directed
		if isListed && row[0] < "d" && row[1] < "d" {
			err = errors.Join(err, claims.AddEdge(schemas.EdgeRow{Source: row[0], Target: row[1], Weight: 1}))
		}
	}
	if certificate != nil {
		err = errors.Join(err, claims.ProveFirst())
	}
	for _, row := range certificate {
		err = errors.Join(err, claims.AddShare(row))
	}
	if err != nil {
		return err
	}
	router := Router{Question: claims.Question, Listed: claims.Listed, Out: pages.Outbox(), Locate: func(_, _ ids.ID) (int, bool) { return 0, true }}
	for _, row := range rows {
		router.Row(keyer.ID(row[0]), keyer.ID(row[1]), 1, certificate != nil)
	}
	found, err := InMemory(t.Context(), claims.Question, pages.Runs)
	return cmp.Or(err, claims.Check(found), claims.CheckProof(found))
}

func outcome(t *testing.T, name string, err error, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("%s: got %v; want %q", name, err, want)
	}
}

func TestProof(t *testing.T) {
	for name, c := range map[string]struct{ moreRows, certificate, want string }{
		"the tail is peeled":       {"", "a b 1 1, b c 1 1, c a 1 1", "<nil>"},
		"the tail is split":        {"", "a b 1 1, b c 1 1, c a 1 1, c d 0 2", "<nil>"},
		"a long tail is peeled":    {"d e, e f, f g", "a b 1 1, b c 1 1, c a 1 1", "<nil>"},
		"the first row counts":     {"", "a b 1 1, b a 2 0, b c 1 1, c a 1 1", "<nil>"},
		"a later row doesn't":      {"", "b a 2 0, a b 1 1, b c 1 1, c a 1 1", `loads "b" above`},
		"a row that is no edge":    {"", "a z 9 9, a b 1 1, b c 1 1, c a 1 1", "<nil>"},
		"an edge is missing":       {"", "a b 1 1, b c 1 1", "lacks 1"},
		"overloaded":               {"", "a b 1 1, b c 1 1, c a 1 1, c d 1 1", `loads "c" above`},
		"a denser group":           {"d a", "a b 1 1, b c 1 1, c a 1 1", "lacks 2"},
		"a loaded end takes more":  {"d a", "a b 1 1, b c 1 1, c a 1 1, c d 0 2", "lacks 1"},
		"weight goes astray":       {"", "a b 1 1, b c 1 0, c a 1 1", "don't add up"},
		"no shares at all":         {"", "a b 0 0, b c 0 0, c a 0 0", "don't add up"},
		"a negative share":         {"", "a b 3 -1", "negative"},
		"loads that would wrap up": {"a d, a e, a f", strings.ReplaceAll("a b N 0, a c N 0, a d N 0, a e N 0, a f N 0, b c N 0, c d N 0", "N", fmt.Sprint(1<<62-1)), `loads "a" above`},
	} {
		rows := tailedTriangle
		for row := range strings.SplitSeq(c.moreRows, ",") {
			if ends := strings.Fields(row); len(ends) == 2 {
				rows = append(rows[:len(rows):len(rows)], [2]string(ends))
			}
		}
		var certificate []schemas.CertificateRow
		for text := range strings.SplitSeq(c.certificate, ",") {
			var row schemas.CertificateRow
			if _, err := fmt.Sscan(text, &row.Source, &row.Target, &row.SourceShare, &row.TargetShare); err != nil {
				t.Fatal(err)
			}
			certificate = append(certificate, row)
		}
		result, members := triangleResult()
		outcome(t, name, verify(t, rows, result, members, certificate), c.want)
	}
}

func TestRecount(t *testing.T) {
	type claim struct {
		*schemas.Result
		group   *schemas.Subgraph
		members []schemas.MemberRow
	}
	for want, falsify := range map[string]func(claim){
		"<nil>":          func(claim) {},
		"claims 4 edges": func(c claim) { c.group.Edges = 4 },
		"a weight of 4":  func(c claim) { c.group.Weight = "4" },
		"a density of 2": func(c claim) { c.group.Density = 2 },
		"upper bound":    func(c claim) { c.group.UpperBound = 1.5 },
		"isn't the size": func(c claim) { c.group.Vertices = 2 },
		"a degree of 3":  func(c claim) { c.members[0].Degree = 3 },
		"listed twice":   func(c claim) { c.members[0].ID = "b" },
		"subgraph 1":     func(c claim) { c.members[0].Subgraph = 1 },
		"doesn't fit":    func(c claim) { c.Directed = true },
		"the size bound": func(c claim) { c.Parameters.AtMost = 2 },
		"too few links":  func(c claim) { c.Problem, c.Parameters.K = "cores", 3 },
	} {
		result, members := triangleResult()
		falsify(claim{result, &result.Subgraphs[0], members})
		outcome(t, "recount", verify(t, tailedTriangle, result, members, nil), want)
	}
}

func TestAPlexNeedsLinksInBothDirections(t *testing.T) {
	rows := [][2]string{{"a", "b"}, {"b", "a"}, {"c", "a"}}
	for limits, want := range map[[2]float64]string{{2, 3}: "<nil>", {3, 2}: `"c" has too few links`, {1, 3}: "too few links"} {
		result, members := triangleResult()
		result.Problem = "plex"
		result.Directed = true
		result.Parameters = schemas.Parameters{K: limits[0], L: limits[1]}
		result.Subgraphs[0].UpperBound = 3
		members[0].Degree = 3
		members[2].Degree = 1
		outcome(t, fmt.Sprint(limits), verify(t, rows, result, members, nil), want)
	}
}
