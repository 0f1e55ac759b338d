package sniff

import (
	"fmt"
	"slices"
)

// What a sample's values say against a pair of columns. The two ends of a graph's edges mostly come from one set of ids,
// so they look alike and share values. Times, flags, a row's own id and the name of a relation do neither.

const (
	leastProfiledRows = 8
	handful           = 16
)

type strength int

const (
	none strength = iota
	// doubtful only shows that another reading is as good. Likely gives way to texts that share their ids, and certain
	// to integers too.
	doubtful
	likely
	certain
)

type objection struct {
	strength
	reason string
	// stays holds the ends that nothing is said against, and -1 for the others.
	stays pair
}

func (p *profile) mayHoldIDs() bool {
	return (p.kind == textValues || p.kind == integerValues) && !p.countsRows()
}

func (p *profile) hasManyIDs() bool { return p.mayHoldIDs() && !p.isHandful() }

// objectionTo returns none if no other columns could be meant.
func (g *guess) objectionTo(ends pair) (o objection) {
	if len(g.columns(func(at int) bool { return !ends.has(at) && g.mayBeAnEnd(at) })) == 0 {
		return objection{}
	}
	o.stays = ends
	failing := 0
	for end, at := range ends {
		if what, s := g.role(at, ends[1-end]); s > none && at != g.given[end] {
			o.stays[end] = -1
			failing++
			if s > o.strength {
				o.strength, o.reason = s, fmt.Sprintf("column %s holds %s", g.flagFor(at), what)
			}
		}
	}
	if failing == 0 {
		return g.objectionToCoarse(ends)
	}
	// A weak objection stands only beside a pair that looks like ends, and a strong one beside any other ids.
	source, target := g.column(ends[0]), g.column(ends[1])
	areCodes := source.kind == integerValues && target.kind == integerValues && min(len(source.distinct), len(target.distinct)) > 2
	mayBeGraph := areCodes || source.isNearlyUnique() || source.isLike(target)
	isStrong := o.strength == certain || o.strength == likely && g.Names != nil && !mayBeGraph
	isRowID := func(at int) bool {
		return len(g.column(at).distinct) == len(g.column(at).values) && o.strength < certain
	}
	hasOthers := len(slices.DeleteFunc(g.candidates(ends), isRowID)) >= failing || g.Names == nil && source.kind != target.kind
	if isStrong && hasOthers || len(g.rivals(o)) > 0 {
		return o
	}
	return objection{}
}

// role says what a column holds, if that isn't the ids to go with another's.
func (g *guess) role(at, partnerAt int) (string, strength) {
	c, partner := g.column(at), g.column(partnerAt)
	isHeadless := g.Names == nil
	areAlike := c.isLike(partner)
	isMeasure := c.kind == fractionValues && !areAlike
	// A sorted list may begin with the many edges of a few vertices.
	beginsWithHubs := c.runs == len(c.distinct) && (partner.isNearlyUnique() && at < partnerAt || c.kind == integerValues && partner.kind == c.kind)
	switch {
	case len(c.values) == 0:
		return "", none
	case c.kind == noValues:
		return "nothing", certain
	case c.kind == dateValues || isMeasure && isHeadless || boundRanges(c, partner) && !isHeadless:
		return "times or measures", certain
	case isMeasure:
		return "measures", likely
	case isHeadless && at == 0 && c.countsRows():
		return "the rows' numbers", doubtful
	case areAlike && (isHeadless || !c.isHandful() || !partner.isHandful()):
		return "", none
	case isHeadless && g.holdsTimes(at, partnerAt):
		return "times", certain
	case isHeadless && at == 0 && c.kind == textValues && len(c.distinct) == len(c.values) && len(c.values) >= leastProfiledRows:
		return "the rows' own ids", likely
	case beginsWithHubs && len(c.values) >= leastProfiledRows:
		return "", none
	case c.isHandful() || isHeadless && (4*len(c.distinct) <= len(partner.distinct) || len(c.distinct) == 1 && at == 1):
		return "only a few values", likely
	case isHeadless && partner.kind == textValues && len(g.rivals(objection{doubtful, "", pair{partnerAt, -1}})) > 0:
		return fmt.Sprintf("other things than column %d", partnerAt+1), doubtful
	}
	return "", none
}

// holdsTimes tells times from ids of the same size: they come in order or hardly repeat, and ids are there beside them.
func (g *guess) holdsTimes(at, partnerAt int) bool {
	c := g.column(at)
	if !c.mayBeTimes() || g.column(partnerAt).mayBeTimes() {
		return false
	}
	if slices.IsSorted(c.numbers) && 4*len(c.distinct) >= len(c.values) {
		return len(g.candidates(pair{at, partnerAt})) > 0
	}
	return c.isNearlyUnique() && len(g.rivals(objection{doubtful, "", pair{partnerAt, -1}})) > 0
}

