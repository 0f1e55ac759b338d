package generate

import (
	"math"
	"math/bits"
	"slices"
)

// These keep the random streams of a crawl's parts apart.
const (
	siteStream = (iota + 1) << 40
	farmStream
	linkStream
	hubStream
)

const (
	// blockShare is the most of the rows that the hosts' blocks may take. They usually take about half.
	blockShare = 0.7
	// outsideChance is the share of the ordinary links that leave their host: about 3% of all rows.
	outsideChance = 0.06
	// nearbyChance is the share that go to one of the next pages. The rest go to the host's popular pages.
	nearbyChance = 0.15
	mostOrdinary = 1 << 12
	// horizon is the number of pages over which missing or surplus rows are made up.
	horizon = 512
)

// crawl writes a web graph page by page, in the order of the pages' URLs. A page has the links of its host's block
// or of its farm, if any, and a heavy-tailed number of ordinary ones: to pages nearby, to its host's popular pages,
// and to other hosts.
//
// What makes it hard is that thousands of sites have nearly the top density, and the top degrees belong to none.
type crawl struct {
	seed, edges uint64
	hosts       hostMap
	farmed      []membership
}

func newCrawl(p Params) *crawl {
	return &crawl{seed: p.Seed, edges: p.Edges, hosts: newHostMap(p.Seed, p.Vertices), farmed: scatterFarms(p)}
}

func (c *crawl) sites() func(func(site) bool) { return c.hosts.sites(blockShare * float64(c.edges)) }

// ordinaryRowsPerPage shares out the rows that the blocks and the farms leave.
func (c *crawl) ordinaryRowsPerPage() float64 {
	rows := float64(c.edges)
	for s := range c.sites() {
		rows -= s.navigation.rows() + s.clique.rows()
	}
	for _, member := range c.farmed {
		if member.farm.plant == 0 {
			rows -= member.farm.rowsPerSource()
		}
	}
	return rows / float64(c.hosts.pages)
}

// rows yields exactly c.edges rows and those of the planted groups, sorted by source.
func (c *crawl) rows(yield func(source, target uint64) bool) {
	w := &walk{crawl: c, random: streamOf(c.seed^linkStream, 0), mean: c.ordinaryRowsPerPage(), left: c.edges, ahead: c.farmed}
	for s := range c.sites() {
		for page := s.first; page < s.end(); page++ {
			for _, target := range w.linksOf(&s, page) {
				if !yield(page, target) {
					return
				}
			}
		}
	}
	// The last page makes up the count, and is the only one that may repeat a link of its own.
	for last := c.hosts.pages - 1; w.left > 0; w.left-- {
		if !yield(last, w.random.below(last)) {
			return
		}
	}
}

// walk is the state of one pass over a crawl's pages.
type walk struct {
	*crawl
	random random
	// mean is the number of ordinary links that a page should have.
	mean float64
	// backlog is how many rows the pages so far are short of, and left how many the whole crawl still lacks.
	backlog float64
	left    uint64
	// ahead holds the farms' pages that are yet to come.
	ahead []membership
	links []uint64
}

// linksOf returns the targets of the next page, in order. They are valid until the next call.
func (w *walk) linksOf(s *site, page uint64) []uint64 {
	w.links = w.links[:0]
	w.addOrdinary(s.span, page)
	w.addBlock(&s.navigation, page)
	w.addBlock(&s.clique, page)
	var planted *farm
	if len(w.ahead) > 0 && w.ahead[0].page == page {
		f := w.ahead[0].farm
		w.ahead = w.ahead[1:]
		if f.plant > 0 {
			planted = f
		} else {
			w.links = f.appendLinks(w.links, w.seed, page)
			w.backlog += f.rowsPerSource()
		}
	}
	slices.Sort(w.links)
	w.links = slices.Compact(w.links)
	w.links = w.links[:min(uint64(len(w.links)), w.left)]
	w.left -= uint64(len(w.links))
	w.backlog -= float64(len(w.links))
	if planted != nil {
		w.links = planted.appendLinks(w.links, w.seed, page)
		slices.Sort(w.links)
	}
	return w.links
}

func (w *walk) addBlock(b *block, page uint64) {
	if !b.sources.has(page) {
		return
	}
	w.backlog += b.rowsPerSource()
	for target := b.targets.first; target < b.targets.end(); target++ {
		if w.random.float() < b.fill && target != page {
			w.links = append(w.links, target)
		}
	}
}

func (w *walk) addOrdinary(host span, page uint64) {
	mean := max(0, w.mean+w.backlog/float64(min(horizon, w.hosts.pages-page)))
	w.backlog += w.mean
	factor := 1/math.Sqrt(1-w.random.float()) - 1 // a Pareto tail, with a mean of 1
	count := int(min(float64(mean*factor)+w.random.float(), mostOrdinary))
	for range count {
		if target := w.ordinaryTarget(host, page); target != page {
			w.links = append(w.links, target)
		}
	}
}

func (w *walk) ordinaryTarget(host span, page uint64) uint64 {
	kind := w.random.float()
	if kind < outsideChance/2 {
		return w.hub()
	}
	if kind < outsideChance {
		return w.popularPage(w.hosts.hostOf(w.random.below(w.hosts.pages)))
	}
	if kind < 1-nearbyChance {
		return w.popularPage(host)
	}
	next := page - host.first + 1 + w.random.rank(1, host.size)
	return host.first + next%host.size
}

// popularPage favours the first pages of a host.
func (w *walk) popularPage(host span) uint64 { return host.first + w.random.rank(1, host.size) }

// hub returns one of the pages that the whole web links to. A larger crawl has more of the top ones, and not
// larger ones, or a star would be its densest directed group.
func (w *walk) hub() uint64 {
	const rowsPerTopHub, pagesPerHub = 25_000_000, 1000
	top := 1 + w.edges/rowsPerTopHub
	rank := w.random.rank(top, top+w.hosts.pages/pagesPerHub)
	r := streamOf(w.seed^hubStream, rank)
	return r.below(w.hosts.pages)
}

// rank returns a number below n by Zipf's law: each doubling, from the first top numbers on, is as likely as the next.
func (r *random) rank(top, n uint64) uint64 {
	doublings := uint64(bits.Len64(n) - bits.Len64(top) + 1)
	for {
		width := top << r.below(doublings)
		if rank := width - top + r.below(width); rank < n {
			return rank
		}
	}
}
