// Acts on a running chain for the Go test, which checks the outcome: node act.js RPC direct|amino STEP...
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { Secp256k1HdWallet } from "@cosmjs/amino";
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";
import { allPages, ChainError, createRegistry, KiteClient, message } from "@kitevote/kite";
import { folderStore, nodeProver } from "@kitevote/kite/node";
import { MsgCreateElectionSchema, MsgRegisterSchema, MsgStartElectionSchema } from "@kitevote/kite/proto/tx";

const [rpc, mode, ...names] = process.argv.slice(2);
const Wallet = mode === "amino" ? Secp256k1HdWallet : DirectSecp256k1HdWallet;
const wallet = await Wallet.fromMnemonic(process.env.KITE_MNEMONIC, { prefix: "kite" });
const options = { gasPrice: "0.01ukite", prover: await nodeProver(), store: folderStore("receipts") };
const kite = await KiteClient.connect(rpc, wallet, options);
const sender = kite.address;

const pages = await allPages(({ key }) => kite.query.delegates({ pagination: { key, limit: 5n } }));
const delegates = pages.flatMap((page) => page.delegates).map(({ address }) => address);
const lend = (slot, tokens) => ({ delegate: delegates[slot], amount: BigInt(tokens) * 1_000_000n });
const coin = (tokens) => ({ denom: "ukite", amount: `${tokens}000000` });

async function send(prepared, file) {
  await kite.send(prepared.message);
  if (file) writeFileSync(file, prepared.receipt.text);
}

