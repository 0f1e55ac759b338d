package generate

import (
	"cmp"
	"slices"
)

// farm is a dense group whose pages are scattered over the hosts, so that locality doesn't find it.
type farm struct {
	sources, targets []uint64
	fill             float64
	// plant counts from 1 for a group that was asked for. Its rows come on top of the model's.
	plant int
}

// membership makes a page a source of a farm.
type membership struct {
	page uint64
	farm *farm
}

// scatterFarms returns the sources of all farms in order of their pages. A crawl has two farms of its own, which
// shrink with it: a near-clique, and many pages that link to a few. The planted groups follow, and change nothing else.
func scatterFarms(p Params) []membership {
	const cliqueSize, cliqueDensity = 150, 53
	const fanSources, fanTargets, fanFill = 15_000, 35, 0.9
	r := streamOf(p.Seed^farmStream, 0)
	taken := map[uint64]bool{}
	draw := func(size uint64) []uint64 {
		var pages []uint64
		for uint64(len(pages)) < size {
			if page := r.below(p.Vertices); !taken[page] {
				taken[page] = true
				pages = append(pages, page)
			}
		}
		return pages
	}
	var farms []*farm
	if scale := min(p.Vertices, p.Edges/rowsPerPage); scale >= 10_000 {
		clique := draw(min(cliqueSize, scale/500))
		farms = append(farms,
			&farm{sources: clique, targets: clique, fill: cliqueFill(cliqueSize, cliqueDensity)},
			&farm{sources: draw(min(fanSources, scale/200)), targets: draw(fanTargets), fill: fanFill})
	}
	for i, plant := range p.Plants {
		pages := draw(plant.Size)
		farms = append(farms, &farm{sources: pages, targets: pages, fill: plant.Probability, plant: i + 1})
	}
	var members []membership
	for _, f := range farms {
		for _, page := range f.sources {
			members = append(members, membership{page, f})
		}
	}
	slices.SortFunc(members, func(a, b membership) int { return cmp.Compare(a.page, b.page) })
	return members
}

func (f *farm) rowsPerSource() float64 { return float64(f.fill * float64(len(f.targets))) }

// appendLinks adds the targets of one source. A planted pair is linked in at most one direction, as in every model.
func (f *farm) appendLinks(links []uint64, seed, source uint64) []uint64 {
	for _, target := range f.targets {
		first, second := source, target
		if f.plant > 0 {
			first, second = min(source, target), max(source, target)
		}
		r := streamOf(uint64(streamOf(seed^farmStream, first)), second)
		linked := r.float() < f.fill && source != target
		if f.plant > 0 {
			upwards := r.next()%2 == 0
			linked = linked && upwards == (source < target)
		}
		if linked {
			links = append(links, target)
		}
	}
	return links
}
