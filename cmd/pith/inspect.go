package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/pipelines"
)

func (a *app) inspect() *cobra.Command {
	var p pipelines.Params
	command := &cobra.Command{
		Use:   "inspect INPUT...",
		Short: "Show how an input will be read, and its first edges",
		Args:  cobra.MinimumNArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			found, err := pipelines.Inspect(ctx, a.prepare(p, args))
			switch {
			case err != nil:
				return err
			case a.json:
				return a.printJSON(found)
			}
			return a.print(inspectionSummary(found, p.Reading.Weight != ""))
		}),
	}
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.BoolVar(&a.json, "json", false, "print the findings as JSON")
	})
	addReadingFlags(command, &p)
	return command
}

func inspectionSummary(found *pipelines.Inspection, weighted bool) string {
	var out strings.Builder
	for _, note := range found.Notes {
		fmt.Fprintln(&out, note)
	}
	for _, warning := range found.Warnings {
		fmt.Fprintln(&out, "warning:", warning)
	}
	files := plural.Count(found.Files, "file")
	fmt.Fprintf(&out, "%s of %s, with about %s.\n", files, humanize.IBytes(uint64(found.Bytes)), plural.Count(found.EstimatedRows, "row"))
	if len(found.Edges) == 0 {
		return out.String() + "It has no edges.\n"
	}
	fmt.Fprintln(&out, "The first edges, as --directed reads them:")
	for _, edge := range found.Edges {
		fmt.Fprintf(&out, "  %q → %q", edge.Source, edge.Target)
		if weighted {
			fmt.Fprintf(&out, "  weight %s", humanize.Ftoa(edge.Weight))
		}
		fmt.Fprintln(&out)
	}
	return out.String()
}
