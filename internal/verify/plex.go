package verify

import (
	"errors"
	"fmt"
	"math"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/schemas"
)

// checkPlex checks what only a plex claims. Its tables of members and edges must have been held to the input.
func checkPlex(e *engine.Engine, stored *Folder) error {
	result := stored.Result
	if stored.Question.Problem.Measure != question.BySize {
		return nil
	}
	if err := checkContaining(e, stored); err != nil || len(result.Subgraphs) == 0 {
		return err
	}
	plex := result.Subgraphs[0]
	if plex.Vertices > results.MostPlexMembers {
		if plex.Cohesion != nil || len(plex.MissingLinks) > 0 {
			return fmt.Errorf("a plex of more than %d members has no cohesion or missing_links", results.MostPlexMembers)
		}
		return nil
	}
	links, err := readLinks(e, stored)
	if err != nil {
		return err
	}
	if err := links.checkCohesion(plex); err != nil {
		return err
	}
	return links.checkMissing(plex)
}

func checkContaining(e *engine.Engine, stored *Folder) (err error) {
	id := stored.Result.Parameters.Containing
	if id == "" {
		return nil
	}
	if fold := stored.Result.Input.Reading.Fold; fold != "" {
		id, err = input.Fold(id, fold)
		if err != nil {
			return err
		}
	}
	isMember := false
	err = eachRow(e.Deadline.Run, stored, schemas.MembersFile, func(row schemas.MemberRow) error {
		isMember = isMember || row.ID == id
		return nil
	})
	if err == nil && !isMember {
		return fmt.Errorf("the plex lacks its --containing vertex %q", id)
	}
	return err
}

// plexLinks holds each member's neighbours as bitsets.
type plexLinks struct {
	directed bool
	numbers  map[string]int
	out, in  [][]uint64
}

func readLinks(e *engine.Engine, stored *Folder) (*plexLinks, error) {
	links := &plexLinks{directed: stored.Result.Directed, numbers: map[string]int{}}
	words := stored.Result.Subgraphs[0].Vertices/64 + 1
	err := eachRow(e.Deadline.Run, stored, schemas.MembersFile, func(row schemas.MemberRow) error {
		links.numbers[row.ID] = len(links.out)
		links.out = append(links.out, make([]uint64, words))
		links.in = append(links.in, make([]uint64, words))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return links, eachRow(e.Deadline.Run, stored, schemas.EdgesFile, func(row schemas.EdgeRow) error {
		links.add(links.numbers[row.Source], links.numbers[row.Target])
		return nil
	})
}

func (l *plexLinks) add(u, v int) {
	l.addArc(u, v)
	if !l.directed {
		l.addArc(v, u)
	}
}

func (l *plexLinks) addArc(u, v int) {
	l.out[u][v/64] |= 1 << (v % 64)
	l.in[v][u/64] |= 1 << (u % 64)
}

func (l *plexLinks) has(u, v int) bool { return l.out[u][v/64]>>(v%64)&1 == 1 }

// possible returns the number of links that the members could have.
func (l *plexLinks) possible() int64 {
	members := int64(len(l.out))
	if l.directed {
		return members * (members - 1)
	}
	return members * (members - 1) / 2
}

func (l *plexLinks) checkCohesion(plex schemas.Subgraph) error {
	const rounding = 1e-9
	claimed := plex.Cohesion
	if claimed == nil {
		return errors.New("the plex has no cohesion")
	}
	counted := schemas.Cohesion{EdgeDensity: float64(plex.Edges) / float64(max(l.possible(), 1)), CMSIn: results.Similarity(l.in), CMSOut: results.Similarity(l.out)}
	gap := max(math.Abs(claimed.EdgeDensity-counted.EdgeDensity), math.Abs(claimed.CMSIn-counted.CMSIn), math.Abs(claimed.CMSOut-counted.CMSOut))
	if gap > rounding {
		return fmt.Errorf("the plex's cohesion should have an edge_density of %v, a cms_in of %v and a cms_out of %v",
			counted.EdgeDensity, counted.CMSIn, counted.CMSOut)
	}
	return nil
}

// checkMissing adds the missing links one by one, so that it also meets one that is listed twice.
func (l *plexLinks) checkMissing(plex schemas.Subgraph) error {
	for _, link := range plex.MissingLinks {
		u, hasSource := l.numbers[link[0]]
		v, hasTarget := l.numbers[link[1]]
		if !hasSource || !hasTarget || u == v || l.has(u, v) {
			return fmt.Errorf("missing_links has %q – %q, which is listed twice or isn't a link that the plex lacks", link[0], link[1])
		}
		l.add(u, v)
	}
	missing := min(l.possible()-plex.Edges, results.MostMissingLinks)
	if int64(len(plex.MissingLinks)) != missing {
		return fmt.Errorf("missing_links has %d links, but should have %d", len(plex.MissingLinks), missing)
	}
	return nil
}
