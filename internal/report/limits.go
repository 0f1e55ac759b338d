package report

import "slices"

// These limits hold for the whole page, so that neither its size nor the memory to write it grows with the result.
// The page says so wherever one of them leaves something out.
const (
	// mostRows bounds today's groups, the absent ones, and the layers, each.
	mostRows = 25_000
	// mostMembers leaves each side of mostRows groups enough members for its row in the table.
	mostMembers      = 250_000
	mostMembersASide = 50_000
	// mostListed bounds the members who joined or left with those of absent groups, and likewise the missing links.
	mostListed      = 100_000
	mostListedAList = 1_000

	mostPictures     = 2_000
	mostPictureBytes = 4 << 20
	// mostLinks bounds the edges that are held to draw the pictures.
	mostLinks = 3 << 20
)

// fairShare returns how many items each list may keep, up to a ceiling, so that all together fit a budget. Short lists
// stay whole, and the long ones share the rest evenly.
func fairShare(lengths []int64, budget, ceiling int64) int64 {
	for i, length := range slices.Sorted(slices.Values(lengths)) {
		share := budget / int64(len(lengths)-i)
		if length > share {
			return min(share, ceiling)
		}
		budget -= length
	}
	return ceiling
}

// head returns the first items of a list, n at most.
func head[Item any](items []Item, n int) []Item { return items[:min(len(items), n)] }

// inBatches cuts a table's rows into the batches that the page reveals one at a time. A browser's time goes into
// laying rows out, which it skips for hidden ones.
func inBatches[Row any](rows []Row) [][]Row {
	const size = 1_000
	return slices.Collect(slices.Chunk(rows, size))
}
