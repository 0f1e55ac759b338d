// Package progress tells people and log collectors what a run is doing.
package progress

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/pithgraph/pith/internal/ids"
)

// A record with one of these attributes starts a stage, or moves it on. Both are at debug level, so a plain
// handler can ignore them.
const (
	stageKey = "stage_steps"
	stepKey  = "stage_step"
)

type loggerKey struct{}

// Stage announces work of the given number of steps, or of an unknown number if that is 0. Step, called with the
// returned context, counts one of them.
func Stage(ctx context.Context, log *slog.Logger, name string, steps int) context.Context {
	log.DebugContext(ctx, name, stageKey, steps)
	return context.WithValue(ctx, loggerKey{}, log)
}

// Step counts a step of the current stage. On another machine than the driver's it does nothing.
func Step(ctx context.Context) {
	if log, ok := ctx.Value(loggerKey{}).(*slog.Logger); ok {
		log.DebugContext(ctx, "", stepKey, 1)
	}
}

// Console is a log handler for people: one plain line a record and, on a terminal, a bar for the current stage.
type Console struct {
	mu       sync.Mutex
	out      io.Writer
	level    slog.Level
	terminal bool
	bar      *progressbar.ProgressBar
}

// NewConsole returns a handler that prints the records at or above a level.
func NewConsole(out io.Writer, level slog.Level) *Console {
	file, isFile := out.(*os.File)
	terminal := isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &Console{out: out, level: level, terminal: terminal && level <= slog.LevelInfo}
}

// Enabled implements slog.Handler.
func (c *Console) Enabled(_ context.Context, level slog.Level) bool {
	return level >= c.level || c.terminal
}

// WithAttrs implements slog.Handler. Attributes are for machines, so the console shows none.
func (c *Console) WithAttrs([]slog.Attr) slog.Handler { return c }

// WithGroup implements slog.Handler.
func (c *Console) WithGroup(string) slog.Handler { return c }

// Handle implements slog.Handler.
func (c *Console) Handle(_ context.Context, record slog.Record) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for attr := range record.Attrs {
		switch {
		case attr.Key == stageKey:
			c.start(record.Message, int(attr.Value.Int64()))
			return nil
		case attr.Key == stepKey && c.bar != nil:
			return c.bar.Add(1)
		case attr.Key == stepKey:
			return nil
		}
	}
	if record.Level < c.level {
		return nil
	}
	if c.bar != nil {
		_ = c.bar.Clear() // a terminal that can't be written fails the next line too
	}
	prefix := map[slog.Level]string{slog.LevelWarn: "warning: ", slog.LevelError: "pith: "}[record.Level]
	_, err := fmt.Fprintln(c.out, prefix+ids.Printable(record.Message))
	return err
}

func (c *Console) start(name string, steps int) {
	c.stop()
	if !c.terminal || name == "" {
		return
	}
	if steps <= 1 {
		steps = -1
	}
	c.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(c.out), progressbar.OptionSetDescription(name),
		progressbar.OptionClearOnFinish(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(30),
		progressbar.OptionSpinnerType(14), progressbar.OptionSetRenderBlankState(true))
}

func (c *Console) stop() {
	if c.bar != nil {
		_ = c.bar.Finish()
		c.bar = nil
	}
}

// Close removes the bar.
func (c *Console) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stop()
}
