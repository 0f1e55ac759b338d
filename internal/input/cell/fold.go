package cell

import (
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	whatwg "github.com/nlnwa/whatwg-url/url"
	"golang.org/x/net/publicsuffix"
)

// What a link folds to if it names no web host itself. No host is spelled so.
const (
	// SameHost stands for the host of the link's source.
	SameHost = "/"
	// NoHost is where mailto:, tel:, javascript: and the like lead.
	NoHost = ":"
)

// ErrList is the fault of a cell that folding would cut to its first URL.
var ErrList = errors.New("is a list, and no single URL (give each link a row, or use a list in JSON or Parquet)")

// Fold returns the host of a URL, or with "domain" its registered domain by the public suffix list. A URL may lack
// its scheme. Addresses, and hosts that are themselves public suffixes, stay as they are.
func Fold(url, to string) (string, error) {
	if err := CheckOneURL([]byte(url)); err != nil {
		return "", err
	}
	host, ok := FoldLink(url, to, AllHosts)
	if !ok || host == SameHost || host == NoHost {
		return "", NoHostError(url)
	}
	return host, nil
}

// NoHostError is the fault of a URL that can't be folded.
func NoHostError(url string) error { return fmt.Errorf("%s has no host to fold to", Quote(url)) }

// FoldLink is Fold for a link, which may also give SameHost or NoHost. It follows the WHATWG URL standard, except
// that a link without a scheme may begin with its host, as the style says.
func FoldLink(link, to string, style LinkStyle) (host string, ok bool) {
	host, ok = hostOf(link, style)
	if !ok || to != "domain" || host[0] == '[' || endsInNumber(host) {
		return host, ok
	}
	if domain, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil {
		return domain, true
	}
	return host, true
}

var (
	webSchemes = []string{"https", "http", "ftp", "wss", "ws"}
	// phoneSchemes are followed by digits that are no port.
	phoneSchemes = []string{"tel", "sms", "fax", "callto", "skype", "facetime", "whatsapp", "viber", "javascript"}
)

