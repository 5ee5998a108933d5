// The public page holds no key. This script takes its forms to the visitor's wallet, and fills in what only
// this browser knows. A form with a secret has the method "dialog", which a browser never sends anywhere.

import { busy } from "./app.js";
import { prefill, search, showBallot, showChoices, showCounted, showDelegation, showProfile, suggest } from "./directory.js";
import { announce, ask, clearAnnouncements, complain, element, fact, parse, problemIn, reach, warning } from "./page.js";
import { alone } from "./receipts.js";
import { ballot, delegation, importReceipt, warm } from "./secret.js";
import { connect, remember, sign, signer, switchEvents } from "./wallet.js";

const notice = "kite/notice";

/** The form that is being reviewed, with all that was typed in it. @type {HTMLElement | null} */
let reviewed = null;

/** @param {HTMLElement} main @returns {HTMLElement | null} the one that was there */
function swap(main) {
  const before = document.querySelector("main");
  before?.replaceWith(main);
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
  const proved = secret ? await alone(() => (secret === "ballot" ? ballot(typed, election) : delegation(typed))) : undefined;
  const fields = proved?.fields ?? Object.fromEntries([...typed].map(([name, value]) => [name, String(value)]));
  const page = parse(await (await reach(location.pathname + location.search, new URLSearchParams({ ...fields, ...who, action: button.value }))).text());
  const main = page.querySelector("main");
  if (!main || !page.getElementById("sign")) {
    // The host can fill a form in again, and may add to it, unless it never saw the fields.
    if (secret || !main?.querySelector("form")) throw problemIn(page);
    swap(main);
    return fill();
  }
  if (proved) {
    main.querySelector("#private > :last-child")?.replaceWith(element("ul", {}, ...proved.secrets.map((line) => element("li", {}, line))));
    main.querySelector(".lead")?.after(...proved.warnings.map(warning));
  }
  reviewed = swap(main);
}

/** @param {HTMLFormElement} form @returns {Promise<void>} */
async function send(form) {
  const { doc = "", done } = form.dataset;
  const sent = await alone(async () => ask("/transactions", await sign(JSON.parse(doc))));
  sessionStorage.setItem(notice, `${done}. Transaction ${sent.hash}`);
  location.assign(sent.next || location.pathname);
}

/** @param {SubmitEvent} event @returns {Promise<void>} */
async function submit(event) {
  const { target: form, submitter: button } = event;
  if (!(form instanceof HTMLFormElement) || form.method === "get") return;
  event.preventDefault();
  if ("search" in form.dataset) return search(String(new FormData(form).get("q") ?? "")).catch(complain);
  if (!(button instanceof HTMLButtonElement) || document.querySelector("[aria-busy]")) return;
  const done = busy(button);
  clearAnnouncements();
  try {
    const file = new FormData(form).get("receipt");
    if (file instanceof File) {
      await importReceipt(file);
      announce("success", "the receipt matches the chain, and this browser now keeps it");
      fill();
    } else {
      await ("doc" in form.dataset ? send(form) : review(form, button));
    }
  } catch (error) {
    complain(error);
  } finally {
    done();
  }
}

/** @param {MouseEvent} event @returns {void} */
function click(event) {
  const command = event.target instanceof HTMLElement ? event.target.dataset.command : undefined;
  if (command === "connect") connect().then(() => location.reload(), complain);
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
const pending = sessionStorage.getItem(notice);
sessionStorage.removeItem(notice);
if (pending) announce("success", pending);
