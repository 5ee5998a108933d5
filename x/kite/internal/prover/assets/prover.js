// Kite's prover for a page. It works in a Web Worker, so the page stays responsive, and it stores nothing.
// engine.js describes the requests and replies. A failure rejects with an Error whose message is for the holder.

/**
 * `loaded` and `total` are bytes of the program or the key, which download together. `total` is 0 if unknown.
 * @typedef {{stage: "program" | "key" | "warming" | "ready" | "proving", loaded: number, total: number}} Progress
 */

export class Prover {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #pending = new Map();
  #calls = 0;
  #onProgress;

  /** @param {{onProgress?: (progress: Progress) => void}} [options] */
  constructor({ onProgress } = {}) {
    this.#onProgress = onProgress;
  }

  /**
   * Fetches the fold proving key, checks it against the chain's hash, and warms up. Call it before the holder
   * has chosen; a proof waits for it. It may be called again after a failure.
   * @param {{keyUrl: string | URL, keyHash: string}} key
   * @returns {Promise<void>}
   */
  start({ keyUrl, keyHash }) {
    return this.#call("start", { keyUrl: new URL(keyUrl, document.baseURI).href, keyHash });
  }

  /** @param {import("./engine.js").DelegationRequest} request @returns {Promise<import("./engine.js").ProvedDelegation>} */
  delegate(request) {
    return this.#call("delegate", request);
  }

  /** @param {import("./engine.js").BallotRequest} request @returns {Promise<import("./engine.js").Proved>} */
  ballot(request) {
    return this.#call("ballot", request);
  }

  /** @param {Uint8Array} file @returns {Promise<import("./engine.js").ReceiptFile>} */
  readReceipt(file) {
    return this.#call("readReceipt", file);
  }

  /** @param {import("./engine.js").CheckRequest} request @returns {Promise<import("./engine.js").Checked>} */
  checkReceipt(request) {
    return this.#call("checkReceipt", request);
  }

  /** @param {import("./engine.js").Account} account @returns {Promise<string>} */
  sealText(account) {
    return this.#call("sealText", account);
  }

  /** @param {import("./engine.js").SealRequest} request @returns {Promise<string>} */
  seal(request) {
    return this.#call("seal", request);
  }

  /** @param {import("./engine.js").UnsealRequest} request @returns {Promise<import("./engine.js").ReceiptFile>} */
  unseal(request) {
    return this.#call("unseal", request);
  }

  /** @param {import("./engine.js").LentVoteRequest} request @returns {Promise<import("./engine.js").LentVote>} */
  lentVote(request) {
    return this.#call("lentVote", request);
  }

  /** @param {import("./engine.js").ReadKeyRequest} request @returns {Promise<import("./engine.js").ReadKey>} */
  readKey(request) {
    return this.#call("readKey", request);
  }

  /** @param {import("./engine.js").OpenReadRequest} request @returns {Promise<string[]>} */
  openRead(request) {
    return this.#call("openRead", request);
  }

  /** Frees the worker and its memory. A proof then needs another start. @returns {void} */
  close() {
    this.#stop("the prover was closed");
  }

  /** @param {string} reason @returns {void} */
  #stop(reason) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const call of this.#pending.values()) call.reject(new Error(reason));
    this.#pending.clear();
  }

  /** @returns {Worker} */
  #spawn() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.addEventListener("error", () => this.#stop("the prover could not run: check your connection, and reload the page"));
    worker.addEventListener("message", ({ data: { id, result, error, progress } }) => {
      if (progress) return this.#onProgress?.(progress);
      const call = this.#pending.get(id);
      this.#pending.delete(id);
      if (error === undefined) call?.resolve(result);
      else call?.reject(new Error(error));
    });
    return worker;
  }

  /** @param {string} method @param {unknown} argument @returns {Promise<any>} */
  #call(method, argument) {
    return new Promise((resolve, reject) => {
      const id = ++this.#calls;
      this.#worker ??= this.#spawn();
      this.#worker.postMessage({ id, method, argument });
      this.#pending.set(id, { resolve, reject });
    });
  }
}
