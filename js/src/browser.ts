import type { Progress, Prover as WorkerProver } from "./prover/prover.js";
import type { PrivateStore, Prover } from "./prover.js";

export type { Progress };

/**
 * A prover in a Web Worker, so the page stays responsive. `folder` is the URL, on the page's own origin and
 * with a final slash, at which the app serves this package's `dist/prover`.
 */
export async function browserProver(folder: string | URL, onProgress?: (progress: Progress) => void): Promise<Prover> {
  const script = new URL("prover.js", new URL(folder, document.baseURI)).href;
  const loaded: { Prover: typeof WorkerProver } = await import(/* webpackIgnore: true */ /* @vite-ignore */ script);
  const worker = new loaded.Prover({ onProgress });
  return {
    async loadKey(key, keyHash) {
      const keyUrl = URL.createObjectURL(new Blob([key.slice()]));
      await worker.start({ keyUrl, keyHash }).finally(() => URL.revokeObjectURL(keyUrl));
    },
    delegate: (request) => worker.delegate(request),
    ballot: (request) => worker.ballot(request),
    seals: worker,
    reads: worker,
  };
}

/** A store in the origin's localStorage. Any script on that origin can read it. */
export function browserStore(): PrivateStore {
  return {
    read: async (name) => localStorage.getItem(`kite/${name}`) ?? undefined,
    write: async (name, text) => localStorage.setItem(`kite/${name}`, text),
  };
}
