#!/usr/bin/env bash
# Regenerates the Go code and docs/openapi.json from proto/. Needs protoc; the plugins come from go.mod.
set -euo pipefail
cd "$(dirname "$0")/.."

protoc=(scripts/protoc.sh)
for plugin in gocosmos grpc-gateway swagger; do
  protoc+=("--plugin=protoc-gen-$plugin=$(go tool -n "protoc-gen-$plugin")")
done

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

gocosmos=plugins=grpc
gocosmos+=,Mgoogle/protobuf/any.proto=github.com/cosmos/gogoproto/types/any
gocosmos+=,Mcosmos/app/v1alpha1/module.proto=cosmossdk.io/api/cosmos/app/v1alpha1

"${protoc[@]}" "--gocosmos_out=$gocosmos:$out" "--grpc-gateway_out=allow_colon_final_segments=true:$out" proto/kite/v1/*.proto
"${protoc[@]}" "--gocosmos_out=$gocosmos:$out" proto/kite/module/v1/*.proto
"${protoc[@]}" "--swagger_out=simple_operation_ids=true,fqn_for_swagger_name=true:$out" proto/kite/v1/query.proto

find x/kite/types \( -name '*.pb.go' -o -name '*.pb.gw.go' \) -delete
cp -R "$out/github.com/kitevote/kite/x" .
sed -e 's|"title": "kite/v1/query.proto"|"title": "Kite queries"|' -e 's|"version": "version not set"|"version": "1"|' \
  "$out/kite/v1/query.swagger.json" >docs/openapi.json
