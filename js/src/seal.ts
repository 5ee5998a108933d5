import { toBase64, toUtf8 } from "@cosmjs/encoding";
import type { OfflineSigner } from "@cosmjs/proto-signing";

/** Gives a wallet's ADR-036 signature of a text, in base64. */
export type TextSigner = (text: string) => Promise<string>;

/** For a signer that takes any amino document, as CosmJS's own do. A browser's wallet has `signArbitrary` instead. */
export function aminoTextSigner(signer: OfflineSigner, address: string): TextSigner {
  return async (text) => {
    if (!("signAmino" in signer)) throw new Error("This signer cannot sign a text: give the client a signText option.");
    const { signature } = await signer.signAmino(address, {
      account_number: "0",
      chain_id: "",
      fee: { amount: [], gas: "0" },
      memo: "",
      msgs: [{ type: "sign/MsgSignData", value: { data: toBase64(toUtf8(text)), signer: address } }],
      sequence: "0",
    });
    return signature.signature;
  };
}
