package cell

import (
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"
)

// LinkStyle says which links without a scheme begin with a host, as example.com/a does. The others are relative, as
// img/a.png is. One link can't always tell, so a sample of its table does.
type LinkStyle int

// The styles, from the one that takes the most names for hosts.
const (
	// AllHosts is for a table of host names.
	AllHosts LinkStyle = iota
	// MostlyHosts makes an exception of the names of pages, such as index.html.
	MostlyHosts
	// NamedHosts is for links as pages have them. Only an address or a name in a top-level domain is a host.
	NamedHosts
)

var (
	// pageEndings are no top-level domains, and fileEndings are.
	pageEndings = []string{"html", "htm", "shtml", "xhtml", "php", "asp", "aspx", "jsp", "cfm", "cgi", "pdf"}
	fileEndings = []string{"md", "py", "pl", "pm", "sh", "ps", "rs", "cc", "so", "do", "zip", "mov", "java"}
	// reservedDomains are the top-level domains that the public suffix list lacks.
	reservedDomains = []string{"example", "test", "invalid", "localhost", "local", "internal"}
)

func isTopLevel(label string) bool {
	_, listed := publicsuffix.PublicSuffix("a." + label)
	return listed || slices.Contains(reservedDomains, label)
}

// isRelative judges the first part of a link, which is given as a host if it is valid as one.
func (s LinkStyle) isRelative(host string, valid bool) bool {
	ending := lastLabel(host)
	switch {
	case s == AllHosts:
		return false
	case s == MostlyHosts:
		return ending != host && slices.Contains(pageEndings, ending)
	case !valid:
		return true
	case isAddress(strings.Trim(host, "[]")):
		return false
	case slices.Contains(fileEndings, ending):
		return !strings.HasPrefix(host, "www.")
	}
	return ending == host || !isTopLevel(ending)
}

// linkCounts counts the links of a column that have a scheme, that surely are relative, that surely begin with a
// host, and that may do either.
type linkCounts struct{ absolute, relative, named, doubtful int }

func countLinks(links []string) (n linkCounts) {
	for _, link := range links {
		lenient, _ := hostOf(link, MostlyHosts)
		strict, ok := hostOf(link, NamedHosts)
		switch {
		case !ok:
		case lenient == SameHost:
			n.relative++
		case strict == SameHost:
			n.doubtful++
		case strict == NoHost || strings.Contains(link, "//"):
			n.absolute++
		default:
			n.named++
		}
	}
	return n
}

// StyleOf returns the style of a table's targets, given the ends of its first rows.
func StyleOf(sources, targets []string) LinkStyle {
	from, to := countLinks(sources), countLinks(targets)
	sourcesAreURLs := from.absolute > from.named+from.doubtful
	switch {
	case from.absolute+to.absolute == 0 && !slices.ContainsFunc(sources, func(id string) bool { return strings.Contains(id, "/") }):
		return AllHosts
	case to.named > to.relative:
		return MostlyHosts
	case to.relative > 0 || to.absolute > 0 && sourcesAreURLs:
		return NamedHosts
	}
	return MostlyHosts
}

// ReversedHost returns an example such as com.example.www, if nearly all of some ids begin with a top-level domain
// and fewer end with one. Names of two labels are their own domains either way, so they give no example.
func ReversedHost(ids []string) (example string) {
	var names, begin, end int
	for _, id := range ids {
		host, ok := hostOf(id, AllHosts)
		first, rest, dotted := strings.Cut(host, ".")
		if !ok || !dotted || endsInNumber(first) {
			continue
		}
		names++
		if isTopLevel(lastLabel(host)) {
			end++
		}
		if isTopLevel(first) && !strings.Contains(id, "//") {
			begin++
			if example == "" && strings.Contains(rest, ".") {
				example = id
			}
		}
	}
	if begin <= end || 10*begin < 9*names {
		return ""
	}
	return example
}
