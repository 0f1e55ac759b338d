package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/schemas"
)

func (a *app) diff() *cobra.Command {
	var all, withExitCode bool
	var only []string
	statuses := []string{
		schemas.StatusNew, schemas.StatusReturned, schemas.StatusMerged, schemas.StatusSplit, schemas.StatusGrown, schemas.StatusShrunk,
		schemas.StatusChanged, schemas.StatusSame, schemas.StatusBelow, schemas.StatusGone,
	}
	command := &cobra.Command{
		Use: "diff OLD_DIR NEW_DIR", Short: "Show which groups are new, gone, grown or shrunk", Args: cobra.ExactArgs(2),
		Example: "  pith diff monday tuesday\n  pith diff results results/today --only new,grown --exit-code",
		PreRunE: func(command *cobra.Command, _ []string) error {
			isUnknown := func(status string) bool { return !slices.Contains(statuses, status) }
			if slices.ContainsFunc(only, isUnknown) || len(only) == 0 && command.Flags().Changed("only") {
				return fmt.Errorf("--only takes some of %s", strings.Join(statuses, ", "))
			}
			return nil
		},
		RunE: a.action(func(ctx context.Context, args []string) error {
			diff, err := pipelines.Diff(ctx, args[0], args[1])
			if err != nil {
				return err
			}
			if only != nil {
				diff.Groups = slices.DeleteFunc(diff.Groups, func(c schemas.Change) bool { return c.Reviewed || !slices.Contains(only, c.GroupStatus) })
			}
			if withExitCode && len(diff.Groups) > 0 {
				a.code = exitListed
			}
			switch {
			case a.json:
				return a.printJSON(diff)
			case only == nil && len(diff.Groups) == 0:
				return a.print("Neither result has a group.\n")
			}
			return a.print(diffSummary(diff, all))
		}),
	}
	addFlags(command, outputTopic, func(f *pflag.FlagSet) {
		f.BoolVar(&a.json, "json", false, "print the changes as JSON")
		f.BoolVar(&all, "members", false, "print all members who joined and left")
		f.StringSliceVar(&only, "only", nil, "list only the groups of these `STATUSES` that aren't reviewed, such as new,grown")
		f.BoolVar(&withExitCode, "exit-code", false, "exit 4 if a group is listed")
	})
	return command
}

func diffSummary(diff *schemas.Diff, all bool) string {
	var t text
	for _, c := range diff.Groups {
		status := cmp.Or(c.GroupStatus, c.Status)
		switch c.Status {
		case schemas.StatusNew:
			t.addf("%s: group %d, %s, density %s", status, c.New, plural.Count(c.NewSize, "member"), report.Number(c.NewDensity))
		case schemas.StatusGone:
			t.addf("%s: old group %d, %s, density %s", status, c.Old, plural.Count(c.OldSize, "member"), report.Number(c.OldDensity))
		default:
			t.addf("%s: group %d (was %d), %d → %s, density %s → %s",
				status, c.New, c.Old, c.OldSize, plural.Count(c.NewSize, "member"), report.Number(c.OldDensity), report.Number(c.NewDensity))
		}
		t.addf("  [%s]\n", idAndMarks(c.ID, c.Related, c.Reviewed))
		if c.Status != status && c.New*c.Old == 0 {
			continue // its members haven't joined or left
		}
		for i, members := range [][]schemas.Member{c.Joined, c.Left} {
			total := int64(len(members))
			if !all {
				members = members[:min(len(members), shortList)]
			}
			t.list([]string{"joined", "left"}[i], labels(members), total)
		}
	}
	return t.String()
}

func idAndMarks(id string, related []string, isReviewed bool) string {
	if len(related) > 0 {
		id += ", with " + strings.Join(related, " and ")
	}
	if isReviewed {
		id += ", reviewed"
	}
	return ids.Printable(id)
}
