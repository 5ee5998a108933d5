// A receipt can go on the chain, sealed under the wallet's signature of a fixed text. That signature opens
// every seal of the account, so it is neither stored nor sent.

import { directory } from "./directory.js";
import { fact, fromBase64, hex, messageOf } from "./page.js";
import { load, read, save } from "./receipts.js";
import { facts, warm } from "./secret.js";
import { signText } from "./wallet.js";

const repeated = "repeated-signature";

/** @param {string} signature @returns {Promise<string>} what knows it again, and opens nothing */
async function fingerprint(signature) {
  return hex(new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(`kite/repeated/v1 ${signature}`))));
}

/** @param {string} name a receipt's @returns {Promise<string>} its seal, in hexadecimal */
export async function seal(name) {
  const prover = await warm();
  const text = await prover.sealText({ chain_id: fact("chain"), sender: fact("account") });
  try {
    const signature = await signText(text, "the receipt is not sealed");
    // A wallet that repeats an earlier signature need not be asked twice.
    const again = load(repeated) === (await fingerprint(signature)) ? signature : await signText(text, "the receipt is not sealed");
    const sealed = await prover.seal({ receipt: load(name), signatures: [signature, again] });
    save(repeated, await fingerprint(signature));
    return hex(fromBase64(sealed));
  } catch (error) {
    throw new Error(`${messageOf(error)}. Nothing was sent. To go on without a seal, untick its box, and keep a backup`);
  }
}

/** Keeps the receipt of each sealed delegation that this browser lacks. @returns {Promise<void>} */
export async function unseal() {
  const [prover, delegates, { held, sender }] = await Promise.all([warm(), directory(), facts()]);
  /** @type {Map<string, string>} */
  const signatures = new Map();
  const seats = delegates.map(({ slot, address }) => ({ slot, address }));
  let fault = "";
  for (const delegation of held) {
    if (!delegation.sealed_receipt || typeof read(`delegation-${hex(fromBase64(delegation.id))}.json`) !== "string") continue;
    const text = await prover.sealText({ chain_id: delegation.origin.chain_id, sender });
    const signature = signatures.get(text) ?? (await signText(text, "your choice is still sealed"));
    signatures.set(text, signature);
    try {
      const opened = await prover.unseal({ sender, delegation, delegates: seats, signature });
      save(opened.receipt_name, opened.receipt);
    } catch (error) {
      fault = messageOf(error);
    }
  }
  if (fault) throw new Error(`${fault}. Your tokens are safe, and you can import a backup, or redelegate or withdraw without it`);
}
