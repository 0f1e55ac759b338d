version: "2"
run:
  build-tags: [flink]
  timeout: 10m
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nilerr, nolintlint, revive, unconvert, unparam]
  settings:
    # Imports run cmd → pipelines → reduce, proof, verify, around → results, sweep → engine → passes → table → solve, input → storage.
    # All may read question. The first rules each name the packages that may import a layer, and the last ones what a
    # package may not import.
    depguard:
      rules:
        entry-points:
          list-mode: lax
          files: ["$all", "!$test", "!**/cmd/**", "!**/tools/**"]
          deny:
            - pkg: github.com/pithgraph/pith/pipelines
            - pkg: github.com/pithgraph/pith/transforms
        algorithms:
          list-mode: lax
          files: ["$all", "!$test", "!**/pipelines/*.go"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/reduce
            - pkg: github.com/pithgraph/pith/internal/proof
            - pkg: github.com/pithgraph/pith/internal/verify$
        results:
          list-mode: lax
          files: ["$all", "!$test", "!**/pipelines/*.go", "!**/internal/{reduce,proof,verify}/*.go"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/results
            - pkg: github.com/pithgraph/pith/internal/sweep
        engine:
          list-mode: lax
          files: ["$all", "!$test", "!**/pipelines/*.go", "!**/internal/{reduce,proof,verify,results,around}/*.go", "!**/internal/engine/*/*.go", "!**/internal/sweep/*.go"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/engine
            - pkg: github.com/pithgraph/pith/internal/group
        passes:
          list-mode: lax
          files: ["$all", "!$test", "!**/{pipelines,transforms}/*.go", "!**/internal/{reduce,proof,verify,results,engine}/*.go"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/passes
        table:
          list-mode: lax
          files: ["$all", "!$test", "!**/{pipelines,transforms}/*.go", "!**/internal/{reduce,proof,verify,results,sweep,group,engine,passes}/*.go", "!**/internal/table/*/*.go"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/table
        beam:
          list-mode: lax
          files: ["$all", "!$test", "!**/{cmd/pith,runners,transforms}/*.go", "!**/internal/{verify,engine,passes}/*.go"]
          deny:
            - pkg: github.com/apache/beam
        no-density-in-the-engine:
          list-mode: lax
          files: ["**/internal/{engine,passes}/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/question
            - pkg: github.com/pithgraph/pith/internal/verify
            - pkg: github.com/pithgraph/pith/inmemory/densest
            - pkg: github.com/pithgraph/pith/inmemory/directed
        no-solver-in-the-checker:
          list-mode: lax
          files: ["**/internal/verify/**", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/solve
            - pkg: github.com/pithgraph/pith/inmemory/densest
            - pkg: github.com/pithgraph/pith/inmemory/directed
            - pkg: github.com/pithgraph/pith/inmemory/layers
            - pkg: github.com/pithgraph/pith/inmemory/cores
            - pkg: github.com/pithgraph/pith/inmemory/plex
        in-memory:
          list-mode: lax
          files: ["**/inmemory/**", "**/internal/{solve,question,exact}/**", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/input
            - pkg: github.com/pithgraph/pith/internal/storage
            - pkg: github.com/pithgraph/pith/internal/columns
        input:
          list-mode: lax
          files: ["**/internal/input/**", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/solve
            - pkg: github.com/pithgraph/pith/inmemory
        storage:
          list-mode: lax
          files: ["**/internal/storage/**", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/input
            - pkg: github.com/pithgraph/pith/internal/solve
            - pkg: github.com/pithgraph/pith/inmemory
    errcheck:
      exclude-functions: [os.RemoveAll]
    nolintlint:
      require-explanation: true
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: unused-parameter
        - name: error-strings
        - name: var-naming
  exclusions:
    rules:
      - linters: [errcheck] # closing what was only read can't lose anything
        source: '^\s*defer .*\.Close\(\)$'
issues:
  max-same-issues: 0
formatters:
  enable: [gofmt]
