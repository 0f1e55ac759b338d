package generate

import "math"

// In these models no order of the ids keeps neighbours together, as in host graphs, ratings and social networks.

// zipf returns a function that draws a rank, with a chance in proportion to (rank + offset) ^ -(1 - 2^-roots). It takes
// only square roots and squares, which round alike on every platform.
func zipf(ranks uint64, offset float64, roots int) func(*random) uint64 {
	low, high := offset, float64(ranks)+offset
	for range roots {
		low, high = math.Sqrt(low), math.Sqrt(high)
	}
	return func(r *random) uint64 {
		x := low + float64(r.float()*(high-low))
		for range roots {
			x = float64(x * x)
		}
		return min(uint64(max(x-offset, 0)), ranks-1)
	}
}

// Numbers of roots, by the exponent that they give.
const (
	half          = 1
	threeQuarters = 2
	sevenEighths  = 3
	nearlyOne     = 10
)

// powerlaw draws the two ends independently, with heavy-tailed degrees (Chung and Lu 2002).
func powerlaw(p Params) model {
	source, target := zipf(p.Vertices, 10, threeQuarters), zipf(p.Vertices, 10, sevenEighths)
	return drawn(p, func(r *random) (uint64, uint64) { return source(r), target(r) })
}

// ratings links accounts to products, which are a ninth of the vertices and differ far more in popularity.
func ratings(p Params) model {
	products := max(p.Vertices/9, 1)
	account, product := zipf(p.Vertices-products, 20, half), zipf(products, 10, nearlyOne)
	return drawn(p, func(r *random) (uint64, uint64) { return products + account(r), product(r) })
}

// social has communities of 32 to 2,048 members, most of them small. A quarter of the links go to the famous instead.
func social(p Params) model {
	const smallest, largest, wholeChance, awayChance = 32, 2048, 0.12, 0.25
	byFame := shuffle(^p.Seed, p.Vertices)
	active, famous := zipf(p.Vertices, 5, half), zipf(p.Vertices, 5, threeQuarters)
	return drawn(p, func(r *random) (uint64, uint64) {
		source := byFame(active(r))
		if r.float() < awayChance {
			return source, byFame(famous(r))
		}
		size := uint64(largest)
		for ; size > smallest; size /= 2 {
			if cut := streamOf(p.Seed+size<<48, source/size); cut.float() < wholeChance {
				break
			}
		}
		place := r.float()
		return source, source - source%size + uint64(place*math.Sqrt(place)*float64(size))
	})
}

// hostGraph has regions that are each like a country's web, with directories, popular hosts and a link farm. Some links
// go to another region, mostly one of the first few, whose popular hosts thus make a core.
func hostGraph(p Params) model {
	const regionHosts, smallestFarm, largestFarm, farmChance, awayChance = 40_000, 20, 200, 0.02, 0.3
	regions := p.Vertices/regionHosts + 1
	hosts := p.Vertices / regions
	linking, linked := zipf(hosts, 1, sevenEighths), zipf(hosts, 10, sevenEighths)
	popularRegion := zipf(regions, 1, nearlyOne)
	return drawn(p, func(r *random) (uint64, uint64) {
		home := r.below(regions) * hosts
		switch kind := r.float(); {
		case kind < farmChance:
			farm := streamOf(p.Seed^farmStream, home)
			first, size := home+hosts/2, smallestFarm+farm.below(largestFarm-smallestFarm)
			return first + r.below(size), first + r.below(size)
		case kind < farmChance+awayChance:
			return home + linking(r), popularRegion(r)*hosts + linked(r)
		}
		return home + linking(r), home + linked(r)
	})
}
