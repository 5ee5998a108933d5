# Only `proto` (protoc), `js` (npm and protoc), `sdk053` (npm and perl), `lint` (golangci-lint) and `ledger` (a C compiler) need more than Go and git.

GOLANGCI_LINT ?= golangci-lint
BENCH         ?= .
# Build tags for `build` and `bench`. With noavx, gnark-crypto runs as it does on a processor without AVX-512.
TAGS          ?=
FUZZTIME      ?= 5m
PLATFORMS     ?= linux/amd64 linux/arm64 darwin/arm64
# Proving uses every core, so more packages at once only add memory.
TEST_PACKAGES_AT_ONCE ?= 2
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
TOOLS           := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/kite/tools/bin
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -X github.com/cosmos/cosmos-sdk/version.Version=$(VERSION) \
           -X github.com/cosmos/cosmos-sdk/version.Commit=$(shell git rev-parse HEAD 2>/dev/null)
TAGFLAG := $(if $(TAGS),-tags '$(TAGS)')

.PHONY: prover build govchain govchain-demo sdk053 ledger install demo test test-short compat js lint proto dist bench fuzz model ceremony clean

# The WebAssembly that kited embeds, and serves to browsers.
prover:
	go generate ./x/kite/internal/prover

build: prover
	go build $(TAGFLAG) -ldflags '$(LDFLAGS)' -o build/kited ./cmd/kited

govchain: prover
	go build -ldflags '$(LDFLAGS)' -o build/govchaind ./cmd/govchaind

govchain-demo: govchain
	PATH="$$PWD/build:$$PATH" cmd/govchaind/demo.sh

# Generates the release line for SDK v0.53, tests it, and has a host take it.
sdk053:
	scripts/sdk053/check.sh

# Ledger's USB library needs cgo, so the other builds leave it out.
ledger: prover
	CGO_ENABLED=1 go build -tags ledger -ldflags '$(LDFLAGS)' -o build/kited ./cmd/kited

install: prover
	go install -ldflags '$(LDFLAGS)' ./cmd/kited

demo: build
	build/kited demo

# Some tests run other programs, whose inputs Go's test cache cannot see. Most parallel tests wait for blocks.
test: prover
	go test -count=1 -p $(TEST_PACKAGES_AT_ONCE) -parallel 4 -timeout 60m ./...

# The client's examples each set up circuit keys, and cannot ask for -short. Linking takes longer than the
# tests, so the binaries are kept, and Go links only those that changed. Every test still runs.
test-short:
	go test -short -skip '^Example' -vet=off -count=1 -p $(TEST_PACKAGES_AT_ONCE) -parallel 4 -timeout 20m \
		-ldflags=-s -o build/tests/ $$(go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}' ./...)

compat:
	GOBIN='$(TOOLS)' go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	go test -count=1 -timeout 30m ./tests/compat -apidiff '$(TOOLS)/apidiff'

js:
	mkdir -p build && rm -f build/*.tgz
	cd js && npm ci --no-audit --no-fund && npm pack --pack-destination ../build && npm run check
	go test -count=1 -timeout 30m ./tests/e2e -run TestTheTypeScriptPackage -npm-package "$$(echo "$$PWD"/build/*.tgz)"

lint:
	$(GOLANGCI_LINT) run ./...
	GOOS=js GOARCH=wasm go vet ./x/kite/internal/prover/wasm

proto:
	scripts/protogen.sh

dist: prover
	LDFLAGS='$(LDFLAGS)' scripts/dist.sh $(PLATFORMS)

bench: build
	go test $(TAGFLAG) -timeout 60m -run '^$$' -bench '$(BENCH)' -benchtime 1x ./tests/bench

fuzz:
	scripts/fuzz.sh $(FUZZTIME)

model:
	go test -count=1 -timeout 120m -v ./tests/model -long

ceremony:
	go test -count=1 -timeout 120m -v ./tests/e2e -run TestLaunch -ceremony

clean:
	rm -rf build dist js/dist js/node_modules js/src/gen js/src/prover
