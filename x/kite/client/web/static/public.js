// The public page holds no key. This script takes its forms to the visitor's wallet, and fills in what only
// this browser knows. A form with a secret has the method "dialog", which a browser never sends anywhere.

import { busy, localise } from "./app.js";
import { chooseWallet } from "./connect.js";
import { prefill, search, showBallot, showChoices, showCounted, showDelegation, showProfile, suggest } from "./directory.js";
import { announce, clearAnnouncements, complain, element, fact, parse, problemIn, reach, warning } from "./page.js";
import { askToRead, showReading } from "./reading.js";
import { alone, download } from "./receipts.js";
import { seal, unseal } from "./seal.js";
import { ballot, delegation, importReceipt, warm } from "./secret.js";
import { discard, finish, halfSent, send } from "./send.js";
import { remember, signer, switchEvents } from "./wallet.js";

const notice = "kite/notice";

/** The form that is being reviewed, with all that was typed in it. @type {HTMLElement | null} */
let reviewed = null;

/** @param {HTMLElement} main @returns {HTMLElement | null} the one that was there */
function swap(main) {
  const before = document.querySelector("main");
  before?.replaceWith(main);
  localise(main);
  main.tabIndex = -1;
  main.focus();
  scrollTo(0, 0);
  return before;
}

/** Sends nothing to the chain: it leads to the review. @param {HTMLFormElement} form @param {HTMLButtonElement} button @returns {Promise<void>} */
async function review(form, button) {
  const typed = new FormData(form);
  const { secret, election = "" } = form.dataset;
  const who = await signer();
  const prove = { ballot: () => ballot(typed, election), read: () => askToRead(election), delegation: () => delegation(typed) }[secret ?? ""];
  const proved = prove && (await alone(prove));
  const fields = proved?.fields ?? Object.fromEntries([...typed].map(([name, value]) => [name, String(value)]));
  const page = parse(await (await reach(location.pathname + location.search, new URLSearchParams({ ...fields, ...who, action: button.value }))).text());
  const main = page.querySelector("main");
  if (!main || !page.getElementById("sign")) {
    // The host can fill a form in again, and may add to it, unless it never saw the fields.
    if (secret || !main?.querySelector("form")) throw problemIn(page);
    swap(main);
    return fill();
  }
  if (proved?.secrets && proved.receipt) {
    main.querySelector("#private > :last-child")?.replaceWith(element("ul", {}, ...proved.secrets.map((line) => element("li", {}, line))));
    main.querySelector(".lead")?.after(...proved.warnings.map(warning));
    main.querySelector("#backup")?.append(download(proved.receipt));
    main.querySelector("[data-plan]")?.setAttribute("data-receipt", proved.receipt);
  }
  reviewed = swap(main);
}

/** @param {import("./send.js").Sent} sent @returns {void} */
function showSent({ done, hash, next }) {
  sessionStorage.setItem(notice, `${done}. Transaction ${hash}`);
  location.assign(next || location.pathname);
}

/** @param {HTMLFormElement} form a review's @returns {Promise<void>} */
async function signAndSend(form) {
  const { plan = "", done = "", receipt = "" } = form.dataset;
  showSent(await alone(async () => send(plan, done, new FormData(form).has("seal") ? await seal(receipt) : "")));
}

/** Offers to go on from where a closed tab, or a fault, left a short signature. @returns {void} */
function showHalfSent() {
  document.getElementById("half-sent")?.remove();
  if (!fact("account") || !halfSent()) return;
  const buttons = [element("button", { type: "button" }, "Finish sending it"), element("button", { type: "button", className: "quiet" }, "Discard it")];
  buttons.forEach((button, i) => Object.assign(button.dataset, { command: i ? "discard" : "finish", busy: "Waiting for a block…" }));
  document.querySelector("main")?.prepend(element("div", { id: "half-sent", className: "card private" },
    element("p", {}, "You signed a grant for a transaction, which has yet to be sent. Nothing has changed so far, and the grant expires by itself."),
    ...buttons.flatMap((button) => [button, " "])));
}

/** @param {HTMLButtonElement} button @param {() => Promise<unknown>} work @returns {Promise<void>} */
async function act(button, work) {
  if (document.querySelector("[aria-busy]")) return;
  const done = busy(button);
  clearAnnouncements();
  try {
    await work();
  } catch (error) {
    showHalfSent();
    complain(error);
  } finally {
    done();
  }
}

/** @param {SubmitEvent} event @returns {Promise<void>} */
async function submit(event) {
  const { target: form, submitter: button } = event;
  if (!(form instanceof HTMLFormElement) || form.method === "get" || form.closest("dialog")) return;
  event.preventDefault();
  if ("search" in form.dataset) return search(String(new FormData(form).get("q") ?? "")).catch(complain);
  if (!(button instanceof HTMLButtonElement)) return;
  await act(button, async () => {
    const file = new FormData(form).get("receipt");
    if (!(file instanceof File)) return "plan" in form.dataset ? signAndSend(form) : review(form, button);
    await importReceipt(file);
    announce("success", "the receipt matches the chain, and this browser now keeps it");
    fill();
  });
}

/** @param {MouseEvent} event @returns {void} */
function click({ target }) {
  if (!(target instanceof HTMLButtonElement)) return;
  const { command } = target.dataset;
  if (command === "connect") chooseWallet().then((connected) => connected && location.reload(), complain);
  if (command === "unseal") act(target, () => unseal().finally(fill));
  if (command === "finish") act(target, async () => showSent(await alone(finish)));
  if (command === "discard") {
    discard();
    showHalfSent();
  }
  if (command === "back" && reviewed && !document.querySelector("[aria-busy]")) swap(reviewed);
  if (command === "disconnect") {
    remember("");
    location.reload();
  }
}

/** @param {string} selector @param {(found: HTMLElement) => unknown} show @returns {void} */
function each(selector, show) {
  for (const found of document.querySelectorAll(selector)) {
    if (found instanceof HTMLElement) Promise.resolve(show(found)).catch(complain);
  }
}

/** What this asks of the host depends on the page alone, not on the receipts. @returns {void} */
function fill() {
  each("#profile", showProfile);
  each("#candidates", suggest);
  each("[data-delegation]", showDelegation);
  each("[data-counted]", showCounted);
  each("[data-choices]", showChoices);
  each("[data-ballot]", showBallot);
  each("[data-answer]", showReading);
  each("[data-secret]", warm);
}

addEventListener("submit", submit);
addEventListener("click", click);
// The link that skips to the content changes the fragment too, and names no delegate.
addEventListener("hashchange", () => location.hash !== "#content" && fill());
addEventListener("kite:updated", fill);
for (const name of switchEvents) addEventListener(name, () => fact("account") && signer().catch(complain));
fill();
each("[data-secret=delegation]", (form) => form instanceof HTMLFormElement && prefill(form));
showHalfSent();
const pending = sessionStorage.getItem(notice);
sessionStorage.removeItem(notice);
if (pending) announce("success", pending);
