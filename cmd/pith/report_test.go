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
	try {
		%s
	} catch (error) {
		seen.push(String(error));
	}
	if (!document.title.endsWith("pith") || one("img[onerror], [onfocus]")) seen.push("an id was taken for markup");
	document.body.replaceChildren("seen:" + encodeURIComponent(JSON.stringify(seen)) + ":");
});
</script>`

// browse opens a result's report at an anchor, runs steps in it, and compares what they saw.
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
		"--virtual-time-budget=10000", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium won't start as root without it
	}
	page, err := exec.CommandContext(s.Context(), chromium, append(args, "file://"+s.path("driven.html")+anchor)...).Output()
	s.check(err)
	left := regexp.MustCompile(`<body>seen:([^:]*):`).FindSubmatch(page)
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
		for (const query of ["LEAF1999", "onerror", "target", "nobody"]) {
			type(".members input", query);
			see(".members tbody tr:first-child, .members .status");
		}`,
		"This group is a star, or nearly.", "1–16 of 20,002", "17–32 of 20,002",
		"leaf1999 source 1 1", "1–11 of 11",
		scriptID+imageID+" source 1 1", "1–1 of 1",
		"hub target 20,001 20,001", "1–1 of 1",
		"No member matches")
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
		see("#changes, #overview tbody tr");
		document.querySelectorAll("details").forEach((list) => (list.open = true));
		see("details");
		await follow("#overview tr:nth-child(2) a");
		see("#group-2 h2, #group-2 dl, .members tbody tr:first-child");
		await follow("nav .after");
		see("#gone-2 h2, .members tbody tr:first-child");
		type(".finder", "<\/SCRIPT>");
		see("#matches tbody tr");
		await follow("#matches a");
		see("#group-1 h2, .members tbody tr");
		type(".finder", "onfocus");
		see("#matches tbody tr");
		one("#overview th button").click();
		see("#overview a");`,
		"Changes since the warm start: 1 new 1 grown 1 gone",
		"1 6 2.5 100% 1 grown 2 joined, 1 left, density +0.5 "+scriptID+", a1, a2",
		"2 4 1 66.6% 1 new n1, <script>, n2",
		"was 2 4 1.5 gone "+quotedID+", g1, g2",
		"2 joined "+scriptID+" a5", "1 left "+imageID,
		"Group 2", "Density 1 Upper bound 1 Vertices 4 Edges 4 Full 66.6% Inside 1", "n1 member 3 3",
		"Old group 2 (gone)", quotedID+" member 3 3",
		scriptID+" Group 1 member 5 5",
		"Group 1", scriptID+" member 5 5",
		quotedID+" Old group 2 (gone) member 3 3",
		"2", "1", "was 2")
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
		seen.push(text(one("figcaption")).slice(0, 20), "width " + one(".matrix").naturalWidth);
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
		"exact", "bipartite", "1,000 of 1,100 rows", "Group 1050", "Rows are the sources", "width 2",
		"1100", "101",
		"1100 2 × 2 1 100% 1 sources 2198, 2199 targets 2200, 2201",
		"20 Group 10 target 2,182 2,182", "20 Group 11 source 2,180 2,180", "120 Group 60 target 2,082 2,082",
		"Group 11", "20 source 2,180 2,180")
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
		"1099 0.5 2 2,200 1", "Densest subgraph", scriptID+" member 1,100 1,100", imageID+" member 1,100 1,100")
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
			seen.push(sorted + " " + [...document.querySelectorAll("#overview a")].map(text));
		}`,
		"1 5 2 100% 0.25 a1, a2, a3", "2 4 1.5 100% 0.86 b1, b2, b3", "3 3 1 100% 1 c1, c2, c3",
		"Member Role Degree Total degree", "a1 member 4 34",
		"Inside descending 3,2,1", "Inside ascending 1,2,3", "Best connected ascending 1,2,3", "Best connected descending 3,2,1",
		"Size descending 1,2,3", "Group ascending 1,2,3")
}
