import { fromBase64, toBase64, toHex } from "@cosmjs/encoding";
import type { EncodeObject, OfflineSigner } from "@cosmjs/proto-signing";
import { AminoTypes, type DeliverTxResponse, GasPrice, SigningStargateClient } from "@cosmjs/stargate";
import { Comet38Client } from "@cosmjs/tendermint-rpc";
import { accountParser } from "./account.js";
import { createAminoConverters } from "./amino.js";
import { type Holder, heldForProver, holderIn, holdersStart, lentVoteField, publicPart, readForProver } from "./confidential.js";
import { type Election, Phase } from "./gen/kite/v1/election_pb.js";
import {
  MsgDelegateSchema,
  MsgOverruleSchema,
  MsgReadBallotsSchema,
  MsgRedelegateSchema,
  MsgUndelegateSchema,
  MsgVoteAsHolderSchema,
  MsgVotePrivatelySchema,
  MsgVoteSchema,
} from "./gen/kite/v1/tx_pb.js";
import type { ReceiptFile } from "./prover/engine.js";
import type { PrivateStore, Prover } from "./prover.js";
import { allPages, createQueries, ifFound, type Queries, succeeded } from "./query.js";
import { createRegistry, message } from "./registry.js";
import { aminoTextSigner } from "./seal.js";
import { ledgerNeedsShort, type Sender, sendShort } from "./short.js";

export interface ClientOptions {
  /** Such as `0.01ukite`. */
  gasPrice: string | GasPrice;
  prover: Prover;
  store: PrivateStore;
  /** Has `send` use a short signature where a Ledger needs one. Keplr's `getKey` says whether it is one. */
  ledger?: boolean;
  /** Gives the wallet's ADR-036 signature of a text, in base64, for sealed receipts. CosmJS's amino signers need none. */
  signText?: (text: string) => Promise<string>;
}

/** Either amounts to put in escrow, in the token's smallest unit, or percentages of all that the account has staked. */
export type Choices = readonly { delegate: string; amount: bigint }[] | readonly { delegate: string; percent: number }[];

export interface DelegationOptions {
  /** Overrides the general delegation for one topic. */
  topic?: string;
  /** How many delegates to hide among; by default every active one, up to the chain's maximum. */
  setSize?: number;
  /** Sends the receipt along, sealed, so that `recoverReceipts` finds the choice again with the wallet alone. */
  recoverable?: boolean;
}

/** A message that is ready to send, and what its sender should see first. */
export interface Prepared {
  message: EncodeObject;
  warnings: string[];
  /** Already in the store, under this name. `kited view check-receipt` reads the text. */
  receipt?: { name: string; text: string };
  /** For a change of delegation: the open elections in which the holder can vote itself only until this is sent. */
  voteFirst?: bigint[];
}

const testKeysWarning = "this chain has test keys, with which their maker can forge proofs";
const ownVoteWarning = "where an election discloses figures, voting for yourself can reveal your delegate";
const sealWarning =
  "a sealed copy of the receipt goes on chain: anyone who gets your key, and any site that gets your wallet " +
  "to sign the text that unlocks it, can then read this and your other sealed choices, for good";
const probeWarning =
  "your delegate could find out that you chose it, even from blind elections: " +
  "it can hold elections that others ignore, and so measure its own power before and after you move";

/**
 * Acts as the signer's first account. What it asks the node never depends on a hidden choice.
 *
 * Use one client at a time for an account and a store, so that a retry finds the set that was drawn before.
 */
