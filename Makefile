# Only `proto` (protoc), `lint` (golangci-lint) and `ledger` (a C compiler) need more than Go and git.

GOLANGCI_LINT ?= golangci-lint
BENCH         ?= .
FUZZTIME      ?= 5m
PLATFORMS     ?= linux/amd64 linux/arm64 darwin/arm64
# Proving uses every core, so more packages at once only add memory.
TEST_PACKAGES_AT_ONCE ?= 2
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
TOOLS           := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/kite/tools/bin
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -X github.com/cosmos/cosmos-sdk/version.Version=$(VERSION) \
           -X github.com/cosmos/cosmos-sdk/version.Commit=$(shell git rev-parse HEAD 2>/dev/null)

.PHONY: build ledger install demo test test-short compat lint proto dist bench fuzz model ceremony clean

build:
	go build -ldflags '$(LDFLAGS)' -o build/kited ./cmd/kited

# Ledger's USB library needs cgo, so the other builds leave it out.
ledger:
	CGO_ENABLED=1 go build -tags ledger -ldflags '$(LDFLAGS)' -o build/kited ./cmd/kited

install:
	go install -ldflags '$(LDFLAGS)' ./cmd/kited

demo: build
	build/kited demo

# Some tests run other programs, whose inputs Go's test cache cannot see. Most parallel tests wait for blocks.
test:
	go test -count=1 -p $(TEST_PACKAGES_AT_ONCE) -parallel 4 -timeout 60m ./...

test-short:
	go test -short -vet=off -count=1 -p $(TEST_PACKAGES_AT_ONCE) -parallel 4 -timeout 20m ./...

compat:
	GOBIN='$(TOOLS)' go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	go test -count=1 -timeout 30m ./internal/compat -apidiff '$(TOOLS)/apidiff'

lint:
	$(GOLANGCI_LINT) run ./...

proto:
	scripts/protogen.sh

dist:
	LDFLAGS='$(LDFLAGS)' scripts/dist.sh $(PLATFORMS)

bench: build
	go test -timeout 60m -run '^$$' -bench '$(BENCH)' -benchtime 1x ./internal/bench

fuzz:
	scripts/fuzz.sh $(FUZZTIME)

model:
	go test -count=1 -timeout 120m -v ./x/kite/internal/model -long

ceremony:
	go test -count=1 -timeout 120m -v ./internal/e2e -run TestLaunch -ceremony

clean:
	rm -rf build dist
