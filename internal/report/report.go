// Package report renders a stored result as one HTML page that needs no network.
package report

import (
	"cmp"
	"context"
	_ "embed" // the page's parts
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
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

// mostMembers is how many members of each role a group's table and picture hold.
const mostMembers = 50_000

type view struct {
	*schemas.Result
	Title, Verdict     string
	Style              template.CSS
	Script             template.JS
	Groups             []*groupView
	Shrinking, Profile template.URL
}

type groupView struct {
	schemas.Subgraph
	Rank int
	// Rows holds each member's id, name, role and degree, for the script to show.
	Rows    [][4]any
	Partial bool
	Matrix  template.URL
	members [2][]schemas.MemberRow
}

// Write renders a result whose tables are in dir.
func Write(ctx context.Context, store *storage.Store, dir string, result *schemas.Result, w io.Writer) error {
	v := view{Result: result, Title: Title(result), Verdict: Verdict(result), Style: template.CSS(style), Script: template.JS(script)}
	for i, s := range result.Subgraphs {
		v.Groups = append(v.Groups, &groupView{Subgraph: s, Rank: i + 1})
	}
	if err := v.readMembers(ctx, store, storage.Join(dir, schemas.MembersFile)); err != nil {
		return err
	}
	if err := v.drawMatrices(ctx, store, storage.Join(dir, schemas.EdgesFile)); err != nil {
		return err
	}
	var err error
	if v.Shrinking, err = shrinking(result); err != nil {
		return err
	}
	if v.Profile, err = profile(result.Cores); err != nil {
		return err
	}
	parsed, err := template.New("report").Funcs(template.FuncMap{
		"count": func(n any) string {
			if small, ok := n.(int); ok {
				return humanize.Comma(int64(small))
			}
			return humanize.Comma(n.(int64))
		},
		"number": Number, "density": Density, "bound": Bound, "inc": func(i int) int { return i + 1 }, "label": Label,
		"first": func(members []schemas.Member) []schemas.Member { return members[:min(len(members), 200)] },
		"links": func(links [][2]string) [][2]string { return links[:min(len(links), 200)] },
	}).Parse(page)
	if err != nil {
		return err
	}
	return parsed.Execute(w, v)
}

func (v *view) group(index int32) (*groupView, error) {
	if index < 0 || int(index) >= len(v.Groups) {
		return nil, fmt.Errorf("a row belongs to subgraph %d, which the result lacks", index)
	}
	return v.Groups[index], nil
}

// readMembers keeps the members of the highest degrees.
func (v *view) readMembers(ctx context.Context, store *storage.Store, path string) error {
	trim := func(g *groupView, side int) {
		slices.SortFunc(g.members[side], func(a, b schemas.MemberRow) int {
			return cmp.Or(cmp.Compare(b.Degree, a.Degree), ids.Compare(a.ID, b.ID))
		})
		if len(g.members[side]) > mostMembers {
			g.members[side], g.Partial = g.members[side][:mostMembers], true
		}
	}
	err := columns.EachRow(ctx, store, path, func(row schemas.MemberRow) error {
		g, err := v.group(row.Subgraph)
		if err != nil {
			return err
		}
		side := 0
		if row.Role == schemas.RoleTarget {
			side = 1
		}
		g.members[side] = append(g.members[side], row)
		if len(g.members[side]) == 2*mostMembers {
			trim(g, side)
		}
		return nil
	})
	for _, g := range v.Groups {
		for side := range g.members {
			trim(g, side)
			for _, m := range g.members[side] {
				g.Rows = append(g.Rows, [4]any{m.ID, m.Name, m.Role, m.Degree})
			}
		}
	}
	return err
}
