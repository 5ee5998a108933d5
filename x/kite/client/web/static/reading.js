// A holder's part in an election with confidential ballots. The answer to its read is opened here.

import { element, fromBase64, hex, tokens, warning } from "./page.js";
import { load } from "./receipts.js";
import { countedReceipt, facts, lentVoteFields, warm } from "./secret.js";

/** @param {string} election its id @returns {Promise<import("./secret.js").Proved>} */
export async function askToRead(election) {
  const [prover, chain] = await Promise.all([warm(), facts(`?election=${election}`)]);
  const { key, key_proof: proof } = await prover.readKey({ ...chain, receipt: countedReceipt(chain) });
  return { fields: { read_key: hex(fromBase64(key)), read_key_proof: hex(fromBase64(proof)), ...(await lentVoteFields(chain)) }, warnings: [] };
}

/** @param {HTMLElement} place one that the server left, with the answer @returns {Promise<void>} */
export async function showReading(place) {
  const prover = await warm();
  const receipt = load(place.dataset.receipt ?? "");
  if (!receipt) return place.replaceChildren(warning("your read is answered, but this browser lacks the receipt that opens it: find or import it under My power"));
  const { read, labels, options, power, unit } = JSON.parse(place.dataset.answer ?? "");
  /** @type {bigint[]} */
  const totals = (await prover.openRead({ read, receipt })).map(BigInt);
  const idle = totals.slice(0, options).reduce((left, total) => left - total, BigInt(power));
  const lines = [...totals, idle].flatMap((total, cell) =>
    total > 0n ? [`${tokens(total * BigInt(unit))} ${cell < totals.length ? `voted ${labels[cell]}` : "did not vote"}`] : []);
  place.replaceChildren(element("ul", {}, ...lines.map((line) => element("li", {}, line))));
}
