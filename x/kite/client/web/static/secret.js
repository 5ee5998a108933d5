// A delegation or a private ballot is proven here. The host gets the finished message, which is public.

import { chosen, directory, find } from "./directory.js";
import { ask, fact, fromBase64, hex, tokens } from "./page.js";
import { load, save } from "./receipts.js";

/**
 * @typedef {{ fields: Record<string, string>, secrets?: string[], warnings: string[], receipt?: string }} Proved
 * @typedef {{ stage: string, loaded?: number, total?: number }} Progress
 */

const rows = [0, 1, 2, 3];

/** @type {Record<string, string>} */
const stages = {
  program: "Loading the prover", key: "Loading the proving key", warming: "Warming up the prover", ready: "The prover is ready", proving: "Proving on this device",
};

/** @param {Progress} progress @returns {void} */
function showProgress({ stage, loaded, total }) {
  const part = loaded && total ? ` ${Math.min(100, Math.floor((100 * loaded) / total))}%` : "";
  document.getElementById("progress")?.replaceChildren(`${stages[stage]}${stage === "ready" ? "." : "…"}${part}`);
}

/** @type {Promise<any> | undefined} */
let started;

/** @returns {Promise<any>} the prover, once it has checked the chain's key. One that failed is tried again. */
export function warm() {
  started ??= (async () => {
    const script = "/prover/prover.js";
    const { Prover } = await import(script).catch(async () => {
      throw new Error(await fetch(script).then((reply) => reply.text(), () => "the prover could not be loaded: reload the page"));
    });
    const prover = new Prover({ onProgress: showProgress });
    try {
      await prover.start({ keyUrl: `/keys/${hex(fromBase64(fact("keyHash")))}`, keyHash: fact("keyHash") });
    } catch (error) {
      prover.close();
      throw error;
    }
    return prover;
  })().catch((error) => {
    started = undefined;
    document.getElementById("progress")?.replaceChildren();
    throw error;
  });
  return started;
}

/** @param {string} query @returns {Promise<any>} the public facts that a proof is about */
export async function facts(query = "") {
  const reply = await ask(`/proving.json${query}`);
  if (reply.sender !== fact("account")) throw new Error("another tab has connected another account: reload the page");
  if (reply.key_hash !== fact("keyHash")) throw new Error("the chain's proving key has changed: reload the page");
  return reply;
}

/** @param {FormData} form @param {string} name @returns {string} */
function value(form, name) {
  return String(form.get(name) ?? "");
}

/** An amount is secret, so the host's reader cannot be asked. @param {string} typed @returns {bigint} */
function amountOf(typed) {
  const [, whole = "", fraction = "", unit = ""] = /^(\d*)(?:\.(\d+))?\s*([a-z][\w/]*)?$/i.exec(typed) ?? [];
  const exponent = { "": fact("exponent"), [fact("symbol").toLowerCase()]: fact("exponent"), [fact("denom").toLowerCase()]: "0" }[unit.toLowerCase()];
  if (!(whole + fraction) || typeof exponent !== "string") throw new Error(`“${typed}” is not an amount; write it like 1500 or 2.5, with no comma`);
  const decimals = fraction.replace(/0+$/, "");
  if (decimals.length > Number(exponent)) throw new Error(`“${typed}” has too many decimals`);
  return BigInt(`0${whole}${decimals.padEnd(Number(exponent), "0")}`);
}

/** @param {string} typed @returns {bigint} */
function percentOf(typed) {
  if (!/^\d{1,3}\s*%?$/.test(typed)) throw new Error(`“${typed}” is not a whole percentage such as 40%`);
  return BigInt(parseInt(typed, 10));
}

/** "all" is what the others leave. @param {string[]} typed @param {(typed: string) => bigint} read @param {bigint} all @returns {bigint[]} */
function shares(typed, read, all) {
  const named = typed.map((one) => (one.toLowerCase() === "all" ? undefined : read(one)));
  if (named.filter((one) => one === undefined).length > 1) throw new Error("only one delegate can get “all”, which is what the others leave");
  const rest = named.reduce((/** @type {bigint} */ left, one) => left - (one ?? 0n), all);
  if (named.includes(undefined) && rest <= 0n) throw new Error("nothing is left for “all”");
  return named.map((one) => one ?? rest);
}

/** @param {any} proved @param {string} prefix @returns {Record<string, string>} */
function proofFields({ vector, proof }, prefix = "") {
  return Object.fromEntries(Object.entries({ vector, ...proof }).map(([name, bytes]) => [prefix + name, hex(fromBase64(String(bytes)))]));
}

/** @param {any} chain a holder's facts in a confidential election @returns {string} */
export function countedReceipt(chain) {
  const receipt = load(chain.receipt_name);
  if (!receipt) throw new Error("this takes the receipt of the delegation that this election counts, and this browser lacks it: find or import it under My power");
  return receipt;
}

/** @param {any} chain @returns {Promise<Record<string, string>>} what the holder's power voted for, encrypted, unless the chain has that */
export async function lentVoteFields(chain) {
  if (!chain.delegation) return {};
  const proved = await (await warm()).lentVote({ ...chain, receipt: countedReceipt(chain) });
  return { ...proofFields(proved, "lent_"), lent_cells: hex(fromBase64(proved.cells)), lent_sum: hex(fromBase64(proved.sum_proof)) };
}

