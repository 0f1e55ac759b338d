package pipelines

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// scattered returns cliques of falling sizes, each with leaves, and with its ids spread over all partitions.
func scattered(t *testing.T) Params {
	const cliques, spread = 12, 1000
	var edges edgeText
	for clique := range cliques {
		var members []int
		for i := range 30 - 2*clique {
			members = append(members, i*spread+clique)
			edges.link(i*spread+clique, i*spread+500+clique)
		}
		edges.clique(members...)
	}
	dir := t.TempDir()
	return Params{Inputs: []string{write(t, dir, "edges.txt", edges.String())}, MaxEdges: 500, Partitions: 8, Members: true, WorkDir: filepath.Join(dir, "work")}
}

func TestACancelledRunResumesAfterItsLastRoundOfSweeps(t *testing.T) {
	t.Parallel()
	p := scattered(t)
	p.Output = filepath.Join(t.TempDir(), "out")
	d := DensestParams{Top: 20}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var log strings.Builder
	p.Log = slog.New(slog.NewTextHandler(logFunc(func(line string) {
		log.WriteString(line)
		if strings.Contains(line, "sweeps, round 2") {
			cancel()
		}
	}), nil))
	if _, err := Densest(ctx, p, d); !errors.Is(err, context.Canceled) || strings.Contains(log.String(), "later groups are missing") {
		t.Fatalf("%v after\n%s", err, &log)
	}
	log.Reset()
	resumed, err := Densest(t.Context(), p, d)
	succeed(t, err)
	if rounds := regexp.MustCompile(`sweeps, round.*resumed=true`).FindAllString(log.String(), -1); len(rounds) != 2 {
		t.Errorf("want two rounds from the checkpoint:\n%s", &log)
	}
	want, err := Densest(t.Context(), Params{Inputs: p.Inputs, Members: true}, d)
	succeed(t, err)
	if !resumed.Exact || !slices.Equal(figuresOf(resumed), figuresOf(want)) {
		t.Fatalf("got %+v\nwant %+v", resumed, want)
	}
	if verdict, err := Verify(t.Context(), p.Output, Params{Inputs: p.Inputs}); err != nil || verdict.ProvedGroups != len(want.Subgraphs) {
		t.Fatalf("%+v, %v", verdict, err)
	}
}

// More edges make the ninth clique denser with one of its leaves than alone, and change no group's own edges.
func TestALateGroupThatSweepsHaveFoundIsRefusedOnceItIsBeaten(t *testing.T) {
	t.Parallel()
	p := scattered(t)
	p.Output = filepath.Join(t.TempDir(), "out")
	_, err := Densest(t.Context(), p, DensestParams{Top: 12})
	succeed(t, err)
	var more edgeText
	for i := 1; i < 8; i++ {
		more.link(i*1000+8, 508)
	}
	inputs := append(p.Inputs, write(t, t.TempDir(), "more.txt", more.String()))
	for _, maxEdges := range []int64{0, 500} {
		if _, err := Verify(t.Context(), p.Output, Params{Inputs: inputs, MaxEdges: maxEdges}); !strings.Contains(fmt.Sprint(err), "later groups fails") {
			t.Errorf("%d edges in memory: %v", maxEdges, err)
		}
	}
}

type logFunc func(line string)

func (f logFunc) Write(line []byte) (int, error) {
	f(string(line))
	return len(line), nil
}

func TestVerticesThatDontFitGiveABoundInFewPasses(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	var edges edgeText
	for range 8000 {
		edges.link(random.IntN(1000), random.IntN(1000))
	}
	inputs := []string{write(t, t.TempDir(), "edges.txt", edges.String())}
	for _, d := range []DensestParams{{}, {Top: 5}, {Directed: true}, {Directed: true, MaxSkew: 4}} {
		want, err := Densest(t.Context(), Params{Inputs: inputs}, d)
		succeed(t, err)
		got, err := Densest(t.Context(), Params{Inputs: inputs, MaxEdges: 300, Partitions: 16, mostNodes: 100}, d)
		succeed(t, err)
		isLoose := !d.Directed && got.Subgraphs[0].UpperBound > 1.02*got.Subgraphs[0].Density
		if got.Exact || isLoose || len(got.Passes) > 22 || got.Subgraphs[0].UpperBound < want.Subgraphs[0].UpperBound {
			t.Errorf("%+v: %+v after %d passes: %+v", d, got.Subgraphs[0], len(got.Passes), got.Passes)
		}
	}
}
