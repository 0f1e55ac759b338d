package report

import "github.com/pithgraph/pith/schemas"

// givenIDs is the ids given with --around that have met one fate.
type givenIDs struct {
	Fate string
	IDs  []string
	// More counts those that the header has no room for.
	More int
}

// givenByFate leaves out the fates that no id has met. It takes nil too.
func givenByFate(around *schemas.Around) (lists []givenIDs) {
	const mostShown = 50
	if around == nil {
		return nil
	}
	var inAnswer, outside, unknown []string
	for _, given := range around.Given {
		switch {
		case given.InAnswer:
			inAnswer = append(inAnswer, given.ID)
		case given.InGraph:
			outside = append(outside, given.ID)
		default:
			unknown = append(unknown, given.ID)
		}
	}
	add := func(fate string, ids []string) {
		if len(ids) > 0 {
			lists = append(lists, givenIDs{fate, head(ids, mostShown), max(len(ids)-mostShown, 0)})
		}
	}
	add("In the answer", inAnswer)
	add("Not in the answer", outside)
	add("Not in the graph", unknown)
	return lists
}
