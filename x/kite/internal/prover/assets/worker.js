// The Web Worker behind prover.js. It fetches the prover and the proving key, and nothing else.
// A message is {id, method, argument}. It answers {id, result} or {id, error}, and sends {progress} meanwhile.

import { loadEngine } from "./engine.js";

/** @typedef {import("./engine.js").Engine} Engine */
/** @typedef {import("./prover.js").Progress} Progress */

/** @param {Progress["stage"]} stage @param {number} loaded @param {number} total @returns {void} */
function report(stage, loaded = 0, total = 0) {
  postMessage({ progress: { stage, loaded, total } });
}

/** @param {"program" | "key"} stage @param {string | URL} url @param {RequestCache} cache @returns {Promise<Uint8Array>} */
async function download(stage, url, cache = "default") {
  try {
    const response = await fetch(url, { cache });
    if (!response.ok || !response.body) throw new Error(`status ${response.status}`);
    const total = Number(response.headers.get("Content-Length"));
    let loaded = 0;
    const counted = response.body.pipeThrough(new TransformStream({
      transform(chunk, next) {
        loaded += chunk.length;
        report(stage, loaded, total && Math.max(total, loaded));
        next.enqueue(chunk);
      },
    }));
    return new Uint8Array(await new Response(counted).arrayBuffer());
  } catch (cause) {
    throw new Error(`the ${stage === "key" ? "proving key" : "prover"} could not be downloaded: check your connection, and try again`, { cause });
  }
}

/** @type {Promise<Engine> | undefined} */
let loading;

/** @returns {Promise<Engine>} the one engine; after a failure, the next call tries again */
function engine() {
  loading ??= download("program", new URL("prover.wasm.gz", import.meta.url)).then(loadEngine).catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

/** Settles when the latest start has. @type {Promise<void> | undefined} */
let started;
/** The proofs that wait for it. */
let waiting = 0;

/** @param {{keyUrl: string, keyHash: string}} key @returns {Promise<void>} */
async function start({ keyUrl, keyHash }) {
  const [prover, file] = await Promise.all([engine(), download("key", keyUrl)]);
  report("warming");
  try {
    prover.loadKey(file, keyHash);
  } catch {
    // The browser's cache may hold a damaged copy.
    prover.loadKey(await download("key", keyUrl, "reload"), keyHash);
  }
  // A holder who has already chosen gains nothing from a trial proof.
  if (waiting === 0) prover.warmUp();
  report("ready");
}

/** @template T @param {(prover: Engine) => T} proof @returns {Promise<T>} */
async function prove(proof) {
  waiting++;
  try {
    await started;
  } finally {
    waiting--;
  }
  const prover = await engine();
  report("proving");
  try {
    return proof(prover);
  } finally {
    report("ready");
  }
}

/** @type {Record<string, (argument: any) => Promise<unknown>>} */
const methods = {
  start: (key) => (started = start(key)),
  delegate: (request) => prove((prover) => prover.delegate(request)),
  ballot: (request) => prove((prover) => prover.ballot(request)),
  readReceipt: async (file) => (await engine()).readReceipt(file),
  checkReceipt: async (request) => (await engine()).checkReceipt(request),
  sealText: async (account) => (await engine()).sealText(account),
  seal: async (request) => (await engine()).seal(request),
  unseal: async (request) => (await engine()).unseal(request),
  lentVote: (request) => prove((prover) => prover.lentVote(request)),
  readKey: async (request) => (await engine()).readKey(request),
  openRead: async (request) => (await engine()).openRead(request),
};

addEventListener("message", async ({ data: { id, method, argument } }) => {
  try {
    postMessage({ id, result: await methods[method]?.(argument) });
  } catch (error) {
    postMessage({ id, error: error instanceof Error ? error.message : String(error) });
  }
});
