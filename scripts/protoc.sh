#!/usr/bin/env bash
# Runs protoc in the repository's root, with the protos of the modules in go.mod on its path.
set -euo pipefail
cd "$(dirname "$0")/.."

module_dir() {
  go mod download "$1"
  go list -m -f '{{.Dir}}' "$1"
}

gogo=$(module_dir github.com/cosmos/gogoproto)
exec protoc -I proto -I "$gogo" -I "$gogo/protobuf" \
  -I "$(module_dir github.com/cosmos/cosmos-sdk)/proto" \
  -I "$(module_dir github.com/cosmos/cosmos-proto)/proto" \
  -I "$(module_dir github.com/grpc-ecosystem/grpc-gateway)/third_party/googleapis" "$@"