/** @param {string} topic @returns {Promise<string[]>} what the delegation that counts for the topic chose */
async function givenUp(topic) {
  const places = [...document.querySelectorAll("[data-delegation]")];
  const place = places.find((one) => one.getAttribute("data-topic") === topic) ?? places[0];
  if (!(place instanceof HTMLElement)) return [];
  const choices = await chosen(place);
  if (typeof choices === "string") return ["In place of a choice that this browser has no receipt for"];
  return choices.map(({ delegate, amount }) => `In place of ${tokens(amount)} to ${delegate.label}`);
}

/** @param {FormData} form @returns {Promise<Proved>} */
export async function delegation(form) {
  const [prover, delegates, chain] = await Promise.all([warm(), directory(), facts()]);
  const filled = rows.filter((row) => value(form, `delegate${row}`).trim() || value(form, `amount${row}`).trim());
  const picked = filled.map((row) => find(delegates, value(form, `delegate${row}`)));
  const typed = filled.map((row) => value(form, `amount${row}`).trim());
  const topic = value(form, "topic").trim().toLowerCase();
  const size = value(form, "set_size").trim();
  if (!/^(0*[1-9]\d{0,5})?$/.test(size)) throw new Error("a set's size is a whole number from 1; leave it empty to hide among all");
  const staked = form.has("staked");
  const amounts = staked ? shares(typed, percentOf, 100n) : shares(typed, amountOf, BigInt(topic ? chain.escrow : chain.all));
  const unit = BigInt(chain.params.power_unit);
  if (!staked && amounts.some((amount) => amount === 0n || amount % unit > 0n)) {
    throw new Error(`power comes in whole units of ${tokens(unit)}, so each amount must be one or more of those`);
  }
  const most = BigInt(chain.escrow) + BigInt(chain.spendable);
  if (!staked && amounts.reduce((sum, amount) => sum + amount, 0n) > most) {
    const refusal = `the amounts add up to more than the ${tokens(most)} that the account can spend or has in escrow`;
    throw new Error(chain.locked ? `${refusal}: ${chain.locked}` : refusal);
  }
  const proved = await prover.delegate({
    ...chain, topic, set_size: Number(size), drawn: load("drawn") ?? "",
    parts: staked ? (topic ? chain.held_parts : chain.stake_parts) : 0,
    choices: picked.map(({ address }, i) => ({ delegate: address, ...(staked ? { percent: Number(amounts[i]) } : { amount: String(amounts[i]) }) })),
  });
  save("drawn", proved.drawn);
  save(proved.receipt_name, proved.receipt);
  return {
    fields: { topic, amount: proved.amount, parts: String(proved.parts ?? 0), set: proved.anonymity_set.join(" "), ...proofFields(proved) },
    secrets: [...picked.map(({ label }, i) => `${staked ? `${amounts[i]}%` : tokens(amounts[i] ?? 0n)} to ${label}`), ...(await givenUp(topic))],
    warnings: [...picked.map((one) => one.warning).filter(Boolean), ...(proved.warnings ?? [])],
    receipt: proved.receipt_name,
  };
}

/** @param {FormData} form @param {string} election its id @returns {Promise<Proved>} */
export async function ballot(form, election) {
  const [prover, chain] = await Promise.all([warm(), facts(`?election=${election}`)]);
  const options = rows.map((rank) => value(form, `rank${rank}`)).filter(Boolean);
  if (new Set(options).size < options.length) throw new Error("an option is ranked twice; name it once");
  const lent = await lentVoteFields(chain);
  const proved = await prover.ballot({ ...chain, choices: options.map((option) => chain.election.options.indexOf(option)) });
  save(proved.receipt_name, proved.receipt);
  const fields = { revision: chain.revision, ...proofFields(proved), ...(proved.unit && proofFields(proved.unit, "unit_")), ...lent };
  return { fields, secrets: [`Your choice: ${options.join(" > ")}`], warnings: [], receipt: proved.receipt_name };
}

/** Keeps a receipt from another device, if it opens what the chain holds. @param {File} file @returns {Promise<void>} */
export async function importReceipt(file) {
  const prover = await warm();
  const { receipt, receipt_name: name } = await prover.readReceipt(new Uint8Array(await file.slice(0, 1 << 20).arrayBuffer()));
  const { owner, topic = "", election_id: election } = JSON.parse(receipt);
  if (owner !== fact("account")) throw new Error(`this receipt belongs to ${owner}: connect that account first`);
  const chain = await facts(election ? `?election=${election}` : "");
  const held = election ? chain.ballot : chain.held.find((/** @type {{ topic: string }} */ one) => one.topic === topic);
  if (!held) throw new Error("the chain holds nothing of this account's that the receipt could open");
  await prover.checkReceipt(election ? { receipt, election: chain.election, ballot: held } : { receipt, delegation: held, delegates: await directory() });
  save(name, receipt);
}
