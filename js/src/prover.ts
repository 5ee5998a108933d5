import type {
  Account,
  BallotRequest,
  DelegationRequest,
  LentVote,
  LentVoteRequest,
  OpenReadRequest,
  Proved,
  ProvedDelegation,
  ReadKey,
  ReadKeyRequest,
  ReceiptFile,
  SealRequest,
  UnsealRequest,
} from "./prover/engine.js";

/** Kite's Go prover, built for WebAssembly. Get one from `@kitevote/kite/node` or `@kitevote/kite/browser`. */
export interface Prover {
  /** Refuses a key that does not match the hash, which is in base64. */
  loadKey(key: Uint8Array, hash: string): Promise<void>;
  delegate(request: DelegationRequest): Promise<ProvedDelegation>;
  ballot(request: BallotRequest): Promise<Proved>;
  /** Both of this package's provers have these. */
  seals?: {
    sealText(account: Account): Promise<string>;
    seal(request: SealRequest): Promise<string>;
    unseal(request: UnsealRequest): Promise<ReceiptFile>;
  };
  /** And these, for confidential ballots. */
  reads?: {
    lentVote(request: LentVoteRequest): Promise<LentVote>;
    readKey(request: ReadKeyRequest): Promise<ReadKey>;
    openRead(request: OpenReadRequest): Promise<string[]>;
  };
}

/** Keeps what shows a holder's choices: receipts, and the anonymity sets drawn so far. Names are safe as file names. */
export interface PrivateStore {
  read(name: string): Promise<string | undefined>;
  /** Must not resolve until the text would survive a crash. */
  write(name: string, text: string): Promise<void>;
}
