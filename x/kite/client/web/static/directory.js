// Everything about every delegate comes in one file, the same for all visitors. What a visitor then reads,
// searches for or has chosen is picked out here, so that no request tells the host.

import { ask, decimal, element, tokens, warning } from "./page.js";
import { download, read } from "./receipts.js";

/**
 * @typedef {{ election_id: string, title: string, topic: string, open: boolean, voted: boolean, summary: string, reason?: string }} Vote
 * @typedef {{ slot: number, address: string, name: string, label: string, active: boolean, warning: string,
 *   statement: string, profile: string, votes: Vote[] }} Delegate
 */

/** @type {Promise<Delegate[]> | undefined} */
let fetched;

/** @returns {Promise<Delegate[]>} */
export function directory() {
  fetched ??= ask("/directory.json").catch((error) => {
    fetched = undefined;
    throw error;
  });
  return fetched;
}

/** Names are the same to the chain if only the case of ASCII letters differs. @param {string} text @returns {string} */
function fold(text) {
  return text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** @param {Delegate[]} delegates @param {string} typed an address or a name @returns {Delegate} */
export function find(delegates, typed) {
  const wanted = fold(typed.replace(/^[ \t]+|[ \t]+$/g, ""));
  const found = wanted && (delegates.find((d) => d.address === wanted) ?? delegates.find((d) => fold(d.name) === wanted));
  if (!found) throw new Error(`no delegate is called “${typed}”; see the list under Delegates`);
  if (!found.active) throw new Error(`the delegate ${found.label} has left and cannot vote; choose another`);
  return found;
}

/** @param {Delegate} delegate @returns {HTMLElement} */
function link(delegate) {
  return element("a", { href: `/profile#${delegate.address}` }, delegate.label);
}

/** @param {HTMLElement} into @returns {Promise<void>} */
export async function showProfile(into) {
  const delegate = (await directory()).find((d) => `#${d.address}` === location.hash);
  // The host rendered this from its templates, as it does every page.
  if (delegate) into.innerHTML = delegate.profile;
  else into.replaceChildren(element("h1", {}, "No such delegate"), element("p", {}, "That address has never registered."));
}

/** @param {string} typed @returns {Promise<void>} */
export async function search(typed) {
  const wanted = typed.trim().toLowerCase();
  const found = (await directory()).filter((d) => (d.active || wanted) && `${d.name}\n${d.address}\n${d.statement}`.toLowerCase().includes(wanted));
  const list = document.getElementById("list");
  list?.removeAttribute("data-live");
  list?.replaceChildren(
    element("p", { className: "muted", role: "status" }, `${found.length} found.`),
    ...found.map((d) => element("div", { className: "card" },
      element("h2", {}, link(d)), ...(d.warning ? [warning(d.warning)] : []), element("p", {}, d.active ? d.statement.slice(0, 160) : "Has left."))),
  );
}

/** A name that could pass for another is offered by its address. @param {HTMLElement} list @returns {Promise<void>} */
export async function suggest(list) {
  const active = (await directory()).filter((d) => d.active);
  list.replaceChildren(...active.map((d) => element("option", { value: d.name && !d.warning ? d.name : d.address }, d.label)));
}

/** @param {Delegate} delegate @param {Vote[]} votes latest first @returns {HTMLElement[]} */
function concerns(delegate, votes) {
  const lastVoted = votes.findIndex((vote) => vote.voted);
  const missed = votes.slice(0, lastVoted < 0 ? undefined : lastVoted).filter((vote) => !vote.open).length;
  const notes = [delegate.warning];
  if (!delegate.active) notes.push("this delegate has left, so your power with them is idle: redelegate");
  else if (missed > 0) notes.push(`this delegate has missed the last ${missed === 1 ? "election" : `${missed} elections`}: consider redelegating`);
  return notes.filter(Boolean).map(warning);
}

/** @param {Vote} vote @returns {HTMLElement[]} */
function ballot({ summary, reason }) {
  return [element("dd", {}, summary), ...(reason ? [element("dd", { className: "reason" }, reason)] : [])];
}

/** @param {"missing" | "damaged"} fault @returns {HTMLElement} */
function unknown(fault) {
  return warning(`${fault === "missing" ? "this browser has no receipt of your choice" : "this browser's receipt of your choice is damaged"}; ` +
    "your tokens are safe, and you can import the receipt under My power, or redelegate or withdraw without it");
}

/**
 * A delegation as its receipt tells it.
 * @param {HTMLElement} place one that the server left for it
 * @returns {Promise<{ delegate: Delegate, amount: bigint, weight: number }[] | "missing" | "damaged">}
 */
export async function chosen(place) {
  const delegates = await directory();
  const receipt = read(place.dataset.receipt ?? "");
  if (typeof receipt === "string") return receipt;
  const choices = receipt.choices.flatMap(({ delegate, weight }) =>
    delegates.filter((d) => d.address === delegate).map((d) => ({ delegate: d, weight, amount: BigInt(weight) * BigInt(place.dataset.unit ?? 0) })));
  return choices.length === receipt.choices.length ? choices : "damaged";
}

/** Shows whom a present delegation chose, and whether they still vote. @param {HTMLElement} place @returns {Promise<void>} */
export async function showDelegation(place) {
  const choices = await chosen(place);
  if (typeof choices === "string") return place.replaceChildren(unknown(choices));
  const { topic, receipt = "" } = place.dataset;
  const overridden = [...document.querySelectorAll("[data-delegation]")].map((other) => other.getAttribute("data-topic")).filter(Boolean);
  /** @param {Vote} vote */
  const ofTopic = (vote) => vote.topic === topic || (!topic && !overridden.includes(vote.topic));
  place.replaceChildren(...choices.flatMap(({ delegate, amount }) =>
    [element("h3", {}, `${tokens(amount)} to `, link(delegate)), ...concerns(delegate, delegate.votes.filter(ofTopic))]), download(receipt));
}

/** Shows the delegates that an election's snapshot counted. Without that receipt, the host's note stays. @param {HTMLElement} place @returns {Promise<void>} */
export async function showCounted(place) {
  const choices = await chosen(place);
  if (typeof choices === "string") return;
  /** @param {Delegate} delegate */
  const voteOf = (delegate) => delegate.votes.find((vote) => vote.election_id === place.dataset.counted);
  // The directory has the recent elections only.
  const absence = (await directory()).some(voteOf) ? "idle: they had left" : "see this election's ballots";
  place.replaceChildren(element("dl", {}, ...choices.flatMap(({ delegate, amount }) => {
    const vote = voteOf(delegate);
    return [element("dt", {}, amount ? `${tokens(amount)} with ` : "With ", link(delegate)), ...(vote ? ballot(vote) : [element("dd", {}, absence)])];
  })));
}

/** Picks a delegation's delegates out of all their votes on a proposal. @param {HTMLElement} place @returns {Promise<void>} */
export async function showChoices(place) {
  const choices = await chosen(place);
  if (typeof choices === "string") return place.replaceChildren(unknown(choices));
  /** @type {Record<number, string | undefined>} */
  const votes = JSON.parse(place.dataset.choices ?? "{}");
  place.replaceChildren(element("h3", {}, "Your present delegates"),
    element("dl", {}, ...choices.flatMap(({ delegate }) => [element("dt", {}, link(delegate)), element("dd", {}, votes[delegate.slot] ?? "no vote")])));
}

/** @param {HTMLElement} place @returns {void} */
export function showBallot(place) {
  const name = place.dataset.receipt ?? "";
  const receipt = read(name);
  if (typeof receipt === "string") return;
  place.replaceChildren(element("p", { className: "muted" }, `Your ballot now: ${receipt.choices.map((c) => c.option).join(" > ")}`), download(name));
}

/** Starts the form from a profile's link, or else from the present delegation. @param {HTMLFormElement} form @returns {Promise<void>} */
export async function prefill(form) {
  const general = document.querySelector('[data-delegation][data-topic=""]');
  const choices = general instanceof HTMLElement ? await chosen(general) : "missing";
  /** @param {string} name @param {string} value */
  const fill = (name, value) => {
    const field = form.elements.namedItem(name);
    if (field instanceof HTMLInputElement) field.value = value;
  };
  if (["delegate0", "amount0"].some((name) => new FormData(form).get(name))) return;
  if (location.hash) return fill("delegate0", location.hash.slice(1));
  if (typeof choices === "string" || new FormData(form).has("staked")) return;
  choices.forEach(({ delegate, amount }, row) => {
    fill(`delegate${row}`, delegate.name && !delegate.warning ? delegate.name : delegate.address);
    fill(`amount${row}`, decimal(amount));
  });
  if (choices.length > 1) form.querySelector("details")?.toggleAttribute("open", true);
}
