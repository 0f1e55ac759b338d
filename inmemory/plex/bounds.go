package plex

// tighten applies the reductions and bounds until none has more to say, and reports whether the branch may still
// hold a plex of the wanted size. It may choose vertices. It leaves b.all and b.degree up to date.
//
// It stands for EstimateUB (Algorithm 6): dropLowDegrees is line 1, and partition is PartOut and PartIn at once.
func (b *brancher) tighten(candidates bitset) bool {
	b.size = b.wanted()
	for {
		if !b.dropLowDegrees(candidates) {
			return false
		}
		before := candidates.size()
		if !b.partition(candidates) {
			return false
		}
		if candidates.size() == before {
			return true
		}
	}
}

// dropLowDegrees removes the candidates whose pseudo-degree is below the wanted size (Lemma 5).
func (b *brancher) dropLowDegrees(candidates bitset) bool {
	all := b.all
	copy(all, candidates)
	for _, v := range b.chosen {
		all.add(v)
	}
	for total, before := all.size(), -1; total != before; {
		before = total
		if total < b.size {
			return false
		}
		for side := range b.g.sides {
			limit, first := b.g.limit[side], side*b.n
			for v := range all.all {
				degree := all.common(b.links[(first+v)*b.words:]) + limit
				b.degree[first+v] = int32(degree)
				if degree >= b.size {
					continue
				}
				if !candidates.has(v) {
					return false
				}
				all.remove(v)
				candidates.remove(v)
				total--
			}
		}
	}
	return true
}

// partition is the bound of Lemma 8, over both sides at once: the candidates that a chosen vertex misses can
// supply no more members than its slack. The free candidates, in no such part, must supply the rest.
//
// BinaryEstimate asks whether enough free candidates have a high enough pseudo-degree among themselves. Removing
// those that don't, and counting the rest, gives that bound and a reduction in one step.
func (b *brancher) partition(candidates bitset) bool {
	free, tight := b.free, b.tight[:0]
	copy(free, candidates)
	for _, v := range b.chosen {
		for slot := v; slot < len(b.slack); slot += b.n {
			tight = append(tight, slot)
		}
	}
	b.tight = tight
	needed, count := b.size-len(b.chosen), free.size()
	for count >= needed {
		// Take the part with the most candidates per unit of slack.
		best := -1
		bestMissed := 0
		bestSlack := 1
		kept := tight[:0]
		for _, slot := range tight {
			missed, slack := count-free.common(b.links[slot*b.words:]), int(b.slack[slot])
			if missed <= slack {
				continue
			}
			if count-missed+slack < needed {
				return false
			}
			kept = append(kept, slot)
			if missed*bestSlack > bestMissed*slack {
				best = slot
				bestMissed = missed
				bestSlack = slack
			}
		}
		tight = kept
		if best < 0 {
			break
		}
		free.intersect(b.row(best))
		count, needed = count-bestMissed, needed-bestSlack
	}
	for side := 0; side < b.g.sides && needed > 0 && count >= needed; side++ {
		first := side * b.n
		for v := range candidates.all {
			isFree := free.bit(v)
			if free.common(b.links[(first+v)*b.words:])+int(b.slack[first+v])+isFree < needed {
				candidates.remove(v)
				free.remove(v)
				count -= isFree
			}
		}
	}
	if count != needed {
		return count > needed
	}
	for v := range free.all { // every free candidate is needed
		if !candidates.has(v) {
			return false
		}
		b.choose(v, candidates)
	}
	return true
}
