package proof

// paths is the room for a breadth-first search along the arcs whose tails hold a share.
type paths struct {
	queue []uint32
	// reachedIn gives the latest search that has reached a vertex, and reachedBy the arc that it took.
	reachedIn []int
	reachedBy []uint32
	searches  int
}

func newPaths(vertices int) paths {
	return paths{reachedIn: make([]int, vertices), reachedBy: make([]uint32, vertices)}
}

// relieveAll brings some vertices within their limits. It gives up once a flow on the whole graph would be cheaper.
func (s *splitter) relieveAll(vertices []uint32) bool {
	const sweeps = 8
	mostWork := s.work + sweeps*len(s.g.Heads)
	for _, v := range vertices {
		for s.load[v] > s.limit(v) {
			before := s.load[v]
			s.relieve(v)
			if s.load[v] == before || s.work > mostWork {
				return false
			}
		}
	}
	return true
}

// relieve searches once from an overloaded vertex, and moves its excess to the nearest vertices with room.
func (s *splitter) relieve(start uint32) {
	p := &s.paths
	p.searches++
	p.reachedIn[start] = p.searches
	p.queue = append(p.queue[:0], start)
	for i := 0; i < len(p.queue); i++ {
		v := p.queue[i]
		for arc := s.g.Offsets[v]; arc < s.g.Offsets[v+1]; arc++ {
			s.work++
			head := s.g.Heads[arc]
			if s.share[arc] == 0 || p.reachedIn[head] == p.searches {
				continue
			}
			p.reachedIn[head] = p.searches
			p.reachedBy[head] = arc
			if s.augment(start, head) {
				p.queue = append(p.queue, head)
			}
			if s.load[start] <= s.limit(start) {
				return
			}
		}
	}
}

// augment moves what it can along the search's path to a vertex, and reports whether the path can carry more.
func (s *splitter) augment(start, end uint32) (isOpen bool) {
	room := s.limit(end) - s.load[end]
	if room <= 0 {
		return true
	}
	narrowest := s.share[s.paths.reachedBy[end]]
	for v := end; v != start; v = s.tailOf(s.paths.reachedBy[v]) {
		narrowest = min(narrowest, s.share[s.paths.reachedBy[v]])
		s.work++
	}
	amount := min(room, narrowest, s.load[start]-s.limit(start))
	for v := end; v != start && amount > 0; v = s.tailOf(s.paths.reachedBy[v]) {
		arc := s.paths.reachedBy[v]
		s.set(s.tailOf(arc), arc, s.share[arc]-amount)
	}
	return amount < narrowest
}

func (s *splitter) tailOf(arc uint32) uint32 { return s.g.Heads[s.reverse[arc]] }
