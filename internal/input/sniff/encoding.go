package sniff

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

// ChooseEncoding returns the encoding that was asked for or that the first bytes show, or else "".
func ChooseEncoding(asked string, head []byte) string {
	switch asked {
	case "":
		return wideEncoding(head)
	case "utf-16":
		return cmp.Or(wideEncoding(head), "utf-16le")
	}
	return asked
}

// wideEncoding recognises UTF-16 by its byte-order mark, or by the zero bytes of its ASCII characters.
func wideEncoding(head []byte) string {
	var zeros [2]int
	head = head[:min(len(head), 512)]
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return "utf-16le"
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return "utf-16be"
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return "utf-16le"
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return "utf-16be"
	}
	return ""
}

// IsPlainText reports whether a file's first bytes are those of text.
func IsPlainText(head []byte) bool {
	isControl := func(c byte) bool { return c < ' ' && !strings.ContainsRune("\t\r\n", rune(c)) }
	return wideEncoding(head) != "" || !slices.ContainsFunc(head, isControl)
}

// IsCodePage reports whether some text is in a legacy encoding. Such text is hardly ever valid UTF-8 by chance, so
// text with both kinds of character is damaged or mixed.
func IsCodePage(text []byte) bool {
	if utf8.Valid(text) {
		return false
	}
	var valid, invalid int
	for utf8.FullRune(text) { // the sample may end within a character
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
	}
	return valid*4 < invalid
}
