// A field that suggests terms as they are typed.

import { element, withParameters } from "./dom.js";

let lists = 0;

function asChoices(answer, isOneVocabulary) {
  if (!answer.results) {
    return answer.suggestions.map((each) => ({ ...each, shown: each.text, note: each.vocab ?? each.source }));
  }
  return (answer.results.length ? answer.results : answer.suggestions).map((hit) => {
    const text = (hit.prefLabel ?? hit.matchedLabel).replace(/\s+/g, " ").trim();
    const direct = hit.matchedLabel === hit.prefLabel || hit.matchedAs === "hiddenLabel";
    const matched = direct || (hit.matchedAs === "notation" && hit.matchedLabel === hit.notation) ? "" : hit.matchedLabel;
    const notation = hit.notation && !isSaidBy(hit.notation, text) ? hit.notation : "";
    const under = (hit.broader ?? []).map((each) => each.prefLabel ?? each.uri);
    const note = [hit.deprecated && "deprecated", !isOneVocabulary && hit.vocab].filter(Boolean).join(", ");
    return { ...hit, text, shown: text, matched, notation, under, note };
  });
}

const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
const wordsOf = (text) => folded(text).match(/[\p{L}\p{N}]+/gu) ?? [];

// Says whether a notation adds nothing to its label, as `is_said_by` does for the pages.
function isSaidBy(notation, label) {
  const [words, inLabel] = [wordsOf(notation), wordsOf(label)];
  const isSlug = /\p{L}/u.test(notation) && 2 * words.filter((word) => inLabel.includes(word)).length > words.length;
  return (isSlug && notation.length > 3) || `${label} `.startsWith(`${notation} `);
}

// Returns the text with each typed word marked, where it begins a word or else inside one.
function highlighted(text, typed) {
  const characters = text.match(/\P{M}\p{M}*/gu) ?? [];
  const pieces = characters.map(folded);
  const owners = pieces.flatMap((piece, owner) => Array(piece.length).fill(owner));
  const [whole, marked] = [pieces.join(""), new Set()];
  for (const word of wordsOf(typed)) {
    const at = [` ${whole}`.indexOf(` ${word}`), whole.indexOf(word)].find((place) => place >= 0);
    if (at !== undefined) owners.slice(at, at + word.length).forEach((owner) => marked.add(owner));
  }
  const label = element("bdi");
  characters.forEach((character, at) => {
    if (marked.has(at) && !marked.has(at - 1)) label.append(element("mark"));
    (marked.has(at) ? label.lastChild : label).append(character);
  });
  return label;
}

function described({ shown, matched, notation, under }, typed) {
  const line = element("span");
  if (matched) line.append(highlighted(matched, typed), " → ");
  if (notation) line.append(element("bdi", { className: "notation" }, notation), " ");
  line.append(highlighted(shown, matched ? "" : typed));
  const above = (under ?? []).flatMap((label) => ["; ", element("bdi", {}, label)]).slice(1);
  if (above.length) line.append(element("small", {}, " under ", ...above));
  return line;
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

export function suggest(input) {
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
        const option = element("li", { id: `${list.id}-${at}`, role: "option" }, described(choice, input.value));
        option.append(element("span", { className: "count" }, choice.note));
        option.onmousedown = (event) => {
          event.preventDefault(); // This keeps the focus in the field.
          choose(choice);
        };
        return option;
      }),
    );
    list.hidden = !found.length;
    input.ariaExpanded = found.length > 0;
    highlight(-1);
    const [box, frame] = [input.getBoundingClientRect(), list.offsetParent?.getBoundingClientRect()];
    if (!frame) return;
    Object.assign(list.style, { left: `${box.left - frame.left}px`, top: `${box.bottom - frame.top}px`, width: `${box.width}px` });
    list.scrollIntoView({ block: "nearest" });
  }

  function highlight(at) {
    active = at;
    [...list.children].forEach((option, place) => (option.ariaSelected = place === at));
    if (at < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[at].id);
    list.children[at].scrollIntoView({ block: "nearest" });
  }

  function choose(choice) {
    take(input, choice);
    close();
    input.dispatchEvent(new Event("change", { bubbles: true }));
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
      show(response.ok ? asChoices(await response.json(), address.searchParams.getAll("vocab").length === 1) : []);
    } catch {
      // The next letter cancelled the request, or the network is down. The field works without suggestions.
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
    else if (event.key === "Enter" && active >= 0) choose(choices[active]);
    else if (event.key === "Escape" && choices.length) close();
    else return;
    event.preventDefault();
  };
}
