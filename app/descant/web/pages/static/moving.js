// Moves a concept in a tree, by dragging or by cutting and pasting. Either leads to the form, with its preview.

import { element, withParameters } from "./dom.js";

export function enhanceMoving(tree) {
  const toTop = element("button", { type: "button" }, "Make it a top concept");
  const status = element("span", { role: "status" });
  const bar = element("p", { className: "moving" }, status, toTop);
  const hint = "To move a term, drag it onto another. Or press Ctrl+X on it, and Ctrl+V on the other.";
  tree.after(bar);
  tree.append(element("li", { className: "aside hint" }, hint));
  let held;

  const formFor = (action, parameters) => withParameters(tree.dataset.edits.replace("ACTION", action), parameters);
  const itemAt = (target) => target.closest?.("li")?.closest("li[data-uri]");
  const linkOf = (item) => item.querySelector(":scope > a:not(.twisty)");
  const parentOf = (item) => item.parentElement.closest("[data-uri]")?.dataset.uri;
  const takes = (item) => held && item && !held.contains(item) && ![held.dataset.uri, parentOf(held)].includes(item.dataset.uri);

  function hold(item, advice) {
    held?.classList.remove("held");
    held = item;
    held?.classList.add("held");
    mark(null);
    bar.classList.toggle("shown", Boolean(item));
    toTop.hidden = !item || !parentOf(item);
    status.textContent = item ? `Moving “${linkOf(item).textContent}”. ${advice}` : "";
  }

  function mark(target) {
    for (const each of [tree.querySelector(".target"), toTop]) each?.classList.remove("target");
    target?.classList.add("target");
  }

  function putUnder(item) {
    if (!takes(item)) return;
    location.assign(formFor("move", { uri: held.dataset.uri, to: item.dataset.uri, from: parentOf(held) ?? "" }));
  }

  function acceptDrop(zone, targetOf, drop) {
    zone.ondragenter = zone.ondragover = (event) => {
      const target = targetOf(event);
      mark(target);
      if (target) event.preventDefault();
    };
    zone.ondrop = (event) => {
      event.preventDefault();
      if (targetOf(event)) drop(itemAt(event.target));
    };
  }

  hold(null);
  toTop.onclick = () => location.assign(formFor("top", { uri: held.dataset.uri }));
  tree.ondragstart = (event) => hold(itemAt(event.target), "Drop it on its new broader term.");
  tree.ondragend = () => hold(null);
  acceptDrop(tree, ({ target }) => (takes(itemAt(target)) ? linkOf(itemAt(target)) : null), putUnder);
  acceptDrop(toTop, () => (held ? toTop : null), toTop.onclick);
  addEventListener("keydown", (event) => event.key === "Escape" && hold(null));
  tree.addEventListener("keydown", (event) => {
    const [item, key] = [itemAt(event.target), (event.ctrlKey || event.metaKey) && event.key.toLowerCase()];
    if (key === "x" && item) hold(item, "Press Ctrl+V on its new broader term, or Escape to stop.");
    else if (key === "v" && takes(item)) putUnder(item);
    else if (key === "v" && held) hold(held, "It cannot go there. Choose another term, or press Escape.");
    else return;
    event.preventDefault();
  });
  // Beside a concept's form, a term opens its own form, so that an editor can work down a branch.
  if (!("opensForms" in tree.dataset)) return;
  tree.addEventListener("click", ({ target }) => {
    const item = itemAt(target);
    if (item && target === linkOf(item)) target.href = formFor("change", { uri: item.dataset.uri });
  });
}
