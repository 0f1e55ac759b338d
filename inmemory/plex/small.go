package plex

import "context"

// searchSmall finds the largest plex when none has more than k+l-2 vertices. Such a plex may be disconnected, so
// the search can't stay near one vertex.
func (s *solver) searchSmall(ctx context.Context) {
	const matrixLimit = 256
	for s.size() < s.bound && ctx.Err() == nil {
		order, _ := s.g.peel()
		s.g = s.g.keep(order.above(s.size()))
		if s.g.n <= matrixLimit {
			s.decompose(ctx, s.g, s.size(), false)
			return
		}
		search := sparseSearch{extension: newExtension(s.g), size: s.size() + 1, barred: make([]bool, s.g.n), ctx: ctx}
		if s.g.required != absent {
			search.push(s.g.required)
		}
		if !s.g.hopeless() && search.grow() {
			s.offer(s.g, search.members)
		} else if ctx.Err() == nil {
			s.bound = s.size()
		}
		s.report()
	}
}

// sparseSearch looks for a plex of one given size in a graph too large for bit matrices. It follows the links
// that a member still lacks, and turns to an arbitrary vertex only when none lacks any.
type sparseSearch struct {
	*extension
	size int
	// barred marks the vertices that an earlier branch has already tried.
	barred []bool
	ctx    context.Context
}

func (s *sparseSearch) grow() bool {
	if len(s.members) == s.size {
		return true
	}
	options, lacking, possible := s.neediest()
	if !possible || s.ctx.Err() != nil {
		return false
	}
	if lacking == 0 {
		for v := uint32(s.g.n); v > 0; v-- { // from the dense end of the peel order
			options = append(options, v-1)
		}
	}
	var tried []uint32
	for _, v := range options[:len(options)-max(lacking-1, 0)] {
		if !s.open(v) || !s.admits(v) {
			continue
		}
		s.push(v)
		if s.grow() {
			return true
		}
		s.pop()
		s.barred[v] = true
		tried = append(tried, v)
	}
	for _, v := range tried {
		s.barred[v] = false
	}
	return false
}

func (s *sparseSearch) open(v uint32) bool {
	next := len(s.members) + 1
	return !s.barred[v] && !s.inside[v] && s.lacks(out, v, next) <= 0 && s.lacks(in, v, next) <= 0
}

// neediest returns the open neighbours of the member with the least choice, and how many of them it needs.
func (s *sparseSearch) neediest() (options []uint32, lacking int, possible bool) {
	var open []uint32
	for _, v := range s.members {
		for side := range s.g.sides {
			lacks := s.lacks(side, v, s.size)
			if lacks <= 0 {
				continue
			}
			open = open[:0]
			for _, u := range s.g.list(side, v) {
				if s.open(u) {
					open = append(open, u)
				}
			}
			if len(open) < lacks {
				return nil, 0, false
			}
			if lacking == 0 || len(open)-lacks < len(options)-lacking {
				options, open = open, options
				lacking = lacks
			}
		}
	}
	return options, lacking, true
}
