package sniff

import (
	"slices"
	"strings"
	"unicode"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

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

// pairedNames returns the one pair of columns, such as from_address and to_address, whose names mark them as the ends.
func pairedNames(names []string, weight int) (ends [2]int, found bool) {
	const mostColumns = 256
	var cut [][]string
	for _, name := range names[:min(len(names), mostColumns)] {
		name, _, _ = strings.Cut(name, "(") // Neo4j's :START_ID(Person)
		cut = append(cut, wordsOf(name))
	}
	var pairs, idPairs [][2]int
	for source := range cut {
		for target := range cut {
			stem, paired := pairStem(cut[source], cut[target])
			if !paired || source == weight || target == weight {
				continue
			}
			pairs = append(pairs, [2]int{source, target})
			if len(stem) == 0 || hasAmong(stem, idWords) {
				idPairs = append(idPairs, [2]int{source, target})
			}
		}
	}
	if len(idPairs) > 0 {
		pairs = idPairs
	}
	if len(pairs) != 1 {
		return ends, false
	}
	return pairs[0], true
}

// SuggestsEnds reports whether some fields hold names for both ends, though not the usual ones.
func SuggestsEnds(fields []string) bool {
	if slices.ContainsFunc(fields, cell.IsNumber) {
		return false
	}
	all := make([]int, len(fields))
	for i := range all {
		all[i] = i
	}
	_, paired := pairedNames(fields, -1)
	_, found := twoKindsAmong(fields, all)
	return paired || found
}

const (
	vertexWords   = "vertices vertexes nodes nodelist vertexlist"
	propertyWords = "vertex node label labels feature features feat featnames egofeat attributes attrs names titles categories " +
		"communities cmty circles target metadata meta schema idx indicator coords coordinates"
	edgeWords      = "edge edges edgelist link links arcs relationships relations source src"
	extensionWords = "csv tsv txt dat json jsonl parquet snappy npy gz bz xz zst lz part"
)

// machineName matches a part that is named after the node of a cluster that wrote it.
var machineName = lazyregexp.New(`(?i)node[-_]?\d+(\.|$)`)

// NamesVertices reports whether a path below an input is named like a table about vertices, as nodes/0.csv is. The
// innermost name that says anything decides.
func NamesVertices(below string) bool {
	for _, name := range slices.Backward(strings.Split(below, "/")) {
		if strings.Contains(name, "=") || machineName.MatchString(name) {
			continue
		}
		words := slices.DeleteFunc(wordsOf(strings.ReplaceAll(name, ".", " ")), func(word string) bool {
			return cell.IsNumber(word) || isAmong(word, extensionWords)
		})
		if len(words) == 0 {
			continue
		}
		last := len(words) - 1
		endsInProperty := isAmong(words[last], propertyWords)
		if hasAmong(words, edgeWords) {
			return endsInProperty && last > 0 && isAmong(words[last-1], "edge link") // as in edge_labels
		}
		if endsInProperty || hasAmong(words, vertexWords) {
			return true
		}
	}
	return false
}

// IsVertexHeader reports whether some names are those of an id and its properties.
func IsVertexHeader(names []string) bool {
	if len(names) == 0 {
		return false
	}
	mayBeAnEnd := func(name string) bool {
		words := wordsOf(name)
		return hasAmong(words, roleWords) || hasAmong(words, "id ids node vertex friends neighbors neighbours links")
	}
	isKey := isAmong(simplify(names[0]), "id idid node nodeid vertex vertexid vid name")
	return isKey && !slices.ContainsFunc(names[1:], mayBeAnEnd)
}
