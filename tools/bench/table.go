package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const tableHead = "| Graph | Program | Passes | Seconds | Peak MiB | Time ÷ pith's | Time in scans | Answer |\n" +
	"|---|---|--:|--:|--:|--:|--:|---|\n"

// compare measures a case, and prints a row for each of its programs.
func (b *bench) compare(c benchCase) error {
	programs, err := b.programs(c)
	if err != nil {
		return err
	}
	return b.report(c.graph, programs)
}

// report measures some programs, and prints a row for each.
func (b *bench) report(g graph, programs []program) error {
	results, err := b.measureAll(programs)
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(b.out, b.rows(g.name, programs, results))
	return err
}

func (b *bench) rows(graph string, programs []program, results []measurement) string {
	scan := slices.IndexFunc(programs, func(p program) bool { return p.name == scanName })
	var rows string
	for i, p := range programs {
		m := &results[i]
		if m.refused {
			continue
		}
		reference := &results[p.reference]
		var passes, scans string
		if m.answer.ofPith {
			passes = strconv.Itoa(m.answer.passes)
		}
		if scan >= 0 {
			scans = fmt.Sprintf("%.1f", m.median()/results[scan].median())
		}
		rows += fmt.Sprintf("| %s | %s | %s | %.3f | %d | %.2f | %s | %s |\n",
			graph, p.name, passes, m.median(), m.peakKiB>>10, m.median()/reference.median(), scans, b.describe(m, reference))
	}
	return rows
}

// describe words an answer, and counts it if it disagrees.
func (b *bench) describe(m, reference *measurement) string {
	if m.stopped {
		return "(stopped without one)"
	}
	if m.answer.values == nil {
		return ""
	}
	verdict := judge(reference.answer, m.answer)
	if verdict == disagrees {
		b.disagreements++
	}
	words := fmt.Sprintf("%.6g %s %s", m.answer.values[0], m.answer.remark, verdict)
	return strings.Join(strings.Fields(words), " ")
}
