#!/usr/bin/env bash
# Builds a static kited in dist/ for each OS/ARCH given, and lists their checksums in dist/SHA256SUMS.
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf dist
mkdir dist
for platform in "$@"; do
  os=${platform%/*} arch=${platform#*/}
  echo "Building dist/kited-$os-$arch" >&2
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -ldflags="-s -w ${LDFLAGS:-}" -o "dist/kited-$os-$arch" ./cmd/kited
done

cd dist
if command -v sha256sum >/dev/null; then
  sha256sum kited-*
else
  shasum -a 256 kited-*
fi | tee SHA256SUMS
