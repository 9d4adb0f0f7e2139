// Conveniences only: every page works without this. Text from a vocabulary is never treated as markup here.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function withParameters(address, parameters) {
  const url = new URL(address, location.href);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  return url;
}

// The tree

function enhanceTree(within) {
  for (const link of all("a.twisty", within)) {
    const item = link.parentElement;
    if (item.parentElement.closest(`[data-uri="${CSS.escape(item.dataset.uri)}"]`)) {
      link.remove();
      item.append(element("span", { className: "badge warning" }, "cycle"));
      continue;
    }
    const button = element("button", { type: "button", className: "twisty", ariaLabel: link.ariaLabel });
    button.ariaExpanded = link.classList.contains("open");
    button.onclick = () => toggle(button, link.href);
    link.replaceWith(button);
  }
  for (const link of all("a[data-more]", within)) {
    link.onclick = async (event) => {
      event.preventDefault();
      const [items, list] = [await branches(link.href), link.closest("ul")];
      if (!link.isConnected) return;
      link.parentElement.replaceWith(...items);
      enhanceTree(list);
      items[0]?.querySelector("a")?.focus();
    };
  }
}

async function branches(address) {
  const response = await fetch(withParameters(address, { part: 1 })).catch(() => null);
  if (!response?.ok) {
    location.assign(address); // the page says what is wrong
    return [];
  }
  return [...element("template", { innerHTML: await response.text() }).content.children];
}

async function toggle(button, address) {
  const item = button.parentElement;
  const opening = button.ariaExpanded !== "true";
  button.ariaExpanded = opening;
  const list = item.querySelector(":scope > ul");
  if (list) {
    list.hidden = !opening;
  } else {
    const fresh = item.appendChild(element("ul"));
    fresh.append(...(await branches(address)));
    enhanceTree(fresh);
  }
}

function walkTree(event) {
  const item = event.target.closest("li");
  const twisty = item.querySelector(":scope > button.twisty");
  const links = all("li > a", event.currentTarget).filter((link) => link.offsetParent);
  const place = links.indexOf(item.querySelector(":scope > a"));
  const open = twisty?.ariaExpanded === "true";
  const move = {
    ArrowDown: () => links[place + 1]?.focus(),
    ArrowUp: () => links[place - 1]?.focus(),
    ArrowRight: () => (open ? links[place + 1]?.focus() : twisty?.click()),
    ArrowLeft: () => (open ? twisty.click() : item.parentElement.closest("li")?.querySelector(":scope > a").focus()),
  }[event.key];
  if (move && !event.altKey) {
    event.preventDefault();
    move();
  }
}

// Suggestions

let lists = 0;

function asChoices(answer) {
  if (!answer.results) {
    return answer.suggestions.map((each) => ({ ...each, shown: each.text, note: each.vocab ?? each.source }));
  }
  return (answer.results.length ? answer.results : answer.suggestions).map((hit) => {
    const text = (hit.prefLabel ?? hit.matchedLabel).replace(/\s+/g, " ").trim();
    const direct = hit.matchedLabel === hit.prefLabel || hit.matchedAs === "hiddenLabel";
    return { ...hit, text, shown: direct ? text : `${hit.matchedLabel} → ${text}`, note: hit.vocab };
  });
}

function take(input, choice) {
  if (input.dataset.opens) {
    const page = input.dataset.opens.replace("VOCAB", encodeURIComponent(choice.vocab));
    return location.assign(withParameters(page, { uri: choice.uri }));
  }
  input.value = choice.text;
  const parts = { picked: `${choice.uri} ${choice.text}`, uri: choice.uri, type: choice.type };
  for (const [name, value] of Object.entries(parts)) {
    const beside = input.closest(".row")?.querySelector(`[name$=".${name}"]`);
    if (beside && (value || name === "uri")) beside.value = value ?? "";
  }
}

