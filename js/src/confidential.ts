// What the prover needs of a holder in an election with confidential ballots.

import { fromBase64, toBase64 } from "@cosmjs/encoding";
import type { Delegation } from "./gen/kite/v1/delegation_pb.js";
import type { Election } from "./gen/kite/v1/election_pb.js";
import type { ReadRecord } from "./gen/kite/v1/lent_vote_pb.js";
import type { LentVote, OpenReadRequest, ProvenVector } from "./prover/engine.js";
import { ifFound, type Queries } from "./query.js";

export interface Holder {
  power: bigint;
  /** Names the receipt of the delegation that the election counts. */
  delegationId: Uint8Array;
  revision: bigint;
  /** That delegation, while the chain has yet to see what it voted for. */
  unproven?: Delegation;
}

/** Rejects for an account that may not read or overrule. */
export async function holderIn(query: Queries, election: Election, address: string): Promise<Holder> {
  const voter = { electionId: election.id, address };
  const [cast, asked] = await Promise.all([ifFound(query.holderBallot(voter)), ifFound(query.read(voter))]);
  const settled = cast?.ballot ?? asked?.read?.read;
  if (settled) return { power: settled.power, delegationId: settled.delegationId, revision: cast?.ballot?.revision ?? 0n };
  const [{ power, refusal }, held] = await Promise.all([query.holderStanding(voter), ifFound(query.delegation({ address }))]);
  const unproven = held?.topics.find(({ topic }) => topic === election.topic) ?? held?.delegation;
  if (refusal || !unproven) throw new Error(`This account cannot read or overrule in election ${election.id}: ${refusal}.`);
  return { power, delegationId: unproven.id, revision: 0n, unproven };
}

/** When the delegates' ballots become final. */
export function holdersStart({ votingEnd, terms }: Election): Date {
  const millis = (span?: { seconds: bigint; nanos: number }) => Number(span?.seconds ?? 0n) * 1000 + (span?.nanos ?? 0) / 1e6;
  return new Date(Math.ceil(millis(votingEnd) - millis(terms?.holdersPeriod)));
}

export function publicPart({ vector, proof }: ProvenVector) {
  return { vector: fromBase64(vector), proof: { commitment: fromBase64(proof.commitment), groth16: fromBase64(proof.groth16) } };
}

export function lentVoteField(proved: LentVote) {
  return { ...publicPart(proved), cells: fromBase64(proved.cells), sumProof: fromBase64(proved.sum_proof) };
}

export function heldForProver(held: Delegation) {
  return {
    id: toBase64(held.id),
    topic: held.topic,
    anonymity_set: held.anonymitySet,
    proof: { commitment: toBase64(held.proof?.commitment ?? new Uint8Array()) },
    origin: { chain_id: held.origin?.chainId ?? "" },
    sealed_receipt: toBase64(held.sealedReceipt),
  };
}

export function readForProver(read: NonNullable<ReadRecord["read"]>, shares: ReadRecord["shares"]): OpenReadRequest["read"] {
  return {
    election_id: read.electionId.toString(),
    reader: read.reader,
    chain_id: read.chainId,
    cells: toBase64(read.cells),
    multiplier: read.multiplier.toString(),
    shares: shares.map(({ index, vector }) => ({ index, vector: toBase64(vector) })),
  };
}
