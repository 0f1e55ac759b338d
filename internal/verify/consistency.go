package verify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/nights"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// checkConsistency refuses a result.json that contradicts itself, whatever the input.
func checkConsistency(q question.Question, r *schemas.Result) error {
	if err := cmp.Or(checkExactness(q, r), checkParts(q, r), checkLaterClaim(r)); err != nil {
		return fmt.Errorf("%s contradicts itself: %w", schemas.ResultFile, err)
	}
	return nil
}

func allExact(groups []schemas.Subgraph) bool {
	return !slices.ContainsFunc(groups, func(s schemas.Subgraph) bool { return !s.Exact })
}

func checkExactness(q question.Question, r *schemas.Result) error {
	shouldBeExact := r.Limit == nil && allExact(r.Subgraphs)
	mayFallShort := r.Limit != nil || r.Approximate || q.Sized()
	limitKinds := []string{engine.MemoryLimit, engine.TimeLimit, engine.Interrupt}
	switch {
	case r.Exact != shouldBeExact:
		return errors.New("exact must be true just if there is no limit and every group is exact")
	case !r.Exact && !mayFallShort:
		return errors.New("an exact algorithm has met no limit, and yet isn't exact")
	case r.Limit != nil && !slices.Contains(limitKinds, r.Limit.Kind):
		return fmt.Errorf("there is no limit of the kind %q", r.Limit.Kind)
	}
	return nil
}

// checkParts refuses the parts that the problem doesn't have, and a decomposition without its profile.
func checkParts(q question.Question, r *schemas.Result) error {
	groups := len(r.Subgraphs)
	isDecomposition := q.NumbersCores() && groups > 0
	hasPlexParts := slices.ContainsFunc(r.Subgraphs, func(s schemas.Subgraph) bool { return s.Cohesion != nil || len(s.MissingLinks) > 0 })
	switch {
	case nights.Wanted(r.Subgraphs, q.Groups()) < groups:
		return fmt.Errorf("its %d groups are more than were asked for", groups)
	case isDecomposition != (r.Cores != nil):
		return errors.New("a full core decomposition has cores, and nothing else does")
	case isDecomposition && len(r.Cores.Profile) == 0:
		return errors.New("the profile is empty")
	case !q.Problem.Layered && len(r.Layers) > 0:
		return errors.New("only a result of layers has layers")
	case q.Problem.Measure != question.BySize && hasPlexParts:
		return errors.New("only a plex has cohesion and missing_links")
	}
	return nil
}

func checkLaterClaim(r *schemas.Result) error {
	claim := r.LaterCertificate
	if claim == nil {
		return nil
	}
	inRange := claim.Groups >= 2 && claim.Groups <= len(r.Subgraphs) && claim.Shares > 0
	if !inRange || !allExact(r.Subgraphs[:claim.Groups]) {
		return errors.New("later_certificate must have shares, and be for two or more exact groups")
	}
	return nil
}
