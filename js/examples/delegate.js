// Lends voting power in private, and prints the path of the receipt.
//
//   KITE_MNEMONIC="..." node delegate.js RPC DELEGATE_ADDRESS AMOUNT_IN_UKITE
import { join } from "node:path";
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";
import { KiteClient } from "@kitevote/kite";
import { folderStore, nodeProver } from "@kitevote/kite/node";

const [rpc, delegate, amount] = process.argv.slice(2);
const { KITE_MNEMONIC: mnemonic, KITE_GAS_PRICE: gasPrice = "0.01ukite" } = process.env;
if (!rpc || !delegate || !amount || !/^\d+$/.test(amount) || !mnemonic) {
  console.error('Usage: KITE_MNEMONIC="..." node delegate.js RPC DELEGATE_ADDRESS AMOUNT_IN_UKITE');
  process.exit(2);
}

const wallet = await DirectSecp256k1HdWallet.fromMnemonic(mnemonic, { prefix: "kite" });
const kite = await KiteClient.connect(rpc, wallet, { gasPrice, prover: await nodeProver(), store: folderStore("receipts") });

const { message, warnings, receipt } = await kite.prepareDelegation([{ delegate, amount: BigInt(amount) }]);
for (const warning of warnings) console.error(`warning: ${warning}`);
await kite.send(message);
if (receipt) console.log(join("receipts", receipt.name));
kite.disconnect();
