// Package question says what was asked, of what kind of graph. It is the only owner of the problems' names, of the
// rules for their parameters, and of the objective. A run and a stored result are held to the same rules.
package question

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/schemas"
)

// Question is a problem with its parameters, the algorithm that answers it, and the kind of graph.
type Question struct {
	Problem   Problem
	Algorithm Algorithm
	Kind
	schemas.Parameters
}

// Kind is the graph as the user means it.
type Kind struct {
	// Directed tells that a row and its reverse are different edges.
	Directed bool
	// Bipartite tells that sources and targets are different things, so that source 7 isn't target 7.
	Bipartite bool
}

// Algorithm is one way to answer a problem.
type Algorithm struct {
	Name string
	// Approximate tells that it doesn't promise the optimum.
	Approximate bool
	// epsilon tells that it takes --epsilon, and single that it can find just one group, of no greatest size.
	epsilon, single bool
}

// Ask checks a question, and gives its parameters their defaults and the one form that is stored. An empty
// algorithm is the problem's default. The graph is bipartite only if the reading says so: see WithTwoSides.
func Ask(problem Problem, algorithm string, directed bool, p schemas.Parameters, reading schemas.Reading) (q Question, err error) {
	const defaultEpsilon = 0.1
	q = Question{Problem: problem, Kind: Kind{Directed: directed, Bipartite: Declared(reading)}, Parameters: p}
	q.Algorithm, err = q.lookUp(algorithm)
	if err != nil {
		return q, err
	}
	err = cmp.Or(
		settleDigits("--min-density", &q.MinDensity, &q.ExactMinDensity),
		settleDigits("-k", &q.K, &q.ExactK),
		settleDigits("-x", &q.X, &q.ExactX),
		settleDigits("-y", &q.Y, &q.ExactY),
	)
	if err != nil {
		return q, err
	}
	if err := q.check(reading); err != nil {
		return q, err
	}
	if q.Algorithm.epsilon {
		q.Epsilon = cmp.Or(q.Epsilon, defaultEpsilon)
	}
	return q, nil
}

// Declared reports whether the user has said that the graph is bipartite.
func Declared(reading schemas.Reading) bool { return reading.Bipartite != nil && *reading.Bipartite }

// WithTwoSides returns the question for an input that has turned out to be bipartite.
func (q Question) WithTwoSides() Question {
	q.Bipartite = true
	return q
}

// Of returns the question of a result as it stands, for showing it. A problem that pith doesn't know has only its name.
func Of(r *schemas.Result) Question {
	problem, _ := named(r.Problem)
	return Question{
		Problem:    problem,
		Algorithm:  Algorithm{Name: r.Algorithm, Approximate: r.Approximate},
		Kind:       Kind{Directed: r.Directed, Bipartite: r.Bipartite},
		Parameters: r.Parameters,
	}
}

// Checked is Of for a result that will be relied on. It refuses a question that no run could have been asked.
func Checked(r *schemas.Result) (Question, error) {
	q := Of(r)
	if _, known := named(r.Problem); !known {
		return q, fmt.Errorf("there is no problem %q", r.Problem)
	}
	algorithm, err := q.lookUp(r.Algorithm)
	if err != nil {
		return q, err
	}
	q.Algorithm = algorithm
	switch err := q.check(r.Input.Reading); {
	case err != nil:
		return q, err
	case q.Problem.takes(q.Parameters) != q.Parameters:
		return q, fmt.Errorf("some of its parameters don't apply to %s", r.Problem)
	case algorithm.Name != r.Algorithm || algorithm.Approximate != r.Approximate:
		return q, fmt.Errorf("its problem has no algorithm %q with approximate set to %v", r.Algorithm, r.Approximate)
	}
	return q, nil
}

// Result returns a result that holds the question, and no answer yet.
func (q Question) Result() schemas.Result {
	return schemas.Result{
		Problem: q.Problem.name, Algorithm: q.Algorithm.Name, Approximate: q.Algorithm.Approximate,
		Directed: q.Directed, Bipartite: q.Bipartite, Parameters: q.Parameters,
	}
}

// Title names the question for an answer of so many groups.
func (q Question) Title(groups int) string { return q.Problem.title(q, groups) }

// SameRoles reports whether the members of two answers have their roles in the same sense.
func (q Question) SameRoles(other Question) bool {
	sameQuestion := q.Kind == other.Kind && q.Problem.name == other.Problem.name
	return sameQuestion || q.Bipartite && other.Bipartite
}

func (q Question) lookUp(name string) (Algorithm, error) {
	choices, flag := q.Problem.algorithms(q)
	var names []string
	for _, choice := range choices {
		names = append(names, choice.Name)
	}
	return choices[max(slices.Index(names, name), 0)], OneOf(flag, name, names...)
}

// OneOf checks the value of a flag, which may also be empty.
func OneOf(flag, value string, allowed ...string) error {
	switch {
	case value == "" || slices.Contains(allowed, value):
		return nil
	case len(allowed) == 1:
		return fmt.Errorf("%s can only be %s", flag, allowed[0])
	}
	return fmt.Errorf("%s %q isn't one of %s", flag, value, strings.Join(allowed, ", "))
}

// check goes by what the user has declared, and not by what the input has shown. So it accepts the result of any run
// whose question it has accepted.
func (q Question) check(reading schemas.Reading) error {
	switch err := q.Problem.check(q, reading); {
	case err != nil:
		return err
	case reading.SelfLoops == "keep" && !q.HasRatios():
		return errors.New("--self-loops keep applies only to densest --directed")
	case Declared(reading) && q.Problem.OneSided:
		return errors.New("--bipartite applies only to densest, cores and layers")
	}
	return nil
}
