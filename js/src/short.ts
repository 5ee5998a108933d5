// A short signature: the account signs a grant for one message, and a throwaway key then sends that message.

import { clone, create, type DescMessage, getOption, hasOption, toBinary } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { toHex } from "@cosmjs/encoding";
import { DirectSecp256k1Wallet, type EncodeObject, type OfflineSigner } from "@cosmjs/proto-signing";
import { AminoTypes, calculateFee, type DeliverTxResponse, type GasPrice, SigningStargateClient } from "@cosmjs/stargate";
import type { CometClient } from "@cosmjs/tendermint-rpc";
import { accountParser } from "./account.js";
import { convertersOf, createAminoConverters } from "./amino.js";
import { MsgExecSchema, MsgGrantSchema } from "./gen/cosmos/authz/v1beta1/tx_pb.js";
import { BasicAllowanceSchema } from "./gen/cosmos/feegrant/v1beta1/feegrant_pb.js";
import { MsgGrantAllowanceSchema } from "./gen/cosmos/feegrant/v1beta1/tx_pb.js";
import { scalar } from "./gen/cosmos_proto/cosmos_pb.js";
import { nullable } from "./gen/gogoproto/gogo_pb.js";
import { type MessageAuthorization, MessageAuthorizationSchema } from "./gen/kite/v1/authz_pb.js";
import { succeeded } from "./query.js";
import { createRegistry, generatedType, message, messageSchemas, typeUrlOf } from "./registry.js";

// These three are as in the Go client.
const lifetimeMs = 30 * 60 * 1000;
const grantsGas = 60_000;
const roomForMessage = 16_384 - 768;

const gasMargin = 1.1;
const grantSchemas = [MsgGrantSchema, MsgExecSchema, MsgGrantAllowanceSchema, BasicAllowanceSchema, MessageAuthorizationSchema];

/** Go always writes the fields that its structs hold by value. */
function fillAsGo(target: ReflectMessage): void {
  for (const field of target.fields) {
    if (field.fieldKind === "list" && field.message) {
      for (const item of target.get(field)) fillAsGo(item as ReflectMessage);
    } else if (field.fieldKind === "message") {
      if (!target.isSet(field) && (!hasOption(field, nullable) || getOption(field, nullable))) continue;
      const inner = target.get(field);
      fillAsGo(inner);
      target.set(field, inner);
    } else if (field.fieldKind === "scalar" && getOption(field, scalar) === "cosmos.Int" && !target.isSet(field)) {
      target.set(field, "0");
    }
  }
}

function schemaOf({ typeUrl }: EncodeObject): DescMessage | undefined {
  return messageSchemas.find((schema) => typeUrlOf(schema) === typeUrl);
}

/** What a device shows of a message, beside its hash. */
function shownOf({ typeUrl, value }: EncodeObject) {
  switch (typeUrl.replace("/kite.v1.Msg", "")) {
    case "Delegate":
    case "Redelegate":
      return { topic: value.topic, ...(value.parts > 0 ? { wholeStake: true } : { amount: value.amount }) };
    case "Undelegate":
    case "CreateElection":
      return { topic: value.topic };
    case "Register":
      return { amount: value.stake, wholeStake: value.followStake };
    case "AddStake":
    case "ReduceStake":
      return { amount: value.amount };
    default:
      return {};
  }
}

/** The `x/authz` authorization that accepts this one of Kite's messages, once. */
export async function messageAuthorization(sent: EncodeObject): Promise<MessageAuthorization> {
  const schema = schemaOf(sent);
  if (!schema) throw new Error(`${sent.typeUrl} is not one of Kite's messages: sign it whole.`);
  const value = clone(schema, create(schema, sent.value));
  fillAsGo(reflect(schema, value));
  const sha256 = toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", toBinary(schema, value))));
  return create(MessageAuthorizationSchema, { msg: sent.typeUrl, sha256, ...shownOf({ typeUrl: sent.typeUrl, value }) });
}

/** Whether a Ledger could not hold the message, or would show a lent stake as an amount of zero. */
export function ledgerNeedsShort(sent: EncodeObject): boolean {
  if (!schemaOf(sent)) return false;
  if (sent.value.parts > 0) return true;
  const json = JSON.stringify(new AminoTypes(createAminoConverters()).toAmino(sent));
  // Amino spells each of these in six bytes.
  return new TextEncoder().encode(json.replace(/[<>&]/g, "______")).length > roomForMessage;
}

export interface Sender {
  comet: CometClient;
  signer: OfflineSigner;
  address: string;
  gasPrice: GasPrice;
}

/** If it stops between the two transactions, the key is gone, and the grant expires unused. */
export async function sendShort({ comet, signer, address, gasPrice }: Sender, sent: EncodeObject): Promise<DeliverTxResponse> {
  const registry = createRegistry();
  for (const schema of grantSchemas) registry.register(typeUrlOf(schema), generatedType(schema));
  const aminoTypes = new AminoTypes(convertersOf([...messageSchemas, ...grantSchemas], registry, {}));
  const options = { registry, aminoTypes, accountParser, gasPrice, broadcastPollIntervalMs: 500 };
  const account = SigningStargateClient.createWithSigner(comet, signer, options);

  const authorization = registry.encodeAsAny(message(MessageAuthorizationSchema, await messageAuthorization(sent)));
  const { gas, amount } = calculateFee(
    Math.ceil((await account.simulate(address, [sent], "")) * gasMargin) + grantsGas,
    gasPrice,
  );
  const spendLimit = amount.filter((coin) => BigInt(coin.amount) > 0n);
  const prefix = address.slice(0, address.lastIndexOf("1"));
  const key = await DirectSecp256k1Wallet.fromKey(crypto.getRandomValues(new Uint8Array(32)), prefix);
  const parties = { granter: address, grantee: (await key.getAccounts())[0]?.address ?? "" };
  const now = (await comet.status()).syncInfo.latestBlockTime.getTime();
  const expiration = timestampFromMs(now - (now % 1000) + lifetimeMs);

  const grants: EncodeObject[] = [message(MsgGrantSchema, { ...parties, grant: { authorization, expiration } })];
  // An allowance with an empty limit has no limit.
  if (spendLimit.length > 0) {
    const allowance = registry.encodeAsAny(message(BasicAllowanceSchema, { spendLimit, expiration }));
    grants.push(message(MsgGrantAllowanceSchema, { ...parties, allowance }));
  }
  succeeded(await account.signAndBroadcast(address, grants, "auto"));

  const exec = message(MsgExecSchema, { grantee: parties.grantee, msgs: [registry.encodeAsAny(sent)] });
  const fee = { gas, amount: spendLimit, ...(spendLimit.length > 0 && { granter: address }) };
  return succeeded(
    await SigningStargateClient.createWithSigner(comet, key, options).signAndBroadcast(parties.grantee, [exec], fee),
  );
}
