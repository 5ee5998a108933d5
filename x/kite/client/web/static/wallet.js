// Keplr's interface, which Leap and Cosmostation share. The wallet sees only what the chain will.

import { ask, fact, fromBase64, hex, messageOf } from "./page.js";

/**
 * @typedef {{ bech32Address: string, pubKey: Uint8Array, algo: string, isNanoLedger?: boolean }} Key
 * @typedef {{ body: string, auth_info: string, account_number: string, amino?: object }} SignDoc
 */

const accountCookie = "kite-account";

/** The events by which wallets say that their account has changed. */
export const switchEvents = ["keplr_keystorechange", "leap_keystorechange", "cosmostation_keystorechange"];

const chosenWallet = "kite/wallet";

/** Some wallets also answer to Keplr's name. @returns {Map<string, any>} by name */
export function installed() {
  const injected = /** @type {any} */ (window);
  const others = [["Leap", injected.leap], ["Cosmostation", injected.cosmostation?.providers?.keplr]];
  const keplr = others.some(([, other]) => other === injected.keplr) ? [] : [["Keplr", injected.keplr]];
  return new Map([...keplr, ...others].filter(([, found]) => found).map(([name, found]) => [name, found]));
}

/** @returns {any} */
function wallet() {
  const all = installed();
  const found = all.get(localStorage.getItem(chosenWallet) ?? "") ?? [...all.values()][0];
  if (!found) throw new Error("no wallet was found in this browser: install Keplr, Leap or Cosmostation, and reload the page");
  return found;
}

const refusal = /reject|denied|declin|cancel|refus/i;
const locked = /\b(un)?locked\b/i;

/** @param {unknown} error a wallet's @param {string} failure what did not happen @returns {Error} */
function plainly(error, failure) {
  const said = messageOf(error);
  if (refusal.test(said)) return new Error(`you refused the request in your wallet, so ${failure}`);
  if (locked.test(said)) return new Error("your wallet is locked: unlock it, and try again");
  return new Error(`${failure}: your wallet said “${said}”`);
}

/** @returns {Promise<Key>} the wallet's present key, after it has been shown the chain if it did not know it */
async function presentKey() {
  const found = wallet();
  const chain = fact("chain");
  const failure = `your wallet is not connected to the chain ${chain}`;
  try {
    await found.enable(chain);
  } catch (error) {
    if (refusal.test(messageOf(error)) || locked.test(messageOf(error))) throw plainly(error, failure);
    const description = await ask("/chain.json");
    try {
      await found.experimentalSuggestChain(description);
      await found.enable(chain);
    } catch (again) {
      throw plainly(again, failure);
    }
  }
  /** @type {Key} */
  const key = await Promise.resolve().then(() => found.getKey(chain)).catch((error) => {
    throw plainly(error, failure);
  });
  if (!key.bech32Address.startsWith(`${fact("prefix")}1`) || key.algo !== "secp256k1") {
    throw new Error(`your wallet gave an account of another chain: remove ${chain} from it, and connect again`);
  }
  return key;
}

/** The address is public, and only tells the host whose balance to show. @param {string} address @returns {void} */
export function remember(address) {
  const lifetime = address ? 30 * 24 * 60 * 60 : 0;
  document.cookie = `${accountCookie}=${address}; path=/; max-age=${lifetime}; samesite=lax`;
}

/** @param {string} name one of the installed wallets @returns {Promise<void>} */
export async function connect(name) {
  localStorage.setItem(chosenWallet, name);
  remember((await presentKey()).bech32Address);
}

/** @returns {Promise<{ key: string, mode: string }>} how the account that the page shows will sign */
export async function signer() {
  const key = await presentKey();
  if (key.bech32Address !== fact("account")) {
    remember(key.bech32Address);
    throw new Error(fact("account")
      ? `your wallet has switched to the account ${key.bech32Address}, so nothing was sent: reload the page to use that one`
      : "your wallet is now connected: reload the page to see its account");
  }
  // A wallet can show amino JSON, where it would show a direct signature's message as base64.
  return { key: hex(key.pubKey), mode: key.isNanoLedger ? "ledger" : wallet().signAmino ? "amino" : "direct" };
}

/** @param {string} text @param {string} failure what does not happen without it @returns {Promise<string>} its ADR-036 signature, in base64 */
export async function signText(text, failure) {
  await signer();
  try {
    return (await wallet().signArbitrary(fact("chain"), fact("account"), text)).signature;
  } catch (error) {
    throw plainly(error, failure);
  }
}

/** @param {SignDoc} doc @returns {Promise<URLSearchParams>} the signed transaction, as the host takes it */
export async function sign(doc) {
  await signer();
  const chainId = fact("chain");
  const bodyBytes = fromBase64(doc.body);
  const authInfoBytes = fromBase64(doc.auth_info);
  // The host has checked the fee, which a granter may pay.
  const options = { preferNoSetFee: true, preferNoSetMemo: true, disableBalanceCheck: true };
  // An account made after genesis has a number that a Number cannot hold.
  const direct = { bodyBytes, authInfoBytes, chainId, accountNumber: BigInt(doc.account_number) };
  let reply;
  try {
    reply = await (doc.amino ? wallet().signAmino(chainId, fact("account"), doc.amino, options) : wallet().signDirect(chainId, fact("account"), direct, options));
  } catch (error) {
    throw plainly(error, "nothing was sent");
  }
  const { signed, signature } = reply;
  if ((signed.chain_id ?? signed.chainId) !== chainId) throw new Error(`your wallet signed for another chain than ${chainId}, so nothing was sent`);
  // A wallet lets its owner change the fee and the memo.
  return new URLSearchParams({
    body: hex(signed.bodyBytes ?? bodyBytes),
    auth_info: hex(signed.authInfoBytes ?? authInfoBytes),
    signature: hex(fromBase64(signature.signature)),
    amino: doc.amino ? JSON.stringify({ fee: signed.fee, memo: signed.memo }) : "",
  });
}
