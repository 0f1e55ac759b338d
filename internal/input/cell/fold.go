package cell

import (
	"fmt"
	"net/netip"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

// Fold returns the host of a URL, or with "domain" its registered domain by the public suffix list. A URL may lack
// its scheme. Addresses, and hosts that are themselves public suffixes, stay as they are.
func Fold(url, to string) (string, error) {
	host := strings.TrimPrefix(url, "//")
	if scheme, rest, found := strings.Cut(host, "://"); found && !strings.ContainsAny(scheme, "/?#") {
		host = rest
	}
	if end := strings.IndexAny(host, `/?#\`); end >= 0 {
		host = host[:end]
	}
	hasScheme := strings.Contains(url, "//")
	if at := strings.LastIndexByte(host, '@'); at >= 0 && hasScheme {
		host = host[at+1:]
	}
	if colon := strings.LastIndexByte(host, ':'); colon >= 0 && strings.Trim(host[colon+1:], "0123456789") == "" {
		host = host[:colon]
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	if _, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return host, nil
	}
	if host == "" || host[0] == '.' || strings.ContainsAny(host, " :@") {
		return "", fmt.Errorf("%s has no host to fold to", Quote(url))
	}
	if ascii, err := idna.Punycode.ToASCII(host); err == nil {
		host = ascii
	}
	if to == "domain" {
		if domain, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil {
			return domain, nil
		}
	}
	return host, nil
}
