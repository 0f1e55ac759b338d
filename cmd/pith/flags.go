package main

import (
	"flag"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/pipelines"
)

func addReadingFlags(command *cobra.Command, p *pipelines.Params) {
	r := &p.Reading
	addFlags(command, graphTopic, func(f *pflag.FlagSet) {
		f.StringVar(&r.Source, "source", "", "source `COLUMN`, by name or position from 1 (default: detected)")
		f.StringVar(&r.Target, "target", "", "target `COLUMN` (default: detected)")
		f.StringVar(&r.Weight, "weight", "", "weight `COLUMN` (default: none)")
		f.Var(optionalInt{&r.WeightPrecision}, "weight-precision", "decimal `PLACES` that weights keep (default 6)")
		const twoKinds = "sources and targets are different kinds of thing, such as accounts and products (default: detected)"
		f.VarPF(optionalBool{&r.Bipartite}, "bipartite", "", twoKinds).NoOptDefVal = "true"
		choiceVar(f, &r.Duplicates, "duplicates", "", "merge|sum", "merge repeated rows into the heaviest (default), or sum them")
		choiceVar(f, &r.SelfLoops, "self-loops", "", "drop|keep", "drop self-loops (default), or keep them for densest --directed")
		f.StringArrayVar(&p.Where, "where", nil, "read only the rows that meet a `CONDITION` such as 'links >= 5' or 'rel !~ nofollow'; repeatable")
		choiceVar(f, &r.Fold, "fold", "", "host|domain", "fold URL ids to their host or their registered domain")
	})
	addFlags(command, formatTopic, func(f *pflag.FlagSet) {
		f.StringVar(&r.Format, "format", "", "`FORMAT`: "+strings.Join(input.Formats(), ", ")+" (default: detected)")
		f.StringVar(&r.Delimiter, "delimiter", "", "`TEXT` such as ::, or tab, comma, semicolon, pipe or space, or several joined by + (default: detected)")
		f.StringVar(&r.Encoding, "encoding", "", "`NAME` such as utf-16, windows-1251 or shift_jis (default: detected)")
		choiceVar(f, &r.Header, "header", "", "yes|no", "whether the first row names the columns (default: detected)")
		f.StringVar(&r.Comments, "comments", "", "`CHARS` that begin a comment, or none (default: # and % where they can't be ids)")
		f.IntVar(&r.SkipLines, "skip-lines", 0, "ignore the first `N` lines of each file")
		f.BoolVar(&r.Multiline, "multiline", false, "quoted fields may hold line breaks; a file is then decoded once, by one core")
		f.StringVar(&r.Quote, "quote", "", "`CHAR` that quotes a field, or none (default: \" unless it is stray)")
		f.Func("null", "`TEXT` that stands for a missing id, as \\N does, or none to make every spelling an id; repeatable", func(text string) error {
			r.Null = strings.TrimPrefix(r.Null+"\n"+text, "\n")
			return nil
		})
		choiceVar(f, &r.OnBadRow, "on-bad-row", "", "fail|skip", "fail at a bad row (default), or skip and count it")
	})
}

func addExcludeFlag(command *cobra.Command, p *pipelines.Params) {
	addFlags(command, graphTopic, func(f *pflag.FlagSet) {
		f.StringVar(&p.Exclude, "exclude", "", "leave out the ids in `FILE`, one a line")
	})
}

