#!/usr/bin/env bash
# Writes the release line for Cosmos SDK v0.53 into DIR, as a tree that can be committed and tagged.
# It is this source with other import paths, the files of overlay/ in place of their twins, and none of omitted.txt.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
out=${1:?usage: scripts/sdk053/generate.sh DIR}
if [ -n "$(ls -A "$out" 2>/dev/null | grep -vx .git)" ]; then
  echo "$out is not empty: name a new folder, or one that holds only .git" >&2
  exit 1
fi
mkdir -p "$out"
out=$(cd "$out" && pwd)

cd "$here/../.."
copy() { xargs git ls-files -z --cached --others --exclude-standard -- "$@" | tar --null -T - -cf - | tar -xf - -C "$out"; }
grep -v '^#' "$here/omitted.txt" | sed 's/^/:(exclude)/' | copy .
grep -v '^#' "$here/kept.txt" | copy
required=$(go list -m -f '{{if not (or .Main .Indirect)}}{{.Path}} {{.Version}}{{end}}' all)
go_version=$(go list -m -f '{{.GoVersion}}')

cd "$here/overlay"
find . -name '*.in' | while read -r file; do cp "$file" "$out/${file%.in}"; done

cd "$out"
find . -name '*.go' -print0 | xargs -0 perl -pi -e '
  s#"github.com/cosmos/cosmos-sdk/store/v2#"cosmossdk.io/store#;
  s#"github.com/cosmos/cosmos-sdk/x/(upgrade|feegrant|evidence|tx)\b#"cosmossdk.io/x/$1#;
  s#"cosmossdk.io/log/v2"#"cosmossdk.io/log"#'
gofmt -w .
perl -0pi -e 's/\n\n/\n\n> This is the release line for Cosmos SDK v0.53, which a script generates from the main line. It has the module, its\n> clients and `govchaind`, but not `kited`. Start with [the guide for x\/gov](docs\/gov.md).\n\n/' README.md

# Whatever the SDK requires stays at its version, so that taking Kite raises as little of a host's as it can.
printf 'module github.com/kitevote/kite\n\ngo %s\n' "$go_version" >go.mod
grep -v '^#' "$here/required.txt" | xargs -n 1 go mod edit -require
of_the_sdk=$(go list -mod=mod -m -f '{{.Path}}' all)
echo "$required" | while read -r path version; do
  case $path in cosmossdk.io/* | github.com/cosmos/*) continue ;; esac
  grep -qxF "$path" <<<"$of_the_sdk" || go mod edit -require "$path@$version"
done
go mod tidy
