import { create, type DescMessage, fromBinary, type MessageInitShape, type MessageShape, toBinary } from "@bufbuild/protobuf";
import { BinaryReader, BinaryWriter } from "@bufbuild/protobuf/wire";
import { type EncodeObject, type GeneratedType, Registry } from "@cosmjs/proto-signing";
import { defaultRegistryTypes } from "@cosmjs/stargate";
import { Msg } from "./gen/kite/v1/tx_pb.js";

/** A message as CosmJS signs it. */
export interface Message<Schema extends DescMessage = DescMessage> extends EncodeObject {
  readonly value: MessageShape<Schema>;
}

export const messageSchemas: readonly DescMessage[] = Msg.methods.map((method) => method.input);

export const typeUrlOf = (schema: DescMessage): string => `/${schema.typeName}`;

/** Makes a message for CosmJS: `message(MsgExecuteSchema, { sender, electionId: 1n })`. */
export function message<Schema extends DescMessage>(schema: Schema, fields: MessageInitShape<Schema>): Message<Schema> {
  return { typeUrl: typeUrlOf(schema), value: create(schema, fields) };
}

export function generatedType(schema: DescMessage): GeneratedType {
  return {
    fromPartial: (fields) => create(schema, fields),
    encode: (value: MessageShape<DescMessage>, writer = new BinaryWriter()) => writer.raw(toBinary(schema, value)),
    decode(input: Uint8Array | BinaryReader) {
      if (input instanceof BinaryReader) throw new TypeError(`Decode ${schema.typeName} from its bytes, not from a reader.`);
      return fromBinary(schema, input);
    },
  };
}

/** Kite's messages, to add to an app's own CosmJS registry. */
export const kiteTypes: ReadonlyArray<[string, GeneratedType]> = messageSchemas.map((schema) => [
  typeUrlOf(schema),
  generatedType(schema),
]);

/** A registry of Kite's messages and CosmJS's default ones. */
export const createRegistry = (): Registry => new Registry([...defaultRegistryTypes, ...kiteTypes]);
