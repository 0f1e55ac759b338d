package check

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// Claims turns the rows of a result's tables into records, and later compares the result with the Findings. It keeps
// a few numbers for each group and layer, and nothing for a row.
type Claims struct {
	Question
	// Listed holds the vertices whose edges must be counted.
	Listed ids.Filter

	result *schemas.Result
	asked  question.Question
	keyer  *ids.Keyer
	out    *Outbox
	// roles counts the members of each group by their sides, layers the vertices of each layer, and shares the rows of
	// the certificate.
	roles  [][bothSides + 1]int64
	layers []int64
	shares int64
	// least holds the leastDegrees of each group.
	least [][2]int64
	// numbers holds the core numbers of the profile, in units.
	numbers []int64
	// loners tells that some member has no edge in its group.
	loners bool
}

// The sets of sides.
const (
	sourceSide = 1
	targetSide = 2
	bothSides  = sourceSide | targetSide
)

// Reading says how the input is read, and what room there is.
type Reading struct {
	Keyer *ids.Keyer
	Sum   bool
	Scale int64
	// FilterBytes is the most that Listed may take.
	FilterBytes int64
}

// NewClaims returns claims that give their records to put, which must copy them.
func NewClaims(result *schemas.Result, r Reading, put func(record []byte)) (*Claims, error) {
	asked := question.Of(result)
	c := &Claims{
		Question: Question{Oriented: asked.Oriented(), Sum: r.Sum, Scale: r.Scale},
		result:   result,
		asked:    asked,
		keyer:    r.Keyer,
		out:      &Outbox{Partitions: 1, Put: func(_ int, record []byte) { put(record) }},
		roles:    make([][bothSides + 1]int64, len(result.Subgraphs)),
		layers:   make([]int64, len(result.Layers)),
	}
	for group, s := range result.Subgraphs {
		least, err := c.leastDegrees(s)
		if err != nil {
			return nil, mismatch(group+1, err)
		}
		c.least = append(c.least, least)
	}
	if !c.claimsAllLayers() {
		c.Listed = ids.NewFilter(c.claimedVertices(), r.FilterBytes)
	}
	return c, nil
}

func (c *Claims) claimedVertices() (vertices int64) {
	for _, s := range c.result.Subgraphs {
		vertices += s.Vertices
	}
	for _, layer := range c.result.Layers {
		vertices += layer.Vertices
	}
	return vertices
}

// Edges estimates the number of edges among the listed vertices, from the result's own figures.
func (c *Claims) Edges() (edges float64) {
	const betweenGroups = 4
	for _, s := range c.result.Subgraphs {
		edges += betweenGroups * float64(s.Edges)
	}
	for _, layer := range c.result.Layers {
		// No layer has more edges than units of weight.
		edges += layer.Density * float64(layer.Vertices) * float64(c.Scale)
	}
	return max(edges, 0)
}

// sidesOf returns the sides of a vertex that a role stands for.
func (c *Claims) sidesOf(id, role string) (uint8, error) {
	hasSides := c.asked.HasRoles()
	switch {
	case hasSides && role == schemas.RoleSource:
		return sourceSide, nil
	case hasSides && role == schemas.RoleTarget:
		return targetSide, nil
	case !hasSides && role == schemas.RoleMember:
		return bothSides, nil
	}
	return 0, fmt.Errorf("%q has the role %q, which doesn't fit the problem", id, role)
}

// AddMember takes a row of the table of members.
func (c *Claims) AddMember(row schemas.MemberRow) error {
	if row.Subgraph < 0 || int(row.Subgraph) >= len(c.roles) {
		return fmt.Errorf("a member belongs to subgraph %d, which %s lacks", row.Subgraph, schemas.ResultFile)
	}
	sides, err := c.sidesOf(row.ID, row.Role)
	if err != nil {
		return fmt.Errorf("group %d: %w", row.Subgraph+1, err)
	}
	c.roles[row.Subgraph][sides]++
	c.loners = c.loners || row.Degree == 0
	id := c.keyer.ID(row.ID)
	c.Listed.Add(id.Key)
	c.out.member(memberRecord{id, row.Subgraph + 1, sides, row.Degree, c.least[row.Subgraph]})
	return nil
}

// HasLoners reports whether some member has no edge in its group. Nothing shows that the input has such an id.
func (c *Claims) HasLoners() bool { return c.loners }

// leastDegrees returns what each side of a member must have, in units of weight: by the problem's definition, or by
// the group's own claim if that is more.
func (c *Claims) leastDegrees(s schemas.Subgraph) ([2]int64, error) {
	asked := c.asked.LeastDegrees(s.Vertices, c.Scale)
	claimed, err := c.claimedDegrees(s)
	return [2]int64{max(asked[0], claimed[0]), max(asked[1], claimed[1])}, err
}

// ProveFirst asks for the proof that nothing is denser than the first group claims to be. All members must have been
// added. Check then confirms the claim.
func (c *Claims) ProveFirst() error {
	claim := c.result.Subgraphs[0].Weight
	weight, isWeight := c.exactUnits(claim)
	if !isWeight {
		return mismatch(1, fmt.Errorf("it claims a weight of %s, which no group can have", claim))
	}
	c.Density = big.NewRat(weight, max(c.listedMembers(0), 1))
	return nil
}

// exactUnits returns a decimal number in units, if it is a whole number of them that an input can reach.
func (c *Claims) exactUnits(number json.Number) (units int64, isWeight bool) {
	weight, isNumber := new(big.Rat).SetString(number.String())
	if !isNumber {
		return 0, false
	}
	weight.Mul(weight, exact.Int(c.Scale))
	inRange := weight.Sign() >= 0 && weight.Cmp(exact.Int(input.MaxWeight)) <= 0
	return exact.Floor(weight), weight.IsInt() && inRange
}

func (c *Claims) listedMembers(group int) int64 {
	roles := c.roles[group]
	return roles[sourceSide] + roles[targetSide] + roles[bothSides]
}

// Check compares every group and layer with what the steps have counted. For the later groups, they count only roundings.
func (c *Claims) Check(found Findings) error {
	if c.Later != nil {
		return c.checkRounding(found)
	}
	if found.ListedTwice != "" {
		return errors.New(found.ListedTwice)
	}
	for group := range c.result.Subgraphs {
		if err := c.checkGroup(group, found.group(group)); err != nil {
			return mismatch(group+1, err)
		}
	}
	if found.WrongMember != "" {
		return errors.New(found.WrongMember)
	}
	if err := c.checkCoreNumbers(found); err != nil {
		return err
	}
	if err := c.checkOrder(found); err != nil {
		return err
	}
	if found.WrongEdge != "" {
		return errors.New(found.WrongEdge)
	}
	switch {
	case c.Shells:
		return c.checkShells(found)
	case c.asked.Problem.Layered:
		return c.checkLayers(found)
	}
	return nil
}
