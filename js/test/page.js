// Delegates from a browser for the Go test, which bundles this and serves the node's RPC at /rpc.
import { Secp256k1HdWallet } from "@cosmjs/amino";
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";
import { KiteClient } from "@kitevote/kite";
import { browserProver, browserStore } from "@kitevote/kite/browser";
import { delegateWithKeplr } from "./node_modules/@kitevote/kite/examples/keplr.js";

// The four methods of Keplr's that the example calls, over CosmJS's amino wallet.
async function asKeplr(mnemonic) {
  const wallet = await Secp256k1HdWallet.fromMnemonic(mnemonic, { prefix: "kite" });
  const [{ address }] = await wallet.getAccounts();
  const empty = { account_number: "0", chain_id: "", fee: { amount: [], gas: "0" }, memo: "", sequence: "0" };
  return {
    enable: async () => {},
    getKey: async () => ({ bech32Address: address, isNanoLedger: true }),
    getOfflineSignerOnlyAmino: () => wallet,
    async signArbitrary(_, signer, text) {
      const msgs = [{ type: "sign/MsgSignData", value: { data: btoa(text), signer } }];
      return (await wallet.signAmino(signer, { ...empty, msgs })).signature;
    },
  };
}

async function delegate(mnemonic, address) {
  globalThis.confirm = () => true;
  await delegateWithKeplr(await asKeplr(mnemonic), `${location.origin}/rpc`, "any", address, 3_000_000n);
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
