// Receipts are the record of a choice. They stay in this browser, under the names that kited gives their files.

import { element, fact } from "./page.js";

/** @typedef {{ owner: string, chain_id: string, topic?: string, choices: { delegate?: string, option?: string, weight: number }[] }} Receipt */

/** @param {string} name @returns {string} */
function place(name) {
  return `kite/${fact("chain")}/${fact("account")}/${name}`;
}

/** @param {string} name @returns {string | null} */
export function load(name) {
  try {
    return localStorage.getItem(place(name));
  } catch {
    return null;
  }
}

/** @param {string} name @param {string} text @returns {void} */
export function save(name, text) {
  try {
    localStorage.setItem(place(name), text);
  } catch {
    throw new Error("this browser would not store the receipt, so nothing was sent: allow this site to keep data, and try again");
  }
}

/** @param {string} name @returns {void} */
export function forget(name) {
  localStorage.removeItem(place(name));
}

/** @param {string} name @returns {Receipt | "missing" | "damaged"} */
export function read(name) {
  const text = load(name);
  if (text === null) return "missing";
  try {
    const receipt = JSON.parse(text);
    /** @param {any} choice */
    const whole = (choice) => Number.isSafeInteger(choice.weight) && typeof (choice.delegate ?? choice.option) === "string";
    return receipt.choices.length > 0 && receipt.choices.every(whole) ? receipt : "damaged";
  } catch {
    return "damaged";
  }
}

/** @param {string} name @returns {HTMLElement} a link that saves the receipt as a file, with no request */
export function download(name) {
  const href = `data:application/json,${encodeURIComponent(load(name) ?? "")}`;
  return element("p", {}, element("a", { href, download: name }, "Download the receipt"));
}

/**
 * Two tabs that drew different sets for one choice would give it away, so they take turns.
 * @template T @param {() => Promise<T>} work @returns {Promise<T>}
 */
export async function alone(work) {
  if (!navigator.locks) throw new Error("this page must be opened over HTTPS before it can prove or sign");
  return await navigator.locks.request(place("lock"), { ifAvailable: true }, (lock) => {
    if (!lock) throw new Error("another tab is making a transaction for this account: finish it there, or close that tab");
    return work();
  });
}
