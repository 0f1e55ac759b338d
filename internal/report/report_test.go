package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// write stores members and no edges, and renders a result with them.
func write(t *testing.T, r *schemas.Result, members []schemas.MemberRow) (string, error) {
	t.Helper()
	store := new(storage.Store)
	dir := t.TempDir()
	memberRows := columns.FillEach(len(members), func(i int) schemas.MemberRow { return members[i] })
	if err := store.Put(t.Context(), storage.Join(dir, schemas.MembersFile), memberRows); err != nil {
		t.Fatal(err)
	}
	noEdges := columns.FillEach(0, func(int) schemas.EdgeRow { return schemas.EdgeRow{} })
	if err := store.Put(t.Context(), storage.Join(dir, schemas.EdgesFile), noEdges); err != nil {
		t.Fatal(err)
	}
	var html strings.Builder
	err := Write(t.Context(), store, dir, r, &html)
	return html.String(), err
}

// pageSays renders a result, checks that the page has some words, and returns it.
func pageSays(t *testing.T, r *schemas.Result, members []schemas.MemberRow, words ...string) string {
	t.Helper()
	html, err := write(t, r, members)
	if err != nil {
		t.Fatal(err)
	}
	for _, word := range words {
		if !strings.Contains(html, word) {
			t.Errorf("the page lacks %q", word)
		}
	}
	return html
}

func TestResultsWithLittleInThem(t *testing.T) {
	pageSays(t, &schemas.Result{Problem: "densest"}, nil, "No subgraph was found.")
	pageSays(t, &schemas.Result{Problem: "layers"}, nil, "No layer was found.")
	pageSays(t, &schemas.Result{Problem: "layers", Layers: fallingLayers(1)}, nil, "1 layer<", "data:image/svg")

	left := []schemas.Member{{ID: "buyer", Role: schemas.RoleSource}, {ID: "item", Role: schemas.RoleTarget}}
	allGone := &schemas.Diff{Groups: []schemas.Change{{Status: "gone", Old: 1, OldSize: 2, Left: left}}}
	pageSays(t, &schemas.Result{Problem: "densest", Changes: allGone}, nil, "No subgraph was found.", `href="#gone-1"`, "1 × 1", "<bdi>item")
}

func TestTheHeaderShowsTheFilter(t *testing.T) {
	input := schemas.Input{Rows: 9000, Where: []string{"day >= 2026-01-01", "tag != <b>"}, FilteredRows: 1234}
	pageSays(t, &schemas.Result{Bipartite: true, Input: input}, nil,
		"<code>day &gt;= 2026-01-01</code> and <code>tag != &lt;b&gt;</code>", "1,234 filtered out", ">bipartite<")
}

func TestTheHeaderSaysWhatBecameOfTheGivenIDs(t *testing.T) {
	given := slices.Repeat([]schemas.GivenVertex{{ID: "in", InGraph: true, InAnswer: true}}, 53)
	given = append(given, schemas.GivenVertex{ID: "<out>", InGraph: true}, schemas.GivenVertex{ID: "typo"})
	r := &schemas.Result{Around: &schemas.Around{Vertices: 1200, Edges: 1, Given: given}}
	r.Input.Reading.Discount = true
	pageSays(t, r, nil, "<code>--discount</code>", "1,200 vertices and 1 edge.", "<bdi>in</bdi> and 3 more",
		"Not in the answer:</b> <bdi>&lt;out&gt;</bdi></p>", "Not in the graph:</b> <bdi>typo</bdi></p>")
}

