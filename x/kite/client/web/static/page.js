// What the public page's scripts share: the chain's facts, requests to the host, and messages to the visitor.

/** @param {string} name @returns {string} a fact that the server put on the page */
export function fact(name) {
  return document.body.dataset[name] ?? "";
}

/**
 * Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} text @returns {string} */
function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");
}

/** @param {string} text @returns {HTMLElement} */
export function warning(text) {
  return element("p", { className: "alert warning" }, sentence(text));
}

/** @param {"problem" | "success"} kind @param {string} text @returns {void} */
export function announce(kind, text) {
  clearAnnouncements();
  const alert = element("p", { className: `alert ${kind}`, role: kind === "problem" ? "alert" : "status" }, sentence(text));
  document.querySelector("main")?.prepend(alert);
  alert.scrollIntoView({ block: "nearest" });
}

/** @returns {void} */
export function clearAnnouncements() {
  for (const old of document.querySelectorAll("main > .problem, main > .success")) old.remove();
}

/** @param {unknown} error @returns {string} */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {unknown} error @returns {void} */
export function complain(error) {
  announce("problem", messageOf(error));
}

/** @param {string} html @returns {Document} */
export function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

/** @param {string} url @param {URLSearchParams} [form] @returns {Promise<Response>} whatever the host answers */
export async function reach(url, form) {
  try {
    return await fetch(url, form && { method: "POST", body: form });
  } catch {
    throw new Error("this page's host cannot be reached: check your connection, and try again");
  }
}

/** @param {Document} page a refusal @returns {Error} */
export function problemIn(page) {
  const text = page.querySelector("[role=alert]") ?? (page.body.childElementCount === 0 ? page.body : null);
  return new Error(text?.textContent?.trim() || "this page's host is not answering as it should: try again shortly");
}

/** @param {string} url @param {URLSearchParams} [form] @returns {Promise<any>} the host's JSON */
export async function ask(url, form) {
  const response = await reach(url, form);
  if (!response.ok) throw problemIn(parse(await response.text()));
  return response.json();
}

// Requests carry bytes in hexadecimal. Base64 would be escaped, and so vary in length.

/** @param {Uint8Array} bytes @returns {string} */
export function hex(bytes) {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {string} text @returns {Uint8Array} */
export function fromBase64(text) {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** @param {bigint} amount in the base unit @returns {string} as a number in the display unit */
export function decimal(amount) {
  const exponent = Number(fact("exponent"));
  const digits = amount.toString().padStart(exponent + 1, "0");
  const point = digits.length - exponent;
  return `${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, "");
}

/** @param {bigint} amount in the base unit @returns {string} as the server shows one */
export function tokens(amount) {
  return `${decimal(amount).replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en-US"))} ${fact("symbol")}`;
}
