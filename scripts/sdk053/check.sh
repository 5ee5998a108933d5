#!/usr/bin/env bash
# Generates the release line for SDK v0.53, runs its tests, and has a host take it from a tagged repository with `go get`.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$(dirname "$0")/generate.sh" "$work/kite"

cd "$work/kite"
test -z "$(gofmt -l .)"
make test
git init -q
git add -A
git -c user.name=Kite -c user.email=kite@example.invalid -c commit.gpgsign=false commit -qm "The release line for SDK v0.53"
# Go's module cache keeps a version for good, so the name must differ when the tree does.
tag=v0.53.0-check.t$(git rev-parse --short 'HEAD^{tree}')
git tag "$tag"

mkdir "$work/host"
cd "$work/host"
cp -r ../kite/cmd/govchaind/host/. .
go mod init example.com/host
go mod edit -require github.com/cosmos/cosmos-sdk@v0.53.8
# Git is sent to the folder, and Go to git, for this one module.
export GONOPROXY=github.com/kitevote/kite GONOSUMDB=github.com/kitevote/kite GOVCS=github.com/kitevote/kite:git GIT_ALLOW_PROTOCOL=file
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/kite.insteadOf" GIT_CONFIG_VALUE_0=https://github.com/kitevote/kite
go get "github.com/kitevote/kite@$tag"
go build -mod=mod ./...
if grep -q replace go.mod || [ "$(go list -m -f '{{.Version}}' github.com/cosmos/cosmos-sdk)" != v0.53.8 ] ||
  [[ $(go list -m -f '{{.Version}}' github.com/cometbft/cometbft) != v0.38.* ]]; then
  echo "Taking Kite has changed the host's SDK or CometBFT, or needs a replace line." >&2
  exit 1
fi
echo "A host on SDK v0.53.8 builds with Kite $tag."
