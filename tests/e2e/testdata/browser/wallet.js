// Puts Keplr's own mock in a page, as the extension would put Keplr. The test sets `settings` around this
// bundle, and acts as the wallet's user through sessionStorage.
import { makeADR36AminoSignDoc, serializeSignDoc } from "@keplr-wallet/cosmos";
import { MockKeplr } from "@keplr-wallet/provider-mock";

const stored = (name) => sessionStorage.getItem(`wallet.${name}`);
const store = (name, value) => sessionStorage.setItem(`wallet.${name}`, value);

// The mock leaves out suggesting a chain, and never refuses.
class Wallet extends MockKeplr {
  async experimentalSuggestChain(chain) {
    store("chain", JSON.stringify(chain));
    this.chainInfos.push(chain);
  }

  async enable(chainId) {
    if (stored("refuses") === "enable") throw new Error("Request rejected");
    if (stored("refuses") === "unlock") throw new Error("The wallet is locked");
    if (!this.chainInfos.some((chain) => chain.chainId === chainId)) throw new Error(`There is no chain info for ${chainId}`);
  }

  async getKey(chainId) {
    return { ...(await super.getKey(chainId)), isNanoLedger: settings.ledger };
  }

  // A Ledger's limit, whether or not the wallet says that it has one.
  signAmino(chainId, signer, doc) {
    if (serializeSignDoc(doc).length > 16_384) throw new Error("Output buffer too small");
    store("doc", JSON.stringify(doc));
    return this.ask("amino", () => super.signAmino(chainId, signer, doc));
  }

  async signArbitrary(chainId, signer, text) {
    store("text", text);
    const varied = stored("varies") ? `${text}${Math.random()}` : text;
    return (await this.ask("text", () => super.signAmino(chainId, signer, makeADR36AminoSignDoc(signer, varied)))).signature;
  }

  signDirect(...request) {
    return this.ask("direct", async () => {
      // This release of the mock zeroes each byte of a direct signature for which Math.random is above a half.
      const random = Math.random;
      Math.random = () => 0;
      try {
        return await super.signDirect(...request);
      } finally {
        Math.random = random;
      }
    });
  }

  async ask(mode, sign) {
    if (stored("refuses") === "sign") throw new Error("Request rejected");
    store("signed", `${stored("signed") ?? ""}${mode} `);
    return sign();
  }
}

if (location.protocol === "http:" && stored("refuses") !== "install") {
  const chain = stored("chain");
  window.keplr = new Wallet(() => Promise.reject(new Error("the page sends by itself")), chain ? [JSON.parse(chain)] : [], stored("mnemonic") ?? settings.mnemonic);
  if (settings.ledger || stored("only") === "amino") window.keplr.signDirect = undefined;
  if (stored("only") === "direct") window.keplr.signAmino = undefined;
}
