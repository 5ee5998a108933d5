// Delegates from a browser for the Go test, which bundles this and serves the node's RPC at /rpc.
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";
import { KiteClient } from "@kitevote/kite";
import { browserProver, browserStore } from "@kitevote/kite/browser";

async function delegate(mnemonic, address) {
  const wallet = await DirectSecp256k1HdWallet.fromMnemonic(mnemonic, { prefix: "kite" });
  const options = { gasPrice: "0.01ukite", prover: await browserProver("/prover/"), store: browserStore() };
  const kite = await KiteClient.connect(`${location.origin}/rpc`, wallet, options);
  const { message, receipt } = await kite.prepareDelegation([{ delegate: address, amount: 4_000_000n }]);
  await kite.send(message);
  return options.store.read(receipt.name);
}

globalThis.delegate = (mnemonic, address) => {
  delegate(mnemonic, address)
    .catch(String)
    .then((text) => document.body.append(`Done: ${text}`));
};
