export { accountParser } from "./account.js";
export { createAminoConverters } from "./amino.js";
export { type Choices, type ClientOptions, type DelegationOptions, KiteClient, type Prepared } from "./client.js";
export type { PrivateStore, Prover } from "./prover.js";
export { allPages, ChainError, createQueries, ifFound, type Queries } from "./query.js";
export { createRegistry, kiteTypes, type Message, message } from "./registry.js";
export { messageAuthorization } from "./short.js";
