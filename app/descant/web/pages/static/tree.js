// A tree that opens in place, and follows the arrow keys.

import { all, element, withParameters } from "./dom.js";

export function enhanceTree(tree) {
  enhanceBranches(tree);
  tree.onkeydown = walkTree;
}

function enhanceBranches(within) {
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
      enhanceBranches(list);
      items[0]?.querySelector("a")?.focus();
    };
  }
}

async function branches(address) {
  const response = await fetch(withParameters(address, { part: 1 })).catch(() => null);
  if (!response?.ok) {
    location.assign(address); // The whole page will say what is wrong.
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
    enhanceBranches(fresh);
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
