package main

import (
	"strings"
	"testing"
)

func TestQuotesAndNulls(t *testing.T) {
	s := newShell(t)
	const stray = "src,dst,text\n1,2,\"Best of\n2,3,a\n3,1,24\"\n"
	many := strings.Repeat("1,2,more\n", 40_000)
	for name, text := range map[string]string{
		"stray.csv":  stray,
		"stray.tsv":  strings.ReplaceAll(stray, ",", "\t"),
		"spark.csv":  "src,dst,text\n" + `1,2,"a \"b\", c"` + "\n" + `2,3,"C:\"` + "\n" + `3,1,"d \"e` + "\n" + `f"` + "\n",
		"single.csv": "src,dst,text\n1,2,'a,b'\n2,3,'c\nd'\n3,1,\"\n",
		"late.csv":   "src,dst,text\n" + many + "2,3,\"a\nb\"\n3,1,c\n",
		"unload.csv": "src,dst\na,b\nb,\\N\n\\N,a\nc,d\n",
		"words.csv":  "src,dst\na,b\nb,NULL\nNULL,a\n",
		"zero.csv":   "src,dst\n1,2\n2,3\n3,1\n1,0\n2,0\n",
		"dump.txt":   strings.Repeat("a\tInlinks:\n from: b text: c\n from: d text: c\n", 5),
		"signs.csv":  "src,dst,w\n1,2,x\n2,3,y\n3,1,1\n",
	} {
		s.write(name, text)
	}
	for _, input := range []string{
		"stray.tsv", "stray.csv --quote none", "spark.csv", "single.csv --quote '", "late.csv", "unload.csv --null none",
		"zero.csv --null 0 --null -1 --on-bad-row skip --output out",
	} {
		s.says(s.run(0, "densest --json %s", input).stdout, `"edges": 3`)
	}
	s.run(0, "verify out zero.csv")
	s.fails(1, "densest stray.csv", "stray.csv:2", "--quote none")
	s.fails(1, "densest unload.csv", "unload.csv:3", `\N`)
	s.fails(1, "densest dump.txt", "dump.txt", "several kinds")
	s.fails(1, "densest signs.csv --weight w", "2 of 3 rows here are bad")
	s.says(s.run(0, "densest words.csv").stderr, "--null 'NULL'")
}
