package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// answer is what a program found.
type answer struct {
	// values holds the density of each group, or the size of a plex.
	values []float64
	// layers holds the size of each layer, from the top.
	layers []int64
	// The rest is known only of pith. A bounded answer isn't proved to be the best.
	ofPith, bounded, timedOut bool
	passes                    int
	remark                    string
}

// lastMatch reads the number in the last match of a pattern.
func lastMatch(pattern string) func(string) (answer, error) {
	return func(output string) (answer, error) {
		matches := regexp.MustCompile(pattern).FindAllStringSubmatch(output, -1)
		if matches == nil {
			return answer{}, fmt.Errorf("no answer in %.300q", output)
		}
		value, err := strconv.ParseFloat(matches[len(matches)-1][1], 64)
		return answer{values: []float64{value}}, err
	}
}

// layersIn reads a file with the size and the density of one layer on each line, in any order.
func layersIn(path string) func(string) (answer, error) {
	return func(string) (answer, error) {
		text, err := os.ReadFile(path)
		if err != nil {
			return answer{}, err
		}
		var layers []schemas.Layer
		for line := range strings.Lines(string(text)) {
			var layer schemas.Layer
			if _, err := fmt.Sscan(line, &layer.Vertices, &layer.Density); err != nil {
				return answer{}, fmt.Errorf("%s: %w", path, err)
			}
			layers = append(layers, layer)
		}
		if layers == nil {
			return answer{}, fmt.Errorf("%s has no layer", path)
		}
		slices.SortFunc(layers, func(a, b schemas.Layer) int { return cmp.Compare(b.Density, a.Density) })
		return answer{values: []float64{layers[0].Density}, layers: sizesOf(layers)}, nil
	}
}

func sizesOf(layers []schemas.Layer) (sizes []int64) {
	for _, layer := range layers {
		sizes = append(sizes, layer.Vertices)
	}
	return sizes
}

func pithAnswer(output string) (answer, error) {
	result, err := schemas.ParseResult([]byte(output))
	if err != nil || len(result.Subgraphs) == 0 {
		return answer{}, fmt.Errorf("no answer in %.300q", output)
	}
	a := answer{ofPith: true, bounded: !result.Exact, passes: len(result.Passes), layers: sizesOf(result.Layers), remark: "exact"}
	for _, s := range result.Subgraphs {
		worth, _ := question.Of(result).Worth(s)
		a.values = append(a.values, worth)
	}
	if a.bounded {
		a.remark = fmt.Sprintf("bound %.2f%% above", 100*(result.Subgraphs[0].UpperBound/a.values[0]-1))
	}
	if result.Limit != nil && result.Limit.Kind == "time" {
		a.timedOut = true
		a.remark += ", out of time"
	}
	return a, nil
}

// The ways in which an answer compares with another.
const (
	agrees     = ""
	fallsShort = "(below the optimum)"
	disagrees  = "(DISAGREES)"
)

// judge compares an answer with pith's. Peers print six digits, or round up to four decimals. Those that prove with
// floats can fall a little short, which is shown but is no failure.
func judge(pith, other answer) string {
	bothProved := other.ofPith && !other.bounded && !pith.bounded
	shared := min(len(pith.values), len(other.values)) // a variant may ask for more groups
	if bothProved && !slices.Equal(pith.values[:shared], other.values[:shared]) {
		return disagrees
	}
	if other.layers != nil && !slices.Equal(pith.layers, other.layers) {
		return disagrees
	}
	gap := other.values[0]/pith.values[0] - 1
	nearPeer := !other.ofPith && gap > -0.01
	switch {
	case math.Abs(gap) < 2e-5, !other.ofPith && gap > 0 && gap*pith.values[0] < 1e-4:
		return agrees
	case gap > 0 && pith.bounded:
		return agrees
	case gap > 0:
		return disagrees
	case other.bounded || nearPeer:
		return fallsShort
	}
	return disagrees
}
