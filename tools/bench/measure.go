package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// The exit codes of pith for wrong usage, and for an answer without a proof that it is the best.
const (
	exitUsage   = 2
	exitBounded = 3
)

// measurement holds the runs of one program.
type measurement struct {
	seconds []float64
	peakKiB int64
	answer  answer
	// stopped tells that the program ran out of patience without an answer, and refused that it lacks a flag.
	stopped, refused bool
}

func (m *measurement) median() float64 {
	sorted := slices.Sorted(slices.Values(m.seconds))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

// measureAll lets the programs take turns, so that a busy moment doesn't fall on one alone. The first to run pays for
// fresh memory, so each round starts with another.
func (b *bench) measureAll(programs []program) ([]measurement, error) {
	results := make([]measurement, len(programs))
	for round := range max(b.runs, 1) {
		for turn := range programs {
			i := (round + turn) % len(programs)
			p := programs[i]
			if results[i].stopped || results[i].answer.timedOut {
				continue
			}
			if err := b.measure(p, &results[i]); err != nil {
				return nil, fmt.Errorf("%s: %w", p.name, err)
			}
		}
	}
	return results, nil
}

func (b *bench) measure(p program, into *measurement) error {
	ctx := b.ctx
	if p.patience > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.patience)
		defer cancel()
	}
	var output bytes.Buffer
	started := time.Now()
	for _, args := range p.commands {
		peak, err := p.run(ctx, args, &output)
		into.peakKiB = max(into.peakKiB, peak)
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			into.seconds = []float64{p.patience.Seconds()}
			into.stopped = true
			return nil
		}
		if exit, exited := errors.AsType[*exec.ExitError](err); exited && p.isBaseline && exit.ExitCode() == exitUsage {
			into.refused = true
			return nil
		}
		if err != nil {
			return err
		}
	}
	into.seconds = append(into.seconds, time.Since(started).Seconds())
	if p.parse == nil {
		return nil
	}
	var err error
	into.answer, err = p.parse(output.String())
	return err
}

// run runs one of the program's commands, and returns its peak resident size.
func (p program) run(ctx context.Context, args []string, output *bytes.Buffer) (peakKiB int64, err error) {
	var messages bytes.Buffer
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Dir = p.dir
	command.Stdout = output
	command.Stderr = &messages
	// An interrupt lets pith remove its temporary files.
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	command.WaitDelay = 10 * time.Second
	if p.stdin != "" {
		file, err := os.Open(p.stdin)
		if err != nil {
			return 0, err
		}
		defer file.Close()
		command.Stdin = file
	}
	peakKiB, err = runWatched(command)
	if err != nil && command.ProcessState.ExitCode() != exitBounded {
		return peakKiB, fmt.Errorf("%w: %.300s", err, messages.String())
	}
	return peakKiB, nil
}

// runWatched returns the peak resident size of a command, from Linux's own high-water mark. The figure that wait
// returns would include this process's peak, which a child inherits.
func runWatched(command *exec.Cmd) (peakKiB int64, err error) {
	if err := command.Start(); err != nil {
		return 0, err
	}
	ended := make(chan error)
	go func() { ended <- command.Wait() }()
	for pause := 2 * time.Millisecond; ; pause = min(pause+time.Millisecond, 20*time.Millisecond) {
		select {
		case err := <-ended:
			return peakKiB, err
		case <-time.After(pause):
		}
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid))
		if _, rest, found := strings.Cut(string(status), "VmHWM:"); found {
			_, _ = fmt.Sscan(rest, &peakKiB) // a process that has just ended has none
		}
	}
}
