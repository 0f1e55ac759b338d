package load

import (
	"bytes"
	"sync"

	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/ids"
)

// A dictionary gives the sparse keys their provisional numbers, keeps their texts, and notices collisions.
// Only adding takes the lock. Each worker reads through its own copy of the contents.
type dictionary struct {
	sync.Mutex
	contents
	// collisions holds the texts that share a key with another, or some thousands of them.
	collisions map[string]bool
}

// contents only ever grows, so a copy stays true. It may lack the latest keys.
type contents struct {
	table table
	keys  int
	// places gives the place of each text by its key's number. It ends with the last key that has one.
	places []place
	texts  texts
}

// bytes returns the memory that outlasts the load. The table is gone before a graph is built, and is smaller than that.
func (c *contents) bytes() int64 { return int64(c.texts.bytes + 8*(c.keys+cap(c.places))) }

func (c *contents) placeOf(number uint32) place {
	if int(number) >= len(c.places) {
		return 0
	}
	return c.places[number]
}

// add returns the provisional number of a key, and keeps the text if the key is new. The caller holds the lock.
func (d *dictionary) add(key uint64, text []byte) uint32 {
	number := d.table.find(key)
	if number != 0 {
		return number
	}
	if !d.table.holds(d.keys + 1) {
		d.table = d.table.doubled()
	}
	if len(text) > 0 {
		d.setLastPlace(d.texts.add(text))
	}
	number = provisional | uint32(d.keys)
	d.table.add(key, number)
	d.keys++
	return number
}

// setLastPlace gives a place to the key that is being added.
func (d *dictionary) setLastPlace(p place) {
	if d.keys >= cap(d.places) {
		larger := hugepage.Make[place](d.keys + d.keys/2 + 1)
		copy(larger, d.places)
		d.places = larger
	}
	d.places = d.places[:d.keys+1]
	d.places[d.keys] = p
}

// name adds one key with its text.
func (d *dictionary) name(key uint64, text []byte) {
	d.Lock()
	defer d.Unlock()
	number := d.add(key, text)
	if known := d.texts.at(d.placeOf(number - provisional)); !bytes.Equal(known, text) {
		d.collide(text, known)
	}
}

// collide records two texts with one key. The caller holds the lock.
func (d *dictionary) collide(a, b []byte) {
	const mostCollisions = 1 << 16
	if len(d.collisions) < mostCollisions {
		d.collisions[string(a)] = true
		d.collisions[string(b)] = true
	}
}

// addAll numbers the keys at some rows. It returns the contents, with every key that has a number by now.
func (d *dictionary) addAll(keys []uint64, names [][]byte, rows []int32, numbers []uint32) contents {
	d.Lock()
	defer d.Unlock()
	for _, row := range rows {
		if row > 0 && keys[row] == keys[row-1] {
			numbers[row] = numbers[row-1]
			continue
		}
		var text []byte
		if names != nil && ids.Hashed(keys[row]) {
			text = names[row]
		}
		numbers[row] = d.add(keys[row], text)
	}
	return d.contents
}
