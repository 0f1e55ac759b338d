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
	// last is the latest one that has a scheme, and that any path may follow. The links of a page mostly stay within its host.
	last host
	// hostless tells that some link has folded to cell.SameHost or cell.NoHost.
	hostless bool
}

// A host is what the URLs with some prefix fold to. Its name never changes, so batches may refer to it.
type host struct {
	prefix string
	name   []byte
	key    uint64
	// style is the one that it was folded in, which matters only without a scheme.
	style cell.LinkStyle
}

// fold returns the key and the text of a folded URL.
func (c *hostCache) fold(url []byte, to string, style cell.LinkStyle, keyer *ids.Keyer) (uint64, []byte, error) {
	const slots, longestPrefix = 1 << 14, 128
	// After an absolute URL, another one shows by its colon.
	if n := len(c.last.prefix); n > 0 && n <= len(url) && string(url[:n]) == c.last.prefix && bytes.IndexByte(url[n:], ':') < 0 {
		return c.last.key, c.last.name, nil
	}
	if c.hosts == nil {
		c.hosts = make([]host, slots)
	}
	prefix, hasPath := beforePath(url)
	absolute := bytes.HasPrefix(url, []byte("https://")) || bytes.HasPrefix(url, []byte("http://"))
	if !absolute || bytes.IndexByte(url[len("https:"):], ':') >= 0 {
		if err := cell.CheckOneURL(url); err != nil {
			return 0, nil, err
		}
	}
	h := &c.hosts[xxhash.Sum64(prefix)%slots]
	if h.prefix != string(prefix) || !absolute && h.style != style {
		kept := string(prefix)
		name, ok := cell.FoldLink(kept, to, style)
		if !ok {
			return 0, nil, cell.NoHostError(string(url))
		}
		c.hostless = c.hostless || name == cell.SameHost || name == cell.NoHost
		if len(prefix) > longestPrefix {
			return keyer.Key([]byte(name)), []byte(name), nil
		}
		*h = host{prefix: kept, name: []byte(name), style: style}
		h.key = keyer.Key(h.name)
	}
	if hasPath && absolute {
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
		if before := url[at-1]; before != ':' && before != '/' && before != '\\' && before > ' ' {
			return url[:at+1], true
		}
	}
	return url, false
}

// foldEnd folds the id at one end of a row. A source has nothing to be relative to.
func (s *Sink) foldEnd(end int, url []byte) (uint64, []byte, error) {
	if end == 1 {
		return s.hosts.fold(url, s.Options.Fold, s.Links, &s.Keyer)
	}
	key, name, err := s.hosts.fold(url, s.Options.Fold, cell.AllHosts, &s.Keyer)
	if string(name) == cell.SameHost {
		return 0, nil, cell.NoHostError(string(url))
	}
	return key, name, err
}

// resolveLinks gives the relative links the hosts of their sources, and drops the rows with an end that is no web host.
// It waits for whole rows, because a columnar reader folds each end alone.
func (s *Sink) resolveLinks(b *Batch) {
	if !s.hosts.hostless {
		return
	}
	kept := 0
	for row := range b.Len() {
		source, target := b.Name(0, row), b.Name(1, row)
		if string(source) == cell.NoHost || string(target) == cell.NoHost {
			s.Tally.NonWeb++
			continue
		}
		if string(target) == cell.SameHost {
			b.Keys[1][row], b.Names[1][row] = b.Keys[0][row], source
		}
		b.move(kept, row, row+1)
		kept++
	}
	b.Trim(0, kept)
}

// joinsTwoHosts reports whether a row of folded ids is still an edge between its own two ends after resolveLinks.
func joinsTwoHosts(names [2][]byte) bool {
	return string(names[0]) != cell.NoHost && string(names[1]) != cell.NoHost && string(names[1]) != cell.SameHost
}