const steps = {
  async mistakes() {
    await assert.rejects(kite.prepareDelegation([{ delegate: sender, amount: 1_000_000n }]), /delegate/);
    await assert.rejects(kite.prepareDelegation([{ delegate: delegates[0], amount: 1n }]), /power unit/);
    await assert.rejects(kite.prepareDelegation([{ delegate: delegates[0], percent: 100 }]), /no stake/);
    await assert.rejects(kite.prepareDelegation([lend(0, 1)], { topic: "grants" }), /make that first/);
    await assert.rejects(kite.prepareVote(99n, ["yes"]), ChainError);

    const lying = { ...options.prover, loadKey: (key, hash) => options.prover.loadKey(key.with(1000, key[1000] ^ 1), hash) };
    const misled = await KiteClient.connect(rpc, wallet, { ...options, prover: lying });
    await assert.rejects(misled.prepareDelegation([lend(0, 1)]), /key/);
    const full = { read: async () => undefined, write: () => Promise.reject(new Error("the disk is full")) };
    const unsaved = await KiteClient.connect(rpc, wallet, { ...options, store: full });
    await assert.rejects(unsaved.prepareDelegation([lend(0, 1)]), /disk is full/);

    // A retry with another set would give the choice away.
    const draw = async () => (await kite.prepareDelegation([lend(7, 1)], { setSize: 4 })).message.value.anonymitySet;
    const [first, second] = await Promise.all([draw(), draw()]);
    assert.equal(first.length, 4);
    assert.deepEqual(second, first);
  },
  async split() {
    await send(await kite.prepareDelegation([lend(0, 30), lend(1, 20)]), "split.json");
    await send(await kite.prepareDelegation([lend(2, 50)], { topic: "grants" }), "topic.json");
  },
  async stake() {
    await kite.stargate.delegateTokens(sender, process.env.VALIDATOR, coin(400), "auto");
    const choices = [
      { delegate: delegates[0], percent: 75 },
      { delegate: delegates[1], percent: 25 },
    ];
    await send(await kite.prepareDelegation(choices), "staked.json");
  },
  register: () => kite.send(message(MsgRegisterSchema, { sender, stake: coin(9), name: "Robin <&> Zoë" })),
  async propose() {
    const { address } = await kite.query.treasury();
    const payment = createRegistry().encodeAsAny({
      typeUrl: "/cosmos.bank.v1beta1.MsgSend",
      value: { fromAddress: address, toAddress: sender, amount: [coin(1)] },
    });
    await kite.send(
      message(MsgCreateElectionSchema, { sender, title: "Public", disclosure: 3, messages: [payment] }),
      message(MsgCreateElectionSchema, { sender, title: "Private", disclosure: 3, privateBallots: true, topic: "grants" }),
      message(MsgStartElectionSchema, { sender, electionId: 1n }),
      message(MsgStartElectionSchema, { sender, electionId: 2n }),
    );
  },
  async voteAsDelegate() {
    await send(await kite.prepareVote(1n, ["Yes"], "It is cheap."));
    await assert.rejects(kite.prepareVote(2n, ["maybe"]), /no such option/);
    await assert.rejects(kite.prepareVote(2n, ["no"], "A reason."), /give a private ballot away/);
    await send(await kite.prepareVote(2n, ["yes"]));
    await send(await kite.prepareVote(2n, ["no"]), "ballot.json");
  },
  async voteAsHolder() {
    await assert.rejects(kite.prepareVote(2n, ["no"]), /only the delegates/);
    await send(await kite.prepareVote(1n, ["no"]));
    await send(await kite.prepareVote(1n, ["abstain"]));
  },
  async moveInAnElection() {
    const moving = await kite.prepareDelegation([lend(3, 50)]);
    assert.match(moving.warnings.join(), /your delegate could find out/);
    for (const { warnings, voteFirst } of [moving, await kite.prepareUndelegation("grants")]) {
      assert.deepEqual(voteFirst, [1n]);
      assert.match(warnings.join(), /"Public" \(election 1\).*no longer vote yourself/);
    }
  },
  async leave() {
    const leaving = await kite.prepareUndelegation();
    assert.deepEqual(leaving.voteFirst, []);
    await send(leaving);
  },
  async voteConfidentially() {
    await send(await kite.prepareVote(3n, ["no"]));
  },
  async lendToRobin() {
    await send(await kite.prepareDelegation([lend(12, 30), lend(0, 8)]));
  },
  tooEarly: () => assert.rejects(kite.prepareRead(3n), /Delegates vote first/),
  async readAndOverrule() {
    const elsewhere = await KiteClient.connect(rpc, wallet, { ...options, store: folderStore("empty") });
    await assert.rejects(elsewhere.prepareRead(3n), /lacks the receipt/);
    await send(await kite.prepareRead(3n));
    while (!(await kite.reading(3n))) await setTimeout(200);
    assert.deepEqual(await kite.reading(3n), [0n, 30n, 0n]);
    await send(await kite.prepareVote(3n, ["abstain"]), "overruling.json");
  },
  overruleUnread: async () => send(await kite.prepareVote(3n, ["yes"])),
  async asLedger() {
    const signed = [];
    const device = {
      getAccounts: () => wallet.getAccounts(),
      signAmino(address, doc) {
        signed.push(doc.msgs.map(({ type }) => type).join());
        assert.ok(JSON.stringify(doc).length < 16_384);
        return wallet.signAmino(address, doc);
      },
    };
    const ledger = await KiteClient.connect(rpc, device, { ...options, ledger: true });
    const { message: staked, warnings } = await ledger.prepareDelegation([{ delegate: delegates[4], percent: 100 }], {
      recoverable: true,
    });
    assert.match(warnings.join(), /any site that gets your wallet/);
    await ledger.send(staked);
    await ledger.send(message(MsgCreateElectionSchema, { sender, title: "Long", description: "<&> ".repeat(15_000) }));
    await ledger.send(message(MsgCreateElectionSchema, { sender, title: "Short" }));
    const [text, grant] = ["sign/MsgSignData", "cosmos-sdk/MsgGrant,cosmos-sdk/MsgGrantAllowance"];
    assert.deepEqual(signed, [text, text, grant, grant, "kite/MsgCreateElection"]);

    const elsewhere = await KiteClient.connect(rpc, wallet, { ...options, store: folderStore("elsewhere") });
    writeFileSync("recovered.json", (await elsewhere.recoverReceipts())[0].text);
    const signText = async () => Buffer.from(crypto.getRandomValues(new Uint8Array(64))).toString("base64");
    const varying = await KiteClient.connect(rpc, wallet, { ...options, signText });
    await assert.rejects(varying.recoverReceipts(), /does not open/);
    await assert.rejects(varying.prepareDelegation([lend(0, 1)], { recoverable: true }), /differently each time/);
  },
  undelegate: () => kite.undelegate(),
};

for (const name of names) await steps[name]();
kite.disconnect();
