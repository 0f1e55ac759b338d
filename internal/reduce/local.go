package reduce

import (
	"slices"

	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// offerLocal takes the best of some local groups as a lower bound. Unless its keys are known to stand for one id
// each, it is only kept for recountLocal.
func (s *Search) offerLocal(ranking local.Ranking, keysAreChecked bool) {
	if len(ranking.Groups) == 0 {
		return
	}
	best := ranking.Groups[0]
	if kept := s.incumbent.local; kept == nil || best.Value().Cmp(kept.Value()) > 0 {
		s.incumbent.local = &best
	}
	hashed := slices.ContainsFunc(slices.Concat(best.Members[0], best.Members[1]), ids.Hashed)
	if keysAreChecked || !hashed {
		s.raiseLower(best.Value())
	}
	// The search can end from here on, so it needs an upper bound. No degree is above the whole weight.
	heaviest := table.Side{MaxDegree: s.engine.Input.Weight()}
	anything := &table.Table{Summary: table.Summary{Sides: [2]table.Side{heaviest, heaviest}}}
	s.Tighten(s.Lower(), s.problem.Judge(anything).Upper)
}

// recountLocal makes an answer of the best local group, if that beats the best answer. It takes one scan.
func (s *Search) recountLocal() error {
	found := s.incumbent.local
	s.incumbent.local = nil
	if found == nil {
		return nil
	}
	if best := s.Best(); best != nil && best.Value.Cmp(found.Value()) >= 0 {
		return nil
	}
	members := found.Members
	if members[1] == nil {
		members[1] = members[0]
	}
	induced, err := s.engine.Scans.Partition(s.engine.Deadline.Run, passes.Sieve{Only: &members}, 0)
	if err != nil {
		return err
	}
	defer induced.Close()
	s.Offer(group.OfTable(induced.Table).Scored(found.Skew))
	return nil
}
