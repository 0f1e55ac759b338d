package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/pipelines"
)

func (a *app) convert() *cobra.Command {
	var p pipelines.Params
	var parts int
	command := &cobra.Command{
		Use:     "convert INPUT... --output DIR",
		Short:   "Write any input as a Parquet edge table",
		Args:    cobra.MinimumNArgs(1),
		Example: "  pith convert links.csv.gz --output table\n  pith convert hosts.graph --parts 64 --output table",
		PreRunE: func(command *cobra.Command, _ []string) error {
			if command.Flags().Changed("parts") && parts <= 0 {
				return errors.New("--parts must be above zero")
			}
			return nil
		},
		RunE: a.action(func(ctx context.Context, inputs []string) error {
			read, err := pipelines.ConvertParts(ctx, a.prepare(p, inputs), parts)
			if err != nil {
				return err
			}
			if a.json {
				return a.printJSON(read)
			}
			return a.print(fmt.Sprintf("Read %s: %s.\n", plural.Count(read.Rows, "row"), leftOut(*read)))
		}),
	}
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.StringVarP(&p.Output, "output", "o", "", "write the table into `DIR`, in place of any earlier one")
		f.IntVar(&parts, "parts", 0, "write `N` files in parallel (default: edges.parquet, or a part for every 67 million rows)")
		f.BoolVar(&a.json, "json", false, "print the counts as JSON")
	})
	addReadingFlags(command, &p)
	addExcludeFlag(command, &p)
	addRunFlags(command, &p)
	for _, solverFlag := range []string{"max-edges", "partitions", "rounds-per-job"} {
		command.Flag(solverFlag).Hidden = true
	}
	return command
}
