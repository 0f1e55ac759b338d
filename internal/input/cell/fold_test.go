package cell

import (
	"errors"
	"strings"
	"testing"

	whatwg "github.com/nlnwa/whatwg-url/url"
	"pgregory.net/rapid"
)

func TestAbsoluteLinksFoldAsTheStandardSays(t *testing.T) {
	starts := rapid.SampledFrom([]string{"http://", "HTTPS://", " ht\ttp://", `http:\\`, "https:///", "ftp://", "//", `/\`})
	// No label is a number with a sign, which the library takes for an address against the standard.
	pieces := rapid.SampledFrom([]string{
		"a", "B.com", "a", "a-", "-g", "_", ".", ".", "7", "09", "0x", "f", "xn--", "xn--bcher-kva", "ü", "。", "%41", "%",
		":", ":80", "@", "/", `\`, "?", "#", " ", "\t", "[::1]",
	})
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			link := starts.Draw(t, "start") + strings.Join(rapid.SliceOfN(pieces, 1, 5).Draw(t, "rest"), "")
			want := ""
			if url, err := whatwg.ParseRef("http://source.example/", link); err == nil {
				want = strings.TrimSuffix(url.Hostname(), ".")
			}
			if got, ok := FoldLink(link, "host", NamedHosts); ok != isHost(want) || ok && got != want {
				t.Fatalf("%q folds to %q, %v; want %q", link, got, ok, want)
			}
		}
	})
}

func TestLinksWithoutAWebScheme(t *testing.T) {
	// Each has what it folds to in the three styles, or in all.
	for link, want := range map[string]string{
		"/about": "/", "../up": "/", "?q": "/", "#top": "/", ".": "/",
		"mailto:a@b.org": ":", "tel:123": ":", "javascript:void(0)": ":", "whatsapp://send": ":", "file:///a": ":",
		"A.org/x": "a.org", "a.org:8080/x": "a.org", "Bücher.example": "xn--bcher-kva.example", "10.0.0.1": "10.0.0.1",
		"2001:DB8:0::1": "[2001:db8::1]", "com,a,www:80)/x": "www.a.com", "http://(com,a,)/": "a.com",
		"index.html": "index.html / /", "img/a.png": "img img /", "onet.pl": "onet.pl onet.pl /", "7": "7 7 /",
	} {
		wants := strings.Fields(want)
		for style := range NamedHosts + 1 {
			if got, ok := FoldLink(link, "host", style); !ok || got != wants[int(style)%len(wants)] {
				t.Errorf("in style %d, %q folds to %q, %v", style, link, got, ok)
			}
		}
	}
}

func TestAListIsNoURL(t *testing.T) {
	for text, isList := range map[string]bool{
		"http://a/,http://b/": true, "http://a/?x=1 https://b/": true, "['http://a/']": true, "[]": true, "/a|http://b": true,
		"a.com/x;b.com/y": true, "mailto:a@b.org, http://b/": true, "http://a/?u=http://b/ http://c/": true,
		"http://a/?u=http://b/,http://c/": false, "http://a/2020/http://b/": false, "http://a/x,y": false, "[::1]": false,
		"javascript:go(1,'http://b/')": false, "com,a)/x,y": false, "my file.pdf": false, " http://a/": false,
	} {
		if err := CheckOneURL([]byte(text)); errors.Is(err, ErrList) != isList {
			t.Errorf("%q: %v", text, err)
		}
	}
}
