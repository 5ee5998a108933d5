// The pages work without this script. It shows that a form is busy, and keeps marked regions fresh.

const refreshMilliseconds = 2000;

/** What the server last sent for each live region, by id. @type {Map<string, string>} */
const served = new Map();

/** @param {ParentNode} root @returns {Element[]} */
function liveRegions(root) {
  return [...root.querySelectorAll("[data-live]")];
}

/** @param {Element} region the server's version of a region @returns {void} */
function update(region) {
  const shown = document.getElementById(region.id);
  if (!shown || served.get(region.id) === region.innerHTML) return;
  const focusable = "a, button, input, select, textarea";
  const focus = [...shown.querySelectorAll(focusable)].findIndex((element) => element === document.activeElement);
  served.set(region.id, region.innerHTML);
  shown.replaceChildren(...region.childNodes);
  const heir = shown.querySelectorAll(focusable)[focus];
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/** @returns {Promise<boolean>} whether the server and its node answered */
async function refresh() {
  try {
    const response = await fetch(location.href);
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

/** @param {SubmitEvent} event @returns {void} */
function showBusy(event) {
  const button = event.submitter;
  if (!(button instanceof HTMLButtonElement) || button.form?.method !== "post") return;
  if (document.querySelector("[aria-busy]")) return event.preventDefault();
  const label = button.textContent;
  button.setAttribute("aria-busy", "true");
  button.textContent = button.dataset.busy ?? "Checking…";
  // The back button may bring this very page back.
  addEventListener("pagehide", () => {
    button.removeAttribute("aria-busy");
    button.textContent = label;
  }, { once: true });
}

addEventListener("submit", showBusy);
for (const region of liveRegions(document)) served.set(region.id, region.innerHTML);
if (served.size > 0) setTimeout(keepFresh, refreshMilliseconds);
