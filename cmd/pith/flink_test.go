//go:build flink

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
)

// startFlink starts Beam's job server with its embedded cluster, and returns the flags that reach it.
func (s *shell) startFlink() string {
	endpoint := freeAddress(s.T)
	_, port, _ := net.SplitHostPort(endpoint)
	s.write("flink/config.yaml", "rest.bind-address: 127.0.0.1\nrest.address: 127.0.0.1\njobmanager.bind-host: 127.0.0.1\n"+
		"jobmanager.rpc.address: 127.0.0.1\ntaskmanager.bind-host: 127.0.0.1\ntaskmanager.host: 127.0.0.1\n")
	server := exec.Command("java", "-Xmx2g", "-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir="+s.dir,
		"--add-opens=java.base/java.util=ALL-UNNAMED", "--add-opens=java.base/java.lang=ALL-UNNAMED", "--add-opens=java.base/java.nio=ALL-UNNAMED",
		"-cp", filepath.Join(os.Getenv("PITH_FLINK_JARS"), "*"), "org.apache.beam.runners.flink.FlinkJobServerDriver",
		"--job-host=127.0.0.1", "--job-port="+port, "--artifact-port=0", "--expansion-port=0", "--flink-master=[local]",
		"--artifacts-dir="+s.path("artifacts"), "--flink-conf-dir="+s.path("flink"))
	log, err := os.Create(s.path("flink.log"))
	s.check(err)
	server.Stdout, server.Stderr = log, log
	s.check(server.Start())
	s.Cleanup(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
		_ = log.Close()
		text := s.read("flink.log")
		if s.Failed() {
			s.Log(text[max(0, len(text)-6000):])
		}
	})
	eventually(s.T, "the job server has started", func() bool { return strings.Contains(s.read("flink.log"), "JobService started") })
	return "--runner flink --parallelism 2 --endpoint " + endpoint
}

func TestFlink(t *testing.T) {
	s := newShell(t)
	flink := s.startFlink()
	cnr := datasets.Path(t, "graphs/cnr-2000.graph")
	expect := func(want, line string) {
		t.Helper()
		result := s.solve("%s %s", line, flink)
		group := result.Subgraphs[0]
		if got := fmt.Sprint(group.Edges, group.Vertices, group.Sources, group.Targets); !strings.HasPrefix(got, want) || !result.Exact || len(result.Passes) < 2 {
			t.Fatalf("got %s in %d passes, want %s", got, len(result.Passes), want)
		}
		t.Logf("%s in %d passes", want, len(result.Passes))
	}
	expect("31575 546 ", "densest "+cnr+" --max-edges 300000 --environment_type LOOPBACK")
	expect("510689 ", "densest "+cnr+" --directed --max-edges 1200000 --environment_type LOOPBACK")
	expect("32097 ", "densest "+cnr+" --directed --max-skew 4 --max-edges 100000 --environment_type LOOPBACK")
	expect("31575 546 ", "layers "+cnr+" --min-density 50 --max-edges 100000 --environment_type LOOPBACK")

	// Beam's boot program fetches the staged binary and starts it as a worker, as it does in a container.
	if out, err := exec.Command("go", "build", "-o", s.path("boot"), "github.com/apache/beam/sdks/v2/go/container").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	s.write("boot.sh", fmt.Sprintf("#!/bin/sh\ncd %s\necho started >> workers.log\nexec ./boot \"$@\" --semi_persist_dir=$PWD\n", s.dir))
	s.check(os.Chmod(s.path("boot.sh"), 0o777))
	expect("31575 546 ", fmt.Sprintf(`densest %s --max-edges 300000 --rounds-per-job 2 --environment_type PROCESS --environment_config {"command":%q}`, cnr, s.path("boot.sh")))
	if n := strings.Count(s.read("workers.log"), "started"); n < 2 {
		t.Fatalf("only %d worker processes started", n)
	}

	submitted := strings.Count(s.read("flink.log"), "Starting job invocation")
	p := s.start(s.command("densest " + cnr + " --max-edges 300000 --environment_type LOOPBACK " + flink))
	eventually(t, "a job is running", func() bool { return strings.Count(s.read("flink.log"), "Starting job invocation") > submitted })
	s.check(p.Process.Signal(os.Interrupt))
	if got := p.wait(); got.code != 1 {
		t.Fatalf("%+v", got)
	}
	s.says(s.read("flink.log"), "Canceling job invocation")
}
