// Command pith finds the densest parts of graphs that are too big for one machine's memory.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	_ "github.com/pithgraph/pith/internal/gcpace" // spares a small run all collections, and a large one memory
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/schemas"
)

// The exit codes.
const (
	exitDone    = 0
	exitFailed  = 1
	exitUsage   = 2
	exitBounded = 3
	exitListed  = 4
)

// version is set by the linker.
var version = "dev"

func main() {
	runners.Init()
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		received := <-signals
		signal.Reset() // a second signal ends the process at once
		cancel(fmt.Errorf("stopped by a signal (%v)", received))
	}()
	os.Exit(newApp(os.Stdout, os.Stderr).run(ctx, os.Args[1:]))
}

// app is one run of the program.
type app struct {
	args           []string
	stdout, stderr io.Writer
	log            *slog.Logger
	console        *progress.Console
	logFormat      string
	verbose, quiet bool
	json           bool
	// started tells that the arguments have been accepted, and code is the exit code of a command that hasn't failed.
	started bool
	code    int
	// outcome holds what the last event of a JSON log says of a result.
	outcome []any
}

func newApp(stdout, stderr io.Writer) *app {
	a := &app{stdout: stdout, stderr: stderr, console: progress.NewConsole(stderr, slog.LevelWarn)}
	a.log = slog.New(a.console)
	return a
}

// commands returns the root of the commands.
func (a *app) commands() *cobra.Command {
	root := &cobra.Command{
		Use:   "pith",
		Short: "Find the densest parts of graphs too big for memory, exactly",
		Long: "pith finds the densest parts of graphs too big for memory, exactly.\n\n" +
			"An INPUT is a file, a folder, a glob, a gs:// URL, or - for standard input.\n" +
			"Exit codes: 0 done; 1 failed; 2 wrong usage; 3 a time or memory limit allowed only a bounded answer;\n" +
			"4 diff --exit-code has listed a group.",
		Version: version, SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return a.setUpLog() },
	}
	choiceVar(root.PersistentFlags(), &a.logFormat, "log-format", "text", "text|json", "the form of the messages on stderr")
	root.PersistentFlags().BoolVarP(&a.verbose, "verbose", "v", false, "also show Beam's own log")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "show only warnings and errors")
	root.SetUsageFunc(printUsage)
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(a.densest(), a.layers(), a.plex(), a.cores(), a.inspect(), a.convert(), a.generate(), a.verify(), a.diff(), a.report())
	return root
}

func (a *app) run(ctx context.Context, args []string) int {
	root := a.commands()
	a.args = args
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	started := time.Now()
	command, err := root.ExecuteContextC(ctx)
	a.console.Close()
	_, misused := errors.AsType[*pipelines.UsageError](err)
	switch {
	case errors.Is(err, runners.ErrDryRun):
		a.log.Info(err.Error())
		err = nil
	case err != nil && (misused || !a.started):
		a.log.Error(fmt.Sprintf("%s (see %s --help)", oneLine(err), command.CommandPath()))
		a.code = exitUsage
	case err != nil:
		a.log.Error(oneLine(err))
		a.code = exitFailed
	}
	if a.logFormat == "json" {
		a.logEnd(command.Name(), time.Since(started), err)
	}
	return a.code
}

// logEnd writes the event that says how the run went, even under --quiet.
func (a *app) logEnd(command string, took time.Duration, err error) {
	event := append([]any{"command", command, "ok", err == nil, "exit_code", a.code, "seconds", took.Seconds()}, a.outcome...)
	if err != nil {
		event = append(event, "error", oneLine(err))
	}
	slog.New(slog.NewJSONHandler(a.stderr, nil)).Info("finished", event...)
}

func outcomeOf(r *schemas.Result, output string) []any {
	statuses := map[string]int{}
	for _, s := range r.Subgraphs {
		statuses[s.Status]++
	}
	for _, a := range r.Absent {
		statuses[a.Status]++
	}
	return []any{
		"exact", r.Exact, "groups", len(r.Subgraphs), "statuses", statuses, "rows", r.Input.Rows, "passes", len(r.Passes),
		"warnings", len(r.Warnings), "output", output,
	}
}

// oneLine flattens an error, and shortens one that a runner has padded with a stack trace.
func oneLine(err error) string {
	const longest = 1500
	line := strings.NewReplacer("\n\t", " ", "\n", " ").Replace(strings.TrimSpace(err.Error()))
	if len(line) > longest {
		return line[:longest] + "… (--verbose shows the runner's whole log)"
	}
	return line
}

func (a *app) setUpLog() error {
	level := slog.LevelInfo
	if a.verbose {
		level = slog.LevelDebug
	} else if a.quiet {
		level = slog.LevelWarn
	}
	switch a.logFormat {
	case "text":
		a.console = progress.NewConsole(a.stderr, level)
		a.log = slog.New(a.console)
	case "json":
		a.log = slog.New(slog.NewJSONHandler(a.stderr, &slog.HandlerOptions{Level: level}))
	default:
		return fmt.Errorf("--log-format %q isn't text or json", a.logFormat)
	}
	// Prism and some libraries write to the default logger.
	slog.SetDefault(slog.New(slog.DiscardHandler))
	if a.verbose {
		slog.SetDefault(a.log)
	}
	return nil
}

// action wraps the work of a command. Errors before it are errors of usage.
func (a *app) action(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if err := checkGiven(command.Flags()); err != nil {
			return err
		}
		for _, warning := range droppedValues(command.Flags(), a.args) {
			a.log.Warn(warning)
		}
		a.started = true
		return work(command.Context(), args)
	}
}

// show prints a result.
func (a *app) show(result *schemas.Result, output string, err error) error {
	if err != nil {
		return err
	}
	a.console.Close()
	a.outcome = outcomeOf(result, output)
	if result.Limit != nil && !result.Approximate {
		a.code = exitBounded
	}
	if result.Limit != nil {
		a.log.Warn(report.Verdict(result))
	}
	if a.json {
		return a.printResultJSON(result)
	}
	return a.print(summary(result, output))
}
