// Lets the visitor pick a wallet. A phone's own browser has none, so there the page opens in a wallet's browser.

import { element } from "./page.js";
import { connect, installed } from "./wallet.js";

/** @param {string} title @param {HTMLElement[]} choices @returns {Promise<string>} the value of the button that was pressed */
function offer(title, choices) {
  const cancel = element("button", { className: "quiet", value: "" }, "Cancel");
  const dialog = element("dialog", { ariaLabel: title }, element("form", { method: "dialog" }, element("h2", {}, title), ...choices, cancel));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue);
  }));
}

/** @returns {HTMLElement[]} */
function appLinks() {
  // The fragment can name a delegate, and a link's host need not learn that.
  const here = encodeURIComponent(location.origin + location.pathname);
  return [["Keplr", `https://deeplink.keplr.app/web-browser?url=${here}`], ["Cosmostation", `cosmostation://dapp?${here}`]]
    .map(([name, href]) => element("a", { className: "button", href, rel: "noreferrer" }, `Open in ${name}`));
}

/** @returns {Promise<boolean>} whether a wallet is now connected */
export async function chooseWallet() {
  const names = [...installed().keys()];
  if (names.length === 0 && matchMedia("(pointer: coarse)").matches) {
    await offer("Open this page in your wallet", [...appLinks(), element("p", { className: "muted" }, "Or paste its address into your wallet’s browser.")]);
    return false;
  }
  const name = names.length > 1 ? await offer("Choose a wallet", names.map((value) => element("button", { value }, value))) : names[0];
  if (name === "") return false;
  await connect(name ?? "");
  return true;
}