export class KiteClient {
  #loadedKey = "";
  #proving: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly address: string,
    readonly chainId: string,
    readonly query: Queries,
    /** For everything else: balances, staking, other fees. It knows Kite's messages. */
    readonly stargate: SigningStargateClient,
    private readonly options: ClientOptions,
    private readonly sender: Sender,
  ) {}

  /** `rpc` is a node's CometBFT endpoint. The signer may sign in direct or amino mode. */
  static async connect(rpc: string, signer: OfflineSigner, options: ClientOptions): Promise<KiteClient> {
    const [account] = await signer.getAccounts();
    if (!account) throw new Error("The wallet has no account: unlock it, or add one.");
    const comet = await Comet38Client.connect(rpc);
    const registry = createRegistry();
    const gasPrice = typeof options.gasPrice === "string" ? GasPrice.fromString(options.gasPrice) : options.gasPrice;
    const stargate = SigningStargateClient.createWithSigner(comet, signer, {
      registry,
      accountParser,
      aminoTypes: new AminoTypes(createAminoConverters(registry)),
      gasPrice,
      broadcastPollIntervalMs: 500,
    });
    const sender = { comet, signer, address: account.address, gasPrice };
    return new KiteClient(account.address, await stargate.getChainId(), createQueries(comet), stargate, options, sender);
  }

  /** Estimates the gas, signs, and waits for the block. It rejects if the transaction failed there. */
  async send(...messages: EncodeObject[]): Promise<DeliverTxResponse> {
    const [only, ...more] = messages;
    if (this.options.ledger && only && more.length === 0 && ledgerNeedsShort(only)) return this.sendShort(only);
    return succeeded(await this.stargate.signAndBroadcast(this.address, messages, "auto"));
  }

  /** Is `send` for a signer that signs only a short grant for the message, which a throwaway key then sends. */
  sendShort(one: EncodeObject): Promise<DeliverTxResponse> {
    return sendShort(this.sender, one);
  }

  /** Proves a delegation, in place of the account's earlier one if it has one, and saves the receipt. */
  prepareDelegation(
    choices: Choices,
    { topic = "", setSize = 0, recoverable = false }: DelegationOptions = {},
  ): Promise<Prepared> {
    return this.#inTurn(async () => {
      const staked = choices.some((choice) => "percent" in choice);
      const [{ common, warnings }, { params }, pages, held, stake] = await Promise.all([
        this.#readyProver(),
        this.query.params(),
        allPages((pagination) => this.query.delegates({ activeOnly: true, omitStatements: true, pagination })),
        ifFound(this.query.delegation({ address: this.address })),
        staked ? this.query.stake({ address: this.address }) : undefined,
      ]);
      if (!params) throw new Error("The node sent no params: use another node.");
      if (topic && !held) throw new Error("A topic overrides the general delegation: make that first.");
      if (recoverable && !params.sealedReceipts)
        throw new Error("This chain keeps no sealed receipts: keep a copy of the receipt.");
      const forfeits = held ? await this.#forfeits() : { voteFirst: [], warnings: [] };
      const parts = topic ? held?.delegation?.parts : stake?.parts;
      if (staked && !parts) throw new Error("There is no stake to lend: stake with a validator first, or give amounts.");
      const delegations = held?.delegation ? [held.delegation, ...held.topics] : [];
      const drawnName = this.#storedName("drawn.json");
      const proved = await this.options.prover.delegate({
        ...common,
        params: { power_unit: params.powerUnit, max_anonymity_set: params.maxAnonymitySet },
        delegates: pages.flatMap((page) => page.delegates).map(({ slot, address, active }) => ({ slot, address, active })),
        held: delegations.map((one) => ({ id: toBase64(one.id), topic: one.topic, anonymity_set: one.anonymitySet })),
        topic,
        set_size: setSize,
        drawn: (await this.options.store.read(drawnName)) ?? "",
        parts: staked ? (parts ?? 0) : 0,
        choices: choices.map((choice) => ("amount" in choice ? { ...choice, amount: choice.amount.toString() } : choice)),
      });
      await this.options.store.write(drawnName, proved.drawn);
      const fields = {
        ...publicPart(proved),
        sender: this.address,
        amount: { denom: params.denom, amount: proved.amount },
        anonymitySet: proved.anonymity_set,
        parts: proved.parts,
        sealedReceipt: recoverable ? await this.#seal(proved.receipt) : new Uint8Array(),
      };
      return {
        message: held ? message(MsgRedelegateSchema, { ...fields, topic }) : message(MsgDelegateSchema, fields),
        warnings: [...warnings, ...proved.warnings, probeWarning, ...(recoverable ? [sealWarning] : []), ...forfeits.warnings],
        voteFirst: forfeits.voteFirst,
        receipt: await this.#saveReceipt(proved),
      };
    });
  }

  /** Opens the sealed receipts of the account's delegations, and saves them. It rejects if one does not open. */
  async recoverReceipts(): Promise<{ name: string; text: string }[]> {
    const [held, pages] = await Promise.all([
      ifFound(this.query.delegation({ address: this.address })),
      allPages((pagination) => this.query.delegates({ omitStatements: true, pagination })),
    ]);
    const delegates = pages.flatMap((page) => page.delegates).map(({ slot, address }) => ({ slot, address }));
    const signatures = new Map<string, string>();
    const receipts = [];
    for (const one of held?.delegation ? [held.delegation, ...held.topics] : []) {
      if (one.sealedReceipt.length === 0) continue;
      const chainId = one.origin?.chainId ?? "";
      const signature = signatures.get(chainId) ?? (await this.#signSealText(chainId));
      signatures.set(chainId, signature);
      const delegation = heldForProver(one);
      receipts.push(
        await this.#saveReceipt(await this.#seals().unseal({ sender: this.address, delegation, delegates, signature })),
      );
    }
    return receipts;
  }

  /** Makes the message that ends the delegation and returns its escrow, or ends one topic's only. */
  async prepareUndelegation(topic = ""): Promise<Prepared> {
    return { message: message(MsgUndelegateSchema, { sender: this.address, topic }), ...(await this.#forfeits()) };
  }

  /** Sends that message at once, with no warning. */
  undelegate(topic = ""): Promise<DeliverTxResponse> {
    return this.send(message(MsgUndelegateSchema, { sender: this.address, topic }));
  }

  /**
   * Makes the ballot that the election takes from this account: a delegate's, public or private, or a holder's own.
   * Options are named in any letter case, best first. Only a public ballot may give a reason.
   */
  async prepareVote(electionId: bigint, options: readonly string[], reason = ""): Promise<Prepared> {
    const voter = { electionId, address: this.address };
    const { election } = await this.query.election({ electionId });
    if (election?.phase !== Phase.VOTING) throw new Error(`Election ${electionId} is not taking ballots now.`);
    const choices = options.map((option) => optionNumber(election, option));
    const power = (await ifFound(this.query.snapshotProof(voter)))?.power;
    const earlier = await ifFound<{ ballot?: { revision: bigint } | undefined }>(
      power ? this.query.ballot(voter) : this.query.holderBallot(voter),
    );
    const fields = { sender: this.address, electionId, revision: (earlier?.ballot?.revision ?? 0n) + 1n };
    if (!election.privateBallots) {
      const warnings = power ? [] : [ownVoteWarning];
      return { message: message(power ? MsgVoteSchema : MsgVoteAsHolderSchema, { ...fields, choices, reason }), warnings };
    }
    const confidential = election.terms?.holdersPeriod !== undefined;
    if (!power && !confidential)
      throw new Error(`Election ${electionId} has private ballots, which only the delegates in its snapshot can cast.`);
    if (reason) throw new Error("A reason is public, and would give a private ballot away: leave it out.");
    if (!power) return this.#inTurn(() => this.#prepareOverruling(election, choices));
    return this.#inTurn(async () => {
      const { common, warnings } = await this.#readyProver();
      const proved = await this.options.prover.ballot({
        ...common,
        election: shapeOf(election),
        revision: fields.revision.toString(),
        power: toBase64(power.ciphertext),
        choices,
        confidential,
      });
      const receipt = await this.#saveReceipt(proved);
      const unit = proved.unit && publicPart(proved.unit);
      const ballot = { ...fields, ...publicPart(proved), ...(unit && { unitVector: unit.vector, unitProof: unit.proof }) };
      return { message: message(MsgVotePrivatelySchema, ballot), warnings, receipt };
    });
  }

  /** Makes the message that asks what the account's power voted for, in a confidential election's holders' period. */
  prepareRead(electionId: bigint): Promise<Prepared> {
    return this.#inTurn(async () => {
      const { election } = await this.query.election({ electionId });
      if (!election?.terms?.holdersPeriod) throw new Error(`The ballots of election ${electionId} are not confidential.`);
      const { holder, common, warnings, lentVote } = await this.#asHolder(election);
      const receipt = await this.#countedReceipt(holder.delegationId);
      const { key, key_proof } = await this.#reads().readKey({ ...common, election: shapeOf(election), receipt });
      const read = { sender: this.address, electionId, key: fromBase64(key), keyProof: fromBase64(key_proof), ...lentVote };
      return { message: message(MsgReadBallotsSchema, read), warnings };
    });
  }

  /**
   * Opens the answer to that: the account's power for each option, rank by rank. It is undefined until the committee
   * has answered, and rejects if there is no read. One that is not answered by the end of the vote is refunded.
   */
  async reading(electionId: bigint): Promise<bigint[] | undefined> {
    const { read, shares = [] } = (await this.query.read({ electionId, address: this.address })).read ?? {};
    if (!read?.answered) return undefined;
    const receipt = await this.#countedReceipt(read.delegationId);
    return (await this.#reads().openRead({ read: readForProver(read, shares), receipt })).map(BigInt);
  }

  disconnect(): void {
    this.stargate.disconnect();
  }

  async #prepareOverruling(election: Election, choices: number[]): Promise<Prepared> {
    const { holder, common, warnings, lentVote } = await this.#asHolder(election);
    const revision = holder.revision + 1n;
    const request = {
      election: shapeOf(election),
      revision: revision.toString(),
      power: "",
      own_power: holder.power.toString(),
      choices,
    };
    const proved = await this.options.prover.ballot({ ...common, ...request });
    return {
      message: message(MsgOverruleSchema, {
        sender: this.address,
        electionId: election.id,
        revision,
        ...publicPart(proved),
        ...lentVote,
      }),
      warnings: [...warnings, ownVoteWarning],
      receipt: await this.#saveReceipt(proved),
    };
  }

  /** Proves what the holder's power voted for, unless the chain has that. It reads every ballot, and so names no delegate. */
  async #asHolder(election: Election) {
    const start = holdersStart(election);
    if ((await this.sender.comet.status()).syncInfo.latestBlockTime.getTime() < start.getTime()) {
      throw new Error(`Delegates vote first: read or overrule in election ${election.id} from ${start.toISOString()}.`);
    }
    const holder: Holder = await holderIn(this.query, election, this.address);
    const { common, warnings } = await this.#readyProver();
    if (!holder.unproven) return { holder, common, warnings, lentVote: {} };
    const pages = await allPages((pagination) => this.query.ballots({ electionId: election.id, pagination }));
    const proved = await this.#reads().lentVote({
      ...common,
      election: shapeOf(election),
      receipt: await this.#countedReceipt(holder.delegationId),
      delegation: heldForProver(holder.unproven),
      ballots: pages.flatMap((page) => page.ballots).map(({ slot, unitVector }) => ({ slot, unit_vector: toBase64(unitVector) })),
    });
    return { holder, common, warnings, lentVote: { lentVote: lentVoteField(proved) } };
  }

  async #countedReceipt(delegationId: Uint8Array): Promise<string> {
    const receipt = await this.options.store.read(this.#storedName(`delegation-${toHex(delegationId)}.json`));
    if (!receipt)
      throw new Error("The store lacks the receipt of the delegation that this election counts: try recoverReceipts.");
    return receipt;
  }

  #reads() {
    if (!this.options.prover.reads)
      throw new Error("This prover cannot read confidential ballots: use one of the package's own.");
    return this.options.prover.reads;
  }

  /** The open elections in which the holder has yet to vote itself, and cannot once it changes any delegation. */
  async #forfeits(): Promise<{ voteFirst: bigint[]; warnings: string[] }> {
    const pages = await allPages((pagination) => this.query.elections({ openOnly: true, omitDescriptions: true, pagination }));
    const forfeits: Election[] = [];
    for (const election of pages.flatMap((page) => page.elections)) {
      if (election.phase !== Phase.VOTING || !election.terms?.holderVotes) continue;
      const voter = { electionId: election.id, address: this.address };
      // A node of an earlier release lacks the first query. A warning too many is better than no way to leave.
      const standing = await this.query.holderStanding(voter).catch(() => undefined);
      const cast = await ifFound(this.query.holderBallot(voter));
      const asked = election.terms.holdersPeriod && (await ifFound(this.query.read(voter)));
      if (!standing?.refusal && !cast && !asked) forfeits.push(election);
    }
    return {
      voteFirst: forfeits.map(({ id }) => id),
      warnings: forfeits.map(
        ({ id, title }) =>
          `in ${JSON.stringify(title)} (election ${id}), your power stays with your old delegates, ` +
          "and you can no longer vote yourself once this is sent",
      ),
    };
  }

  /** Two sets drawn side by side for one choice could be intersected, so proofs go one at a time. */
  #inTurn<Result>(prove: () => Promise<Result>): Promise<Result> {
    const result = this.#proving.then(prove, prove);
    this.#proving = result;
    return result;
  }

  /** Loads the proving key in force, and reads what every proof is bound to. */
  async #readyProver() {
    const [{ circuitKeys }, { committee }] = await Promise.all([this.query.circuitKeys(), this.query.committee()]);
    const key = circuitKeys?.keys.find(({ circuit }) => circuit === "fold");
    if (!key || !committee) throw new Error("The chain has no circuit keys or no committee key yet: try again later.");
    const hash = toBase64(key.provingKeyHash);
    if (hash !== this.#loadedKey) {
      const chunks: BlobPart[] = [];
      for (const chunk of key.chunkHashes) chunks.push((await this.query.keyChunk({ hash: toHex(chunk) })).data.slice());
      await this.options.prover.loadKey(new Uint8Array(await new Blob(chunks).arrayBuffer()), hash);
      this.#loadedKey = hash;
    }
    return {
      common: { chain_id: this.chainId, sender: this.address, committee_key: toBase64(committee.publicKey) },
      warnings: circuitKeys?.testKeys ? [testKeysWarning] : [],
    };
  }

  #seals() {
    if (!this.options.prover.seals) throw new Error("This prover cannot seal receipts: use one of the package's own.");
    return this.options.prover.seals;
  }

  async #signSealText(chainId: string): Promise<string> {
    const sign = this.options.signText ?? aminoTextSigner(this.sender.signer, this.address);
    return sign(await this.#seals().sealText({ chain_id: chainId, sender: this.address }));
  }

  async #seal(receipt: string): Promise<Uint8Array> {
    const signatures: [string, string] = [await this.#signSealText(this.chainId), await this.#signSealText(this.chainId)];
    return fromBase64(await this.#seals().seal({ receipt, signatures }));
  }

  #storedName(file: string): string {
    return encodeURIComponent(`${this.chainId}-${this.address}-${file}`);
  }

  async #saveReceipt(proved: ReceiptFile) {
    const name = this.#storedName(proved.receipt_name);
    await this.options.store.write(name, proved.receipt);
    return { name, text: proved.receipt };
  }
}

function shapeOf({ id, options, ranks }: Election) {
  return { id: id.toString(), options, ranks };
}

function optionNumber(election: Election, name: string): number {
  const fold = (text: string) => text.normalize("NFC").toLowerCase();
  const number = election.options.findIndex((option) => fold(option) === fold(name));
  if (number < 0) throw new Error(`Election ${election.id} has no such option; it has ${election.options.join(", ")}.`);
  return number;
}
