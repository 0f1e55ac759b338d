package question

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/schemas"
)

// Measure is what makes one group better than another.
type Measure int

// The measures.
const (
	// ByDensity is the density or, under a skew, the score.
	ByDensity Measure = iota
	// BySize is the number of vertices of a plex. Its members have no roles, even in a directed graph.
	BySize
	// ByLeastDegree is the least degree in a core.
	ByLeastDegree
)

// Problem is a kind of question. The rest of pith goes by these traits, and never by the name.
type Problem struct {
	Measure Measure
	// Unconstrained tells that an exact first group is the best of all subgraphs, so that a certificate can prove it.
	Unconstrained bool
	// Layered tells that the answer has layers beside its group.
	Layered bool
	// OneSided tells that the problem has no bipartite form.
	OneSided bool

	name string
	// algorithms lists the default first. The flag is for errors.
	algorithms func(Question) (choices []Algorithm, flag string)
	// takes returns the parameters without those of other problems.
	takes func(schemas.Parameters) schemas.Parameters
	check func(Question, schemas.Reading) error
	title func(q Question, groups int) string
}

// named returns the problem of a name, if there is one.
func named(name string) (Problem, bool) {
	for _, problem := range []Problem{Densest(), Layers(), Plex(), Cores()} {
		if problem.name == name {
			return problem, true
		}
	}
	return Problem{name: name, title: func(Question, int) string { return fmt.Sprintf("Answer to %q", name) }}, false
}

func among(choices ...Algorithm) func(Question) ([]Algorithm, string) {
	return func(Question) ([]Algorithm, string) { return choices, "--algorithm" }
}

// Densest is the densest subgraph, or several.
func Densest() Problem {
	takes := func(p schemas.Parameters) schemas.Parameters {
		return schemas.Parameters{
			Top: p.Top, Epsilon: p.Epsilon, AtLeast: p.AtLeast, AtMost: p.AtMost, Exactly: p.Exactly, MaxSkew: p.MaxSkew,
			MinDensity: p.MinDensity, ExactMinDensity: p.ExactMinDensity,
		}
	}
	return Problem{name: "densest", Unconstrained: true, algorithms: densestAlgorithms, takes: takes, check: checkDensest, title: densestTitle}
}

func densestAlgorithms(q Question) ([]Algorithm, string) {
	auto := Algorithm{Name: "auto"}
	bahmani := Algorithm{Name: "bahmani", Approximate: true, epsilon: true, single: true}
	switch {
	case !q.Directed:
		return []Algorithm{auto, {Name: "mo"}, {Name: "greedy", Approximate: true}, bahmani}, "without --directed, --algorithm"
	case q.MaxSkew > 0:
		return []Algorithm{auto}, "with --max-skew, --algorithm"
	}
	return []Algorithm{
		auto, {Name: "cp-exact"}, {Name: "dc-exact"}, {Name: "core-exact"},
		{Name: "cp-approx", Approximate: true, epsilon: true}, {Name: "core-approx", Approximate: true}, bahmani,
	}, "with --directed, --algorithm"
}

func checkDensest(q Question, _ schemas.Reading) error {
	size := max(q.AtLeast, q.AtMost, q.Exactly)
	takesSize := !q.Directed && q.Top <= 1 && q.MinDensity == 0
	asksForSingle := q.Top <= 1 && q.AtMost+q.Exactly == 0
	epsilonInRange := !math.IsNaN(q.Epsilon) && q.Epsilon >= 1e-9 && q.Epsilon <= 1e3
	switch {
	case min(q.Top, q.AtLeast, q.AtMost, q.Exactly) < 0:
		return errors.New("--top and the size bounds can't be negative")
	case q.AtLeast+q.AtMost+q.Exactly != size:
		return errors.New("only one of --at-least, --at-most and --exactly can be given")
	case size > 0 && !takesSize:
		return errors.New("size bounds can't be combined with --directed, --top or --min-density")
	case q.MaxSkew < 0 || q.MaxSkew > math.MaxInt32:
		return errors.New("--max-skew must be a whole number from 1 to 2^31-1")
	case q.MaxSkew > 0 && !q.Directed:
		return errors.New("--max-skew needs --directed")
	case q.MinDensity > 0 && q.Algorithm.Approximate:
		return fmt.Errorf("--algorithm %s may miss a group, so it can't be combined with --min-density", q.Algorithm.Name)
	case q.Algorithm.single && !asksForSingle:
		return fmt.Errorf("--algorithm %s can't be combined with --top, --at-most or --exactly", q.Algorithm.Name)
	case q.Epsilon != 0 && !q.Algorithm.epsilon:
		return errors.New("--epsilon applies only to --algorithm bahmani and cp-approx")
	case q.Epsilon != 0 && !epsilonInRange:
		return errors.New("--epsilon must be from 1e-9 to 1000")
	}
	return checkMinDensity(q.MinDensity)
}

