// Sends what was reviewed. For a short signature, the wallet signs only a grant to a throwaway key, which is made
// here and can send that one message. The key is stored until it has, so that a closed tab loses nothing.

import { ask, fromBase64, hex, parse, problemIn, reach } from "./page.js";
import { forget, load, save } from "./receipts.js";
import { sign, signer } from "./wallet.js";

/** @typedef {{ done: string, hash: string, next: string }} Sent */

const pending = "half-sent";
const curve = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
const gone = 410;

/** @param {CryptoKey} key @returns {Promise<string>} the point, compressed */
async function compressed(key) {
  const point = new Uint8Array(await crypto.subtle.exportKey("raw", key));
  return `0${2 + ((point[64] ?? 0) & 1)}${hex(point.slice(1, 33))}`;
}

/** The chain takes only the lower of a signature's two forms. @param {JsonWebKey} secret @param {Uint8Array} bytes @returns {Promise<string>} */
async function signAsCourier(secret, bytes) {
  const key = await crypto.subtle.importKey("jwk", secret, curve, false, ["sign"]);
  const signature = hex(new Uint8Array(await crypto.subtle.sign(curve, key, bytes.slice())));
  const s = BigInt(`0x${signature.slice(64)}`);
  return signature.slice(0, 64) + (s > order / 2n ? order - s : s).toString(16).padStart(64, "0");
}

/** @param {string} plan the review's @param {string} done what it does @param {string} seal in hexadecimal, or empty @returns {Promise<Sent>} */
export async function send(plan, done, seal) {
  const courier = JSON.parse(plan).fee.Grant ? await crypto.subtle.generateKey(curve, true, ["sign"]) : undefined;
  const next = await ask("/wallet.json", new URLSearchParams({ ...(await signer()), plan, seal, courier: courier ? await compressed(courier.publicKey) : "" }));
  const signed = await sign(next.doc);
  if (!courier) return { done, ...(await ask("/transactions", signed)) };
  save(pending, JSON.stringify({ version: 1, plan: JSON.stringify(next.plan), done, secret: await crypto.subtle.exportKey("jwk", courier.privateKey) }));
  const reply = await reach("/transactions", signed);
  if (reply.ok) return finish();
  discard();
  throw problemIn(parse(await reply.text()));
}

/** @returns {boolean} whether a grant is signed, and its message not known to be sent */
export function halfSent() {
  return load(pending) !== null;
}

/** Without its key, a grant can only expire. @returns {void} */
export function discard() {
  forget(pending);
}

/** @returns {Promise<Sent>} */
export async function finish() {
  let stored;
  try {
    stored = JSON.parse(load(pending) ?? "");
  } catch {
    discard();
    throw new Error("this browser no longer has that transaction: if it did not arrive, fill in its form again");
  }
  const reply = await reach("/courier.json", new URLSearchParams({ plan: stored.plan }));
  if (reply.status === gone) discard();
  if (!reply.ok) throw problemIn(parse(await reply.text()));
  const doc = await reply.json();
  const sent = await ask("/transactions", new URLSearchParams({
    body: hex(fromBase64(doc.body)), auth_info: hex(fromBase64(doc.auth_info)), signature: await signAsCourier(stored.secret, fromBase64(doc.bytes)),
  }));
  discard();
  return { done: stored.done, ...sent };
}
