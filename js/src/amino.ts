// Amino JSON is what Ledger and some wallets sign. These converters follow the SDK's encoder, and read each
// message's rules from its descriptor, as the node does. A Go test compares the two on every message.

import {
  create,
  type DescField,
  type DescMessage,
  fromJson,
  getOption,
  type JsonValue,
  ScalarType,
  toJson,
} from "@bufbuild/protobuf";
import { type ReflectList, type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { type Any, AnySchema, type Duration, DurationSchema, type Timestamp, TimestampSchema } from "@bufbuild/protobuf/wkt";
import { fromBase64, toBase64 } from "@cosmjs/encoding";
import type { Registry } from "@cosmjs/proto-signing";
import { type AminoConverters, AminoTypes, createDefaultAminoConverters } from "@cosmjs/stargate";
import { name as aminoName, dont_omitempty, encoding, field_name } from "./gen/amino/amino_pb.js";
import { scalar } from "./gen/cosmos_proto/cosmos_pb.js";
import { createRegistry, messageSchemas, typeUrlOf } from "./registry.js";

type Fields = Record<string, JsonValue>;

const nanosPerSecond = 1_000_000_000n;

const nameOf = (field: DescField) => getOption(field, field_name) || field.name;

class Converter {
  /** `registry` and `types` convert the messages that a proposal carries. */
  constructor(
    private readonly registry: Registry,
    private readonly types: () => AminoTypes,
  ) {}

  write(message: ReflectMessage): JsonValue {
    switch (message.desc.typeName) {
      case DurationSchema.typeName: {
        const { seconds, nanos } = message.message as Duration;
        return (seconds * nanosPerSecond + BigInt(nanos)).toString();
      }
      case TimestampSchema.typeName:
        // Go drops the zeros at the end of a fraction.
        return String(toJson(TimestampSchema, message.message as Timestamp)).replace(/(\.\d*[1-9])0+Z$/, "$1Z");
      case AnySchema.typeName: {
        const packed = message.message as Any;
        return { ...this.types().toAmino({ typeUrl: packed.typeUrl, value: this.registry.decode(packed) }) };
      }
    }
    const written = message.fields.filter((field) => message.isSet(field) || getOption(field, dont_omitempty));
    return Object.fromEntries(written.map((field) => [nameOf(field), this.writeField(field, message.get(field))]));
  }

  private writeField(field: DescField, value: unknown): JsonValue {
    if (field.fieldKind !== "list") return this.writeValue(field, value);
    const items = Array.from(value as ReflectList, (item) => this.writeValue(field, item));
    return items.length > 0 || getOption(field, encoding) === "legacy_coins" ? items : null;
  }

  private writeValue(field: DescField, value: unknown): JsonValue {
    if (field.message) return this.write(value as ReflectMessage);
    if (value instanceof Uint8Array) return toBase64(value);
    if (typeof value === "bigint") return value.toString();
    if (value === "" && getOption(field, scalar) === "cosmos.Int") return "0";
    return value as JsonValue;
  }

  read(schema: DescMessage, json: JsonValue): ReflectMessage {
    switch (schema.typeName) {
      case DurationSchema.typeName: {
        const nanos = BigInt(json as string);
        return reflect(
          schema,
          create(DurationSchema, { seconds: nanos / nanosPerSecond, nanos: Number(nanos % nanosPerSecond) }),
        );
      }
      case TimestampSchema.typeName:
        return reflect(schema, fromJson(TimestampSchema, json));
      case AnySchema.typeName: {
        const inner = this.types().fromAmino(json as { type: string; value: Fields });
        return reflect(schema, create(AnySchema, this.registry.encodeAsAny(inner)));
      }
    }
    const message = reflect(schema);
    for (const field of schema.fields) {
      const value = (json as Fields)[nameOf(field)];
      if (value === undefined || value === null) continue;
      if (field.fieldKind === "list") {
        for (const item of value as JsonValue[]) message.get(field).add(this.readValue(field, item));
      } else {
        message.set(field, this.readValue(field, value));
      }
    }
    return message;
  }

  private readValue(field: DescField, json: JsonValue): unknown {
    if (field.message) return this.read(field.message, json);
    // Reflection turns the text of a 64-bit number into a bigint by itself.
    return field.scalar === ScalarType.BYTES ? fromBase64(json as string) : json;
  }
}

/**
 * Amino converters for Kite's messages, together with `others`. A proposal can carry any message that both
 * `registry` and the result know.
 */
export function createAminoConverters(
  registry: Registry = createRegistry(),
  others: AminoConverters = createDefaultAminoConverters(),
): AminoConverters {
  return convertersOf(messageSchemas, registry, others);
}

export function convertersOf(schemas: readonly DescMessage[], registry: Registry, others: AminoConverters): AminoConverters {
  const converters = { ...others };
  const converter = new Converter(registry, () => new AminoTypes(converters));
  for (const schema of schemas) {
    converters[typeUrlOf(schema)] = {
      aminoType: getOption(schema, aminoName),
      toAmino: (fields) => converter.write(reflect(schema, create(schema, fields))),
      fromAmino: (json) => converter.read(schema, json).message,
    };
  }
  return converters;
}
