package main

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/schemas"
)

const nightly = "densest crawl.parquet " + crawlBudget + " --work-dir work --output out"

func (s *shell) passesDone() int {
	data, _ := os.ReadFile(s.path("work/" + schemas.CheckpointFile))
	return strings.Count(string(data), `"plan"`)
}

// stopAfter starts a run and signals it once it has committed some passes.
func (s *shell) stopAfter(passes int, signal os.Signal, line string) outcome {
	s.Helper()
	p := s.start(s.command(line))
	eventually(s.T, "enough passes are done", func() bool { return s.passesDone() >= passes })
	s.check(p.Process.Signal(signal))
	return p.wait()
}

func TestKilledRunsResumeAndShowNoPartialResult(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it kills and resumes many runs")
	}
	t.Parallel()
	s := newShell(t)
	want := s.crawl()
	s.write("old.txt", "a b\nb c\nc a\n")
	passes := len(s.solve(nightly).Passes)
	random, resumed := rand.New(rand.NewPCG(1, 2)), 0
	for moment := range 24 {
		s.run(0, "densest old.txt --output out")
		p := s.start(s.command(nightly))
		// A third of the moments fall after the last pass, while the result is written.
		after, ended := min(random.IntN(passes*3/2), passes), make(chan outcome, 1)
		go func() { ended <- p.wait() }()
		eventually(t, "the moment has come", func() bool { return s.passesDone() >= after || len(ended) > 0 })
		time.Sleep(time.Duration(random.IntN(60_000)) * time.Microsecond)
		_ = p.Process.Kill() // it may have just ended
		<-ended

		visible, err := pipelines.ReadResult(context.Background(), s.path("out"))
		s.check(err)
		input := map[bool]string{true: "old.txt", false: "crawl.parquet"}[visible.Subgraphs[0].Vertices == 3]
		if _, err := pipelines.Verify(context.Background(), s.path("out"), pipelines.Params{Inputs: []string{s.path(input)}}); err != nil {
			t.Fatalf("moment %d left a mixed result: %v", moment, err)
		}
		done := s.passesDone()
		result := s.solve(nightly)
		s.same(result, want)
		if fromCheckpoint := slices.IndexFunc(append(result.Passes, schemas.Pass{}), func(p schemas.Pass) bool { return !p.Resumed }); fromCheckpoint != done {
			t.Fatalf("moment %d: %d passes were done, but %d were resumed", moment, done, fromCheckpoint)
		}
		resumed += min(done, 1)
		if len(s.list("work")) > 0 {
			t.Fatalf("moment %d left %v", moment, s.list("work"))
		}
	}
	if resumed < 10 {
		t.Fatalf("only %d runs resumed", resumed)
	}
}

func TestCheckpointNoticesChanges(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	want := s.crawl()
	s.write("work/notes.txt", "mine")
	s.write("out/notes.txt", "mine")
	for _, c := range []struct {
		signal       os.Signal
		change       func()
		flags, words string
	}{
		{syscall.SIGTERM, func() {}, "", "resuming"},
		{os.Interrupt, func() {}, "--max-edges 12001", "the options have changed"},
		{os.Kill, func() { s.write("crawl.parquet", s.read("crawl.parquet")) }, "", "the input has changed"},
		{os.Kill, func() {
			files, _ := filepath.Glob(s.path("work/*.arcs.parquet"))
			for _, file := range files {
				s.check(os.Truncate(file, 10))
			}
		}, "", "lost or damaged"},
	} {
		stopped := s.stopAfter(2, c.signal, nightly)
		endedInOrder := stopped.code == 1 && strings.Contains(stopped.stderr, "stopped by a signal")
		if c.signal != os.Kill && !endedInOrder {
			t.Fatalf("%+v", stopped)
		}
		c.change()
		got := s.run(0, "%s --json --members %s", nightly, c.flags)
		s.says(got.stderr, c.words)
		s.same(s.parse(got.stdout), want)
	}
	if !slices.Equal(s.list("work"), []string{"notes.txt"}) || s.read("out/notes.txt") != "mine" {
		t.Fatalf("the work folder holds %v", s.list("work"))
	}
}

func TestTwoRunsCannotShareAFolder(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.crawl()
	first := s.start(s.command(nightly))
	eventually(t, "the first run is under way", func() bool { return s.passesDone() > 0 })
	s.check(first.Process.Signal(syscall.SIGSTOP))
	s.fails(1, "densest crawl.parquet --work-dir work", "work is in use")
	s.fails(1, "densest crawl.parquet --output out", "out is in use")
	s.check(first.Process.Signal(syscall.SIGCONT))
	if got := first.wait(); got.code != 0 {
		t.Fatalf("%+v", got)
	}
}

func TestFaultsGiveClearErrorsAndKeepTheLastResult(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.crawl()
	s.run(0, nightly)
	before := s.read("out/" + schemas.ResultFile)
	s.fails(1, "densest crawl.parquet --output crawl.parquet/out", "crawl.parquet/out", "not a directory")
	s.fails(1, nightly+" --runner flink --environment_type LOOPBACK --endpoint "+freeAddress(t), "can't reach the job server")
	if _, err := os.Stat("/dev/full"); err == nil {
		s.check(os.Symlink("/dev/full", s.path("full.parquet")))
		s.fails(1, "convert crawl.parquet --output full.parquet", "full.parquet", "no space left")
	}
	// A limit on the size of files makes writes fail midway, as a full disk does: in a pass, and in the output.
	s.stopAfter(2, os.Kill, nightly)
	for _, line := range []string{nightly, "densest crawl.parquet --output out"} {
		p := s.command(line + " --quiet")
		p.Path, p.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 8; exec "$@"`, "sh"}, p.Args...)
		if got := s.start(p).wait(); got.code != 1 || strings.Count(got.stderr, "\n") != 1 || !strings.Contains(got.stderr, "file too large") {
			t.Fatalf("%+v", got)
		}
	}
	s.run(0, "verify out crawl.parquet")
	if s.read("out/"+schemas.ResultFile) != before {
		t.Fatal("a failed run changed the result")
	}
	if !s.solve(nightly).Passes[1].Resumed {
		t.Fatal("a failed write cost the checkpoint")
	}
	s.run(0, "convert crawl.parquet --output table")
	s.fails(2, "densest table --output table", "is an input")
	s.fails(1, "densest crawl.parquet --output table", "no part of an earlier result")
}
