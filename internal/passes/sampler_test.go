package passes

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/input"
)

// Threads bring rows in any order. A sample that followed it would change the floor, and with it any answer that ties.
func TestTheSampleDoesNotDependOnRowOrder(t *testing.T) {
	degrees, err := (&Sketch{Width: 10}).Load(context.Background(), nil, 1)
	if err != nil {
		t.Fatal(err)
	}
	degrees.stored[0] = true
	for slot := range degrees.counts {
		degrees.counts[slot] = uint32(1 + slot%7)
	}
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		room, merge := rapid.IntRange(50, 400).Draw(t, "room"), rapid.Bool().Draw(t, "merge")
		rows := make([][2]uint64, 1000)
		for i := range rows {
			rows[i] = [2]uint64{random.Uint64N(500), random.Uint64N(500)}
		}
		for i := range rapid.IntRange(0, 400).Draw(t, "repeats") {
			rows = slices.Insert(rows, 2*i, rows[2*i])
		}
		sample := func() (uint32, map[[2]uint64]bool) {
			s := newSampler(Sampling{Rows: len(rows)}, degrees, room, 1)
			s.merge = merge
			for _, row := range rows {
				if err := s.add(0, &input.Batch{Keys: [2][]uint64{row[:1], row[1:]}}); err != nil {
					t.Fatal(err)
				}
			}
			s.shrink()
			kept := map[[2]uint64]bool{}
			for _, row := range s.rows {
				kept[[2]uint64{row.Source, row.Target}] = true
			}
			return s.cut.Load(), kept
		}
		cut, kept := sample()
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		if otherCut, other := sample(); cut != otherCut || !maps.Equal(kept, other) || len(kept) == 0 || len(kept) > room {
			t.Fatalf("%d pairs from %d, and shuffled %d pairs from %d", len(kept), cut, len(other), otherCut)
		}
	})
}

func TestOnlyRepeatsThatCostRoomAskForAnotherScan(t *testing.T) {
	for _, c := range []struct {
		pairs                   uint64
		merge, overflowed, want bool
	}{{100, false, true, true}, {900, false, true, false}, {100, false, false, false}, {100, true, true, false}} {
		s := &sampler{room: 1000, merge: c.merge, overflowed: c.overflowed}
		for i := range uint64(s.room) {
			s.rows = append(s.rows, sampleRow{Source: i % c.pairs, Target: 1})
		}
		if s.crowded() != c.want {
			t.Errorf("wrong for %+v", c)
		}
	}
}
