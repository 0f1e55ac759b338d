//go:build flink

package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/schemas"
)

func TestFlink(t *testing.T) {
	cnr := datasets.Path(t, "graphs/cnr-2000.graph")
	c := startCluster(t)
	for _, step := range []struct {
		name string
		run  func(*cluster, string)
	}{
		{"the answers are those in memory", flinkAnswers},
		{"every slot has a task", flinkSpreads},
		{"verify runs as passes", flinkVerifies},
		{"an interrupt cancels the job", flinkCancels},
		{"a killed driver resumes", flinkResumes},
		{"a killed TaskManager costs one job", flinkLosesATaskManager},
		{"the program is staged where the work folder can't hold it", flinkStages},
	} {
		t.Log(step.name)
		step.run(c, cnr)
	}
}

// throughPasses fails unless a result has taken several jobs, and is the one that the question has in memory.
func (c *cluster) throughPasses(got *schemas.Result, question string) {
	c.Helper()
	c.same(got, c.solve("%s", question))
	if len(got.Passes) < 2 {
		c.Fatalf("%s took %d passes", question, len(got.Passes))
	}
}

func flinkAnswers(c *cluster, cnr string) {
	c.run(0, "generate hosts --edges 1000000 --output hosts.parquet")
	for question, flags := range map[string]string{
		"densest hosts.parquet --directed --max-skew 4 --top 10":            "--max-edges 200000 " + c.flags(),
		"densest hosts.parquet --directed --max-skew 1 --discount --top 10": "--max-edges 200000 " + c.flags(),
		"densest " + cnr + " --around 1000":                                 "--max-edges 1000000 " + c.flags(),
		"densest " + cnr + " --top 3":                                       "--max-edges 300000 " + c.flags(),
		"densest " + cnr + " --directed":                                    "--max-edges 1200000 " + c.flags(),
		"densest " + cnr + " --directed --max-skew 4 --top 10":              "--max-edges 600000 " + c.flags(),
		"layers " + cnr + " --min-density 50":                               "--max-edges 100000 --environment_type LOOPBACK " + flinkFlags,
	} {
		c.throughPasses(c.solve("%s %s", question, flags), question)
	}
	if strings.Contains(c.read("3-taskmanager.log"), "BlobClient - Downloading") {
		c.Fatal("the job server has uploaded its jars")
	}
}

func flinkSpreads(c *cluster, _ string) {
	var busy []int
	for _, job := range c.jobs() {
		if slots := c.slotsAfterShuffle(job.JID); slots > 0 {
			busy = append(busy, slots)
		}
	}
	if len(busy) == 0 || slices.Min(busy) != 4 {
		c.Fatalf("%v of 4 slots have work in the partition passes", busy)
	}
}

func flinkVerifies(c *cluster, cnr string) {
	c.run(0, "densest %s --output verified", cnr)
	before := len(c.jobs())
	got := c.run(0, "verify verified %s --json --max-edges 300000 %s", cnr, c.flags())
	c.says(got.stdout, `"proved": true`)
	if len(c.jobs()) == before {
		c.Fatal("verify has submitted no job")
	}
}

func flinkCancels(c *cluster, cnr string) {
	p, job := c.startHeld("densest " + cnr + " --max-edges 300000")
	c.check(p.Process.Signal(os.Interrupt))
	got := p.wait()
	if state := c.state(job); got.code != 1 || state != "CANCELED" {
		c.Fatalf("the job is %s after %+v", state, got)
	}
	c.letGo()

	// This job is interrupted on its way from the job server to the cluster.
	accepted := func() int { return strings.Count(c.read("2-jobserver.log"), "Invoking job") }
	before := accepted()
	known := len(c.jobs())
	p = c.start(c.command("densest " + cnr + " --max-edges 300000 " + c.flags()))
	eventually(c.T, "the job server has the job", func() bool { return accepted() > before })
	c.check(p.Process.Signal(os.Interrupt))
	got = p.wait()
	if jobs := c.jobs()[known:]; got.code != 1 || len(jobs) != 1 || jobs[0].State != "CANCELED" {
		c.Fatalf("the jobs are %v after %+v", jobs, got)
	}
}

func flinkResumes(c *cluster, cnr string) {
	question := "densest " + cnr + " --top 2"
	p, orphan := c.startHeld(question + " --max-edges 300000")
	c.check(p.Process.Kill())
	p.wait()
	p = c.start(c.command(question + " --max-edges 300000 --json --members --work-dir work " + c.flags()))
	eventually(c.T, "the killed run's job is cancelled", func() bool { return c.state(orphan) == "CANCELED" })
	c.letGo()
	result := c.parse(p.wait().stdout)
	c.throughPasses(result, question)
	if !result.Passes[0].Resumed || len(c.list("work")) > 0 {
		c.Fatalf("the passes were %+v, and left %v", result.Passes, c.list("work"))
	}
}

func flinkLosesATaskManager(c *cluster, cnr string) {
	question := "densest " + cnr
	p, job := c.startHeld(question + " --max-edges 300000")
	killGroup(c.taskManagers[0])
	c.addTaskManager()
	c.letGo()
	got := p.wait()
	c.says(got.stderr, "submitting the pass again")
	c.throughPasses(c.parse(got.stdout), question)
	if state := c.state(job); state != "FAILED" {
		c.Fatalf("the job is %s", state)
	}
}

// A launcher's one line can't name a path with a space.
func flinkStages(c *cluster, cnr string) {
	p := c.command("densest " + cnr + " --max-edges 300000 --json --members " + c.flags())
	p.Args = append(p.Args, "--work-dir", "my work")
	c.throughPasses(c.parse(c.start(p).wait().stdout), "densest "+cnr)
}
