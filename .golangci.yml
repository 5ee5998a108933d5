version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocritic
    - gosec
    - intrange
    - makezero
    - misspell
    - nilerr
    - nilnil
    - nolintlint
    - nosprintfhostport
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    # Imports run one way, as docs/architecture.md shows. Tests may also reach up, for a test chain or a localnet.
    depguard:
      rules:
        cmd:
          files: ["${config-path}/cmd/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/tests
            - pkg: github.com/kitevote/kite/testutil
        localnet:
          files: ["${config-path}/cmd/localnet/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/cmd/commands
        node:
          files: ["${config-path}/cmd/internal/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/cmd/commands
            - pkg: github.com/kitevote/kite/cmd/localnet
        chain:
          files: ["${config-path}/cmd/chain/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/cmd/
        app:
          files: ["${config-path}/app/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/tests
            - pkg: github.com/kitevote/kite/cmd
            - pkg: github.com/kitevote/kite/testutil
        testutil:
          files: ["${config-path}/testutil/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/tests
            - pkg: github.com/kitevote/kite/cmd
            - pkg: github.com/kitevote/kite/app
        module:
          files: ["${config-path}/x/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/tests
            - pkg: github.com/kitevote/kite/cmd
            - pkg: github.com/kitevote/kite/app
            - pkg: github.com/kitevote/kite/testutil
        client:
          files: ["${config-path}/x/kite/client/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/x/kite/keeper
            - pkg: github.com/kitevote/kite/x/kite/simulation
        keeper:
          files: ["${config-path}/x/kite/keeper/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/x/kite/client
            - pkg: github.com/kitevote/kite/x/kite/simulation
            - pkg: github.com/kitevote/kite/x/kite/audit
        records:
          files: ["${config-path}/x/kite/audit/**", "${config-path}/x/kite/types/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/x/kite/client
            - pkg: github.com/kitevote/kite/x/kite/keeper
            - pkg: github.com/kitevote/kite/x/kite/simulation
        mathematics:
          files: ["${config-path}/x/kite/blind/**", "${config-path}/x/kite/threshold/**", "${config-path}/x/kite/lentvote/**", "${config-path}/x/kite/internal/holder/**", "${config-path}/x/kite/internal/curvelist/**", "${config-path}/x/kite/internal/prover/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/x/kite/client
            - pkg: github.com/kitevote/kite/x/kite/keeper
            - pkg: github.com/kitevote/kite/x/kite/types
            - pkg: github.com/kitevote/kite/x/kite/audit
            - pkg: github.com/cosmos/cosmos-sdk
            - pkg: cosmossdk.io
        circuits:
          files: ["${config-path}/circuits/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/tests
            - pkg: github.com/kitevote/kite/cmd
            - pkg: github.com/kitevote/kite/app
            - pkg: github.com/kitevote/kite/testutil
            - pkg: github.com/kitevote/kite/x/
            - pkg: github.com/cosmos/cosmos-sdk
            - pkg: cosmossdk.io
        encryption:
          files: ["${config-path}/circuits/elgamal/**", "${config-path}/circuits/transcript/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/circuits/internal
        libraries:
          files: ["${config-path}/internal/**", "!$test"]
          deny:
            - pkg: github.com/kitevote/kite/tests
            - pkg: github.com/kitevote/kite/cmd
            - pkg: github.com/kitevote/kite/app
            - pkg: github.com/kitevote/kite/testutil
            - pkg: github.com/kitevote/kite/x/
            - pkg: github.com/kitevote/kite/circuits
    gosec:
      excludes:
        - G115 # Integer conversions follow a range check that the rule cannot see.
        - G304 # A command line tool opens the files that its user names.
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: lax
    presets:
      - std-error-handling
    rules:
      # Tests use seeded randomness, run the binary, and write files of any mode.
      - path: (_test\.go$|^testutil/)
        linters: [gosec, unparam]

formatters:
  enable:
    - gofmt
    - goimports
  exclusions:
    generated: lax

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
