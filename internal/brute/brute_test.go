package brute

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// kite is a 4-clique on 0 to 3, with a tail to 4 and a repeat. Its edges point from lower to higher vertices.
func kite() Graph {
	g := Graph{N: 6}
	for _, ends := range [][2]int{{0, 1}, {0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}, {3, 4}} {
		g.Rows = append(g.Rows, Row{ends[0], ends[1], 1})
	}
	return g
}

func TestAnswersThatAreKnown(t *testing.T) {
	m, directed := kite().Matrix(false), kite().Matrix(true)
	summed := kite()
	summed.Sum = true
	for name, c := range map[string][2]string{
		"used":       {fmt.Sprintf("%b", m.Used()), "11111"},
		"densest":    {fmt.Sprint(m.Densest(1, 6)), "3/2 15"},
		"at least 5": {fmt.Sprint(m.Densest(5, 6)), "7/5 31"},
		"summed":     {fmt.Sprint(summed.Matrix(false).Densest(1, 6)), "7/4 15"},
		"canonical":  {fmt.Sprint(m.Canonical()), "15"},
		"3-core":     {fmt.Sprint(m.Core(3, 3)), "15 15"},
		"[2,2]-core": {fmt.Sprint(directed.Core(2, 2)), "3 12"},
		"directed":   {fmt.Sprint(directed.Squared(directed.DirectedDensest())), "25/6"},
		"1-plex":     {fmt.Sprint(m.LargestPlex(1, 1, 0), m.LargestPlex(1, 1, 1<<4)), "4 2"},
		"4-plex":     {fmt.Sprint(m.LargestPlex(4, 4, 0)), "5"},
	} {
		if c[0] != c[1] {
			t.Errorf("%s: got %s; want %s", name, c[0], c[1])
		}
	}
}

func TestDrawnGraphsKeepTheirPromise(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := Draw(t, 9, true)
		bad := func(r Row) bool { return r.From == r.To || max(r.From, r.To) >= g.N || r.Weight < 1 }
		if g.N > 9 || len(g.Rows) == 0 || slices.ContainsFunc(g.Rows, bad) {
			t.Fatalf("drew %+v", g)
		}
	})
}
