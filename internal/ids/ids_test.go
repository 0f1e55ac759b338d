package ids

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestOnlyTheUsualSpellingIsAnInteger(t *testing.T) {
	ids := []string{"", "-", "0", "-0", "00", "07", "+7", "7 ", "1e3", "9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809"}
	rapid.Check(t, func(t *rapid.T) {
		for _, id := range append(ids, rapid.StringMatching(`-?[0-9]{1,21}`).Draw(t, "id")) {
			want, err := strconv.ParseInt(id, 10, 64)
			usual := err == nil && strconv.FormatInt(want, 10) == id
			got, ok := Integer(id)
			wrongValue := ok && got != want
			if ok != usual || wrongValue {
				t.Fatalf("%q gives %d, %v", id, got, ok)
			}
			if back := Text(new(Keyer).Key([]byte(id)), id); back != id {
				t.Fatalf("%q comes back as %q", id, back)
			}
		}
	})
}

func TestCollisionsAreNoticedAndSeparated(t *testing.T) {
	keyer := Keyer{Bits: 1}
	put := func() *Names {
		names := new(Names)
		for _, id := range []string{"a", "5", "b", "c", "a"} {
			names.Put(keyer.Key([]byte(id)), []byte(id))
		}
		return names
	}
	collisions := put().Collisions
	if len(collisions) == 0 {
		t.Fatal("three texts fit in one bit")
	}
	keyer.Separate(collisions)
	names := put()
	if len(names.Collisions) > 0 || len(names.Keys) != 4 || string(names.Of(keyer.Key([]byte("b")))) != "b" {
		t.Errorf("got %+v", names)
	}
}

func TestIndexNumbersKeysByArrival(t *testing.T) {
	var index Index
	want := map[uint64]uint32{}
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		key := random.Uint64N(2000) << 40
		_, known := want[key]
		if _, found := index.Find(key); found != known {
			t.Fatalf("key %d: found is %v", key, found)
		}
		if !known {
			want[key] = uint32(len(want))
		}
		if number, isNew := index.Add(key); number != want[key] || isNew == known {
			t.Fatalf("key %d: got %d, %v; want %d", key, number, isNew, want[key])
		}
	}
}

func TestCompareAndPrintable(t *testing.T) {
	got := slices.SortedFunc(slices.Values([]string{"b", "10", "07", "-2", "9"}), Compare)
	if !slices.Equal(got, []string{"-2", "9", "10", "07", "b"}) {
		t.Errorf("got %q", got)
	}
	if got := Printable("é\x1b[2J\n\xff"); got != `é\x1b[2J\n`+"\uFFFD" {
		t.Errorf("got %q", got)
	}
}