function suggest(input) {
  const list = element("ul", { id: `suggestions-${++lists}`, className: "suggestions", hidden: true });
  Object.assign(list, { role: "listbox", ariaLabel: "Suggestions" });
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: false, autocomplete: "off" });
  input.setAttribute("aria-controls", list.id);
  (input.closest("label") ?? input).after(list);
  let [choices, active, timer, asking] = [[], -1];

  function show(found) {
    choices = found;
    list.replaceChildren(
      ...found.map((choice, at) => {
        const option = element("li", { id: `${list.id}-${at}`, role: "option" }, element("bdi", {}, choice.shown));
        option.append(element("span", { className: "count" }, choice.note));
        option.onmousedown = (event) => (event.preventDefault(), take(input, choice), close());
        return option;
      }),
    );
    list.hidden = !found.length;
    input.ariaExpanded = found.length > 0;
    highlight(-1);
    const [box, frame] = [input.getBoundingClientRect(), list.offsetParent?.getBoundingClientRect()];
    if (!frame) return;
    Object.assign(list.style, { left: `${box.left - frame.left}px`, top: `${box.bottom - frame.top}px`, width: `${box.width}px` });
  }

  function highlight(at) {
    active = at;
    [...list.children].forEach((option, place) => (option.ariaSelected = place === at));
    if (at < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[at].id);
    list.children[at].scrollIntoView({ block: "nearest" });
  }

  function close() {
    clearTimeout(timer);
    asking?.abort();
    show([]);
  }

  async function ask() {
    asking?.abort();
    asking = new AbortController();
    const institution = input.form.elements["institution.text"]?.value;
    const address = withParameters(input.dataset.suggest, { q: input.value, ...(institution && { institution }) });
    try {
      const response = await fetch(address, { signal: asking.signal });
      show(response.ok ? asChoices(await response.json()) : []);
    } catch {
      // Overtaken by the next letter, or offline. The field works without suggestions.
    }
  }

  input.onblur = close;
  input.oninput = () => {
    // A URI that came with a suggestion does not belong to other text.
    const uri = input.closest(".row")?.querySelector('[name$=".uri"]');
    if (uri) uri.value = "";
    clearTimeout(timer);
    if (input.value.trim()) timer = setTimeout(ask, 120);
    else close();
  };
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && !choices.length) ask();
    else if (step) highlight((Math.max(active, step < 0 ? 0 : -1) + step + choices.length) % choices.length);
    else if (event.key === "Enter" && active >= 0) take(input, choices[active]), close();
    else if (event.key === "Escape" && choices.length) close();
    else return;
    event.preventDefault();
  };
}

// Forms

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

function acceptDrops(zone) {
  zone.ondragover = (event) => (event.preventDefault(), zone.classList.add("over"));
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    zone.querySelector("input").files = event.dataTransfer.files;
  };
}

// A new page would forget the chosen file, which the next step needs.
async function submitInPlace(event) {
  if (event.submitter?.hasAttribute("data-downloads")) return;
  event.preventDefault();
  const [form, outcome] = [event.target, document.getElementById("outcome")];
  outcome.replaceChildren(element("p", { className: "notice info", role: "status" }, "Working…"));
  form.ariaBusy = true;
  try {
    const body = new FormData(form, event.submitter);
    const response = await fetch(form.action, { method: "POST", body, headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    outcome.replaceChildren(...(page.getElementById("outcome")?.children ?? all("main .notice", page)));
  } catch {
    const text = "The file could not be sent. If it has changed, choose it again.";
    outcome.replaceChildren(element("p", { className: "notice violation", role: "alert" }, text));
  }
  form.ariaBusy = false;
  outcome.focus();
}

function enhanceEditor(editor) {
  editor.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) editor.form.requestSubmit();
  };
  const fault = document.querySelector("[data-line]")?.dataset;
  if (!fault) return;
  const before = editor.value.split("\n").slice(0, fault.line - 1);
  const place = before.join("\n").length + Math.min(before.length, 1) + (fault.column - 1);
  editor.setSelectionRange(place, place + 1);
  addEventListener("load", () => setTimeout(() => editor.focus({ preventScroll: true })));
}

for (const tree of all(".tree")) enhanceTree(tree), (tree.onkeydown = walkTree);
for (const button of all("[data-another]")) Object.assign(button, { hidden: false, onclick: () => addRow(button) });
for (const form of all("[data-in-place]")) form.onsubmit = submitInPlace;
for (const box of all("[data-submits]")) box.onchange = () => box.form.requestSubmit();
for (const select of all("[data-ticks]")) select.onchange = () => (select.closest("tr").querySelector("[type=checkbox]").checked = true);
for (const figure of all("figure.scrolls")) figure.scrollLeft = (figure.scrollWidth - figure.clientWidth) / 2;
all("[data-suggest]").forEach(suggest);
all("[data-drop]").forEach(acceptDrops);
all("[data-editor]").forEach(enhanceEditor);
