package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/schemas"
)

// problem returns the command for an entry point. AddOwn adds the problem's own flags.
func problem[P any](a *app, command *cobra.Command, solve func(context.Context, pipelines.Params, P) (*schemas.Result, error), addOwn func(*P)) *cobra.Command {
	var common pipelines.Params
	var own P
	command.Args = cobra.MinimumNArgs(1)
	command.RunE = a.action(func(ctx context.Context, inputs []string) error {
		result, err := solve(ctx, a.prepare(common, inputs), own)
		return a.show(result, common.Output, err)
	})
	addOwn(&own)
	a.addProblemFlags(command, &common)
	return command
}

func (a *app) densest() *cobra.Command {
	command := &cobra.Command{
		Use:   "densest INPUT...",
		Short: "Find the densest subgraph",
		Example: "  pith densest links.parquet\n" +
			"  pith densest crawl/ --directed --max-skew 4 --top 5 --memory 4GiB --output result",
	}
	var around pipelines.Around
	solve := func(ctx context.Context, common pipelines.Params, p pipelines.DensestParams) (*schemas.Result, error) {
		if around.IDs != nil || command.Flags().Changed("around-file") {
			p.Around = &around
		}
		return pipelines.Densest(ctx, common, p)
	}
	return problem(a, command, solve, func(p *pipelines.DensestParams) {
		addFlags(command, questionTopic, func(f *pflag.FlagSet) {
			f.BoolVar(&p.Directed, "directed", false, "find sources and targets, by weight/√(sources·targets)")
			f.IntVar(&p.Top, "top", 0, "find `N` groups, each the densest once the earlier ones are gone")
			f.Var(decimal{&p.ExactMinDensity}, "min-density", "find every group whose density, or score, is at least `D`")
			f.IntVar(&p.MaxSkew, "max-skew", 0, "with --directed, keep stars out: score a group lower if one side is over `R` times the other")
			f.StringArrayVar(&around.IDs, "around", nil, "find the group around this known `ID`; repeatable")
			f.StringVar(&around.File, "around-file", "", "the same for the ids in `FILE`, one a line")
			f.IntVar(&p.AtLeast, "at-least", 0, "require at least `K` vertices")
			f.IntVar(&p.AtMost, "at-most", 0, "allow at most `K` vertices")
			f.IntVar(&p.Exactly, "exactly", 0, "require exactly `K` vertices")
		})
		addFlags(command, algorithmTopic, func(f *pflag.FlagSet) {
			f.StringVar(&p.Algorithm, "algorithm", "auto", "`NAME`: auto, mo, greedy or bahmani; with --directed auto, cp-exact,\ndc-exact, core-exact, cp-approx, core-approx or bahmani")
			f.Float64Var(&p.Epsilon, "epsilon", 0, "slack `E` of bahmani and cp-approx (default 0.1)")
			f.StringVar(&p.WarmStart, "warm-start", "", "follow the groups of the result in `DIR`, or of the newest one below it")
			f.StringVar(&p.Reviewed, "reviewed", "", "`FILE` of group ids, one a line, that don't count towards --top")
			f.Var(optionalInt{&p.BalanceRounds}, "balance-rounds", "spend up to `N` rounds on a closer upper bound if not even the vertices fit (default 64)")
		})
	})
}

func (a *app) layers() *cobra.Command {
	command := &cobra.Command{
		Use:     "layers INPUT...",
		Short:   "Give every vertex the density of its layer",
		Example: "  pith layers links.parquet --output layers\n  pith layers crawl/ --min-density 20 --memory 4GiB --output layers",
	}
	return problem(a, command, pipelines.Layers, func(p *pipelines.LayersParams) {
		addFlags(command, questionTopic, func(f *pflag.FlagSet) {
			f.Var(decimal{&p.ExactMinDensity}, "min-density", "find only the layers at `D` and above")
		})
		addFlags(command, outputTopic, func(f *pflag.FlagSet) {
			f.StringVar(&p.WarmStart, "warm-start", "", "list how the densest subgraph has changed since `RESULT_DIR`")
		})
	})
}

func (a *app) plex() *cobra.Command {
	command := &cobra.Command{
		Use:     "plex INPUT... -k K -l L",
		Short:   "Find the largest group with few missing links",
		Example: "  pith plex follows.csv -k 4 -l 4 --containing alice",
	}
	defer func() { // a plex has one kind of member, and no weights
		command.Flags().Lookup("bipartite").Hidden = true
		command.Flags().Lookup("discount").Hidden = true
	}()
	return problem(a, command, pipelines.Plex, func(p *pipelines.PlexParams) {
		addFlags(command, questionTopic, func(f *pflag.FlagSet) {
			f.IntVarP(&p.K, "k", "k", 0, "each member links to all but `K` members, counting itself")
			f.IntVarP(&p.L, "l", "l", 0, "each member is linked from all but `L` members, counting itself")
			f.BoolVar(&p.Undirected, "undirected", false, "find the maximum k-plex; -k 1 is the maximum clique")
			f.StringVar(&p.Containing, "containing", "", "the plex must hold this `ID`")
		})
		addFlags(command, algorithmTopic, func(f *pflag.FlagSet) {
			choiceVar(f, &p.Algorithm, "algorithm", "dpbb", "dpbb|dpheuris", "the exact search, or the heuristic")
		})
	})
}

func (a *app) cores() *cobra.Command {
	command := &cobra.Command{
		Use:     "cores INPUT...",
		Short:   "Find one core, or every vertex's core number",
		Example: "  pith cores links.parquet --output cores\n  pith cores links.parquet --directed -x 10 -y 100",
	}
	return problem(a, command, pipelines.Cores, func(p *pipelines.CoresParams) {
		addFlags(command, questionTopic, func(f *pflag.FlagSet) {
			f.VarP(decimal{&p.ExactK}, "k", "k", "find only the `K`-core")
			f.BoolVar(&p.Directed, "directed", false, "find an [x,y]-core; without -x and -y, that of the largest x·y")
			f.VarP(decimal{&p.ExactX}, "x", "x", "each source has an out-degree of at least `X`")
			f.VarP(decimal{&p.ExactY}, "y", "y", "each target has an in-degree of at least `Y`")
		})
	})
}
