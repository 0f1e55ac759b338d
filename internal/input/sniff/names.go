package sniff

import (
	"slices"
	"strings"
	"unicode"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

var (
	// endNames match the usual names of the source and of the target.
	endNames = [2]lazyregexp.Regexp{
		endName(`src|source|from|origin|follower`, "1"),
		endName(`dst|dest|destination|target|tgt|trg|to|followee|followed|neighbou?r|outlink|successor`, "2"),
	}
	// extraName matches columns that are surely no ids.
	extraName = lazyregexp.New(`^(|index|unnamed\d+|indexlevel\d+|weights?|w|count|value|score|rating|time|timestamp|ts|date|label|type)$`)
)

func endName(stems, digit string) lazyregexp.Regexp {
	const thing = `(node|vertex|url|uri|host|domain|page|user|account|article)?`
	return lazyregexp.New(`^(` + thing + `(id)?(` + stems + `)` + thing + `(id|name)?s?|(id|node|vertex|user|numericid|nodeid|userid)` + digit + `(id)?)$`)
}

func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// usual returns the positions of the names that usually stand for the given end.
func usual(names []string, end int) []int {
	var found []int
	for i, name := range names {
		if len(name) < 100 && endNames[end].MatchString(simplify(name[strings.LastIndexByte(name, '.')+1:])) {
			found = append(found, i)
		}
	}
	return found
}

// wordsOf cuts a column's name at punctuation, at capitals and around digits, and puts the words in lower case.
func wordsOf(name string) []string {
	const longest = 100
	if len(name) > longest {
		return nil
	}
	var cut strings.Builder
	previous := ' '
	for _, r := range name[strings.LastIndexByte(name, '.')+1:] {
		beginsWord := unicode.IsUpper(r) && unicode.IsLower(previous)
		if beginsWord || unicode.IsDigit(r) != unicode.IsDigit(previous) {
			cut.WriteByte(' ')
		}
		previous = r
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = ' '
		}
		cut.WriteRune(unicode.ToLower(r))
	}
	return strings.Fields(cut.String())
}

// endMarks are words that tell the source from the target, in two names that are otherwise the same. The short ones
// need a stem: "gene_a" is a name, and "a" may be an id.
var endMarks = []struct {
	source, target string
	needsStem      bool
}{
	{"source src from origin orig", "target dst dest destination tgt trg to", false},
	{"sender", "receiver recipient", false},
	{"citing", "cited", false},
	{"caller", "callee", false},
	{"payer", "payee", false},
	{"subject", "object", false},
	{"head", "tail", false},
	{"parent", "child", false},
	{"start", "end", true},
	{"1", "2", true},
	{"a", "b", true},
	{"u", "v", true},
	{"i", "j", true},
}

const (
	// measureWords mark a pair of columns that describes the ends, and doesn't name them.
	measureWords = "time timestamp ts date day year age port lat lon lng long latitude longitude x y z pos position offset " +
		"count bytes packets amount balance score weight value degree type label class category feature attr currency"
	idWords = "id ids ip address addr node vertex url key"
)

func isAmong(word, list string) bool { return slices.Contains(strings.Fields(list), word) }

func hasAmong(words []string, list string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return isAmong(word, list) })
}

// pairStem returns what two names share, if they differ only in a mark of the source and one of the target.
func pairStem(source, target []string) (stem []string, paired bool) {
	if len(source) != len(target) {
		return nil, false
	}
	differing := -1
	for i := range source {
		if source[i] == target[i] {
			continue
		}
		if differing >= 0 {
			return nil, false
		}
		differing = i
	}
	if differing < 0 {
		return nil, false
	}
	stem = slices.Delete(slices.Clone(source), differing, differing+1)
	isWord := len(strings.Join(stem, "")) >= 2 && strings.Trim(strings.Join(stem, ""), "0123456789") == strings.Join(stem, "")
	for _, marks := range endMarks {
		if isAmong(source[differing], marks.source) && isAmong(target[differing], marks.target) {
			return stem, (isWord || !marks.needsStem) && !hasAmong(stem, measureWords)
		}
	}
	return nil, false
}

// pairedNames returns the pairs of columns, such as from_address and to_address, whose names mark them as the ends.
// Those that are named like ids come apart from the others.
func pairedNames(names []string) (ofIDs, others []pair) {
	const mostColumns = 256
	var cut [][]string
	for _, name := range names[:min(len(names), mostColumns)] {
		name, _, _ = strings.Cut(name, "(") // Neo4j's :START_ID(Person)
		cut = append(cut, wordsOf(name))
	}
	for source := range cut {
		for target := range cut {
			if stem, paired := pairStem(cut[source], cut[target]); paired && (len(stem) == 0 || hasAmong(stem, idWords)) {
				ofIDs = append(ofIDs, pair{source, target})
			} else if paired {
				others = append(others, pair{source, target})
			}
		}
	}
	return ofIDs, others
}

func hasPairedNames(names ...string) bool {
	ofIDs, others := pairedNames(names)
	return len(ofIDs)+len(others) > 0
}

// SuggestsEnds reports whether some fields hold names for both ends, though not the usual ones.
func SuggestsEnds(fields []string) bool {
	return !slices.ContainsFunc(fields, cell.IsNumber) && (hasPairedNames(fields...) || twoKindsAmong(fields, -1) != nil)
}

// namesMeasure reports whether a column's name is one for a property of an edge or of its ends.
func namesMeasure(name string) bool {
	_, isKey := noun(name)
	return extraName.MatchString(simplify(name)) || hasAmong(wordsOf(name), measureWords) && !isKey
}
