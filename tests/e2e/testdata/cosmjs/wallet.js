// Usage: node wallet.js RPC propose | vote ID OPTION | read ID. The key comes from MNEMONIC.
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";
import { assertIsDeliverTxSuccess, calculateFee, coins, createProtobufRpcClient, QueryClient, SigningStargateClient } from "@cosmjs/stargate";
import { connectComet } from "@cosmjs/tendermint-rpc";
import { QueryClientImpl } from "cosmjs-types/cosmos/gov/v1/query";
import { proposalStatusToJSON, TextProposal, voteOptionFromJSON } from "cosmjs-types/cosmos/gov/v1beta1/gov";

const [rpc, action, id, option] = process.argv.slice(2);
const wallet = await DirectSecp256k1HdWallet.fromMnemonic(process.env.MNEMONIC, { prefix: "kite" });
const [{ address }] = await wallet.getAccounts();

async function send(name, value) {
  const client = await SigningStargateClient.connectWithSigner(rpc, wallet, { broadcastPollIntervalMs: 200 });
  const result = await client.signAndBroadcast(address, [{ typeUrl: `/cosmos.gov.v1beta1.${name}`, value }], calculateFee(250_000, "0.01ukite"));
  assertIsDeliverTxSuccess(result);
  return result;
}

if (action === "propose") {
  const content = { typeUrl: TextProposal.typeUrl, value: TextProposal.encode({ title: "Fund the audit", description: "From a wallet" }).finish() };
  const { events } = await send("MsgSubmitProposal", { content, initialDeposit: coins(1_000_000, "ukite"), proposer: address });
  console.log(events.flatMap((event) => event.attributes).find(({ key }) => key === "proposal_id").value);
} else if (action === "vote") {
  await send("MsgVote", { proposalId: BigInt(id), voter: address, option: voteOptionFromJSON(option) });
} else {
  // SDK v0.55 takes the older messages, and answers only the newer queries.
  const gov = new QueryClientImpl(createProtobufRpcClient(new QueryClient(await connectComet(rpc))));
  const { status, finalTallyResult: tally } = (await gov.Proposal({ proposalId: BigInt(id) })).proposal;
  console.log(proposalStatusToJSON(status), "yes", tally.yesCount, "no", tally.noCount);
}
