package load

import (
	"bytes"
	"slices"

	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/prefetch"
)

// A lookup numbers one column of keys after another for one worker. Each of its steps is a loop over many rows,
// so that their cache misses overlap.
type lookup struct {
	// known is the dictionary as the worker last saw it.
	known   contents
	numbers []uint32
	rows    []int32
	places  []place
}

const (
	// stride is the number of keys that are looked up together.
	stride = 1024
	// ahead is how many steps early a loop asks for the memory that it will need.
	ahead = 16
)

// number returns the number of each key, which is valid until the next call, and a bound on the keys below dense.
// Without names, no text is kept or compared.
func (l *lookup) number(d *dictionary, keys []uint64, names [][]byte, dense uint64) (numbers []uint32, top uint64) {
	l.numbers = slices.Grow(l.numbers[:0], len(keys))[:len(keys)]
	l.rows = l.rows[:0]
	for first := 0; first < len(keys); first += stride {
		last := min(first+stride, len(keys))
		l.known.table.findAll(keys[first:last], l.numbers[first:last])
		top = max(top, l.sortOut(keys, first, last, dense))
	}
	l.known = d.addAll(keys, names, l.rows, l.numbers)
	if names != nil {
		l.compareTexts(d, keys, names)
	}
	return l.numbers, top
}

// sortOut takes the keys that the table lacks. It numbers the dense ones, and lists the others in rows.
func (l *lookup) sortOut(keys []uint64, first, last int, dense uint64) (top uint64) {
	for row := first; row < last; row++ {
		switch key := keys[row]; {
		case l.numbers[row] != 0:
		case key < dense:
			l.numbers[row] = uint32(key)
			top = max(top, key+1)
		default:
			l.rows = append(l.rows, int32(row))
		}
	}
	return top
}

// compareTexts reports each name that differs from the text that its key has in the dictionary.
func (l *lookup) compareTexts(d *dictionary, keys []uint64, names [][]byte) {
	rows := hashedRows(keys, l.rows)
	places := slices.Grow(l.places[:0], len(rows))[:len(rows)]
	for i, row := range rows {
		places[i] = l.known.placeOf(l.numbers[row] - provisional)
	}
	texts := &l.known.texts
	for i, row := range rows {
		if i+ahead < len(places) {
			prefetch.Ends(texts.at(places[i+ahead]))
		}
		if known := texts.at(places[i]); !bytes.Equal(known, names[row]) {
			d.Lock()
			d.collide(names[row], known)
			d.Unlock()
		}
	}
	l.rows = rows
	l.places = places
}

// hashedRows lists the rows whose keys are hashed, in the buffer if that has room.
func hashedRows(keys []uint64, buffer []int32) []int32 {
	rows := slices.Grow(buffer[:0], len(keys))[:len(keys)]
	count := uint32(0)
	for row, key := range keys {
		rows[count] = int32(row)
		count += uint32(gather.OneIf(ids.Hashed(key)))
	}
	return rows[:count]
}