func checkMinDensity(least float64) error {
	if least < 0 || math.IsNaN(least) || least > 1e30 {
		return errors.New("--min-density must be a positive number, up to 1e30")
	}
	return nil
}

func densestTitle(q Question, groups int) string {
	title := "Densest subgraph"
	switch {
	case q.AtLeast > 0:
		return title + " of at least " + plural.Count(q.AtLeast, "vertex")
	case q.AtMost > 0:
		return title + " of at most " + plural.Count(q.AtMost, "vertex")
	case q.Exactly > 0:
		return title + " of exactly " + plural.Count(q.Exactly, "vertex")
	case q.Directed:
		title = "Densest directed subgraph"
	case q.Bipartite:
		title = "Densest bipartite subgraph"
	}
	if groups > 1 || q.MinDensity > 0 {
		title += "s"
	}
	if q.MaxSkew > 0 {
		title += fmt.Sprintf(" within a skew of %d", q.MaxSkew)
	}
	if q.MinDensity > 0 {
		title += ", down to " + spelled(q.MinDensity, q.ExactMinDensity)
	}
	return title
}

// Layers is the density decomposition, with the densest subgraph as its group.
func Layers() Problem {
	takes := func(p schemas.Parameters) schemas.Parameters {
		return schemas.Parameters{MinDensity: p.MinDensity, ExactMinDensity: p.ExactMinDensity}
	}
	check := func(q Question, _ schemas.Reading) error {
		if q.Directed {
			return errors.New("layers are undirected")
		}
		return checkMinDensity(q.MinDensity)
	}
	title := func(q Question, _ int) string {
		if q.MinDensity > 0 {
			return "Density layers down to " + spelled(q.MinDensity, q.ExactMinDensity)
		}
		return "Density layers"
	}
	return Problem{name: "layers", Unconstrained: true, Layered: true, algorithms: among(Algorithm{Name: "auto"}), takes: takes, check: check, title: title}
}

// Plex is the maximum (k,l)-plex.
func Plex() Problem {
	takes := func(p schemas.Parameters) schemas.Parameters {
		return schemas.Parameters{K: math.Trunc(p.K), L: math.Trunc(p.L), Containing: p.Containing}
	}
	title := func(q Question, _ int) string {
		if q.Directed {
			return fmt.Sprintf("Maximum (%v,%v)-plex", q.K, q.L)
		}
		return fmt.Sprintf("Maximum %v-plex", q.K)
	}
	algorithms := among(Algorithm{Name: "dpbb"}, Algorithm{Name: "dpheuris", Approximate: true})
	return Problem{name: "plex", Measure: BySize, OneSided: true, algorithms: algorithms, takes: takes, check: checkPlex, title: title}
}

func checkPlex(q Question, reading schemas.Reading) error {
	switch {
	case min(q.K, q.L) < 1 || max(q.K, q.L) > 1<<28:
		return errors.New("plex needs -k and -l, from 1 to 2^28")
	case !q.Directed && q.K != q.L:
		return errors.New("with --undirected, -l must be left out or equal to -k")
	case reading.Weight != "" || reading.Duplicates == "sum" || reading.Discount:
		return errors.New("a plex counts links, so --weight, --discount and --duplicates sum don't apply")
	}
	return nil
}

// Cores is one core, or every core number.
func Cores() Problem {
	takes := func(p schemas.Parameters) schemas.Parameters {
		return schemas.Parameters{K: p.K, X: p.X, Y: p.Y, ExactK: p.ExactK, ExactX: p.ExactX, ExactY: p.ExactY}
	}
	return Problem{name: "cores", Measure: ByLeastDegree, algorithms: among(Algorithm{Name: "peel"}), takes: takes, check: checkCores, title: coresTitle}
}

func checkCores(q Question, _ schemas.Reading) error {
	lowest := min(q.K, q.X, q.Y)
	wrongKind := q.X+q.Y > 0
	if q.Directed {
		wrongKind = q.K > 0
	}
	switch {
	case lowest < 0 || math.IsNaN(lowest) || math.IsInf(max(q.K, q.X, q.Y), 0):
		return errors.New("-k, -x and -y must be positive numbers")
	case wrongKind:
		return errors.New("use -k for an undirected core, and --directed with -x and -y for a directed one")
	case (q.X > 0) != (q.Y > 0):
		return errors.New("-x and -y go together")
	}
	return nil
}

func coresTitle(q Question, _ int) string {
	switch {
	case q.K > 0:
		return fmt.Sprintf("The %s-core", spelled(q.K, q.ExactK))
	case q.X > 0:
		return fmt.Sprintf("The [%s,%s]-core", spelled(q.X, q.ExactX), spelled(q.Y, q.ExactY))
	case q.Directed:
		return "The [x,y]-core of the largest x·y"
	}
	return "Highest core"
}

// spelled prints a parameter with all its digits.
func spelled(rough float64, digits json.Number) string {
	return cmp.Or(digits.String(), strconv.FormatFloat(rough, 'f', -1, 64))
}
