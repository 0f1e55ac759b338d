version: "2"
run:
  build-tags: [flink]
  timeout: 10m
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nilerr, nolintlint, revive, unconvert, unparam]
  settings:
    # Imports run cmd → pipelines → reduce, results → engine → passes → table, input.
    depguard:
      rules:
        cmd:
          list-mode: lax
          files: ["**/cmd/pith/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/reduce
            - pkg: github.com/pithgraph/pith/internal/results
            - pkg: github.com/pithgraph/pith/internal/engine
            - pkg: github.com/pithgraph/pith/internal/passes
            - pkg: github.com/pithgraph/pith/internal/table
        reduce:
          list-mode: lax
          files: ["**/internal/reduce/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/pipelines
            - pkg: github.com/pithgraph/pith/transforms
            - pkg: github.com/pithgraph/pith/internal/results
        results:
          list-mode: lax
          files: ["**/internal/results/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/pipelines
            - pkg: github.com/pithgraph/pith/transforms
            - pkg: github.com/pithgraph/pith/internal/reduce
        engine:
          list-mode: lax
          files: ["**/internal/engine/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/pipelines
            - pkg: github.com/pithgraph/pith/transforms
            - pkg: github.com/pithgraph/pith/internal/reduce
            - pkg: github.com/pithgraph/pith/internal/results
            - pkg: github.com/pithgraph/pith/internal/group
            - pkg: github.com/pithgraph/pith/inmemory/densest
            - pkg: github.com/pithgraph/pith/inmemory/directed
        passes:
          list-mode: lax
          files: ["**/internal/passes/*.go", "**/internal/group/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/pipelines
            - pkg: github.com/pithgraph/pith/transforms
            - pkg: github.com/pithgraph/pith/internal/reduce
            - pkg: github.com/pithgraph/pith/internal/results
            - pkg: github.com/pithgraph/pith/internal/engine
        below-passes:
          list-mode: lax
          files: ["**/internal/**", "!**/internal/reduce/*.go", "!**/internal/results/*.go", "!**/internal/engine/**", "!**/internal/passes/*.go", "!**/internal/group/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/pipelines
            - pkg: github.com/pithgraph/pith/transforms
            - pkg: github.com/pithgraph/pith/internal/reduce
            - pkg: github.com/pithgraph/pith/internal/results
            - pkg: github.com/pithgraph/pith/internal/engine
            - pkg: github.com/pithgraph/pith/internal/passes
            - pkg: github.com/apache/beam
        in-memory:
          list-mode: lax
          files: ["**/inmemory/**", "**/internal/solve/flow/*.go", "**/internal/peel/*.go", "**/internal/exact/*.go", "!$test"]
          deny:
            - pkg: github.com/pithgraph/pith/internal/table
            - pkg: github.com/pithgraph/pith/internal/input
            - pkg: github.com/pithgraph/pith/internal/storage
            - pkg: github.com/pithgraph/pith/internal/columns
            - pkg: github.com/apache/beam
            - pkg: github.com/parquet-go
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
