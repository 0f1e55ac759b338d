// Package report renders a stored result as one HTML page that needs no network.
package report

import (
	"bufio"
	"cmp"
	"context"
	_ "embed" // the page's parts
	"html/template"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

var (
	//go:embed page.html
	page string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// group is a subgraph, with as much of its members and edges as the page has room for.
type group struct {
	schemas.Subgraph
	// rank is 0 for an absent group. If that has no id, as in earlier releases, it is its rank in the warm start.
	rank    int
	members sides
	picture picture
	// change is set if the warm start has the group too.
	change *schemas.Change
	// absent is set if the group is only remembered. Subgraph then has just its track and its last size.
	absent *schemas.Absent
}

func (g *group) anchor() string {
	if g.absent != nil {
		return cmp.Or(g.ID, "gone-"+strconv.Itoa(g.rank))
	}
	return "group-" + strconv.Itoa(g.rank)
}

// Write renders a result whose tables are in dir.
func Write(ctx context.Context, store *storage.Store, dir string, result *schemas.Result, w io.Writer) error {
	today, absent := listGroups(result)
	shownAbsent := head(absent, mostRows)
	share := listShare(today, shownAbsent)
	if err := readMembers(ctx, store, storage.Join(dir, schemas.MembersFile), result, today); err != nil {
		return err
	}
	if err := readRemembered(ctx, store, storage.Join(dir, schemas.RememberedFile), shownAbsent, share); err != nil {
		return err
	}
	if err := drawPictures(ctx, store, storage.Join(dir, schemas.EdgesFile), result, today); err != nil {
		return err
	}
	v, err := newView(result, today, absent, share)
	if err != nil {
		return err
	}
	parsed, err := template.New("report").Funcs(template.FuncMap{
		"count":   count[int64],
		"counted": plural.Count[int64],
		"length":  count[int],
		"number":  Number,
		"visible": visible,
		"when":    when,
		"inc":     func(i int) int { return i + 1 },
	}).Parse(page)
	if err != nil {
		return err
	}
	// A template writes a few bytes at a time.
	buffered := bufio.NewWriter(w)
	if err := parsed.Execute(buffered, v); err != nil {
		return err
	}
	return buffered.Flush()
}

func count[Integer int | int64](n Integer) string { return humanize.Comma(int64(n)) }

// visible escapes the characters that don't show, pass for a space or turn text around, so that no id poses as another.
func visible(text string) string {
	const blankBraille = '\u2800'
	var shown strings.Builder
	for _, r := range text {
		isBlank := r > unicode.MaxASCII && (r == blankBraille || unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector))
		if isBlank || !unicode.IsPrint(r) {
			shown.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}
