// Checks the amino converters against the SDK's encoder. The Go test writes the cases, and runs this.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { toJson } from "@bufbuild/protobuf";
import { AminoTypes } from "@cosmjs/stargate";
import { createAminoConverters, createRegistry, kiteTypes, messageAuthorization } from "@kitevote/kite";
import { MessageAuthorizationSchema } from "@kitevote/kite/proto/authz";

const registry = createRegistry();
const types = new AminoTypes(createAminoConverters(registry));
const cases = JSON.parse(readFileSync(process.argv[2], "utf8"));

for (const { typeUrl, encoded, amino, plain, authorization } of cases) {
  const value = registry.decode({ typeUrl, value: new Uint8Array(Buffer.from(encoded ?? "", "base64")) });
  assert.deepEqual(types.toAmino({ typeUrl, value }), amino, typeUrl);
  // CosmJS sends what it converts back from the signed JSON.
  assert.deepEqual(registry.encode(types.fromAmino(amino)), registry.encode({ typeUrl, value }), typeUrl);
  // The chain hashes Go's encoding, whichever one it was sent.
  const typed = registry.decode({ typeUrl, value: new Uint8Array(Buffer.from(plain ?? "", "base64")) });
  const made = await messageAuthorization({ typeUrl, value: typed });
  assert.deepEqual(toJson(MessageAuthorizationSchema, made, { useProtoFieldName: true }), authorization, typeUrl);
}
assert.deepEqual(new Set(cases.map(({ typeUrl }) => typeUrl)), new Set(kiteTypes.map(([typeUrl]) => typeUrl)));
