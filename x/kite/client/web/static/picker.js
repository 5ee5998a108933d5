// Lists the delegates that match what is typed, under the field. It reads the page's own list, and asks nobody.

const mostShown = 6;

/** @param {string} text @returns {string} without case or accents */
function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @param {HTMLInputElement} field @param {HTMLOptionElement} option @returns {HTMLButtonElement} */
function match(field, option) {
  const label = option.label.includes(option.value) ? option.label : `${option.value} ${option.label}`;
  const button = Object.assign(document.createElement("button"), { type: "button", className: "quiet", textContent: label });
  button.addEventListener("click", () => {
    field.value = option.value;
    button.parentElement?.remove();
    const amount = field.form?.elements.namedItem(field.name.replace("delegate", "amount"));
    if (amount instanceof HTMLElement) amount.focus();
  });
  return button;
}

/** @param {Event} event @returns {void} */
function search({ target: field }) {
  if (!(field instanceof HTMLInputElement) || !/^delegate\d$/.test(field.name)) return;
  // Not every browser's own list looks inside a name.
  field.removeAttribute("list");
  const words = plain(field.value).split(/\s+/).filter(Boolean);
  const found = [...document.querySelectorAll("#candidates option")]
    .flatMap((option) => (option instanceof HTMLOptionElement ? [option] : []))
    .filter((option) => words.every((word) => plain(`${option.value} ${option.label}`).includes(word)));
  const matches = Object.assign(document.createElement("div"), { className: "matches" });
  const more = found.length > mostShown ? `${found.length - mostShown} more: go on typing.` : "";
  const note = Object.assign(document.createElement("small"), { role: "status", textContent: found.length > 0 ? more : "No delegate matches." });
  matches.append(...found.slice(0, mostShown).map((option) => match(field, option)), note);
  document.querySelector(".matches")?.remove();
  if (words.length > 0) field.closest("label")?.after(matches);
}

addEventListener("input", search);
