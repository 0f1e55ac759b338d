package ids

import "math/bits"

// Filter is a set of keys with false positives: a bit for each hash. Its length is a power of two. A nil filter
// holds every key.
type Filter []byte

// NewFilter returns an empty filter for some keys, of at most the given number of bytes.
func NewFilter(keys, most int64) Filter {
	const bytesPerKey = 16
	size := max(min(keys, most/bytesPerKey), 1) * bytesPerKey
	return make(Filter, 1<<(bits.Len64(uint64(size))-1))
}

func (f Filter) place(key uint64) (index uint64, mask byte) {
	hash := Mix(key)
	return hash / 8 & uint64(len(f)-1), 1 << (hash % 8)
}

// Add puts a key in.
func (f Filter) Add(key uint64) {
	if f != nil {
		index, mask := f.place(key)
		f[index] |= mask
	}
}

// Has reports whether a key may be in.
func (f Filter) Has(key uint64) bool {
	if f == nil {
		return true
	}
	index, mask := f.place(key)
	return f[index]&mask != 0
}

// Fullness returns the share of all keys that the filter holds.
func (f Filter) Fullness() float64 {
	if f == nil {
		return 1
	}
	set := 0
	for _, b := range f {
		set += bits.OnesCount8(b)
	}
	return float64(set) / float64(8*len(f))
}
