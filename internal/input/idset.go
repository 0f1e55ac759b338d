package input

import "github.com/pithgraph/pith/internal/ids"

// idSet is the ids that a scan leaves out. It compares their texts, so ids that share a hash do no harm.
type idSet struct {
	keys  ids.Index
	texts map[string]bool
}

// newIDSet returns nil for an empty list.
func newIDSet(keyer *ids.Keyer, list []string) *idSet {
	if len(list) == 0 {
		return nil
	}
	set := &idSet{texts: map[string]bool{}}
	for _, id := range list {
		key := keyer.Key([]byte(id))
		set.keys.Add(key)
		if ids.Hashed(key) {
			set.texts[id] = true
		}
	}
	return set
}

func (s *idSet) has(key uint64, name []byte) bool {
	if _, found := s.keys.Find(key); !found {
		return false
	}
	return !ids.Hashed(key) || s.texts[string(name)]
}
