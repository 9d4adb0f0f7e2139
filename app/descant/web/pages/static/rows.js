// Groups of fields that repeat.

import { all } from "./dom.js";
import { suggest } from "./suggestions.js";

export function offerAnotherRow(button) {
  button.hidden = false;
  button.onclick = () => addRow(button);
}

function addRow(button) {
  const last = all(":scope > .row", button.parentElement).at(-1);
  const row = last.cloneNode(true);
  for (const list of all(".suggestions", row)) list.remove();
  for (const field of all("input:not([data-keep]), textarea", row)) field.value = "";
  for (const select of all("select", row)) if (select.options[0].value === "") select.value = "";
  last.after(row);
  all("[data-suggest]", row).forEach(suggest);
  row.querySelector("input, textarea").focus();
}
