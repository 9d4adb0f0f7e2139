// Forms that send a file.

import { all, element } from "./dom.js";

export function acceptDrops(zone) {
  zone.ondragover = (event) => {
    event.preventDefault();
    zone.classList.add("over");
  };
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    zone.querySelector("input").files = event.dataTransfer.files;
  };
}

// A new page would forget the chosen file, which the next step needs.
export async function submitInPlace(event) {
  if (event.submitter?.hasAttribute("data-downloads")) return;
  event.preventDefault();
  const [form, outcome] = [event.target, document.getElementById("outcome")];
  // The outcome may hold some of the form's controls, so they are read before it is emptied.
  const body = new FormData(form, event.submitter);
  const scrolled = all(".sheet", outcome).map((sheet) => sheet.scrollLeft);
  outcome.replaceChildren(element("p", { className: "notice info", role: "status" }, "Working…"));
  form.ariaBusy = true;
  try {
    const response = await fetch(form.action, { method: "POST", body, headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    outcome.replaceChildren(...(page.getElementById("outcome")?.children ?? all("main .notice", page)));
    all(".sheet", outcome).forEach((sheet, at) => (sheet.scrollLeft = scrolled[at] ?? 0));
    // The server has kept the file, and sending it again would start afresh.
    if (form.elements.kept) form.elements.file.value = "";
  } catch {
    const text = "The file could not be sent. If it has changed, choose it again.";
    outcome.replaceChildren(element("p", { className: "notice violation", role: "alert" }, text));
  }
  form.ariaBusy = false;
  outcome.focus({ preventScroll: true });
  outcome.scrollIntoView();
}
