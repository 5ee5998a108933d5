// Everything about every delegate comes in one file, the same for all visitors. What a visitor then reads,
// searches for or has chosen is picked out here, so that no request tells the host.

import { ask, decimal, element, tokens, warning } from "./page.js";
import { download, read } from "./receipts.js";

/**
 * @typedef {{ election_id: string, title: string, topic: string, open: boolean, voted: boolean, summary: string, reason_html?: string }} Vote
 * @typedef {{ slot: number, address: string, name: string, label: string, active: boolean, warning: string,
 *   statement: string, profile: string, card: string, places: Record<string, number>, votes: Vote[] }} Delegate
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
  if (!found) throw new Error(`no delegate is called “${typed}”; pick one of the matches under the field, or see the list under Delegates`);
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
  if (!list) return;
  const order = list.dataset.order ?? "";
  found.sort((a, b) => (a.places[order] ?? 0) - (b.places[order] ?? 0));
  list.removeAttribute("data-live");
  // The host drew each card from the template of its own list.
  list.innerHTML = found.map((d) => d.card).join("");
  list.prepend(element("p", { className: "muted", role: "status" }, `${found.length} found.`));
}

/** A name that could pass for another is offered by its address. @param {Delegate} delegate @returns {string} */
function spelling({ name, warning, address }) {
  return name && !warning ? name : address;
}

/** @param {HTMLElement} list @returns {Promise<void>} */
export async function suggest(list) {
  const active = (await directory()).filter((d) => d.active);
  list.replaceChildren(...active.map((d) => element("option", { value: spelling(d) }, d.label)));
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
function ballot({ summary, reason_html: reason }) {
  // The host has escaped the reason, and linked its web addresses.
  return [element("dd", {}, summary), ...(reason ? [element("dd", { className: "reason", innerHTML: reason })] : [])];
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
  if (typeof choices === "string" && "sealed" in place.dataset) {
    const find = element("button", { type: "button" }, "Find my choice with my wallet");
    Object.assign(find.dataset, { command: "unseal", busy: "Waiting for your wallet…" });
    return place.replaceChildren(element("p", {}, "This browser does not know whom you chose. Your wallet signs a text to find out, which costs nothing."), find);
  }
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
  const [choices, votes] = await Promise.all([chosen(place), votesIn(place.dataset.counted ?? "")]);
  if (typeof choices === "string") return;
  place.replaceChildren(element("dl", {}, ...choices.flatMap(({ delegate, amount }) => {
    const vote = votes[delegate.slot];
    return [element("dt", {}, amount ? `${tokens(amount)} with ` : "With ", link(delegate)), ...(vote ? ballot(vote) : [element("dd", {}, "idle: they had left")])];
  })));
}

/** The directory has the recent elections only. @param {string} election its id @returns {Promise<Record<number, Vote | undefined>>} by slot */
async function votesIn(election) {
  const votes = (await directory()).flatMap((d) => d.votes.filter((vote) => vote.election_id === election).map((vote) => [d.slot, vote]));
  return votes.length > 0 ? Object.fromEntries(votes) : ask(`/elections/${election}/votes.json`);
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
  if (new FormData(form).get("delegate0")) return;
  const picked = location.hash && (await directory()).find((d) => `#${d.address}` === location.hash);
  if (picked) {
    fill("delegate0", spelling(picked));
    return form.scrollIntoView();
  }
  if (typeof choices === "string" || new FormData(form).has("staked")) return;
  choices.forEach(({ delegate, amount }, row) => {
    fill(`delegate${row}`, spelling(delegate));
    fill(`amount${row}`, decimal(amount));
  });
  if (choices.length > 1) form.querySelector("details")?.toggleAttribute("open", true);
}
