package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// measurement holds the runs of one program.
type measurement struct {
	seconds []float64
	peakKiB int64
	value   float64
	remark  string
	stopped bool
}

func (m *measurement) median() float64 {
	slices.Sort(m.seconds)
	return (m.seconds[len(m.seconds)/2] + m.seconds[(len(m.seconds)-1)/2]) / 2
}

func (b *bench) compare(c benchCase) error {
	programs, err := b.programs(c)
	if err != nil {
		return err
	}
	results := make([]measurement, len(programs))
	for range max(b.runs, 1) {
		for i, p := range programs {
			if results[i].stopped {
				continue
			}
			if err := b.measure(p, &results[i]); err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
		}
	}
	for i, p := range programs {
		m, answer := &results[i], ""
		if m.stopped {
			answer = "(stopped without one)"
		} else if p.answer != nil {
			answer = strings.TrimSpace(fmt.Sprintf("%.6g %s%s", m.value, m.remark, b.judge(&results[0], m)))
		}
		fmt.Printf("| %s | %s | %.3f | %d | %.2f | %s |\n", c.graph.name, p.name, m.median(), m.peakKiB>>10, m.median()/results[0].median(), answer)
	}
	return nil
}

// judge compares an answer with pith's first. Peers print six digits, and those that prove with floats can fall
// a little short, which is shown but is no failure.
func (b *bench) judge(first, other *measurement) string {
	gap := other.value/first.value - 1
	switch {
	case math.Abs(gap) < 2e-5 || strings.HasPrefix(first.remark, "bound") && gap > 0:
		return ""
	case other.remark == "" && gap < 0 && gap > -0.01:
		return "(below the optimum)"
	}
	b.disagreements++
	return "(DISAGREES)"
}

func (b *bench) measure(p program, into *measurement) (err error) {
	var output, messages bytes.Buffer
	ctx, started := b.ctx, time.Now()
	if p.answer != nil && p.commands[0][0] != b.pith {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, b.patience)
		defer cancel()
	}
	for _, args := range p.commands {
		command := exec.CommandContext(ctx, args[0], args[1:]...)
		command.Dir, command.Stdout, command.Stderr = p.dir, &output, &messages
		if p.stdin != "" {
			file, err := os.Open(p.stdin)
			if err != nil {
				return err
			}
			defer file.Close()
			command.Stdin = file
		}
		peak, err := runWatched(command)
		if into.peakKiB = max(into.peakKiB, peak); ctx.Err() == context.DeadlineExceeded {
			into.seconds, into.stopped = []float64{b.patience.Seconds()}, true
			return nil
		}
		if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 3) {
			return fmt.Errorf("%w: %.300s", err, messages.String())
		}
	}
	if into.seconds = append(into.seconds, time.Since(started).Seconds()); p.answer != nil {
		into.value, into.remark, err = p.answer(output.String())
	}
	return err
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
