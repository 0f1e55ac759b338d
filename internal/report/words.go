package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// The page and the terminal say things in the same words.

// Title names the problem that a result answers.
func Title(r *schemas.Result) string { return question.Of(r).Title(len(r.Subgraphs)) }

// IsStar reports whether a directed group is a star or nearly one: a few vertices, and the many that they link to or
// are linked from.
func IsStar(r *schemas.Result, s schemas.Subgraph) bool {
	const few, many = 10, 50
	if !question.Of(r).HasRatios() {
		return false
	}
	smaller := min(s.Sources, s.Targets)
	larger := max(s.Sources, s.Targets)
	if smaller == 1 {
		return larger > 2
	}
	return smaller <= few && larger >= many*smaller
}

// StarAdvice names the cure if an unrestricted answer has stars, and is empty otherwise.
func StarAdvice(r *schemas.Result) string {
	stars := 0
	for _, s := range r.Subgraphs {
		if IsStar(r, s) {
			stars++
		}
	}
	const cure = "; --max-skew 4 looks for blocks instead"
	switch {
	case stars == 0 || hasScores(r):
		return ""
	case len(r.Subgraphs) == 1:
		return "the answer is a star, or nearly" + cure
	case stars == 1:
		return "one of the groups is a star, or nearly" + cure
	}
	return fmt.Sprintf("%d of the %d groups are stars, or nearly%s", stars, len(r.Subgraphs), cure)
}

// Verdict says whether a result is exact and, if a limit was met, what would get past it.
func Verdict(r *schemas.Result) string {
	switch limit := r.Limit; {
	case r.Exact:
		return "exact"
	case limit == nil:
		return "approximate, with a proved upper bound"
	case r.Approximate:
		return "approximate: the " + limit.Kind + " limit was met, so the algorithm's guarantee may not hold, but the upper bound does"
	case limit.Kind == "memory" && limit.Edges == 0:
		return "not exact: the groups so far fill the budget, so later ones are missing; raise --memory, or ask for fewer"
	case limit.Kind == "memory":
		return fmt.Sprintf("not exact: %s edges were left, which don't fit; they need --memory %dMiB (with --max-edges %d or none), a lower bound on what an exact answer takes",
			humanize.Comma(limit.Edges), limit.Memory>>20, limit.Edges)
	case limit.Kind == "time":
		return "not exact: stopped at the time limit"
	}
	return "not exact: interrupted"
}

// Number prints a figure with up to four decimals, or with four digits if it is small.
func Number(x float64) string {
	if x != 0 && x < 0.1 {
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', 4, 64), "0"), ".")
}

// Density prints a group's density, rounded as it is wherever else it appears.
func Density(s schemas.Subgraph) string { return Number(s.Density) }

// Score is Density for a group's score.
func Score(s schemas.Subgraph) string { return Number(s.Score) }

// Inside prints the share of the members' edges that stay in a group, or a dash if it wasn't counted.
func Inside(s schemas.Subgraph) string {
	if s.Inside == 0 {
		return "–"
	}
	return strconv.FormatFloat(s.Inside, 'g', 2, 64)
}

// Bound prints a group's upper bound. If that isn't the answer itself it is rounded up, to stay true.
func Bound(s schemas.Subgraph) string {
	value := cmp.Or(s.Score, s.Density)
	isTheAnswer := s.UpperBound == value || s.UpperBound == math.Nextafter(value, math.Inf(1))
	if s.Exact || isTheAnswer {
		return Number(s.UpperBound)
	}
	return roundedUp(s.UpperBound)
}

// roundedUp is Number, but never below x.
func roundedUp(x float64) string {
	shown, err := strconv.ParseFloat(Number(x), 64)
	if err != nil || shown >= x {
		return Number(x)
	}
	return Number(shown + min(1e-4, math.Pow(10, math.Floor(math.Log10(x))-3)))
}

// Label is how a member is shown.
func Label(m schemas.Member) string {
	if m.Name != "" {
		return m.Name + " (" + m.ID + ")"
	}
	return m.ID
}
