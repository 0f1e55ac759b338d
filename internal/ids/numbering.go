package ids

// ID is a key, with its text if it is hashed.
type ID struct {
	Key  uint64
	Name []byte
}

// String returns the id as the user wrote it.
func (id ID) String() string { return Text(id.Key, string(id.Name)) }

// Before orders ids by their keys, and then by their texts.
func (id ID) Before(other ID) bool {
	return id.Key < other.Key || id.Key == other.Key && string(id.Name) < string(other.Name)
}

// ID returns that of a text.
func (k *Keyer) ID(text string) ID {
	id := ID{Key: k.Key([]byte(text))}
	if Hashed(id.Key) {
		id.Name = []byte(text)
	}
	return id
}

// Numbering numbers ids in the order of their arrival. Two texts that share a hash get two numbers. The zero value is
// empty.
type Numbering struct {
	// names holds each text under the first free key from its own.
	names Names
	moved map[uint32]uint64
}

// Len returns the number of ids.
func (n *Numbering) Len() int { return len(n.names.Keys) }

func (n *Numbering) place(id ID) (key uint64, number uint32, found bool) {
	const low = 1<<fullHashBits - 1
	for key = id.Key; ; key = key&^low | (key+1)&low {
		number, found = n.names.Find(key)
		if !found || !Hashed(key) || string(n.names.Text(number)) == string(id.Name) {
			return key, number, found
		}
	}
}

// Find returns the number of an id, and whether it has one.
func (n *Numbering) Find(id ID) (uint32, bool) {
	_, number, found := n.place(id)
	return number, found
}

// Add returns the number of an id.
func (n *Numbering) Add(id ID) uint32 {
	if !Hashed(id.Key) {
		number, _ := n.names.Add(id.Key)
		return number
	}
	key, number, found := n.place(id)
	if found {
		return number
	}
	number = n.names.Put(key, id.Name)
	if key != id.Key {
		if n.moved == nil {
			n.moved = map[uint32]uint64{}
		}
		n.moved[number] = id.Key
	}
	return number
}

// ID returns the id of a number.
func (n *Numbering) ID(number uint32) ID {
	key := n.names.Keys[number]
	if !Hashed(key) {
		return ID{Key: key}
	}
	if own, isMoved := n.moved[number]; isMoved {
		key = own
	}
	return ID{key, n.names.Text(number)}
}
