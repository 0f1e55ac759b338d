package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

type peerPaths struct{ unified, ipc, convex, mdpsPre, mdpsBB string }

// program is one thing to time: commands that run one after the other, in dir.
type program struct {
	name       string
	commands   [][]string
	dir, stdin string
	// answer finds the density or size in the output, and says more of it. It is nil for the plain scan.
	answer func(output string) (value float64, remark string, err error)
}

// lastMatch reads the number in the last match of a pattern.
func lastMatch(pattern string) func(string) (float64, string, error) {
	return func(output string) (float64, string, error) {
		matches := regexp.MustCompile(pattern).FindAllStringSubmatch(output, -1)
		if matches == nil {
			return 0, "", fmt.Errorf("no answer in %.300q", output)
		}
		value, err := strconv.ParseFloat(matches[len(matches)-1][1], 64)
		return value, "", err
	}
}

func pithAnswer(output string) (float64, string, error) {
	result, err := schemas.ParseResult([]byte(output))
	if err != nil || len(result.Subgraphs) == 0 {
		return 0, "", fmt.Errorf("no answer in %.300q", output)
	}
	s, remark := result.Subgraphs[0], "exact"
	if !result.Exact {
		remark = fmt.Sprintf("bound %.2f%% above", 100*(s.UpperBound/s.Density-1))
	}
	if len(result.Passes) > 0 {
		remark += fmt.Sprintf(", %d passes", len(result.Passes))
	}
	if result.Problem == "plex" {
		return float64(s.Vertices), remark, nil
	}
	return s.Density, remark, nil
}

// programs returns pith's variants, and then what they are compared with.
func (b *bench) programs(c benchCase) ([]program, error) {
	file, err := b.original(c.graph)
	var others []program
	if err == nil && c.kind != "" {
		others, file, err = b.peersFor(c, file)
	}
	if err != nil {
		return nil, err
	}
	if others == nil {
		self, err := os.Executable()
		if err != nil {
			return nil, err
		}
		others = []program{{name: "plain scan", commands: [][]string{{self, "-scan", file}}}}
	}
	var all []program
	for _, args := range c.variants {
		command := append([]string{b.pith, args[0], file, "--json", "--quiet"}, args[1:]...)
		all = append(all, program{name: "pith " + strings.Join(args, " "), commands: [][]string{command}, answer: pithAnswer})
	}
	return append(all, others...), nil
}

// peersFor also returns the file that pith is to read: the peers' own, if there are any.
func (b *bench) peersFor(c benchCase, original string) (peers []program, file string, err error) {
	p := b.peers
	if map[string]string{"undirected": p.unified + p.ipc, "directed": p.unified + p.convex, "plex": p.mdpsPre}[c.kind] == "" {
		return nil, original, nil
	}
	if file, err = b.cleaned(c.graph, c.kind != "undirected", 0); err != nil {
		return nil, "", err
	}
	file = storage.Absolute(file)
	// The file follows the first argument.
	add := func(name, path, args, pattern string) {
		if path != "" {
			command := slices.Insert(strings.Fields(args), 0, path)
			peers = append(peers, program{name: name, dir: b.dir, commands: [][]string{slices.Insert(command, 2, file)}, answer: lastMatch(pattern)})
		}
	}
	switch c.kind {
	case "undirected":
		const positive = `(?m)^([1-9][0-9]*(?:\.[0-9]+)?)$`
		add("FWExact", p.unified, "-path -t u -a e -red k-core -alloc fw -ext cp -ver cp", positive)
		add("CoreExact", p.unified, "-path -t u -a e -red k-core -alloc flow-exact -ext flow-exact -ver flow-exact", positive)
		if p.ipc != "" {
			ipc := program{name: "IPC", commands: [][]string{{p.ipc}}, answer: lastMatch(`density\* = ([0-9.]+)`)}
			ipc.stdin, err = b.cleaned(c.graph, false, 1)
			peers = append(peers, ipc)
		}
	case "directed":
		add("DFWExact", p.unified, "-path -t d -a e -red exact-xy-core -alloc fw -ext cp -ver cp -dc t -seq t -exp t -res t -width 3", `density: ([0-9.]+)`)
		add("CP-Exact", p.convex, "-g -a e", `(?m)^density ([0-9.]+)`)
		err = os.MkdirAll(filepath.Join(b.dir, "output"), 0o777) // CP-Exact crashes without it
	case "plex":
		k, dir := strconv.Itoa(c.k), filepath.Join(b.dir, "reduced_graph")
		reduced := fmt.Sprintf("%s_K=%s_L=%s.txt", strings.TrimSuffix(filepath.Base(file), ".txt"), k, k)
		peers = append(peers, program{
			name: "MDPS", dir: dir, commands: [][]string{{p.mdpsPre, file, k, k}, {p.mdpsBB, reduced, k, k}},
			answer: lastMatch(`(?m)(?:^lb=|ground truth=) ?([0-9]+)`),
		})
		err = os.MkdirAll(dir, 0o777)
	}
	return peers, file, err
}
