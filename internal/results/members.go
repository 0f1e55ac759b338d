package results

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/nights"
	"github.com/pithgraph/pith/schemas"
)

const previewSize = 10

func memberOrder(a, b schemas.Member) int {
	if a.Role != b.Role {
		return cmp.Compare(a.Role, b.Role)
	}
	if a.Degree != b.Degree {
		return cmp.Compare(b.Degree, a.Degree)
	}
	return ids.Compare(a.ID, b.ID)
}

// memberLister names the members of the groups, a bounded number at a time.
type memberLister struct {
	engine *engine.Engine
	// names is the path of a table of names, or empty.
	names string
	// totals is nil if they weren't counted.
	totals *Totals
	// subgraphs get their previews and, with keepAll, their member lists.
	subgraphs []schemas.Subgraph
	keepAll   bool
}

type rankedMember struct {
	subgraph int
	member   schemas.Member
}

func (l *memberLister) list(ctx context.Context, groups []*group.Group, visit func(subgraph int, m schemas.Member)) error {
	batchSize := 1 << 15
	if l.names != "" { // each batch reads them all
		batchSize = 1 << 18
	}
	var batch []rankedMember
	for i, g := range groups {
		// A group that is small or in memory is sorted as a whole.
		inOneBatch := g.Graph != nil || g.Members() <= int64(batchSize)
		if len(batch) >= batchSize {
			if err := l.flush(ctx, batch, visit); err != nil {
				return err
			}
			batch = batch[:0]
		}
		batch = slices.Grow(batch, len(g.IDs))
		err := g.EachMember(ctx, l.engine.Store, func(m group.Member) error {
			batch = append(batch, rankedMember{i, l.describe(m)})
			if len(batch) < batchSize || inOneBatch {
				return nil
			}
			err := l.flush(ctx, batch, visit)
			batch = batch[:0]
			return err
		})
		if err != nil {
			return err
		}
	}
	err := l.flush(ctx, batch, visit)
	for i := range l.subgraphs {
		slices.SortFunc(l.subgraphs[i].Members, memberOrder)
	}
	return err
}

// pickPreviews is list for a caller that wants no members. It spares them the sort, unless they need names.
func (l *memberLister) pickPreviews(ctx context.Context, groups []*group.Group) error {
	if l.keepAll || l.names != "" {
		return l.list(ctx, groups, func(int, schemas.Member) {})
	}
	for i, g := range groups {
		s := &l.subgraphs[i]
		err := g.EachMember(ctx, l.engine.Store, func(m group.Member) error {
			s.Preview = preview(s.Preview, l.describe(m))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *memberLister) describe(m group.Member) schemas.Member {
	member := schemas.Member{Degree: float64(m.Degree) / float64(l.engine.Input.Scale())}
	member.ID, member.Role = userMember(l.engine, m)
	if l.totals != nil {
		_, member.TotalDegree = l.totals.Of(member.ID, member.Role)
	}
	if warning := input.NullWarning(l.engine.Input.Source.Options, member.ID, "is in the answer"); warning != "" {
		l.engine.Journal.Warn(warning)
	}
	return member
}

func (l *memberLister) flush(ctx context.Context, batch []rankedMember, visit func(subgraph int, m schemas.Member)) error {
	if err := l.name(ctx, batch); err != nil {
		return err
	}
	for _, place := range placesInOrder(batch) {
		ranked := &batch[place.at]
		s := &l.subgraphs[ranked.subgraph]
		s.Preview = preview(s.Preview, ranked.member)
		if l.keepAll && s.Members == nil {
			s.Members = make([]schemas.Member, 0, nights.Size(*s))
		}
		if l.keepAll {
			s.Members = append(s.Members, ranked.member)
		}
		visit(ranked.subgraph, ranked.member)
	}
	return nil
}

// place stands for a member while a batch is sorted. It is small, and spares most comparisons a look at the id.
type place struct {
	subgraph, at int32
	isTarget     bool
	isText       bool
	degree       float64
	number       int64
}

// placesInOrder sorts by subgraph, and then by memberOrder.
func placesInOrder(batch []rankedMember) []place {
	places := make([]place, len(batch))
	for at, ranked := range batch {
		number, isInteger := ids.Integer(ranked.member.ID)
		places[at] = place{
			subgraph: int32(ranked.subgraph), at: int32(at), degree: ranked.member.Degree,
			isTarget: ranked.member.Role == schemas.RoleTarget, isText: !isInteger, number: number,
		}
	}
	slices.SortFunc(places, func(a, b place) int {
		switch {
		case a.subgraph != b.subgraph:
			return cmp.Compare(a.subgraph, b.subgraph)
		case a.isTarget == b.isTarget && a.degree != b.degree:
			return cmp.Compare(b.degree, a.degree)
		case a.isTarget == b.isTarget && !a.isText && !b.isText:
			return cmp.Compare(a.number, b.number)
		}
		return memberOrder(batch[a.at].member, batch[b.at].member)
	})
	return places
}

func (l *memberLister) name(ctx context.Context, batch []rankedMember) error {
	if l.names == "" || len(batch) == 0 {
		return nil
	}
	names := map[string]string{}
	for _, ranked := range batch {
		names[ranked.member.ID] = ""
	}
	if err := input.ReadNames(ctx, l.engine.Store, l.names, names); err != nil {
		return err
	}
	for i := range batch {
		m := &batch[i].member
		m.Name = names[m.ID]
		if m.Name == "" {
			l.engine.Journal.Warn("some members have no name in " + l.names)
		}
	}
	return nil
}

// preview keeps the first few members of each role.
func preview(first []schemas.Member, m schemas.Member) []schemas.Member {
	start := slices.IndexFunc(first, func(other schemas.Member) bool { return other.Role == m.Role })
	if last := start + previewSize - 1; start >= 0 && last < len(first) && first[last].Role == m.Role {
		if memberOrder(m, first[last]) > 0 {
			return first
		}
		first = slices.Delete(first, last, last+1)
	}
	at, _ := slices.BinarySearchFunc(first, m, memberOrder)
	return slices.Insert(first, at, m)
}
