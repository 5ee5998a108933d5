// Lends voting power from a page, with Keplr. Bundle it, and serve the package's dist/prover folder at /prover/.
import { KiteClient } from "@kitevote/kite";
import { browserProver, browserStore } from "@kitevote/kite/browser";

/**
 * @param {any} keplr `window.keplr`, which must know the chain
 * @param {string} rpc @param {string} chainId @param {string} delegate @param {bigint} amount
 */
export async function delegateWithKeplr(keplr, rpc, chainId, delegate, amount) {
  await keplr.enable(chainId);
  const { bech32Address, isNanoLedger } = await keplr.getKey(chainId);
  const kite = await KiteClient.connect(rpc, keplr.getOfflineSignerOnlyAmino(chainId), {
    gasPrice: "0.01ukite",
    prover: await browserProver("/prover/"),
    store: browserStore(),
    ledger: isNanoLedger,
    signText: async (text) => (await keplr.signArbitrary(chainId, bech32Address, text)).signature,
  });
  const { message, warnings } = await kite.prepareDelegation([{ delegate, amount }], { recoverable: true });
  return confirm(warnings.join("\n\n")) ? kite.send(message) : undefined;
}
