package progress

import (
	"log/slog"
	"strings"
	"testing"
)

func TestTheConsolePrintsOnePlainLineARecord(t *testing.T) {
	var out strings.Builder
	log := slog.New(NewConsole(&out, slog.LevelInfo)).With("for", "machines")
	log.Debug("hidden")
	log.Info("plain", "rows", 3)
	log.Warn("an id with \x1b[2J")
	log.Error("failed")
	if want := "plain\nwarning: an id with \\x1b[2J\npith: failed\n"; out.String() != want {
		t.Errorf("got %q; want %q", out.String(), want)
	}
}

func TestStagesShowOnlyOnATerminal(t *testing.T) {
	for _, terminal := range []bool{false, true} {
		var out strings.Builder
		console := NewConsole(&out, slog.LevelDebug)
		console.terminal = terminal
		ctx := Stage(t.Context(), slog.New(console), "counting", 4)
		Step(ctx)
		Step(t.Context()) // as on a worker, which has no stage
		if terminal && console.bar.State().CurrentNum != 1 {
			t.Errorf("the bar is at %+v", console.bar.State())
		}
		console.Close()
		if strings.Contains(out.String(), "counting") != terminal {
			t.Errorf("terminal %v: got %q", terminal, out.String())
		}
	}
}
