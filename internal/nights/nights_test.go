package nights

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/schemas"
)

// run follows groups, each a list of vertices, and returns the result and what the next run recalls of it.
func run(m Memory, groups ...[]int) (*schemas.Result, Memory) {
	r := &schemas.Result{Time: time.Unix(int64(len(m.Runs)), 0)}
	n := Night{Time: r.Time}
	for _, vertices := range groups {
		s := schemas.Subgraph{Vertices: int64(len(vertices))}
		for _, v := range vertices {
			s.Members = append(s.Members, schemas.Member{ID: fmt.Sprint(v), Role: schemas.RoleMember})
		}
		r.Subgraphs = append(r.Subgraphs, s)
		n.Fingerprints = append(n.Fingerprints, fingerprintOf(s.Members))
	}
	n.Found = r.Subgraphs
	rest, _ := m.Follow(n)
	rest.Store(r)
	var rows []schemas.RememberedRow
	for _, g := range rest.Groups {
		for _, member := range g.Members {
			rows = append(rows, schemas.RememberedRow{GroupID: g.ID, ID: member.ID, Role: member.Role})
		}
	}
	return r, Recall(r, rows)
}

func span(from, to int) (vertices []int) {
	for v := from; v < to; v++ {
		vertices = append(vertices, v)
	}
	return vertices
}

func TestAnAbsentGroupIsKnownForThirtyRuns(t *testing.T) {
	for away, want := range map[int]string{mostRuns: schemas.StatusReturned, mostRuns + 1: schemas.StatusNew} {
		_, m := run(Memory{}, span(0, 9))
		for range away {
			_, m = run(m)
		}
		if r, _ := run(m, span(0, 9)); r.Subgraphs[0].Status != want {
			t.Errorf("after %d runs it is %+v", away, r.Subgraphs[0].Track)
		}
	}
}

func TestStatusesByOverlap(t *testing.T) {
	_, m := run(Memory{}, span(0, 400))
	for want, groups := range map[string][][]int{
		"[same]":        {span(10, 410)},
		"[changed]":     {span(11, 411)},
		"[shrunk new]":  {span(30, 400), span(0, 30)},
		"[split split]": {span(100, 400), span(0, 100)},
	} {
		r, _ := run(m, groups...)
		var got []string
		for _, s := range r.Subgraphs {
			got = append(got, s.Status)
		}
		if fmt.Sprint(got) != want || r.Subgraphs[0].ID != m.Groups[0].ID {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestNoIDIsLostOrGivenTwice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var m Memory
		for range 6 {
			cuts := rapid.SliceOfNDistinct(rapid.IntRange(0, 30), 0, 6, rapid.ID).Draw(t, "cuts")
			slices.Sort(cuts)
			var groups [][]int
			for i := 1; i < len(cuts); i++ {
				groups = append(groups, span(cuts[i-1], cuts[i]))
			}
			_, next := run(m, groups...)
			known := map[string]bool{}
			for _, g := range next.Groups {
				known[g.ID] = true
			}
			isLost := func(g Group) bool { return !known[g.ID] }
			if len(known) != len(next.Groups) || slices.ContainsFunc(m.Groups, isLost) {
				t.Fatalf("%+v follows %+v", next.Groups, m.Groups)
			}
			again, _ := run(next, groups...)
			if slices.ContainsFunc(again.Subgraphs, func(s schemas.Subgraph) bool { return s.Status != schemas.StatusSame }) {
				t.Fatalf("the same groups are %+v", again.Subgraphs)
			}
			m = next
		}
	})
}

func TestEitherPartOfAMergerMayPause(t *testing.T) {
	large, small := span(0, 20), span(20, 30)
	for name, alone := range map[string][]int{"large": large, "small": small} {
		first, m := run(Memory{}, large, small)
		_, m = run(m, span(0, 30))
		stays, pauses := first.Subgraphs[0].ID, first.Subgraphs[1].ID
		if name == "small" {
			stays, pauses = pauses, stays
		}
		for night := range 2 {
			var r *schemas.Result
			r, m = run(m, alone)
			if got := r.Subgraphs[0]; got.ID != stays || night == 1 && got.Status != schemas.StatusSame || len(r.Absent) != 1 || r.Absent[0].ID != pauses {
				t.Errorf("the %s part alone is %+v, beside %+v", name, got.Track, r.Absent)
			}
		}
		last, _ := run(m, large, small)
		for i, s := range last.Subgraphs {
			if s.ID != first.Subgraphs[i].ID || s.ID == pauses && s.Status != schemas.StatusReturned {
				t.Errorf("after the %s part alone, group %d is %+v", name, i+1, s.Track)
			}
		}
	}
}

func TestAGroupThatLosesAFewMembersToAnotherIsNotMerged(t *testing.T) {
	_, m := run(Memory{}, span(100, 120), span(0, 100))
	if r, _ := run(m, span(80, 120)); r.Subgraphs[0].Status != schemas.StatusGrown || len(r.Absent) != 1 {
		t.Errorf("got %+v, beside %+v", r.Subgraphs[0].Track, r.Absent)
	}
}

func TestRelatedIDsExistAfterSeveralNights(t *testing.T) {
	_, first := run(Memory{}, span(0, 30))
	_, m := run(first, span(0, 20), span(20, 30))
	last, _ := run(m, span(0, 20), span(20, 31))
	if got := first.against(last); !slices.Equal(got[0].Related, []string{last.Subgraphs[1].ID}) {
		t.Errorf("%+v has split from %+v", got[1].Track, got[0].Track)
	}
}

func TestTakingInAnAbsentGroupIsAMerge(t *testing.T) {
	first, m := run(Memory{}, span(0, 20), span(20, 30))
	_, m = run(m, span(0, 20))
	r, _ := run(m, span(0, 30))
	if got := r.Subgraphs[0]; got.Status != schemas.StatusMerged || !slices.Equal(got.Related, []string{first.Subgraphs[1].ID}) {
		t.Errorf("got %+v", got.Track)
	}
}