// objectionToCoarse finds ends that are only classes of other ids, as banks are of accounts. It trusts the usual names.
func (g *guess) objectionToCoarse(ends pair) objection {
	if g.Names == nil || slices.Contains(g.namedAs(SourceColumn), ends[0]) || slices.Contains(g.namedAs(TargetColumn), ends[1]) {
		return objection{}
	}
	o := objection{doubtful, fmt.Sprintf("columns %s and %s may only describe the ends", g.flagFor(ends[0]), g.flagFor(ends[1])), pair{-1, -1}}
	for _, finer := range g.rivals(o) {
		classes := map[string]string{}
		conflicts := 0
		for end := range ends {
			coarse, fine := g.column(ends[end]).values, g.column(finer[end]).values
			for row := range min(len(coarse), len(fine)) {
				if class, known := classes[fine[row]]; known && class != coarse[row] {
					conflicts++
				}
				classes[fine[row]] = coarse[row]
			}
		}
		source, fineSource := g.column(ends[0]), g.column(finer[0])
		if 50*conflicts <= len(classes) && 2*len(fineSource.distinct) > 3*len(source.distinct) && fineSource.sharesIDs(g.column(finer[1])) {
			return o
		}
	}
	return objection{}
}

// mayBeAnEnd goes by a column's name or position alone.
func (g *guess) mayBeAnEnd(at int) bool {
	const mostNamed, mostUnnamed = 64, 6
	if g.Names == nil {
		return at < mostUnnamed
	}
	return at < min(len(g.Names), mostNamed) && !namesMeasure(g.Names[at])
}

// candidates returns the columns that could take the place of one of a pair.
func (g *guess) candidates(ends pair) []int {
	return g.columns(func(at int) bool { return !ends.has(at) && g.mayBeAnEnd(at) && g.column(at).hasManyIDs() })
}

// rivals returns the pairs that look like the ends of edges, and keep whatever an objection leaves.
func (g *guess) rivals(o objection) (found []pair) {
	// Small integers, such as weights, look like the ids of a small graph.
	mayBeWeights := func(at int) bool { return g.column(at).kind == integerValues && len(g.column(at).distinct) <= handful }
	columns := g.candidates(pair{-1, -1})
	if o.strength < certain {
		columns = slices.DeleteFunc(columns, mayBeWeights)
	}
	for _, source := range columns {
		for _, target := range columns {
			rival := pair{source, target}
			drops := func(at int) bool { return o.strength > none && at >= 0 && !rival.has(at) }
			isNew := source != target && !slices.Contains(found, pair{target, source})
			if isNew && !drops(o.stays[0]) && !drops(o.stays[1]) && g.fits(rival) && g.areAlike(rival) {
				found = append(found, rival)
			}
		}
	}
	return found
}

// yieldsTo reports whether the evidence is strong enough for the only rival to take over.
func (g *guess) yieldsTo(o objection, rival pair) bool {
	source, target := g.column(rival[0]), g.column(rival[1])
	isStrong := o.strength == certain || o.strength == likely && source.kind == textValues
	return isStrong && source.sharesIDs(target) && (g.Names == nil || o.stays != pair{-1, -1})
}

// doubtOf warns of first columns that are unlike each other, if one of them shares its ids with a third.
func (g *guess) doubtOf(ends pair) string {
	if g.Names != nil || g.Width <= 2 || g.areAlike(ends) {
		return ""
	}
	for _, rival := range g.rivals(objection{}) {
		if (rival.has(ends[0]) || rival.has(ends[1])) && g.column(rival[0]).sharesIDs(g.column(rival[1])) {
			return fmt.Sprintf("columns %d and %d are read as the ends, though others share more ids: %s", ends[0]+1, ends[1]+1, g.describe(rival))
		}
	}
	return ""
}

// LooksLikeMatrix catches the wide tables of numbers that package graphfile hasn't taken for a matrix.
func LooksLikeMatrix(rows []Line) bool {
	const leastSide = 8
	if len(rows) < leastSide || len(rows[len(rows)-1].Fields) < leastSide {
		return false
	}
	t := TableOf(nil, rows)
	for at := range leastSide {
		if kind := t.profile(at).kind; kind != integerValues && kind != fractionValues {
			return false
		}
	}
	return max(len(t.profile(0).distinct), len(t.profile(1).distinct)) <= 3 || len(rows) == len(rows[len(rows)-1].Fields)
}
