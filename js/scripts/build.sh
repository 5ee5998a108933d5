#!/usr/bin/env bash
# Builds dist/ from the protos, the Go prover and src/. Needs Go and protoc; npm runs it.
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf dist src/gen src/prover
mkdir src/gen src/prover
protos=(
  amino/amino.proto cosmos/base/query/v1beta1/pagination.proto cosmos/base/v1beta1/coin.proto cosmos/msg/v1/msg.proto
  cosmos/authz/v1beta1/{authz,tx}.proto cosmos/feegrant/v1beta1/{feegrant,tx}.proto
  cosmos_proto/cosmos.proto gogoproto/gogo.proto google/api/annotations.proto google/api/http.proto
)
for proto in ../proto/kite/v1/*.proto; do protos+=("${proto#../proto/}"); done
../scripts/protoc.sh "--plugin=protoc-gen-es=$PWD/node_modules/.bin/protoc-gen-es" \
  "--es_out=target=ts,import_extension=js:$PWD/src/gen" "${protos[@]}"

go generate -C .. ./x/kite/internal/prover
assets=../x/kite/internal/prover/assets
cp "$assets"/{engine,prover}.js src/prover
tsc
# tsc has made their types. The files themselves go out as kited serves them.
cp "$assets"/*.js "$assets"/prover.wasm.gz dist/prover
cp ../LICENSE .
