import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { loadEngine } from "./prover/engine.js";
import type { PrivateStore, Prover } from "./prover.js";

/** A prover on this thread, which it holds for a second or two for each proof. */
export async function nodeProver(): Promise<Prover> {
  const engine = await loadEngine(await readFile(new URL("./prover/prover.wasm.gz", import.meta.url)));
  return {
    loadKey: async (key, hash) => engine.loadKey(key, hash),
    delegate: async (request) => engine.delegate(request),
    ballot: async (request) => engine.ballot(request),
    seals: {
      sealText: async (account) => engine.sealText(account),
      seal: async (request) => engine.seal(request),
      unseal: async (request) => engine.unseal(request),
    },
    reads: {
      lentVote: async (request) => engine.lentVote(request),
      readKey: async (request) => engine.readKey(request),
      openRead: async (request) => engine.openRead(request),
    },
  };
}

/** A store of files that only their owner can read. Each appears whole, or not at all. */
export function folderStore(folder: string): PrivateStore {
  return {
    async read(name) {
      try {
        return await readFile(join(folder, name), "utf8");
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
        throw error;
      }
    },
    async write(name, text) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      const partial = join(folder, `.${randomUUID()}`);
      await writeFile(partial, text, { mode: 0o600, flush: true });
      await rename(partial, join(folder, name));
    },
  };
}
