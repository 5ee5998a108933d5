// The local page works without this script. It shows that a form is busy, keeps marked regions fresh, and gives local times.

import "./picker.js";

const isPublic = "public" in document.body.dataset;
const refreshMilliseconds = isPublic ? 5000 : 2000;

/** What the server last sent for each live region, by id. @type {Map<string, string>} */
const served = new Map();

/** @param {ParentNode} root @returns {Element[]} */
function liveRegions(root) {
  return [...root.querySelectorAll("[data-live]")];
}

/** @param {ParentNode} root @returns {void} */
export function localise(root) {
  for (const time of root.querySelectorAll("time")) {
    /** @type {Intl.DateTimeFormatOptions} */
    const clock = "day" in time.dataset ? {} : { hour: "2-digit", minute: "2-digit", timeZoneName: "short" };
    time.title = time.dateTime;
    time.textContent = new Date(time.dateTime).toLocaleString(undefined, { year: "numeric", month: "short", day: "numeric", ...clock });
  }
}

/** @param {Element} region the server's version of a region @returns {void} */
function update(region) {
  const shown = document.getElementById(region.id);
  if (!shown?.hasAttribute("data-live") || served.get(region.id) === region.innerHTML) return;
  const focusable = "a, button, input, select, textarea";
  const focus = [...shown.querySelectorAll(focusable)].findIndex((element) => element === document.activeElement);
  served.set(region.id, region.innerHTML);
  shown.replaceChildren(...region.childNodes);
  localise(shown);
  const heir = shown.querySelectorAll(focusable)[focus];
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
  dispatchEvent(new Event("kite:updated"));
}

/** @returns {Promise<boolean>} whether the server and its node answered */
async function refresh() {
  try {
    const response = await fetch(location.href, { headers: { "X-Kite-Refresh": "1" } });
    if (response.ok) liveRegions(new DOMParser().parseFromString(await response.text(), "text/html")).forEach(update);
    return response.ok;
  } catch {
    return false;
  }
}

/** @returns {Promise<void>} */
async function keepFresh() {
  if (!document.hidden && !document.querySelector("[aria-busy]")) {
    document.getElementById("offline")?.toggleAttribute("hidden", await refresh());
  }
  setTimeout(keepFresh, refreshMilliseconds);
}

/** @param {HTMLButtonElement} button @returns {() => void} what makes it ready again */
export function busy(button) {
  const label = button.textContent;
  button.setAttribute("aria-busy", "true");
  button.textContent = button.dataset.busy ?? "Checking…";
  return () => {
    button.removeAttribute("aria-busy");
    button.textContent = label;
  };
}

/** @param {SubmitEvent} event @returns {void} */
function showBusy(event) {
  const button = event.submitter;
  if (!(button instanceof HTMLButtonElement) || button.form?.method !== "post") return;
  if (document.querySelector("[aria-busy]")) return event.preventDefault();
  // The back button may bring this very page back.
  addEventListener("pagehide", busy(button), { once: true });
}

/** @param {MouseEvent} event @returns {void} */
function fillMax({ target }) {
  const field = target instanceof HTMLButtonElement && target.dataset.max && target.form?.elements.namedItem(target.dataset.max);
  if (field instanceof HTMLInputElement) field.value = "all";
}

if (!isPublic) addEventListener("submit", showBusy);
addEventListener("click", fillMax);
for (const region of liveRegions(document)) served.set(region.id, region.innerHTML);
localise(document);
if (served.size > 0) setTimeout(keepFresh, refreshMilliseconds);
