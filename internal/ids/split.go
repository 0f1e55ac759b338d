package ids

import "strconv"

// A split id stands for an id on one side, so that source 7 and target 7 are two vertices of an undirected graph.
// An integer n becomes 2n as a source and 2n+1 as a target, which keeps neighbours together. Any other id, and an
// integer too large for that, gets a letter in front.

const sideLetters = "st"

// SplitKey returns the key of a split id, given that of the id. It fails if the split id is a text.
func SplitKey(key uint64, side int) (split uint64, isInteger bool) {
	value := int64(key)
	return 2*key + uint64(side), -1<<61 <= value && value < 1<<62
}

// AppendSplit appends the text of a split id, for a key that SplitKey fails on.
func AppendSplit(to []byte, key uint64, name []byte, side int) []byte {
	to = append(to, sideLetters[side])
	if Hashed(key) {
		return append(to, name...)
	}
	return strconv.AppendInt(to, int64(key), 10)
}

// Split returns the split id of a source (side 0) or a target (side 1).
func Split(id string, side int) string {
	if value, ok := Integer(id); ok {
		if key, isInteger := SplitKey(uint64(value), side); isInteger {
			return Text(key, "")
		}
	}
	return sideLetters[side:side+1] + id
}

// Unsplit undoes Split.
func Unsplit(split string) (id string, side int) {
	if value, ok := Integer(split); ok {
		return strconv.FormatInt(value>>1, 10), int(value & 1)
	}
	if split[0] == sideLetters[1] {
		return split[1:], 1
	}
	return split[1:], 0
}