func addRunFlags(command *cobra.Command, p *pipelines.Params) {
	addFlags(command, limitsTopic, func(f *pflag.FlagSet) {
		f.Var((*byteSize)(&p.Memory), "memory", "budget for the process, a `SIZE` such as 512MiB (default: half of the machine or container)")
		f.Var((*byteSize)(&p.WorkerMemory), "worker-memory", "budget for each task on a cluster, a `SIZE` (default: --memory if given, else 2GiB)")
		f.Int64Var(&p.MaxEdges, "max-edges", 0, "shrink the graph to at most `N` edges before solving it in memory (default: from --memory)")
	})
	addFlags(command, runnerTopic, func(f *pflag.FlagSet) {
		choiceVar(f, &p.Runner, "runner", "direct", "direct|prism|flink|dataflow", "where the passes run; Beam's own flags pass through")
		f.StringVar(&p.WorkDir, "work-dir", "", "`DIR` for passes and checkpoints; the same command resumes (default: temporary)")
		f.BoolVar(&p.SharedFilesystem, "shared-filesystem", false, "the cluster's workers see the same local paths")
		f.StringVar(&p.FlinkREST, "flink-rest", "", "`URL` of Flink's REST API, for cancelling jobs (default: the job server's --flink-master)")
		f.IntVar(&p.RoundsPerJob, "rounds-per-job", 0, "run `N` rounds of peeling in one Beam job (default: 1 here, up to 8 on a cluster)")
		f.IntVar(&p.Tasks, "tasks", 0, "split each pass into `N` tasks (default: 1 here, one for each slot of a cluster)")
		f.IntVar(&p.Partitions, "partitions", 0, "use at least `N` partitions (default: from --memory)")
	})
	addBeamFlags(command)
}

// addBeamFlags adds the options that Beam keeps in the standard flag package. The common ones are listed, and the
// others work too.
func addBeamFlags(command *cobra.Command) {
	listed := []string{"endpoint", "environment_type", "parallelism", "project", "num_workers", "region", "staging_location", "worker_binary"}
	flag.VisitAll(func(beamFlag *flag.Flag) {
		if command.Flags().Lookup(beamFlag.Name) == nil && beamFlag.Name != "worker" && len(beamFlag.Name) > 1 {
			passed := pflag.PFlagFromGoFlag(beamFlag)
			passed.Value = beamValue{passed.Value, beamFlag.Name}
			passed.Hidden = !slices.Contains(listed, beamFlag.Name)
			passed.Usage, _, _ = strings.Cut(passed.Usage, ". ")
			addFlags(command, beamTopic, func(f *pflag.FlagSet) { f.AddFlag(passed) })
		}
	})
}

// beamValue sets a flag through the standard package, so that Beam sees that it was given.
type beamValue struct {
	pflag.Value
	name string
}

func (b beamValue) Set(text string) error { return flag.Set(b.name, text) }

// addProblemFlags adds the flags that densest, layers, plex and cores share.
func (a *app) addProblemFlags(command *cobra.Command, p *pipelines.Params) {
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.StringVarP(&p.Output, "output", "o", "", "write result.json, the Parquet tables and report.html to `DIR`")
		f.BoolVar(&a.json, "json", false, "print the result as JSON")
		f.BoolVar(&p.Members, "members", false, "print all members")
		f.StringVar(&p.Names, "names", "", "name the members from `FILE`, a table of ids and reversed hosts or a list of URLs")
	})
	addFlags(command, limitsTopic, func(f *pflag.FlagSet) {
		f.DurationVar(&p.TimeLimit, "time-limit", 0, "end within `D`, such as 90s or 2h, with the best answer so far (cores has none, and fails)")
	})
	addFlags(command, graphTopic, func(f *pflag.FlagSet) {
		f.Int64Var(&p.MinRows, "min-rows", 0, "fail, and publish nothing, if the input has fewer than `N` rows")
		f.BoolVar(&p.Reading.Discount, "discount", false, "links to popular vertices count less: divide each weight by ln(5 + degree)")
	})
	addReadingFlags(command, p)
	addExcludeFlag(command, p)
	addRunFlags(command, p)
}

// prepare completes the parameters, and holds the garbage collector to the budget.
func (a *app) prepare(p pipelines.Params, inputs []string) pipelines.Params {
	const code = 48 << 20 // the collector doesn't see the program's own pages
	const margin = 12     // and large arrays overshoot its limit while it runs
	p.Inputs, p.Log = inputs, a.log
	budget := p.Memory
	if budget == 0 {
		budget = pipelines.DefaultMemory()
	}
	debug.SetMemoryLimit(max(budget-budget/margin-code, 48<<20))
	return p
}
