// The forms that edit a vocabulary: a preview that keeps up with the typing, and a guard for what is not saved yet.

import { all } from "./dom.js";

const PAUSE_MILLISECONDS = 500;

export function enhanceEditForm(form) {
  const panel = form.parentElement.querySelector(":scope > .panel");
  const entered = () => [...new FormData(form)].filter(([name]) => name !== "previewed");
  const state = () => JSON.stringify(entered());
  const opened = "unsaved" in form.dataset ? null : state();
  let [shown, isLeaving, timer] = [state(), false];

  async function refresh() {
    if (shown === state() || isLeaving) return;
    const asked = (shown = state());
    const body = new URLSearchParams([...entered(), ["step", "part"]]);
    const response = await fetch(form.getAttribute("action"), { method: "POST", body }).catch(() => null);
    // Anything but the fragment, such as the answer to a session that has ended, is left for a real submission.
    const text = response?.headers.get("content-type")?.startsWith("text/html") ? await response.text() : "";
    if (asked === shown && text.trimStart().startsWith("<h2")) panel.innerHTML = text;
  }

  function refreshSoon(event) {
    clearTimeout(timer);
    // A term that is half typed in a picker is no mistake, so its preview waits until it is picked or left.
    if (event.type !== "input" || !event.target.matches("[data-suggest]")) timer = setTimeout(refresh, PAUSE_MILLISECONDS);
  }

  for (const type of ["input", "change", "focusout"]) form.addEventListener(type, refreshSoon);
  form.elements.proposal.onchange = ({ target }) => {
    for (const verb of all("[data-verb]")) verb.textContent = target.value ? "Propose" : "Save";
  };
  form.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit(all("button[form=edit][name=step]").at(-1));
  };
  form.addEventListener("click", shiftRow);
  form.onsubmit = form.querySelector("[data-cancels]").onclick = () => void (isLeaving = true);
  addEventListener("pageshow", () => (isLeaving = false));
  addEventListener("beforeunload", (event) => isLeaving || opened === state() || event.preventDefault());
}

// Moves a member of a collection up or down, which also makes the collection ordered.
function shiftRow(event) {
  const button = event.target.closest("[data-shifts]");
  if (!button) return;
  event.preventDefault();
  const row = button.closest(".row");
  const other = button.name === "up" ? row.previousElementSibling : row.nextElementSibling;
  if (!other?.matches(".row")) return;
  // The neighbour is the one that moves, so that the button keeps the focus.
  if (button.name === "up") row.after(other);
  else row.before(other);
  button.form.elements.ordered.checked = true;
  button.dispatchEvent(new Event("change", { bubbles: true }));
}
