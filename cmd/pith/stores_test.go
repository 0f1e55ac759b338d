package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

func TestUnknownSchemesAreRefusedBeforeAnyWork(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	s.write("g.txt", "1 2\n")
	s.run(0, "densest g.txt --output result")
	// Had a command begun its work, it would have failed on what is missing.
	for _, line := range []string{
		"densest missing %s",
		"densest missing --output %s",
		"densest missing --work-dir %s",
		"densest missing --warm-start %s",
		"densest missing --names %s",
		"densest missing --exclude %s",
		"layers missing --warm-start %s",
		"plex missing -k 1 -l 1 --output %s",
		"cores missing --output %s",
		"inspect %s",
		"convert %s --output table",
		"convert missing --output %s",
		"generate grid --edges 4 --output %s",
		"verify %s g.txt",
		"verify result %s",
		"verify result missing --work-dir %s",
		"diff %s missing",
		"diff missing %s",
		"report %s",
		"report missing --output %s",
	} {
		s.fails(exitUsage, fmt.Sprintf(line, "s3://bucket/tonight"), "begins with s3://", "gs://")
	}
	s.fails(exitUsage, "densest g.txt --output gs:/b/tonight", "begins with gs:/ ")
	if got := s.list("."); !slices.Equal(got, []string{"g.txt", "result"}) {
		t.Fatalf("the folder holds %v", got)
	}
}

// takeOver replaces a lease, as a run does that has found it expired.
func (c *cloud) takeOver(lock string) { c.putGeneration(lock, 1, []byte("{}")) }

func (s *shell) stoppedByTakeover(p *process, folder string) {
	s.Helper()
	got := p.wait()
	if got.code != exitFailed || got.stdout != "" {
		s.Fatalf("%+v", got)
	}
	s.says(got.stderr, folder+": another run has taken the folder over")
}

var leases = map[string]string{"--work-dir": "pith-work.lock", "--output": ".pith-output.lock"}

func TestALostLeaseEndsAPass(t *testing.T) {
	t.Parallel()
	for flag, lock := range leases {
		t.Run(flag, func(t *testing.T) {
			t.Parallel()
			s := newShell(t)
			c := s.cloudWithInputs()
			// Once the run has its lease, the input never arrives, so the pass can only be cancelled.
			var leased, stuck atomic.Bool
			holdInput := func(r *http.Request) bool {
				if strings.HasSuffix(r.URL.Query().Get("name"), lock) {
					leased.Store(true)
				}
				if !leased.Load() || !strings.HasSuffix(r.URL.Path, "links.parquet") {
					return false
				}
				stuck.Store(true)
				<-r.Context().Done()
				return true
			}
			c.intercept.Store(&holdInput)
			run := s.start(s.command("densest gs://b/links.parquet --max-edges 1200 " + flag + " gs://b/folder"))
			eventually(t, "the pass waits for its input", stuck.Load)
			c.takeOver("folder/" + lock)
			s.stoppedByTakeover(run, "gs://b/folder")
		})
	}
}

// After an interrupt, plex publishes its best group so far. After a takeover it must not.
func TestALostLeaseEndsWorkInMemory(t *testing.T) {
	t.Parallel()
	for flag, lock := range leases {
		t.Run(flag, func(t *testing.T) {
			t.Parallel()
			s := newShell(t)
			c := s.cloud(0)
			s.run(0, "generate uniform --vertices 400 --edges 100000 --output hard.parquet")
			var renewals atomic.Int64
			count := func(r *http.Request) bool {
				if strings.HasSuffix(r.URL.Query().Get("name"), lock) {
					renewals.Add(1)
				}
				return false
			}
			c.intercept.Store(&count)
			line := "plex hard.parquet --undirected -k 10 " + flag + " gs://b/folder"
			if flag != "--output" {
				line += " --output result"
			}
			run := s.start(s.command(line))
			eventually(t, "the search has outlasted a heartbeat", func() bool { return renewals.Load() > 1 })
			c.takeOver("folder/" + lock)
			s.stoppedByTakeover(run, "gs://b/folder")
			if left := slices.Concat(c.names(s, "folder/"), s.list("result")); !slices.Equal(left, []string{lock}) {
				t.Fatalf("the run left %v", left)
			}
		})
	}
}
