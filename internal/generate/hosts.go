package generate

import "math"

// The proportions of a crawl. They follow cnr-2000, whose densest group has 58 edges a vertex, and whose densest
// directed one is 17,610 pages that link to the same 29.
const (
	rowsPerPage = 8
	largestHost = 1 << 15
	// A range of pages is one host with this probability, and is otherwise cut in two at a random page.
	wholeHostChance = 0.1
	smallestCut     = 16

	// A navigation block is many pages of a host that all link to its first few.
	navigationChance  = 0.34
	smallestNavigated = 128
	mostNavigating    = 18_000
	fewestMenuPages   = 16
	mostMenuPages     = 36

	// A near-clique has from half of topDensity up to all of it, so no degree tells the best from the rest.
	topDensity     = 56
	pagesPerClique = 40_000
	smallestClique = 120
	largestClique  = 520
)

// span is a range of consecutive pages.
type span struct{ first, size uint64 }

func (s span) end() uint64          { return s.first + s.size }
func (s span) has(page uint64) bool { return page-s.first < s.size }

// hostMap divides the pages into hosts of heavy-tailed size. It stores nothing: each lookup repeats the cuts.
type hostMap struct {
	seed, pages, largest uint64
}

func newHostMap(seed, pages uint64) hostMap {
	return hostMap{seed: seed, pages: pages, largest: min(largestHost, pages/16+smallestCut)}
}

// hostOf returns the pages of a page's host.
func (m hostMap) hostOf(page uint64) span {
	first := page - page%m.largest
	host := span{first, min(m.largest, m.pages-first)}
	for host.size >= smallestCut {
		r := streamOf(m.seed+host.size<<48, host.first)
		if r.float() < wholeHostChance {
			break
		}
		left := span{host.first, 1 + r.below(host.size-1)}
		if left.has(page) {
			host = left
		} else {
			host = span{left.end(), host.size - left.size}
		}
	}
	return host
}

// block links each of its sources to each of its targets with some probability.
type block struct {
	sources, targets span
	fill             float64
}

func (b block) rowsPerSource() float64 { return float64(b.fill * float64(b.targets.size)) }
func (b block) rows() float64          { return float64(b.rowsPerSource() * float64(b.sources.size)) }

// site is a host with its dense parts, either of which may be empty. They share no page.
type site struct {
	span
	navigation, clique block
}

// sites visits the hosts in order. Their blocks are expected to take at most the given number of rows.
func (m hostMap) sites(rows float64) func(yield func(site) bool) {
	// With few rows for each page, fewer hosts have blocks.
	plenty := min(1, rows/float64(m.pages)/(rowsPerPage*blockShare))
	return func(yield func(site) bool) {
		room := rows
		for page := uint64(0); page < m.pages; {
			s := m.drawSite(m.hostOf(page), plenty)
			if needed := s.navigation.rows() + s.clique.rows(); needed <= room {
				room -= needed
			} else {
				s = site{span: s.span}
			}
			if !yield(s) {
				return
			}
			page = s.end()
		}
	}
}

func (m hostMap) drawSite(host span, plenty float64) site {
	s := site{span: host}
	r := streamOf(m.seed^siteStream, host.first)
	if host.size >= smallestClique && r.float() < plenty*float64(host.size)/pagesPerClique {
		s.clique = drawClique(&r, host)
	}
	rest := span{host.first, host.size - s.clique.sources.size}
	if rest.size >= smallestNavigated && r.float() < plenty*navigationChance {
		s.navigation = drawNavigation(&r, rest)
	}
	return s
}

// drawClique takes the last pages of a host.
func drawClique(r *random, host span) block {
	size := min(uint64(smallestClique/math.Sqrt(math.Sqrt(1-r.float()))), largestClique, host.size)
	pages := span{host.end() - size, size}
	density := topDensity * (1 + r.float()) / 2
	return block{sources: pages, targets: pages, fill: cliqueFill(size, density)}
}

// cliqueFill returns the probability of each direction of a link that gives a group the density.
func cliqueFill(size uint64, density float64) float64 {
	linkedPairs := min(1, 2*density/float64(size-1))
	return 1 - math.Sqrt(1-linkedPairs)
}

func drawNavigation(r *random, pages span) block {
	menu := span{pages.first, fewestMenuPages + r.below(mostMenuPages-fewestMenuPages+1)}
	return block{
		sources: span{menu.end(), min(pages.size-menu.size, mostNavigating)},
		targets: menu,
		fill:    0.6 + float64(0.4*r.float()),
	}
}
