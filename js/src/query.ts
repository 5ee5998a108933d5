import { create, type DescMethod, fromBinary, type MessageInitShape, type MessageShape, toBinary } from "@bufbuild/protobuf";
import type { DeliverTxResponse } from "@cosmjs/stargate";
import type { CometClient } from "@cosmjs/tendermint-rpc";
import { Query } from "./gen/kite/v1/query_pb.js";

type Methods = typeof Query.method;

/** One function for each of the module's queries: `await query.election({ electionId: 1n })`. */
export type Queries = {
  readonly [Name in keyof Methods]: (
    request?: MessageInitShape<Methods[Name]["input"]>,
  ) => Promise<MessageShape<Methods[Name]["output"]>>;
};

/** The chain's refusal of a query or a transaction. */
export class ChainError extends Error {
  override readonly name = "ChainError";

  constructor(
    message: string,
    readonly code: number,
  ) {
    super(message);
  }
}

/** Throws if the transaction failed in its block. */
export function succeeded(response: DeliverTxResponse): DeliverTxResponse {
  if (response.code !== 0)
    throw new ChainError(`Transaction ${response.transactionHash} failed: ${response.rawLog}`, response.code);
  return response;
}

/** The SDK's code for a query about something that does not exist. */
const notFound = 22;

export function createQueries(comet: CometClient): Queries {
  const ask = async (method: DescMethod, request = {}) => {
    const data = toBinary(method.input, create(method.input, request));
    const reply = await comet.abciQuery({ path: `/${Query.typeName}/${method.name}`, data });
    if (reply.code) throw new ChainError(reply.log || `The query ${method.name} failed.`, reply.code);
    return fromBinary(method.output, reply.value);
  };
  return Object.fromEntries(
    Query.methods.map((method) => [method.localName, (request?: object) => ask(method, request)]),
  ) as Queries;
}

/** Gives undefined in place of a refusal that says that the thing does not exist. */
export async function ifFound<Reply>(reply: Promise<Reply>): Promise<Reply | undefined> {
  try {
    return await reply;
  } catch (error) {
    if (error instanceof ChainError && error.code === notFound) return undefined;
    throw error;
  }
}

/** Reads every page of a list: `await allPages((pagination) => query.elections({ pagination }))`. */
export async function allPages<Page extends { pagination?: { nextKey: Uint8Array } | undefined }>(
  read: (pagination: { key: Uint8Array; limit: bigint }) => Promise<Page>,
): Promise<Page[]> {
  const pages: Page[] = [];
  let key: Uint8Array = new Uint8Array();
  do {
    const page = await read({ key, limit: 1000n });
    pages.push(page);
    key = page.pagination?.nextKey ?? new Uint8Array();
  } while (key.length > 0);
  return pages;
}
