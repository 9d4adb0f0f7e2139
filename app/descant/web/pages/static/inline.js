// Replaces a link with the content of its page, when it scrolls into view or else when it is followed.

import { withParameters } from "./dom.js";

export function showInline(link) {
  const place = link.parentElement;

  async function load() {
    place.ariaBusy = true;
    // If the request were dropped when the reader moves on, the server would stop the worker that answers it.
    const response = await fetch(withParameters(link.href, { part: 1 }), { keepalive: true }).catch(() => null);
    const text = response?.ok && (await response.text().catch(() => null));
    place.ariaBusy = false;
    if (text) place.innerHTML = text;
    return Boolean(text);
  }

  if (link.dataset.inline === "seen") {
    const watcher = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      watcher.disconnect();
      load();
    });
    return watcher.observe(place);
  }
  link.onclick = async (event) => {
    event.preventDefault();
    if (!(await load())) return location.assign(link.href); // The whole page will say what is wrong.
    place.tabIndex = -1;
    place.focus();
  };
}
