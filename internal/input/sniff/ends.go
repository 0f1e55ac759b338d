package sniff

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// Names propose the ends, and without names the first two columns are proposed. The values must agree (objections.go).
// If they don't, another pair takes over where the evidence is strong. Otherwise the table is refused.

// pair holds the columns of a source and a target.
type pair [2]int

func (p pair) has(column int) bool { return p[0] == column || p[1] == column }

// guess is the choice of the ends that no flag gives.
type guess struct {
	Table
	given    Picks
	profiles map[int]*profile
}

func (g *guess) column(at int) *profile {
	if g.profiles[at] == nil {
		g.profiles[at] = g.profile(at)
	}
	return g.profiles[at]
}

func (g *guess) areAlike(ends pair) bool { return g.column(ends[0]).isLike(g.column(ends[1])) }

func (g *guess) ends() (_ pair, warning string, err error) {
	var overruled objection
	// plausible lists the readings that the values haven't ruled out.
	var plausible []pair
	for proposed := range g.proposals {
		agreed := 0
		for _, ends := range proposed {
			o := g.objectionTo(ends)
			overruled = cmp.Or(overruled, o)
			if o.strength == none {
				agreed++
				plausible = slices.Insert(plausible, 0, ends)
			} else if o.strength < certain {
				plausible = append(plausible, ends)
			}
		}
		if agreed == 0 {
			continue
		}
		ends := plausible[0]
		standsOut := len(proposed) == 1 || agreed == 1 && g.areAlike(ends)
		if standsOut && len(plausible) <= len(proposed) {
			return ends, g.doubtOf(ends), nil
		}
		return pair{}, "", g.refusal("", plausible)
	}
	rivals := g.rivals(overruled)
	if len(rivals) == 1 && g.yieldsTo(overruled, rivals[0]) {
		const format = "%s, so columns %s and %s are read as the ends (set --source and --target to be sure)"
		return rivals[0], fmt.Sprintf(format, overruled.reason, g.flagFor(rivals[0][0]), g.flagFor(rivals[0][1])), nil
	}
	return pair{}, "", g.refusal(overruled.reason, append(rivals, plausible...))
}

// proposals visits the pairs that the flags allow, by the strength of the evidence in their names.
func (g *guess) proposals(yield func([]pair) bool) {
	if g.Names == nil {
		free := slices.DeleteFunc([]int{0, 1, 2}, func(at int) bool { return slices.Contains(g.given[:], at) })
		ends := pair(g.given[:2])
		for end := range ends {
			if ends[end] < 0 {
				ends[end], free = free[0], free[1:]
			}
		}
		yield([]pair{ends})
		return
	}
	var usual []pair
	for _, source := range g.namedAs(SourceColumn) {
		for _, target := range g.namedAs(TargetColumn) {
			usual = append(usual, pair{source, target})
		}
	}
	ofIDs, paired := pairedNames(g.Names)
	isSpare := func(at int) bool {
		return slices.Contains(g.given[:2], at) || !extraName.MatchString(simplify(g.Names[at]))
	}
	fitting := func(pairs ...pair) []pair { return slices.DeleteFunc(pairs, func(p pair) bool { return !g.fits(p) }) }
	onlyTwo := func(columns []int) []pair {
		if len(columns) != 2 {
			return nil
		}
		either := fitting(pair{columns[0], columns[1]}, pair{columns[1], columns[0]})
		return either[:min(len(either), 1)]
	}
	goesOn := yield(usual) && yield(fitting(ofIDs...)) && yield(fitting(paired...)) &&
		yield(onlyTwo(twoKindsAmong(g.Names, g.given[WeightColumn]))) && yield(onlyTwo(g.columns(isSpare)))
	if !goesOn {
		return
	}
	if last := onlyTwo(g.columns(func(at int) bool { return isSpare(at) && g.column(at).mayHoldIDs() })); len(last) > 0 && g.areAlike(last[0]) {
		yield(last)
	}
}

// namedAs returns the column that a flag gives for an end, or else those with its usual names.
func (g *guess) namedAs(end int) []int {
	if g.given[end] >= 0 {
		return []int{g.given[end]}
	}
	return slices.DeleteFunc(usual(g.Names, end), func(at int) bool { return slices.Contains(g.given[:], at) })
}

// fits reports whether a pair passes over a column that is named as an end only for one with ids, which that one lacks.
func (g *guess) fits(ends pair) bool {
	for end, at := range ends {
		named := g.namedAs(end)
		if len(named) == 0 || slices.Contains(named, at) {
			continue
		}
		stands := func(at int) bool { return at == g.given[end] || g.column(at).hasManyIDs() }
		if slices.ContainsFunc(named, stands) || !stands(at) {
			return false
		}
	}
	return !ends.has(g.given[WeightColumn])
}

// columns returns those that pass a test, apart from the weight's.
func (g *guess) columns(passes func(at int) bool) (found []int) {
	for at := range max(len(g.Names), g.Width) {
		if at != g.given[WeightColumn] && passes(at) {
			found = append(found, at)
		}
	}
	return found
}

// refusal shows each reading with its flags and its first edge.
func (g *guess) refusal(reason string, readings []pair) error {
	const mostShown = 4
	var shown []string
	for _, ends := range readings {
		if text := g.describe(ends); !slices.Contains(shown, text) && len(shown) < mostShown {
			shown = append(shown, text)
		}
	}
	problem := "can't tell the source and target columns"
	if g.Names != nil {
		problem += " among " + cell.QuoteAll(g.Names)
	}
	if reason != "" {
		problem += ": " + reason
	}
	if len(shown) == 0 {
		return fmt.Errorf("%s (name them with --source and --target)", problem)
	}
	return fmt.Errorf("%s (name them with --source and --target: %s)", problem, strings.Join(shown, "; "))
}

func (g *guess) describe(ends pair) string {
	flags := fmt.Sprintf("--source %s --target %s", g.flagFor(ends[0]), g.flagFor(ends[1]))
	source, target := g.column(ends[0]).values, g.column(ends[1]).values
	if len(source) == 0 || len(target) == 0 {
		return flags
	}
	return fmt.Sprintf("%s begins with %s → %s", flags, cell.Quote(source[0]), cell.Quote(target[0]))
}

// flagFor returns a column's name if it is its own and a shell leaves it alone, and otherwise its position.
func (g *guess) flagFor(at int) string {
	if at < len(g.Names) && Find(g.Names, g.Names[at]) == at && plainName.MatchString(g.Names[at]) {
		return g.Names[at]
	}
	return strconv.Itoa(at + 1)
}

var plainName = lazyregexp.New(`^\w[\w.]{0,40}$`)
