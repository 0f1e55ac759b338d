package pipelines

import (
	"cmp"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

func memberOrder(a, b schemas.Member) int {
	return cmp.Or(cmp.Compare(a.Role, b.Role), cmp.Compare(b.Degree, a.Degree), ids.Compare(a.ID, b.ID))
}

// listMembers names the members and passes them on, a bounded number at a time. It fills in the previews and, if
// they are wanted, the lists.
func (r *run) listMembers(groups []*group, visit func(subgraph int, m schemas.Member)) error {
	const batchSize = 1 << 18
	type ranked struct {
		subgraph int
		schemas.Member
	}
	var batch []ranked
	unnamed := false
	flush := func() error {
		names := map[string]string{}
		if r.Names != "" && len(batch) > 0 {
			for _, m := range batch {
				names[m.ID] = ""
			}
			if err := input.ReadNames(r.ctx, r.store, r.Names, names); err != nil {
				return err
			}
		}
		slices.SortFunc(batch, func(a, b ranked) int { return cmp.Or(a.subgraph-b.subgraph, memberOrder(a.Member, b.Member)) })
		for _, m := range batch {
			s := &r.result.Subgraphs[m.subgraph]
			m.Name = names[m.ID]
			unnamed = unnamed || m.Name == ""
			if s.Preview = preview(s.Preview, m.Member); r.Members || r.previous != nil {
				s.Members = append(s.Members, m.Member)
			}
			visit(m.subgraph, m.Member)
		}
		batch = batch[:0]
		return nil
	}
	for i, g := range groups {
		if err := r.eachMember(g, func(m schemas.Member) error {
			if batch = append(batch, ranked{i, m}); len(batch) < batchSize || g.table == nil {
				return nil
			}
			return flush()
		}); err != nil {
			return err
		}
	}
	err := flush()
	for i := range r.result.Subgraphs {
		slices.SortFunc(r.result.Subgraphs[i].Members, memberOrder)
	}
	if unnamed && r.Names != "" {
		r.warn("some members have no name in " + r.Names)
	}
	return err
}

// preview keeps the first few members of each role.
func preview(first []schemas.Member, m schemas.Member) []schemas.Member {
	at, _ := slices.BinarySearchFunc(first, m, memberOrder)
	start := slices.IndexFunc(first, func(other schemas.Member) bool { return other.Role == m.Role })
	if start >= 0 && at >= start+previewSize {
		return first
	}
	first = slices.Insert(first, at, m)
	if end := start + previewSize; start >= 0 && end < len(first) && first[end].Role == m.Role {
		first = slices.Delete(first, end, end+1)
	}
	return first
}
