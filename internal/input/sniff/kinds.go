package sniff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// kinds lists what the nouns in columns' names stand for. Two nouns on one line may be the same things. The first
// line is people, and the second is what they buy, rate or read.
var kinds = []string{
	"user uid customer cust client account member person people reviewer rater buyer shopper visitor viewer listener reader " +
		"player student patient author actor director editor contributor developer voter donor investor employee subscriber " +
		"session device household profile",
	"item iid product prod asin sku stock good movie film title show anime video book isbn song track album music game app " +
		"recipe joke beer wine article page url paper publication document doc post thread question news story photo image " +
		"business restaurant hotel venue poi place listing offer ad course repo repository project bill",
	"order invoice basket cart receipt",
	"playlist",
	"tag hashtag keyword word term genre topic category skill ingredient",
	"group community forum subreddit club team event",
	"company firm merchant store shop brand",
	"drug compound chemical",
	"gene protein",
	"disease symptom phenotype",
	"plant",
	"pollinator",
}

// artists are people, but not those who listen to them.
const artists = "artist band"

// roleWords name an end by its part in the link, and so say nothing of its kind.
const roleWords = "source src from origin target dst dest destination to start end friend follower followee followed following " +
	"neighbor neighbour parent child manager other peer contact link linked reply referrer ref reference related similar next prev previous"

type kindVerdict int

// What two names may say of their columns.
const (
	sameKind kindVerdict = iota
	DifferentKinds
	// UnknownKinds is for two keys, such as school_id and district_id, of which nothing more is known.
	UnknownKinds
)

// noun returns what a column's name calls its values, and whether it calls them keys.
func noun(name string) (noun string, isKey bool) {
	all := wordsOf(name)
	if len(all) == 0 {
		return "", false
	}
	// Whatever follows the word for a key is its type, as in user_id:token.
	key := slices.IndexFunc(all[1:], func(word string) bool { return isAmong(word, "id ids idx index key no number code name uuid") })
	if isKey = key >= 0; isKey {
		all = all[:key+1]
	}
	noun = all[len(all)-1]
	if stem, cut := strings.CutSuffix(noun, "id"); cut && kindOf(stem) >= 0 { // as in userid
		return stem, true
	}
	if singular := strings.TrimSuffix(noun, "s"); kindOf(singular) >= 0 {
		return singular, isKey
	}
	return noun, isKey
}

// kindOf returns a number for each kind, or -1 for an unknown noun.
func kindOf(noun string) int {
	if isAmong(noun, artists) {
		return len(kinds)
	}
	return slices.IndexFunc(kinds, func(nouns string) bool { return isAmong(noun, nouns) })
}

// neo4jSpace matches the name of an id space, as in :START_ID(Person).
var neo4jSpace = lazyregexp.New(`(?i):(?:start|end)_id\((.+)\)`)

// CompareKinds tells from two columns' names whether id 7 in one is id 7 in the other.
func CompareKinds(source, target string) kindVerdict {
	sourceSpace := neo4jSpace.FindStringSubmatch(source)
	targetSpace := neo4jSpace.FindStringSubmatch(target)
	if sourceSpace != nil && targetSpace != nil && sourceSpace[1] != targetSpace[1] {
		return DifferentKinds
	}
	sourceNoun, sourceIsKey := noun(source)
	targetNoun, targetIsKey := noun(target)
	sourceKind, targetKind := kindOf(sourceNoun), kindOf(targetNoun)
	switch {
	case sourceNoun == targetNoun || hasPairedNames(source, target):
		return sameKind
	case sourceKind >= 0 && targetKind >= 0 && sourceKind != targetKind:
		return DifferentKinds
	case hasAmong(wordsOf(source), roleWords) || hasAmong(wordsOf(target), roleWords):
		return sameKind
	case sourceIsKey && targetIsKey, sourceKind >= 0, targetKind >= 0:
		return UnknownKinds
	}
	return sameKind
}

// twoKindsAmong returns the only two columns, apart from the weight's, whose names are of known and different kinds.
func twoKindsAmong(names []string, weight int) []int {
	var known, keys []int
	for at, name := range names {
		noun, isKey := noun(name)
		if kindOf(noun) < 0 || at == weight {
			continue
		}
		known = append(known, at)
		if isKey && !hasAmong(wordsOf(name), "name") || noun == "asin" || noun == "isbn" {
			keys = append(keys, at)
		}
	}
	if len(known) > 2 {
		known = keys
	}
	if len(known) != 2 || CompareKinds(names[known[0]], names[known[1]]) != DifferentKinds {
		return nil
	}
	return known
}

// AreNumberedApart reports whether the ends are integers that are counted from 0 or 1 to clearly different heights. The
// first rows of a sorted column don't show its height.
func (t Table) AreNumberedApart(p Picks) bool {
	const leastRows = 30
	low, high := t.profile(p[SourceColumn]), t.profile(p[TargetColumn])
	if low.kind != integerValues || high.kind != integerValues || len(low.values) < leastRows {
		return false
	}
	if slices.Max(low.numbers) > slices.Max(high.numbers) {
		low, high = high, low
	}
	isDense := 2*float64(len(low.distinct)) > slices.Max(low.numbers)
	return isDense && !slices.IsSorted(low.numbers) && 1.5*slices.Max(low.numbers) < slices.Max(high.numbers)
}

// NamesIDs reports whether a column's name is one for vertices, and not for a measure.
func NamesIDs(name string) bool {
	words := wordsOf(name)
	thing, isKey := noun(name)
	return isKey || kindOf(thing) >= 0 || hasAmong(words, idWords) || hasAmong(words, roleWords)
}

// Collections say what kind of graph a file holds in its first comments: KONECT with "% sym" or "% bip", and SNAP
// with "# Undirected graph".
var (
	undirectedBanner = lazyregexp.New(`(?i)^\s*[%#]+\s*(sym(\s+\w+)?\s*$|undirected\b)`)
	bipartiteBanner  = lazyregexp.New(`(?i)^\s*[%#]+\s*(bip(\s+\w+)?\s*$|bipartite (graph|network)\b)`)
	ratingsName      = lazyregexp.New(`(?i)rating|review|purchase|^u\.data$`)
)

// NamesRatings reports whether a file is named like a table of ratings, which mostly come without a header.
func NamesRatings(name string) bool { return ratingsName.MatchString(name) }

// ReadBanner returns what, in the comments above the first row, says that the graph is bipartite, and the lines that
// say that it is undirected.
func ReadBanner(lines []Line, comments string) (twoKinds string, undirected []int64) {
	for _, line := range lines {
		if marked, _ := CommentMark(line.Text, comments); !marked && !line.IsBlank() {
			break
		}
		switch {
		case bipartiteBanner.Match(line.Text):
			twoKinds = fmt.Sprintf("line %d says %s", line.Number, cell.Quote(line.Text))
		case undirectedBanner.Match(line.Text):
			undirected = append(undirected, line.Number)
		}
	}
	return twoKinds, undirected
}

// DirectionColumn returns a column such as Gephi's "Type", which calls each edge directed or undirected, or -1.
func DirectionColumn(rows []Line, chosen Picks) int {
	if len(rows) == 0 {
		return -1
	}
	for at, value := range rows[0].Fields {
		isDirection := strings.EqualFold(value, "directed") || strings.EqualFold(value, "undirected")
		if isDirection && !slices.Contains(chosen[:], at) {
			return at
		}
	}
	return -1
}
