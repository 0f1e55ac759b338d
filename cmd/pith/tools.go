package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/internal/generate"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/pipelines"
)

func (a *app) generate() *cobra.Command {
	var p generate.Params
	var output string
	var plants []string
	command := &cobra.Command{
		Use:   "generate MODEL [--vertices N] --edges M --output PATH",
		Short: "Write a random graph: " + generate.Models,
		Args:  cobra.ExactArgs(1),
		Example: "  pith generate crawl --edges 10000000 --ids url --plant 200 --output crawl.parquet\n" +
			"  pith generate bter --vertices 100000 --edges 1000000 --seed 7 --output social.txt.gz",
		PreRunE: func(_ *cobra.Command, args []string) error {
			for _, text := range plants {
				plant, err := generate.ParsePlant(text)
				if err != nil {
					return err
				}
				p.Plants = append(p.Plants, plant)
			}
			p.Model = args[0]
			return cmp.Or(p.Check(), storage.Check(output))
		},
		RunE: a.action(func(ctx context.Context, _ []string) error {
			store := new(storage.Store)
			defer store.Close()
			path, err := generate.Write(progress.Stage(ctx, a.log, "generating", int(p.Edges/generate.Chunk)), store, p, output)
			if err == nil {
				a.log.InfoContext(ctx, "wrote "+path)
			}
			return err
		}),
	}
	addFlags(command, graphTopic, func(f *pflag.FlagSet) {
		f.Uint64Var(&p.Vertices, "vertices", 0, "draw from `N` vertices (only bter, ba, rmat and uniform need it; not for grid, mesh, solid or road)")
		f.Uint64Var(&p.Edges, "edges", 0, "write `M` rows, some of which may be repeats; --plant, --hub and --chain add more")
		f.Uint64Var(&p.Seed, "seed", 1, "the same `S` gives the same graph")
		choiceVar(f, &p.IDs, "ids", "int", "int|shuffled|sparse|host|url", "a crawl's int ids follow its hosts, and sparse ones have 64 bits")
		f.StringArrayVar(&plants, "plant", nil, "add a group of `SIZE[:P]` vertices, each pair linked with probability P (default 0.9); repeatable")
		f.Uint64Var(&p.Hub, "hub", 0, "add `N` vertices that all link to one more")
		f.Uint64Var(&p.Chain, "chain", 0, "add a chain of `N` vertices")
		f.Uint64Var(&p.ChainWidth, "chain-width", 1, "link each vertex of the chain to the `N` before it")
	})
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.StringVarP(&output, "output", "o", "", "`PATH` of a folder, or of a .parquet, .txt, .tsv or .csv file (text may end in .gz)")
	})
	cobra.CheckErr(command.MarkFlagRequired("output"))
	return command
}

func (a *app) verify() *cobra.Command {
	var p pipelines.Params
	command := &cobra.Command{
		Use: "verify RESULT_DIR INPUT...", Short: "Recount a result from its input, and check its proof", Args: cobra.MinimumNArgs(2),
		RunE: a.action(func(ctx context.Context, args []string) error {
			verdict, err := pipelines.Verify(ctx, args[0], a.prepare(p, args[1:]))
			if err != nil {
				return fmt.Errorf("not verified: %w", err)
			}
			if a.json {
				return a.printJSON(verdict)
			}
			return a.print(verdictSummary(verdict))
		}),
	}
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.BoolVar(&a.json, "json", false, "print the verdict as JSON")
	})
	addReadingFlags(command, &p)
	addRunFlags(command, &p)
	return command
}

func (a *app) report() *cobra.Command {
	var output string
	command := &cobra.Command{
		Use: "report RESULT_DIR", Short: "Write a result's report.html again", Args: cobra.ExactArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			path, err := pipelines.Report(ctx, args[0], output)
			if err != nil {
				return err
			}
			return a.print(path + "\n")
		}),
	}
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.StringVarP(&output, "output", "o", "", "write the page to `PATH` (default: in the result's folder)")
	})
	return command
}
