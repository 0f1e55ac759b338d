package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// crawlWith returns sparse links, and farms such as "a12" in which each host links to all others. A farm "a12+b8" joins two.
func crawlWith(farms string) string {
	var rows strings.Builder
	rows.WriteString("source,target,rel\n")
	link := func(u, v string) { fmt.Fprintf(&rows, "https://%s.example/,https://%s.example/page,\n", u, v) }
	random := rand.New(rand.NewPCG(1, 1))
	for range 1200 {
		link(fmt.Sprint("site", random.IntN(3000)), fmt.Sprint("site", random.IntN(3000)))
	}
	for farm := range strings.FieldsSeq(farms) {
		var hosts []string
		for part := range strings.SplitSeq(farm, "+") {
			var size int
			_, _ = fmt.Sscan(part[1:], &size)
			for i := range size {
				hosts = append(hosts, fmt.Sprint(part[:1], i))
			}
		}
		for _, u := range hosts {
			for _, v := range hosts {
				link(u, v)
			}
		}
	}
	return rows.String()
}

// statuses tells each group by the farm of its first member. It fails if an id has named another farm before.
func (s *shell) statuses(r *schemas.Result, farms map[string]string) string {
	s.Helper()
	var all []string
	describe := func(t schemas.Track) {
		text := farms[t.ID] + ":" + t.Status
		for _, id := range t.Related {
			text += "/" + farms[id]
		}
		if t.Reviewed {
			text += "*"
		}
		all = append(all, text)
	}
	for _, g := range r.Subgraphs {
		first := slices.MinFunc(g.Members, func(a, b schemas.Member) int { return strings.Compare(a.ID, b.ID) }).ID[:1]
		if known, isKnown := farms[g.ID]; isKnown && known != first || !isKnown && g.Status != schemas.StatusNew {
			s.Fatalf("%s was %q, and is %s as farm %s", g.ID, known, g.Status, first)
		}
		farms[g.ID] = first
	}
	for _, g := range r.Subgraphs {
		describe(g.Track)
	}
	for _, a := range r.Absent {
		describe(a.Track)
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

func TestAWeekOfNights(t *testing.T) {
	t.Parallel()
	week := []struct{ farms, reviewed, want string }{
		{"a20 b12 c10", "", "a:new b:new c:new"},
		{"a20 b15 c10 d14", "", "a:same b:grown c:below d:new"},
		{"a20 c10 d14", "", "a:same b:gone c:returned d:same"},
		{"a20+c10 b15 d14", "", "a:merged/c b:returned d:same"},
		{"a20 c10 b15 d14", "b", "a:split/c b:same* c:split/a d:same"},
		{"a20 c10 b16 d14 e13", "b", "a:same b:grown* c:below d:same e:new"},
		{"a20 c10 b17 d12 e13", "b", "a:same b:grown c:below d:below e:same"},
	}
	var ids []map[string]string
	for _, budget := range []string{"", "--max-edges 700"} {
		s := newShell(t)
		farms := map[string]string{}
		for i, night := range week {
			s.write("crawl.csv", crawlWith(night.farms))
			s.write("reviewed.txt", "# ids\n")
			for id, farm := range farms {
				if farm == night.reviewed {
					s.write("reviewed.txt", id+"\n")
				}
			}
			const question = "densest crawl.csv --fold host --directed --max-skew 1 --discount --top 3 --members --reviewed reviewed.txt"
			tonight := fmt.Sprint("results/", 9-i) // the names don't tell the order
			got := s.solve("%s %s --warm-start results --output %s", question, budget, tonight)
			if statuses := s.statuses(got, farms); statuses != night.want {
				t.Fatalf("night %d %s: got %s, want %s", i+1, budget, statuses, night.want)
			}
			if i == 1 {
				again := s.solve("%s %s --warm-start results --output %s", question, budget, tonight)
				if cold := s.solve("%s %s", question, budget); s.statuses(again, farms) != night.want || len(again.Passes) > len(cold.Passes)+1 {
					t.Errorf("a rerun gives %s in the passes %v, against %v", s.statuses(again, farms), again.Passes, cold.Passes)
				}
			}
			code := exitDone
			if strings.Contains(night.want, ":new") {
				code = exitListed
			}
			var alerts schemas.Diff
			s.check(json.Unmarshal([]byte(s.run(code, "diff results %s --only new --exit-code --json", tonight).stdout), &alerts))
			if len(alerts.Groups) != strings.Count(night.want, ":new") {
				t.Errorf("night %d alerts of %+v", i+1, alerts.Groups)
			}
			if verdict := s.run(0, "verify %s crawl.csv", tonight).stdout; strings.Contains(verdict, "no certificate") {
				t.Errorf("night %d: %s", i+1, verdict)
			}
			s.checkGroupsFile(tonight, s.parse(s.read(tonight+"/result.json")))
		}
		ids = append(ids, farms)
	}
	if fmt.Sprint(ids[0]) != fmt.Sprint(ids[1]) {
		t.Errorf("the ids depend on the budget: %v", ids)
	}
}

func (s *shell) checkGroupsFile(dir string, r *schemas.Result) {
	s.Helper()
	var got, want []string
	s.check(columns.EachRow(s.Context(), new(storage.Store), s.path(dir+"/groups.parquet"), func(row schemas.GroupRow) error {
		got = append(got, fmt.Sprint(row.ID, row.Status, row.Density, row.Time.UTC(), row.FirstSeen.UTC()))
		return nil
	}))
	for _, g := range r.Subgraphs {
		want = append(want, fmt.Sprint(g.ID, g.Status, g.Density, r.Time, g.FirstSeen))
	}
	for _, a := range r.Absent {
		want = append(want, fmt.Sprint(a.ID, a.Status, a.Density, r.Time, a.FirstSeen))
	}
	if !slices.Equal(got, want) {
		s.Errorf("groups.parquet has %v, want %v", got, want)
	}
}

func TestGroupsAreFollowedByName(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	var first *schemas.Result
	for night, offset := range []int{0, 7, 100} {
		var rows, names strings.Builder
		for _, farm := range [][2]int{{0, 8}, {10, 6}, {20, 3 + 4*night}} {
			for u := farm[0]; u < farm[0]+farm[1]; u++ {
				fmt.Fprintf(&names, "%d\texample.h%d\n", u+offset, u)
				for v := farm[0]; v < u; v++ {
					fmt.Fprintf(&rows, "%d %d\n", u+offset, v+offset)
				}
			}
		}
		s.write("links.txt", "src dst\n"+rows.String())
		s.write("names.txt", names.String())
		got := s.solve("densest links.txt --names names.txt --top 2 --warm-start latest --output latest")
		if night == 0 {
			first = got
			continue
		}
		kept := slices.ContainsFunc(got.Subgraphs, func(g schemas.Subgraph) bool { return g.ID == first.Subgraphs[0].ID && g.Status == "same" })
		if !kept || len(got.Absent) != 1 || got.Absent[0].ID != first.Subgraphs[1].ID || got.Absent[0].Density != 2.5 {
			t.Errorf("night %d has %+v and %+v", night+1, got.Subgraphs, got.Absent)
		}
	}
}

func TestAShortCrawlIsNoticed(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("full.csv", crawlWith("a9"))
	s.write("short.csv", "source,target\n1,2\n2,3\n")
	s.run(0, "densest full.csv --output results/1")
	for _, budget := range []string{"", "--max-edges 1"} {
		got := s.run(1, "densest short.csv --min-rows 3 --output results/2 --log-format json -q %s", budget)
		s.says(got.stderr[strings.LastIndex(got.stderr, "{"):], `"msg":"finished"`, `"exit_code":1`, "--min-rows asks for 3")
		if _, err := os.Stat(s.path("results/2/result.json")); err == nil {
			t.Error("a result was published")
		}
	}
	s.write("results/3/result.json", `{"format_ver`)
	got := s.run(0, "densest short.csv --min-rows 2 --warm-start results --log-format json")
	s.says(got.stderr, "under half of the warm start's", "is passed over", `"statuses":{"gone":1,"new":1}`)
	s.fails(2, "diff results/1 results/1 --only fresh", "--only takes")
}

func TestDocsNightlyScript(t *testing.T) {
	t.Parallel()
	s := newClone(t)
	script := readPage(t, "docs/nightly.md").blocks[0].text
	s.write("nightly.sh", strings.ReplaceAll(script, "gs://my-bucket", "bucket"))
	for i, night := range []struct{ farms, code string }{{"a20", "4"}, {"a20", "0"}, {"a20 b30", "4"}} {
		s.write(fmt.Sprintf("bucket/crawl/night%d/links.csv", i), crawlWith(night.farms))
		s.says(s.script(fmt.Sprintf("sh nightly.sh night%d && echo exit 0 || echo exit $?", i)), "Proved", "exit "+night.code)
	}
}

func TestAResultWithoutItsMemoryIsNotWhole(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for night, farms := range []string{"a9", "b9"} {
		s.write("crawl.csv", crawlWith(farms))
		s.run(0, "densest crawl.csv --fold host --warm-start results --output results/%d", night)
	}
	s.check(os.Remove(s.path("results/1/remembered.parquet")))
	s.says(s.run(0, "densest crawl.csv --fold host --warm-start results").stderr, "is passed over", "the warm start is results/0")
	s.fails(1, "densest crawl.csv --fold host --warm-start results/1", "remembered.parquet")
}

func TestACopiedResultOfAnEarlierReleaseIsNotTheNewest(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for night, farms := range []string{"a9", "a9 b12", "a9 b12"} {
		s.write("crawl.csv", crawlWith(farms))
		s.run(0, "densest crawl.csv --fold host --top 2 --warm-start results --output results/%d", night)
		var fields map[string]json.RawMessage
		s.check(json.Unmarshal([]byte(s.read("results/0/result.json")), &fields))
		delete(fields, "time")
		timeless, err := json.Marshal(fields)
		s.check(err)
		s.write("results/0/result.json", string(timeless))
	}
	s.says(s.run(0, "diff results results/2 --only same").stdout, "12 → 12 members")
	s.run(exitListed, "diff results results/1 --only new --exit-code")
}
