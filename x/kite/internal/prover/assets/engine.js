// Kite's prover, on the calling thread. A proof blocks it for a second or two, so a page uses prover.js instead.
// Requests and replies are spelled as in the chain's REST API: bytes in base64, and 64-bit numbers as strings.

/**
 * @typedef {{slot?: number, address: string, active?: boolean}} Delegate
 * @typedef {{id: string, options: string[], ranks?: number}} Election
 * @typedef {{proof: {commitment: string}, origin: {chain_id: string}}} Sealed
 * @typedef {{id: string, topic?: string, anonymity_set: number[]}} Held
 * @typedef {{chain_id: string, sender: string, committee_key: string}} ProvingRequest
 *
 * @typedef {object} Allocation
 * @property {{power_unit: string, max_anonymity_set: number}} params
 * @property {Delegate[]} delegates
 * @property {Held[]} [held] the sender's delegations on chain
 * @property {string} [topic]
 * @property {number} [set_size] how many delegates to hide among; all of them by default
 * @property {string} [drawn] what the last reply for this sender gave
 * @property {number} [parts] the parts of the sender's stake, if the choices are percentages
 * @property {{delegate: string, amount?: string, percent?: number}[]} choices
 *
 * @typedef {ProvingRequest & Allocation} DelegationRequest
 * @typedef {ProvingRequest & {election: Election, revision: string, power: string, choices: number[],
 *   confidential?: boolean, own_power?: string}} BallotRequest a holder that overrules gives own_power, which wins over power
 * @typedef {ProvingRequest & {election: Election, receipt: string}} ReadKeyRequest the receipt is the counted delegation's
 * @typedef {ReadKeyRequest & {delegation: Held & Sealed, ballots: {slot: number, unit_vector: string}[]}} LentVoteRequest
 * @typedef {{receipt: string, read: {election_id: string, reader: string, chain_id: string, cells: string, multiplier: string,
 *   shares: {index: number, vector: string}[]}}} OpenReadRequest
 * @typedef {{receipt: string, delegation: Held & Sealed, delegates: Delegate[]}
 *   | {receipt: string, election: Election, ballot: {election_id: string, revision: string} & Sealed}} CheckRequest
 * @typedef {{chain_id: string, sender: string}} Account
 * @typedef {{receipt: string, signatures: [string, string]}} SealRequest two signatures of the account's sealText
 * @typedef {{sender: string, delegation: Held & Sealed & {sealed_receipt: string}, delegates: Delegate[], signature: string}} UnsealRequest
 */

/**
 * A receipt shows the choice, and `drawn` can give it away. Keep both on the device, before anything is sent.
 * @typedef {{receipt: string, receipt_name: string}} ReceiptFile
 * @typedef {{vector: string, proof: {commitment: string, groth16: string}}} ProvenVector
 * @typedef {ReceiptFile & ProvenVector & {unit?: ProvenVector}} Proved
 * @typedef {ProvenVector & {cells: string, sum_proof: string}} LentVote
 * @typedef {{key: string, key_proof: string}} ReadKey
 * @typedef {Proved & {amount: string, parts: number, anonymity_set: number[], drawn: string, warnings: string[]}} ProvedDelegation
 * @typedef {{choices: {delegate?: string, option?: string, position: number, weight: number}[]}} Checked
 */

/**
 * @typedef {object} Engine
 * @property {(file: Uint8Array, hash: string) => void} loadKey takes the fold proving key, if it has the chain's hash
 * @property {() => void} warmUp makes a proof and drops it, after which proofs take half as long
 * @property {(request: DelegationRequest) => ProvedDelegation} delegate
 * @property {(request: BallotRequest) => Proved} ballot
 * @property {(file: Uint8Array) => ReceiptFile} readReceipt
 * @property {(request: CheckRequest) => Checked} checkReceipt
 * @property {(account: Account) => string} sealText what a wallet signs, by ADR-036, to seal a receipt or to open one
 * @property {(request: SealRequest) => string} seal
 * @property {(request: UnsealRequest) => ReceiptFile} unseal
 * @property {(request: LentVoteRequest) => LentVote} lentVote what a holder's power voted for, encrypted and proven
 * @property {(request: ReadKeyRequest) => ReadKey} readKey
 * @property {(request: OpenReadRequest) => string[]} openRead the holder's power in each cell
 */

/** @typedef {(method: string, request: string, file: Uint8Array) => string | undefined} EntryPoint */

/** @param {Uint8Array | Response} source @returns {Promise<ArrayBuffer>} */
async function unpack(source) {
  const packed = source instanceof Response ? await source.blob() : new Blob([new Uint8Array(source)]);
  const [first, second] = new Uint8Array(await packed.slice(0, 2).arrayBuffer());
  // Some hosts unpack a .gz file on the way.
  if (first !== 0x1f || second !== 0x8b) return packed.arrayBuffer();
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** @param {Uint8Array | Response} source @returns {Promise<EntryPoint>} */
async function run(source) {
  // This script comes with Go, and defines the global class Go.
  await import(new URL("wasm_exec.js", import.meta.url).href);
  const go = new (Reflect.get(globalThis, "Go"))();
  const { instance } = await WebAssembly.instantiate(await unpack(source), go.importObject);
  return new Promise((resolve, reject) => {
    const handover = `kiteProver${crypto.getRandomValues(new Uint32Array(1))}`;
    Reflect.set(globalThis, handover, (/** @type {EntryPoint} */ entryPoint) => {
      Reflect.deleteProperty(globalThis, handover);
      resolve(entryPoint);
    });
    go.argv = ["prover", handover];
    go.run(instance).then(() => reject(new Error("it stopped at once")), reject);
  });
}

/** @param {Uint8Array | Response} source prover.wasm.gz, packed or not @returns {Promise<Engine>} */
export async function loadEngine(source) {
  const entryPoint = await run(source).catch((cause) => {
    throw new Error("the prover cannot start: its download is damaged, or WebAssembly is turned off", { cause });
  });
  /** @param {string} method @param {object} request @param {Uint8Array} file */
  const call = (method, request, file = new Uint8Array()) => {
    if (!(file instanceof Uint8Array)) throw new TypeError(`${method} takes a file as a Uint8Array`);
    const answer = entryPoint(method, JSON.stringify(request ?? {}), file);
    if (answer === undefined) throw new Error("the prover has stopped, perhaps for lack of memory: start it again");
    const { result, error } = JSON.parse(answer);
    if (error) throw new Error(error);
    return result;
  };
  return {
    loadKey: (file, hash) => call("loadKey", { hash }, file),
    warmUp: () => call("warmUp", {}),
    delegate: (request) => call("delegate", request),
    ballot: (request) => call("ballot", request),
    readReceipt: (file) => call("readReceipt", {}, file),
    checkReceipt: (request) => call("checkReceipt", request),
    sealText: (account) => call("sealText", account),
    seal: (request) => call("seal", request),
    unseal: (request) => call("unseal", request),
    lentVote: (request) => call("lentVote", request),
    readKey: (request) => call("readKey", request),
    openRead: (request) => call("openRead", request),
  };
}
