version: "2"
run:
  build-tags: [flink]
  timeout: 10m
linters:
  default: standard
  enable: [errorlint, misspell, nilerr, nolintlint, revive, unconvert, unparam]
  settings:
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
