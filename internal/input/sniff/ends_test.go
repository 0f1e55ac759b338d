package sniff_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/inputtest"
)

type column struct {
	name  string
	value func(row int, e [2]int) string
}

// distractors returns sets of columns that are no ends, under names that suggest otherwise.
func distractors(random *rand.Rand) [][]column {
	oneOf := func(values ...string) func(int, [2]int) string {
		return func(int, [2]int) string { return values[random.IntN(len(values))] }
	}
	byRow := func(format string, first, step int) func(int, [2]int) string {
		return func(row int, _ [2]int) string { return fmt.Sprintf(format, first+step*(row%28)) }
	}
	classOf := func(end, classes int) func(int, [2]int) string {
		return func(_ int, e [2]int) string { return fmt.Sprint(e[end] % classes) }
	}
	return [][]column{
		{{"valid_from", byRow("2020-01-%02d", 1, 1)}, {"valid_to", byRow("2021-01-%02d", 1, 1)}},
		{{"from", byRow("%d", 1_600_000_000, 977)}, {"to", byRow("%d", 1_700_000_000, 311)}},
		{{"price_from", byRow("%d.25", 1, 1)}, {"price_to", byRow("%d.75", 5, 2)}},
		{{"From Bank", classOf(0, 5)}, {"To Bank", classOf(1, 5)}},
		{{"sender_branch", classOf(0, 25)}, {"receiver_branch", classOf(1, 25)}},
		{{"target", oneOf("_blank", "_self", "")}},
		{{"source", oneOf("web", "app", "import")}},
		{{"destination", oneOf("")}},
		{{"id", func(row int, _ [2]int) string { return fmt.Sprint(row) }}},
		{{"anchor", func(int, [2]int) string { return fmt.Sprint("read more ", random.IntN(500)) }}},
		{{"amount", func(int, [2]int) string { return fmt.Sprint(random.IntN(90)) }}},
	}
}

func writeTable(columns []column, edges [][2]int, asJSON bool) string {
	var text strings.Builder
	for row, e := range edges {
		var names, values, members []string
		for _, c := range columns {
			value := c.value(row, e)
			quoted, _ := json.Marshal(value)
			names, values = append(names, c.name), append(values, value)
			members = append(members, fmt.Sprintf("%q: %s", c.name, quoted))
		}
		switch {
		case asJSON:
			text.WriteString("{" + strings.Join(members, ", ") + "}\n")
		case row == 0:
			text.WriteString(strings.Join(names, ",") + "\n")
			fallthrough
		default:
			text.WriteString(strings.Join(values, ",") + "\n")
		}
	}
	return text.String()
}

func TestNamedTablesAreReadRightlyOrRefused(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		edges := inputtest.RandomEdges(random, rapid.SampledFrom([]int{80, 400}).Draw(r, "vertices"), 600, random.Float64())
		if rapid.Bool().Draw(r, "sorted") {
			slices.SortFunc(edges, func(a, b [2]int) int { return a[0] - b[0] })
		}
		spelling := rapid.SampledFrom(idSpellings).Draw(r, "ids")
		names := rapid.SampledFrom([][2]string{
			{"src", "dst"}, {"source_url", "link_url"}, {"account_id", "linked_account_id"}, {"payer", "payee"}, {"gene_a", "gene_b"}, {"who", "whom"},
		}).Draw(r, "names")
		id := func(end int) func(int, [2]int) string {
			return func(_ int, e [2]int) string { return fmt.Sprintf(spelling, e[end]) }
		}
		columns := []column{{names[0], id(0)}, {names[1], id(1)}}
		all := distractors(random)
		for _, chosen := range rapid.SliceOfNDistinct(rapid.IntRange(0, len(all)-1), 0, 3, rapid.ID).Draw(r, "distractors") {
			columns = slices.Insert(columns, random.IntN(len(columns)+1), all[chosen]...)
		}
		var want []string
		for _, e := range edges {
			want = append(want, id(0)(0, e)+">"+id(1)(0, e))
		}
		slices.Sort(want)
		text := writeTable(columns, edges, rapid.Bool().Draw(r, "JSON"))
		got, err := inputtest.ReadText(t, text, scan.Options{Header: "yes"})
		refused := err != nil && strings.Contains(err.Error(), "--source") && len(columns) > 2
		if !refused && !slices.Equal(got.Rows, want) {
			r.Fatalf("%v; %s\n%.300s", err, got.Said, text)
		}
	})
}

func TestARefusalShowsEachReading(t *testing.T) {
	text := "From Bank,payer_account,To Bank,other\n"
	for i := range 200 {
		text += fmt.Sprintf("%d,A%d,%d,A%d\n", i%50%3, i%50, (7*i+1)%50%3, (7*i+1)%50)
	}
	_, err := inputtest.ReadText(t, text, scan.Options{})
	for _, want := range []string{`--source payer_account --target other begins with "A0" → "A1"`, `--source 1 --target 3 begins with "0" → "1"`} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPartsOfOneTableAreReadAlike(t *testing.T) {
	const header = "source_url,link_url,target\n"
	large := header
	for i := range 100 {
		large += fmt.Sprintf("http://h%d/,http://h%d/,_blank\n", i%30, (7*i+1)%40)
	}
	dir := inputtest.WriteFiles(t, map[string]string{"part-0.csv": large, "part-1.csv": header + "http://h1/,http://h2/,_self\n"})
	if got, err := inputtest.ReadPath(dir, scan.Options{}); err == nil && slices.Contains(got.Rows, "http://h1/>_self") {
		t.Errorf("the small part is misread: %s", got.Said)
	}
}

func TestIDsAreLeftWhole(t *testing.T) {
	for layout, ids := range map[string][2]string{
		"<S>\t<T>":      {"%d,%d", "%d,%d"},
		"<S>,<T>":       {"%d %d", "%d %d"},
		"<S> <T>":       {"http://h/%d,%d", "http://h/%d,%d"},
		"<S> <T> {}":    {"(%d, %d)", "(%d, %d)"},
		"(<S>,<T>)":     {"%d%d", "%d%d"},
		"[<S>; <T>; 1]": {"u%d%d", "u%d%d"},
		"(<S>, <T>)":    {"(%d, %d)", "(%d, %d)"},
	} {
		var text string
		var want []string
		for i := range 60 {
			source, target := fmt.Sprintf(ids[0], 1+i%5, i%7), fmt.Sprintf(ids[1], 6+i%3, i%4)
			text += strings.NewReplacer("<S>", source, "<T>", target).Replace(layout) + "\n"
			want = append(want, source+">"+target)
		}
		slices.Sort(want)
		if got, err := inputtest.ReadText(t, text, scan.Options{Format: "text"}); err != nil || !slices.Equal(got.Rows, want) {
			t.Errorf("%q: got %.80s, %v", layout, fmt.Sprint(got.Rows), err)
		}
	}
	if got, err := inputtest.ReadText(t, strings.Repeat("edge(1,2).\nedge(2,3).\n", 9), scan.Options{}); err == nil || !strings.Contains(err.Error(), "bracket") {
		t.Errorf("got %v, %v", got.Rows, err)
	}
}