func hostOf(link string, style LinkStyle) (string, bool) {
	link = withoutBlanks(link)
	scheme, rest := cutScheme(link)
	isWeb := scheme == "" || slices.Contains(webSchemes, scheme)
	switch {
	case link == "":
		return "", false
	case isWeb && strings.HasPrefix(rest, "//("): // Heritrix writes SURT keys so
		return surtHost(authorityOf(rest[len("//("):]))
	case isWeb && len(rest) >= 2 && isSlash(rest[0]) && isSlash(rest[1]):
		return parseAuthority(authorityOf(strings.TrimLeft(rest, `/\`)))
	case isWeb && scheme != "" && rest != "" && !isPort(authorityOf(rest)):
		// With fewer than two slashes, a browser takes it for relative if the page has the same scheme.
		return bareHost(authorityOf(strings.TrimLeft(rest, `/\`)), style)
	case scheme == "" || isAddress(link) || isPort(authorityOf(rest)) && !slices.Contains(phoneSchemes, scheme):
		return bareHost(authorityOf(link), style)
	}
	// A host with something odd after its colon is likelier than a scheme with a dot.
	return NoHost, !strings.Contains(scheme, ".") || strings.HasPrefix(rest, "/")
}

// withoutBlanks drops what the standard ignores: blanks around a URL, and tabs and line breaks within it.
func withoutBlanks(link string) string {
	link = strings.TrimFunc(link, func(r rune) bool { return r <= ' ' })
	for _, blank := range []string{"\t", "\n", "\r"} {
		if strings.IndexByte(link, blank[0]) >= 0 {
			link = strings.ReplaceAll(link, blank, "")
		}
	}
	return link
}

// cutScheme returns the scheme in lower case, or none and the whole link.
func cutScheme(link string) (scheme, rest string) {
	for i, c := range []byte(link) {
		switch {
		case c == ':' && i > 0:
			return strings.ToLower(link[:i]), link[i+1:]
		case !isLetter(c) && (i == 0 || !isDigit(c) && c != '+' && c != '-' && c != '.'):
			return "", link
		}
	}
	return "", link
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 }
func isDigit(c byte) bool  { return c-'0' <= 9 }
func isSlash(c byte) bool  { return c == '/' || c == '\\' }

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

func isAddress(text string) bool {
	_, err := netip.ParseAddr(text)
	return err == nil
}

// authorityOf cuts off the path, the query and the fragment.
func authorityOf(text string) string {
	for i, c := range []byte(text) {
		if isSlash(c) || c == '?' || c == '#' {
			return text[:i]
		}
	}
	return text
}

// isPlain reports whether a name has only characters of which the standard changes nothing but the case.
func isPlain(name string) bool {
	for _, c := range []byte(name) {
		if !isLetter(c) && !isDigit(c) && c != '.' && c != '-' && c != '_' {
			return false
		}
	}
	return true
}

func lastLabel(host string) string { return host[strings.LastIndexByte(host, '.')+1:] }

// endsInNumber reports whether the standard takes a host in lower case for an IPv4 address.
func endsInNumber(host string) bool {
	label, digits := lastLabel(host), "0123456789"
	if label == "" || !isDigit(label[0]) {
		return false
	}
	if hex, isHex := strings.CutPrefix(label, "0x"); isHex {
		label, digits = hex, digits+"abcdef"
	}
	return strings.Trim(label, digits) == ""
}

// parseAuthority returns the one spelling of a host, which may come with a user and a port.
func parseAuthority(authority string) (string, bool) {
	name, port, hasPort := strings.Cut(authority, ":")
	if isPlain(name) && (!hasPort || isPort(port)) {
		host := strings.TrimSuffix(strings.ToLower(name), ".")
		if !endsInNumber(host) && !strings.Contains(host, "xn--") {
			return host, isHost(host)
		}
	}
	return parseByStandard(authority)
}

func parseByStandard(authority string) (string, bool) {
	url, err := whatwg.Parse("http://" + authority + "/")
	if err != nil {
		return "", false
	}
	host := strings.TrimSuffix(url.Hostname(), ".")
	// The standard allows these signs, but they show that two names have run together.
	return host, isHost(host) && !strings.ContainsAny(host, `,;"'`)
}

func isHost(name string) bool { return name != "" && name[0] != '.' }

// bareHost reads what a link without a scheme has before its first slash.
func bareHost(name string, style LinkStyle) (string, bool) {
	var host string
	var ok bool
	switch {
	case name == "" || name[0] == '.' && (style != AllHosts || strings.Trim(name, ".") == ""):
		return SameHost, true
	case isPlain(name): // even if it ends in a number, because the id 7 isn't the address 0.0.0.7
		host = strings.TrimSuffix(strings.ToLower(name), ".")
		ok = isHost(host)
	case strings.HasSuffix(name, ")") && strings.Contains(name, ",") && !strings.Contains(name[1:], "("):
		return surtHost(name)
	case isAddress(name):
		host, ok = parseAuthority("[" + name + "]")
	case !strings.Contains(name, "@"):
		host, ok = parseAuthority(name)
	}
	if style.isRelative(host, ok) && !strings.HasSuffix(name, ":") {
		return SameHost, true
	}
	return host, ok
}

// surtHost reads the host of a key as web archives sort them: com,example,www:8080)
func surtHost(key string) (string, bool) {
	key, _, _ = strings.Cut(strings.Trim(key, "()"), ":")
	labels := strings.Split(strings.TrimSuffix(key, ","), ",")
	slices.Reverse(labels)
	return parseAuthority(strings.Join(labels, "."))
}

// CheckOneURL returns an error for a cell that holds a list of URLs.
func CheckOneURL(text []byte) error {
	if isBracketed(text) || hasSecondURL(text) || hasSecondHost(text) {
		return fmt.Errorf("%s %w", Quote(text), ErrList)
	}
	return nil
}

// isBracketed recognises a list as JSON, Python, Spark or PostgreSQL print one, even of one URL or none.
func isBracketed(text []byte) bool {
	if len(text) < 2 || text[0] != '[' && text[0] != '{' {
		return false
	}
	return bytes.ContainsAny(text[1:2], `"']}/`) || bytes.HasPrefix(text[1:], []byte("http"))
}

const listSeparators = ",;| \t\r\n"

// hasSecondURL looks for a scheme after a separator. What follows a URL that is quoted in a query is part of that query,
// and so are the words of a message or a script.
func hasSecondURL(text []byte) bool {
	for at := 0; ; at += len("://") {
		skipped := bytes.Index(text[at:], []byte("://"))
		if skipped < 0 {
			return false
		}
		at += skipped
		start := at
		for start > 0 && isLetter(text[start-1]) {
			start--
		}
		if start == 0 {
			continue
		}
		before := bytes.TrimLeft(bytes.TrimRight(text[:start], `"'`), " \t")
		if len(before) == 0 {
			continue
		}
		last := before[len(before)-1]
		inQuery := bytes.ContainsAny(before, "?#")
		if last == '=' && inQuery {
			return bytes.Contains(text[at:], []byte(" http"))
		}
		if strings.IndexByte(listSeparators, last) >= 0 {
			host, _ := hostOf(string(before), AllHosts)
			return host != NoHost || !bytes.ContainsAny(before, "?(<")
		}
	}
}

// hasSecondHost recognises a list of links without schemes, by a host both before and after a separator.
func hasSecondHost(text []byte) bool {
	first := bytes.IndexAny(text, listSeparators+":?")
	if first <= 0 || text[first] == ':' || text[first] == '?' || text[len(text)-1] == ')' {
		return false
	}
	isNamed := func(link []byte) bool {
		host, ok := hostOf(string(link), NamedHosts)
		return ok && host != SameHost && host != NoHost
	}
	items := bytes.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(listSeparators, r) })
	return len(items) > 1 && isNamed(items[0]) && isNamed(items[1])
}
