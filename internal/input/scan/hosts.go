package scan

import (
	"bytes"

	"github.com/cespare/xxhash/v2"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
)

// A hostCache remembers what the beginnings of recent URLs have folded to. Folding costs many times more than reading.
type hostCache struct {
	hosts []host
	// last is the latest one that any path may follow. The links of a page mostly stay within its host.
	last host
}

// A host is what the URLs with some prefix fold to. Its name never changes, so batches may refer to it.
type host struct {
	prefix string
	name   []byte
	key    uint64
}

// fold returns the key and the text of a folded URL.
func (c *hostCache) fold(url []byte, to string, keyer *ids.Keyer) (uint64, []byte, error) {
	const slots, longestPrefix = 1 << 14, 128
	if n := len(c.last.prefix); n > 0 && n <= len(url) && string(url[:n]) == c.last.prefix {
		return c.last.key, c.last.name, nil
	}
	if c.hosts == nil {
		c.hosts = make([]host, slots)
	}
	prefix, hasPath := beforePath(url)
	h := &c.hosts[xxhash.Sum64(prefix)%slots]
	if h.prefix != string(prefix) {
		kept := string(prefix)
		name, err := cell.Fold(kept, to)
		if err != nil || len(prefix) > longestPrefix {
			name, err = cell.Fold(string(url), to) // a message quotes the whole URL
			return keyer.Key([]byte(name)), []byte(name), err
		}
		*h = host{prefix: kept, name: []byte(name)}
		h.key = keyer.Key(h.name)
	}
	if hasPath {
		c.last = *h
	}
	return h.key, h.name, nil
}

// beforePath cuts a URL after the first slash that can't be one of those before a host. Nothing later can change the host.
func beforePath(url []byte) (prefix []byte, found bool) {
	for at := 1; at < len(url); at++ {
		skipped := bytes.IndexByte(url[at:], '/')
		if skipped < 0 {
			break
		}
		at += skipped
		if before := url[at-1]; before != ':' && before != '/' {
			return url[:at+1], true
		}
	}
	return url, false
}
