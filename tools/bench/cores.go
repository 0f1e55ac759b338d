package main

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/internal/parallel"
)

// compareCores times whole runs of pith cores, and then the decomposition of a graph that is already built.
func (b *bench) compareCores(c benchCase) error {
	if err := b.compare(c); err != nil {
		return err
	}
	return b.compareDecompositions(c.graph)
}

// compareDecompositions lets this process and PKC take turns. PKC's process runs several algorithms, so only the time
// that it reports for its own counts.
func (b *bench) compareDecompositions(g graph) error {
	loaded, err := b.load(g)
	if err != nil {
		return err
	}
	built := loaded.List.Undirected()
	programs := []program{{name: "pith, the decomposition alone"}}
	if b.peers.pkc != "" {
		programs = append(programs, program{name: "PKC, the decomposition alone"})
	}
	results := make([]measurement, len(programs))
	for range max(b.runs, 1) {
		started := time.Now()
		cores.Decompose(built, cores.Level{})
		results[0].seconds = append(results[0].seconds, time.Since(started).Seconds())
		if b.peers.pkc == "" {
			continue
		}
		seconds, err := b.timePKC(g)
		if err != nil {
			return fmt.Errorf("PKC: %w", err)
		}
		results[1].seconds = append(results[1].seconds, seconds)
	}
	_, err = fmt.Fprint(b.out, b.rows(g.name, programs, results))
	return err
}

func (b *bench) timePKC(g graph) (seconds float64, err error) {
	file, err := b.cleaned(g, "undirected", 0)
	if err != nil {
		return 0, err
	}
	command := exec.CommandContext(b.ctx, b.peers.pkc, file) //nolint:gosec // the user names the peer
	command.Env = append(os.Environ(), "OMP_NUM_THREADS="+strconv.Itoa(parallel.Cores()))
	output, err := command.CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("%w: %.300s", err, output)
	}
	reported, err := lastMatch(`(?m)^PKC time: +([0-9.]+)`)(string(output))
	if err != nil {
		return 0, err
	}
	return reported.values[0], nil
}
