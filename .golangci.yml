version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
  settings:
    gocognit:
      min-complexity: 35
    misspell:
      ignore-rules:
        - instituto
    thelper:
      tb:
        name: false
formatters:
  enable:
    - goimports
  settings:
    goimports:
      local-prefixes:
        - example.org/graunt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
