// Command bench times whole runs of pith beside other programs, and beside a plain scan of the same columns.
// docs/performance.md describes the method.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"strings"
	"time"
)

// bench is one invocation.
type bench struct {
	ctx             context.Context
	out             io.Writer
	pith, baseline  string
	dir             string
	datasets, crawl string
	scattered       string
	runs            int
	patience        time.Duration
	only            *regexp.Regexp
	peers           peerPaths
	disagreements   int
	dimacs          dimacsSuite
}

func main() {
	log.SetFlags(0)
	b := &bench{ctx: context.Background(), out: os.Stdout}
	flag.StringVar(&b.pith, "pith", "bin/pith", "the program to time")
	flag.StringVar(&b.baseline, "baseline", "", "path of another pith, such as the last release, to run beside each variant")
	flag.StringVar(&b.crawl, "crawl", "", "for the crawl and in-memory suites, a folder with one graph as ordered.parquet, url.parquet and shuffled.parquet")
	flag.StringVar(&b.scattered, "scattered", "", "for the scattered suite, a folder with hosts.parquet, powerlaw.parquet, ratings.parquet, social.parquet and social-3m.parquet, in place of generated ones")
	flag.StringVar(&b.dir, "dir", "build/bench", "where generated graphs are kept")
	flag.StringVar(&b.datasets, "datasets", os.Getenv("PITH_DATASETS"), "the folder of real graphs; without it they are left out")
	flag.IntVar(&b.runs, "runs", 3, "runs of each program; they alternate, and the median counts")
	flag.DurationVar(&b.patience, "patience", 2*time.Minute, "stop a peer, the baseline or a scattered question after this long, and don't run it again on that graph")
	flag.StringVar(&b.peers.unified, "densest-subgraph", "", "path of DensestSubgraph (FWExact, CoreExact, DFWExact)")
	flag.StringVar(&b.peers.ipc, "ipc", "", "path of the incremental parametric cut")
	flag.StringVar(&b.peers.convex, "cp-exact", "", "path of the CP-Exact authors' program")
	flag.StringVar(&b.peers.mdpsPre, "mdps-pre", "", "path of MDP-pre")
	flag.StringVar(&b.peers.mdpsBB, "mdps-bb", "", "path of bit-DPBB's MDP-bb")
	flag.StringVar(&b.peers.exactDF, "exact-df", "", "path of exactDF")
	flag.StringVar(&b.peers.pkc, "pkc", "", "path of PKC")
	suites := flag.String("suites", "undirected,even,directed,plex,groups,hard", "any of undirected, even, directed, plex, groups, hard, cores, ids, dimacs, limits, crawl, in-memory, scattered, scale and billion")
	only := flag.String("only", "", "a regular expression for the names of the graphs to run")
	scan := flag.String("scan", "", "only read the id columns of this file, as the plain scan")
	b.dimacs.addFlags()
	flag.Parse()

	if *scan != "" {
		if err := plainScan(b.ctx, *scan); err != nil {
			log.Fatal(err)
		}
		return
	}
	var err error
	b.only, err = regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	if err := b.run(strings.Split(*suites, ",")); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(suites []string) error {
	ownTables := map[string]func() error{"limits": b.limits, "dimacs": b.runDimacs}
	for _, name := range suites {
		if suite, found := ownTables[name]; found {
			if err := suite(); err != nil {
				return err
			}
			continue
		}
		cases, known := b.suites()[name]
		if !known {
			return fmt.Errorf("unknown suite %q", name)
		}
		if _, err := fmt.Fprintf(b.out, "\n## %s\n\n%s", name, tableHead); err != nil {
			return err
		}
		for _, c := range cases {
			missing := c.graph.file != "" && b.datasets == ""
			if missing || !b.only.MatchString(c.graph.name) {
				continue
			}
			if c.compare == nil {
				c.compare = b.compare
			}
			if err := c.compare(c); err != nil {
				return fmt.Errorf("%s: %w", c.graph.name, err)
			}
		}
	}
	if b.disagreements > 0 {
		return fmt.Errorf("%d answers disagree with pith's", b.disagreements)
	}
	return nil
}
