"""Reads the terms of an OBO ontology, with `is_a` as a generic link and `part_of` as a partitive one."""

import re
from collections import Counter
from collections.abc import Iterator
from urllib.parse import quote

from descant.formats import tables
from descant.formats.document import Document
from descant.formats.sources import Source
from descant.formats.term_lists import fields
from descant.formats.term_lists.cells import URI
from descant.formats.term_lists.entries import Part, TermEntry, note_assumption, tidy
from descant.formats.term_lists.plans import Plan

_PURL = "http://purl.obolibrary.org/obo/"
_ROLES = {
    "is_a": "broaderGeneric",
    "part_of": "broaderPartitive",
    "BFO:0000050": "broaderPartitive",
    "replaced_by": "replacedBy",
    "def": "definition",
    "comment": "note",
    "is_obsolete": "deprecated",
    **dict.fromkeys(("synonym", "exact_synonym", "narrow_synonym", "broad_synonym", "related_synonym"), "altLabel"),
}
_QUOTED = re.compile(r'"((?:\\.|[^"\\])*+)"')
_TRAILER = re.compile(r"\s(?:!(?:\s.*)?|\{\w+=.*)$")


def is_obo(head: str) -> bool:
    return bool(re.search(r"(?m)\A(?:!.*\n|\s)*+format-version:|^\[Term\]\s*\n(?:!.*\n)*+id:", head))


def read(source: Source) -> Part:
    part = Part(Document(source.name, None), Plan("obo"))
    spaces: dict[str, str] = {}
    unread: Counter[str] = Counter()
    for stanza, line, tags in _stanzas(tables.read_text(source, part.document.notices)):
        if not stanza:
            declared = (value.split() for _, tag, value in tags if tag == "idspace")
            spaces = {words[0]: words[1] for words in declared if len(words) > 1 and URI.fullmatch(words[1])}
        elif stanza != "Term":
            unread[f"[{stanza}]"] += 1
        elif (entry := _entry(TermEntry(part.document, line, ""), tags, spaces, unread)).is_identified:
            part.entries.append(entry)
        else:
            note_assumption(part.document, line, "stanza", "The term has no id, and was not read.")
    if unread:
        listed = ", ".join(f"{name} ({number:,})" for name, number in sorted(unread.items()))
        note_assumption(part.document, None, "tags", f"These tags were not read: {listed}.")
    return part


def _stanzas(text: str) -> Iterator[tuple[str, int, list[tuple[int, str, str]]]]:
    """Yields each stanza's kind, line and tags. The file's header comes first, and has no kind."""
    kind, start = "", 1
    tags: list[tuple[int, str, str]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if found := re.fullmatch(r"\[(\w+)\]", line):
            yield kind, start, tags
            kind, start, tags = found[1], number, []
        elif ":" in line and not line.startswith("!"):
            tag, _, value = line.partition(":")
            tags.append((number, tag, value.strip()))
    yield kind, start, tags


def _entry(
    entry: TermEntry, tags: list[tuple[int, str, str]], spaces: dict[str, str], unread: Counter[str]
) -> TermEntry:
    for line, tag, value in tags:
        if tag == "relationship":
            tag, _, value = value.partition(" ")
        quoted = _QUOTED.match(value) if tag != "name" else None
        text = _unescaped(quoted[1] if quoted else _TRAILER.sub("", value)).strip()
        field = fields.BY_COLUMN.get(_ROLES.get(tag, ""))
        if tag == "id" and text:
            entry.add(fields.URI, _uri(text, spaces), None, line)
            entry.add(fields.ID, text, None, line)
        elif tag == "name":
            entry.label = tidy(text)
        elif field and text:
            entry.add(field, _uri(text.split()[0], spaces) if field.kind == "link" else text, None, line)
        else:
            unread[tag] += 1
    # SKOS does not let a label be both preferred and alternative.
    entry.statements = [s for s in entry.statements if not (s.field is fields.VARIANT and s.text == entry.label)]
    return entry


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: {"n": "\n", "t": "\t", "W": " "}.get(found[1], found[1]), text)


def _uri(id: str, spaces: dict[str, str]) -> str:
    """Returns the URI for an ID: in its declared ID space, or else the OBO Foundry's."""
    if URI.fullmatch(id):
        return id
    prefix, _, local = id.partition(":")
    return spaces[prefix] + quote(local) if prefix in spaces else _PURL + quote(id.replace(":", "_", 1))
