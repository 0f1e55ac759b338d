package main

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These ids would change the page's title if a browser took them for markup.
const (
	scriptID = `</script><script>document.title='run'</script>`
	imageID  = `<img/src=x/onerror=document.title='run'>`
	quotedID = `a"onfocus="document.title='run'"&amp;<!--`
)

// driver runs a test's steps in the page, and leaves only what they saw.
const driver = `<script>
addEventListener("load", async () => {
	const seen = [];
	const one = (selector) => document.querySelector(selector);
	const text = (node) => node.innerText.replace(/\s+/g, " ").trim();
	const see = (selector) => seen.push(...[...document.querySelectorAll(selector)].map(text));
	const type = (selector, query) => {
		one(selector).value = query;
		one(selector).dispatchEvent(new Event("input"));
	};
	const follow = (selector) => new Promise((arrived) => {
		addEventListener("hashchange", arrived, { once: true });
		one(selector).click();
	});
	const rowWith = (words) => [...document.querySelectorAll("#overview tbody tr")].find((row) => text(row).includes(words));
	try {
		%s
	} catch (error) {
		seen.push(String(error));
	}
	if (!document.title.endsWith("pith") || one("img[onerror], [onfocus]")) seen.push("an id was taken for markup");
	// Ids and times differ from run to run.
	const stable = JSON.stringify(seen).replace(/\bg[a-z1-9]{7}\b/g, "ID").replace(/\d{4}-\d\d-\d\d \d\d:\d\d UTC/g, "TIME");
	document.body.replaceChildren("seen:" + encodeURIComponent(stable) + ":");
});
</script>`

// browse opens a result's report at an anchor and in the dark theme, runs steps in it, and compares what they saw.
func (s *shell) browse(dir, anchor, steps string, want ...string) {
	s.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		s.Skip("chromium isn't on the PATH")
	}
	s.write("driven.html", s.read(dir+"/report.html")+fmt.Sprintf(driver, steps))
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--user-data-dir=" + s.path("profile"),
		"--virtual-time-budget=10000", "--window-size=1250,900", "--blink-settings=preferredColorScheme=0",
		"--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium won't start as root without it
	}
	page, err := exec.CommandContext(s.Context(), chromium, append(args, "file://"+s.path("driven.html")+anchor)...).Output()
	s.check(err)
	left := regexp.MustCompile(`<body[^>]*>seen:([^:]*):`).FindSubmatch(page)
	if left == nil {
		s.Fatalf("the steps didn't finish in\n%.9000s", page)
	}
	encoded, err := url.PathUnescape(string(left[1]))
	s.check(err)
	var seen []string
	s.check(json.Unmarshal([]byte(encoded), &seen))
	if !slices.Equal(seen, want) {
		s.Fatalf("the browser saw\n%s\n\nwant\n%s", strings.Join(seen, "\n"), strings.Join(want, "\n"))
	}
}

// cliqueRows links all pairs of some ids.
func cliqueRows(ids ...string) string {
	var rows strings.Builder
	for i, u := range ids {
		for _, v := range ids[:i] {
			fmt.Fprintf(&rows, "%s\t%s\n", u, v)
		}
	}
	return rows.String()
}

func TestReportOfAStarInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	var star strings.Builder
	for leaf := range 20000 {
		fmt.Fprintf(&star, "leaf%d\thub\n", leaf)
	}
	s.write("star.tsv", star.String()+scriptID+imageID+"\thub\n")
	s.run(0, "densest star.tsv --directed --output out")
	written := s.read("out/report.html")
	s.check(os.Remove(s.path("out/report.html")))
	s.run(0, "report out")
	if s.read("out/report.html") != written || regexp.MustCompile(`(src|href)="[^d#]`).MatchString(written) {
		t.Fatal("the report differs when it is written again, or refers to another file")
	}
	s.browse("out", "", `
		see("#overview, .remark, .members .status");
		one(".members .next").click();
		see(".members .status");
		for (const query of ["LEAF1999", "onerror", "source"]) {
			type(".members input", query);
			see(".members tbody tr:first-child, .members .status");
		}
		type(".members input", "");
		type(".members select", "targets");
		see(".members option, .members tbody tr");`,
		"This group is a star, or nearly.", "1–200 of 20,002", "201–400 of 20,002",
		"leaf1999 source 1 1", "1–11 of 11",
		scriptID+imageID+" source 1 1", "1–1 of 1",
		"No member matches",
		"all (20,002)", "sources (20,001)", "targets (1)", "hub target 20,001 20,001")
}

func TestReportOfChangedGroupsInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	const reading = " --top 3 --header no --delimiter tab"
	s.write("monday.tsv", cliqueRows("a1", "a2", "a3", "a4", imageID)+cliqueRows("g1", "g2", "g3", quotedID))
	s.write("tuesday.tsv", cliqueRows("a1", "a2", "a3", "a4", "a5", scriptID)+cliqueRows("n1", "n2", "<script>")+"n1\tn3\n")
	s.run(0, "densest monday.tsv --output monday"+reading)
	s.run(0, "densest tuesday.tsv --warm-start monday --output tuesday"+reading)
	s.browse("tuesday", "", `
		see("#changes, #overview tbody tr, .group h2, .group dl div:first-child, .members tbody tr:first-child");
		await follow("nav .after");
		for (const list of ["joined", "left"]) {
			type(".members select", list);
			see(".members tbody tr");
		}
		await follow("nav .after");
		see(".group h2, .group dd:not(.meaning), .members tbody tr:first-child");
		for (const query of ["onfocus", "onerror", "<\/SCRIPT>"]) {
			type(".finder", query);
			see("#matches tbody tr");
		}
		await follow("#matches a");
		see(".group h2, .members tbody tr");
		rowWith("grown").querySelector("a").click();
		see(".members .status");
		one("#overview th button").click();
		see("#overview td:first-child");`,
		"Changes since the warm start: 1 new 1 grown 1 gone",
		"2 ID new 4 1 66.6% 1 n1, <script>, n2",
		"1 ID grown 2 joined, 1 left, density was 2 6 2.5 100% 1 "+scriptID+", a1, a2",
		"ID gone density was 1.5 4 0 "+quotedID+", g1, g2",
		"Group 2 ID", "Density 1 the edges' weight per vertex", "n1 member 3 3",
		scriptID+" member, joined 5 5", "a5 member, joined 5 5", imageID+" member, left – –",
		"Absent group ID", "0", "1.5", "4", "0", quotedID+" member – –",
		quotedID+" Absent group ID member – –", imageID+" Group 1 ID member, left – –", scriptID+" Group 1 ID member 5 5",
		"Group 1 ID", scriptID+" member 5 5",
		"1–6 of 6",
		"1 ID", "2 ID", "ID")
}

func TestReportOfNightsInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("reviewed.txt", "# ids\n")
	for night, farms := range []string{"a20 b18 c10 d9 f11 h8", "a20 b18 c10 d9 f11 k7 m6", "a20 b19 c10+d9 e16 f11 h15 i14 j13"} {
		s.write("crawl.csv", crawlWith(farms))
		got := s.solve("densest crawl.csv --fold host --directed --max-skew 1 --top 6 --reviewed reviewed.txt --warm-start results --output results/%d", night)
		s.write("reviewed.txt", got.Subgraphs[1].ID+"\n")
	}
	s.browse("results/2", "", `
		see("#changes button, #overview .change .badge, .group h2");
		rowWith("b0.example").querySelector(".size").click();
		see(".group h2, .remark, .history b");
		seen.push("focus " + document.activeElement.id);
		await new Promise(setTimeout);
		await follow("nav [href='#groups']");
		seen.push("focus " + text(document.activeElement));
		one("#changes .returned").click();
		see(".history b");
		seen.push(rowWith("returned").querySelector("path").getAttribute("d"));
		one("#changes .below").click();
		see(".group dl div:first-child");
		one(".old .change a").click();
		see(".standing");
		for (const query of ["https://user@WWW.E3.example:8080/page?q=1", "e3.example/page", "source"]) {
			type(".finder", query);
			see("#matches tbody tr:first-child, #matches .status");
		}
		type(".finder", "example");
		document.body.style.width = "358px";
		const isCut = (box) => box.scrollWidth > box.clientWidth;
		seen.push("cut " + [document.body, ...document.querySelectorAll(".scroll")].some(isCut));
		seen.push(getComputedStyle(one(".density"), "::before").content, getComputedStyle(document.body).backgroundColor);`,
		"3 new", "1 returned", "1 merged", "1 same", "1 reviewed", "1 below", "2 gone",
		"new", "new", "new", "returned", "merged", "same", "reviewed", "grown", "below", "gone", "gone", "merged", "Group 4 ID",
		"Group 2 ID", "It has gained members. It is marked as reviewed, until it has a tenth more members. First seen TIME.", "36", "36", "38",
		"focus group-2", "focus 2 ID",
		"16", "–", "30", "M0 10v-5.3M2 10v-10",
		"Density today 10 of its last members, in this run's graph",
		"merged with ID, 18 joined, density was 9",
		"e3.example Group 4 ID source 15 15", "1–2 of 2", "e3.example Group 4 ID source 15 15", "1–2 of 2", "No member matches",
		"cut false", `"density "`, "rgb(23, 23, 23)")
}

func TestReportOfOddIDsAndWeightsInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	var rows strings.Builder
	for _, id := range []string{"=1+1", "@x", "-2", "a;+b", `\t=c`, `q\"`, `pay\u200bpal`, `\u202egpj.exe`, `\u3164`, "spam"} {
		fmt.Fprintf(&rows, `{"from": "%s", "to": "hub", "w": 0.00008}`+"\n", id)
	}
	s.write("links.jsonl", rows.String())
	s.write("spam.txt", "spam\n")
	s.run(0, "densest links.jsonl --source from --target to --weight w --exclude spam.txt --output out")
	s.check(os.Remove(s.path("out/edges.parquet")))
	s.run(0, "report out")
	const rest = `,"","member",,0.00008,0.00008`
	s.browse("out", "", `
		see("#asked, .picture figcaption");
		HTMLAnchorElement.prototype.click = () => {};
		window.Blob = class extends Blob {
			constructor(parts) {
				super(parts);
				seen.push(...parts[0].trim().split("\r\n"));
			}
		};
		one(".csv").click();
		type(".members input", "pay\u200bpal");
		see(".members tbody tr");`,
		"Asked with --source from --target to --weight w --exclude (1 id, in 1 row)",
		"There is no picture, because edges.parquet is missing from the result's folder.",
		"id,name,role,change,degree,total_degree", `"hub","","member",,0.00072,0.00072`,
		`"'-2"`+rest, `"\t=c"`+rest, `"'=1+1"`+rest, `"'@x"`+rest, `"a;'+b"`+rest,
		`"pay\u200bpal"`+rest, `"q"""`+rest, `"\u202egpj.exe"`+rest, `"\u3164"`+rest,
		`pay\u200bpal member 0.00008 0.00008`)
}

func TestReportOfManyBipartiteGroupsInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	// One block's targets have the ids of the next one's sources, so most ids are in two groups.
	const blocks = 1100
	var rows strings.Builder
	for n := range blocks {
		for pair := range 4 {
			fmt.Fprintf(&rows, "%d\t%d\t%d\n", 2*n+pair/2, 2*n+2+pair%2, blocks-n)
		}
	}
	s.write("blocks.tsv", rows.String())
	s.run(0, "densest blocks.tsv --bipartite --weight 3 --min-density 1 --output out")
	s.browse("out", "#group-1050", `
		see("header .badge, #group-1050 h2, .more span");
		seen.push(text(one(".picture figcaption")).slice(0, 20), "width " + one(".matrix").naturalWidth);
		const density = one("#overview th:nth-child(3) button");
		density.click();
		density.click();
		see("#overview tbody:not([hidden]) tr:is(:first-child, :last-child) a");
		one("#overview th button").click();
		one(".more button").click();
		see("#overview tbody:last-child:not([hidden]) tr:last-child");
		type(".finder", "20");
		see("#matches tbody tr:nth-child(-n+3)");
		await follow("#matches tr:nth-child(2) a");
		see("#group-11 h2, .members tbody tr");`,
		"exact", "bipartite", "1,000 of 1,100 rows", "Group 1050 ID", "Rows are the sources", "width 2",
		"1100 ID", "101 ID",
		"1100 ID 2 × 2 1 100% 1 sources 2198, 2199 targets 2200, 2201",
		"20 Group 10 ID target 2,182 2,182", "20 Group 11 ID source 2,180 2,180", "120 Group 60 ID target 2,082 2,082",
		"Group 11 ID", "20 source 2,180 2,180")
}

func TestReportOfLayersInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	var rows strings.Builder
	for weight := 1; weight < 1100; weight++ {
		fmt.Fprintf(&rows, "u%d\tv%d\t%d\n", weight, weight, weight)
	}
	s.write("pairs.tsv", rows.String()+scriptID+"\t"+imageID+"\t1100\n")
	s.run(0, "layers pairs.tsv --weight 3 --output out")
	s.browse("out", "", `
		const plot = one("#layers img");
		const drawn = atob(plot.src.split(",")[1]);
		seen.push("plot " + (plot.naturalWidth > 0 && drawn.includes("layer density")));
		see("#layers h2, #layers tbody:not([hidden]) tr:last-child, .more span");
		one(".more button").click();
		see("#layers tbody:last-child:not([hidden]) tr:last-child, .more:not([hidden]), .group h2, .members tbody tr");`,
		"plot true", "1,100 layers", "999 50.5 2 2,000 101", "1,000 of 1,100 rows",
		"1099 0.5 2 2,200 1", "Densest subgraph ID", scriptID+" member 1,100 1,100", imageID+" member 1,100 1,100")
}

func TestReportSortsItsGroupsInABrowser(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	// The densest group has the most edges that leave it.
	rows := cliqueRows("a1", "a2", "a3", "a4", "a5") + cliqueRows("b1", "b2", "b3", "b4") + cliqueRows("c1", "c2", "c3") + "b1\tb5\n"
	for leaf := range 30 {
		rows += fmt.Sprintf("a1\tleaf%d\n", leaf)
	}
	s.write("links.tsv", rows)
	s.run(0, "densest links.tsv --top 3 --output out")
	s.browse("out", "", `
		see("#overview tbody tr, .members thead, .members tbody tr:first-child");
		for (const name of ["Inside", "Inside", "Best connected", "Best connected", "Size", "Group"]) {
			const button = [...document.querySelectorAll("#overview th button")].find((b) => text(b) === name);
			button.focus();
			document.activeElement.click();
			const sorted = [...document.querySelectorAll("[aria-sort]")].map((th) => text(th) + " " + th.ariaSort);
			seen.push(sorted + " " + [...document.querySelectorAll("#overview a b")].map(text));
		}`,
		"1 ID 5 2 100% 0.25 a1, a2, a3", "2 ID 4 1.5 100% 0.86 b1, b2, b3", "3 ID 3 1 100% 1 c1, c2, c3",
		"Member Role Degree Total degree", "a1 member 4 34",
		"Inside descending 3,2,1", "Inside ascending 1,2,3", "Best connected ascending 1,2,3", "Best connected descending 3,2,1",
		"Size descending 1,2,3", "Group ascending 1,2,3")
}