func TestTheTableMarksStarsAndBounds(t *testing.T) {
	r := &schemas.Result{Problem: "densest", Directed: true, Parameters: schemas.Parameters{MaxSkew: 4}, Subgraphs: []schemas.Subgraph{
		{Sources: 1, Targets: 9, Vertices: 10, Edges: 9, Density: 3, Score: 2.7692, Exact: true},
		{Sources: 2, Targets: 2, Vertices: 4, Edges: 4, Density: 2, Score: 2, UpperBound: 2.5},
	}}
	members := []schemas.MemberRow{
		{ID: "1", Role: schemas.RoleSource, Degree: 9, Name: "hub.example"},
		{ID: "2", Role: schemas.RoleTarget, Degree: 1, Name: "https://leaf.example/" + strings.Repeat("é", 100) + "/end"},
	}
	pageSays(t, r, members,
		`1</b></a> <span class="badge star">star</span><td class="n size">1 × 9<td class="n score">2.7692<td class="n density">3<td class="n full">100%`,
		`2</b></a> <span class="badge bounded">not exact</span><td`,
		"<i>sources</i> <bdi>hub.example</bdi>", "<bdi>https://leaf.example/ééé…é", "é/end</bdi>",
		`"names":["hub.example"]`, `["Upper bound","2.5"]`, "proved limit on the score")
}

func TestThePageSaysWhatItLeavesOut(t *testing.T) {
	const groups, size = mostRows + 1, 11
	r := &schemas.Result{Problem: "densest", Subgraphs: slices.Repeat([]schemas.Subgraph{{Vertices: size}}, groups)}
	var members []schemas.MemberRow
	for i := range groups * size {
		degree := i % size
		members = append(members, schemas.MemberRow{
			Subgraph: int32(i / size), ID: fmt.Sprintf("degree%d", degree), Role: schemas.RoleMember, Degree: float64(degree),
		})
	}
	html := pageSays(t, r, members,
		"first 25,000 of 25,001 groups", "250,000 best connected of 275,011 members", "Only the 10 best connected of 11 members",
		"Only the first 2,000 groups have pictures", "This group has no picture")
	if strings.Contains(html, "degree0") || strings.Count(html, `"picture":`) != mostPictures {
		t.Error("the page has more than its limits allow")
	}
	pageSays(t, &schemas.Result{Problem: "layers", Layers: fallingLayers(mostRows + 1)}, nil, "first 25,000 of 25,001 layers")

	joined := slices.Repeat([]schemas.Member{{ID: "x", Role: schemas.RoleMember}}, mostListedAList+1)
	grown := &schemas.Diff{Groups: []schemas.Change{{Status: "grown", Old: 1, New: 1, Joined: joined}}}
	pageSays(t, &schemas.Result{Subgraphs: r.Subgraphs[:1], Changes: grown}, nil, "1,001 joined", "Only the first 1,000 who joined or left")
}

func TestAResultWithoutTracksShowsItsChanges(t *testing.T) {
	left := []schemas.Member{{ID: "leaver", Role: schemas.RoleMember}}
	r := &schemas.Result{Subgraphs: make([]schemas.Subgraph, 3), Changes: &schemas.Diff{Groups: []schemas.Change{
		{Status: "shrunk", Old: 2, New: 1, Left: left}, {Status: "grown", Old: 1, New: 2}, {Status: "new", New: 3}, {Status: "gone", Old: 3, OldDensity: 2.5},
	}}}
	html := pageSays(t, r, nil, ">1 new<", ">1 gone<", "shrunk</span> 1 left", "It was group 2.", `"ids":["leaver"]`, "density was 2.5", `class="group" id="group-3"`)
	if order := regexp.MustCompile(`(?s)"#group-3".*"#group-2".*"#group-1".*"#gone-3"`); !order.MatchString(html) {
		t.Error("the news isn't first")
	}
}

func TestWhatDoesNotShowIsEscaped(t *testing.T) {
	if got := visible("\r=é 中\u00a0\u2066\ufe0f\U000e0041"); got != `\r=é 中\u00a0\u2066\ufe0f\U000e0041` {
		t.Error(got)
	}
}

func TestAMemberOfAnotherResultIsRefused(t *testing.T) {
	_, err := write(t, &schemas.Result{}, []schemas.MemberRow{{Subgraph: 3}})
	if err == nil || !strings.Contains(err.Error(), "subgraph 3") {
		t.Fatal(err)
	}
}
