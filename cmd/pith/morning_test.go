package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

func TestTopGroupsAndTheirChanges(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	const crawl = "generate bter --vertices 50000 --edges 200000 --ids host --plant 150 --plant 120 --plant 100"
	s.run(0, crawl+" --output monday.parquet")
	s.run(0, crawl+" --plant 135 --output tuesday.parquet")
	monday := s.solve("densest monday.parquet --top 3 --max-edges 40000 --output monday")
	for i, size := range []int{150, 120, 100} {
		members := monday.Subgraphs[i].Members
		if len(members) != size || slices.ContainsFunc(members, func(m schemas.Member) bool { return !strings.HasPrefix(m.ID, fmt.Sprintf("farm%d-", i+1)) }) {
			t.Fatalf("group %d is %v", i+1, members)
		}
	}
	scans := slices.DeleteFunc(monday.Passes, func(p schemas.Pass) bool { return p.Kind == "peel" || p.Kind == "totals" })
	if !monday.Exact || len(scans) < 2 || len(scans) > 3 {
		t.Fatalf("the input was scanned by %+v", scans)
	}
	tuesday := s.solve("densest tuesday.parquet --top 3 --max-edges 40000 --warm-start monday --output tuesday")
	s.same(tuesday, s.solve("densest tuesday.parquet --top 3"))
	var diff schemas.Diff
	s.check(json.Unmarshal([]byte(s.run(0, "diff monday tuesday --json").stdout), &diff))
	for _, changes := range []*schemas.Diff{&diff, tuesday.Changes} {
		var got []string
		for _, c := range changes.Groups {
			got = append(got, fmt.Sprintf("%s %d %d +%d -%d", c.Status, c.Old, c.New, len(c.Joined), len(c.Left)))
		}
		if strings.Join(got, ", ") != "same 1 1 +0 -0, new 0 2 +135 -0, same 2 3 +0 -0, gone 3 0 +0 -100" {
			t.Fatal(got)
		}
	}
	s.says(s.run(0, "diff monday tuesday").stdout, "new: group 2, 135 members", "farm4-")
	s.says(s.read("tuesday/report.html"), "Changes since the warm start")

	s.write("reviewed.txt", monday.Subgraphs[0].Members[0].ID+"\n")
	s.run(0, "densest monday.parquet --exclude reviewed.txt --output reviewed")
	s.run(0, "verify reviewed monday.parquet")
	s.says(s.run(0, "diff monday reviewed").stdout, "same: group 1 (was 1), 150 → 149", "left      "+monday.Subgraphs[0].Members[0].ID)
	s.says(s.run(0, "diff reviewed monday --json").stdout, `"status": "grown"`, `"group_status": "same"`)
}

// alter rewrites a table of a result.
func alter[Row any](s *shell, name string, change func([]Row) []Row) {
	var rows []Row
	ctx, store := context.Background(), new(storage.Store)
	s.check(columns.EachRow(ctx, store, s.path(name), func(row Row) error {
		rows = append(rows, row)
		return nil
	}))
	rows = change(rows)
	s.check(store.Put(ctx, s.path(name), columns.FillEach(len(rows), func(i int) Row { return rows[i] })))
}

func TestVerifyFailsOnAnyChange(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.crawl()
	const fresh = "densest crawl.parquet --output out"
	s.run(0, fresh)
	s.says(s.run(0, "verify out crawl.parquet --max-edges 12000").stdout, "Proved")
	var clique strings.Builder
	for u := range 100 {
		for v := range u {
			fmt.Fprintf(&clique, "new%d new%d\n", u, v)
		}
	}
	s.write("denser.txt", clique.String())
	s.fails(1, "verify out crawl.parquet denser.txt", "denser group")

	s.write("out/result.json", strings.Replace(s.read("out/result.json"), `"upper_bound": `, `"upper_bound": 1`, 1))
	s.fails(1, "verify out crawl.parquet", "upper bound")
	s.run(0, fresh)
	alter(s, "out/members.parquet", func(rows []schemas.MemberRow) []schemas.MemberRow { return rows[1:] })
	s.fails(1, "verify out crawl.parquet", "group 1 doesn't match")
	for words, change := range map[string]func([]schemas.CertificateRow) []schemas.CertificateRow{
		"lacks 1 of": func(rows []schemas.CertificateRow) []schemas.CertificateRow { return rows[1:] },
		"add up": func(rows []schemas.CertificateRow) []schemas.CertificateRow {
			rows[5].SourceShare++
			return rows
		},
		"above the claimed": func(rows []schemas.CertificateRow) []schemas.CertificateRow {
			for i, row := range rows {
				rows[i].SourceShare, rows[i].TargetShare = row.SourceShare+row.TargetShare, 0
			}
			return rows
		},
	} {
		s.run(0, fresh)
		alter(s, "out/certificate.parquet", change)
		s.fails(1, "verify out crawl.parquet", words)
	}
	s.check(os.Remove(s.path("out/certificate.parquet")))
	s.fails(1, "verify out crawl.parquet", "certificate.parquet")
}
