"""Says in a cataloguer's words what an edit operation does, and what a diff holds."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from descant.validation.findings import count

# A part in square brackets is left out unless the operation has the fields that it names.
_SENTENCES = {
    "create": "Add {prefLabel}[ under {broader}][ as a {top} concept][ in the scheme {scheme}]",
    "insert": "Add {prefLabel} above {narrower}[ and under {broader}]",
    "setLabel": "Make {prefLabel} the preferred label of {uri}[ in {lang}]",
    "addLabel": "Add the {kind} {text}[ ({lang})] to {uri}",
    "removeLabel": "Remove the {kind} {text}[ ({lang})] from {uri}",
    "reviseLabel": "Change the {kind} {text} of {uri}[ to {newText}][ into a {newKind}][, tagged {newLang}]",
    "addNote": "Add the {kind} {text}[ ({lang})] to {uri}",
    "setNote": "Set the {kind}[ ({lang})] of {uri}[ to {text}]",
    "removeNote": "Remove the {kind} {text}[ ({lang})] from {uri}",
    "reviseNote": "Change the {kind} {text} of {uri}[ to {newText}][ into a {newKind}][, tagged {newLang}]",
    "addLink": "Give {uri} the[ {type}] {relation} {target}",
    "removeLink": "Take the {relation} {target} from {uri}",
    "move": "Move {uri}[ from under {from}] to under {to}",
    "deprecate": "Deprecate {uri}[ in favour of {replacedBy}]",
    "merge": "Merge {uri} into {into}",
    "delete": "Delete {uri}",
    "restore": "Restore {uri}[ under {broader}]",
    "makeTop": "Make {uri} a top concept[ of {scheme}]",
    "createScheme": "Add the scheme {title}",
    "setScheme": "Change the description of the scheme[ {uri}]",
    "deleteScheme": "Delete the scheme {uri}",
    "createGroup": "Add the group {prefLabel}[ under {superordinate}][ with {members}]",
    "setGroup": "Change the order or the place of the group {uri}",
    "addMembers": "Put {members} in the group {uri}[ ahead of {before}]",
    "removeMembers": "Take {members} out of the group {uri}",
    "orderMembers": "Order the group {uri} as {members}",
    "deleteGroup": "Delete the group {uri}",
}
_TEXT_FIELDS = ("prefLabel", "text", "newText", "title")
_KEYWORD_FIELDS = ("kind", "newKind", "relation", "type")
_KEYWORDS = {
    "prefLabel": "preferred label",
    "altLabel": "variant",
    "hiddenLabel": "hidden label",
    "broader": "broader term",
    "narrower": "narrower term",
    "related": "related term",
    "inScheme": "scheme",
    "topConceptOf": "place at the top of",
}
# Any other property from outside SKOS keeps its prefixed name, which tells it from its namesakes.
_PROPERTIES = {
    "topConceptOf": "top of",
    "hasTopConcept": "top concept",
    "rdf:type": "type",
    "dct:title": "title",
    "dct:description": "description",
    "dct:license": "licence",
}
_CHANGED_PARTS = {"variants": "variants", "notes": "notes", "related": "related terms", "mappings": "mappings"}
_MOST_NAMES = 5
_MOST_CHARACTERS = 120

Labeller = Callable[[str], str | None]


def in_words(operation: Mapping[str, Any], label_of: Labeller) -> str:
    """Returns a sentence with no full stop. `label_of` gives the label of a URI, or None if it has none."""
    given = {"kind": "scopeNote" if operation["op"].endswith("Note") else "altLabel", **operation}

    def optional(part: re.Match[str]) -> str:
        return part[1] if all(given.get(field) for field in re.findall(r"{(\w+)}", part[1])) else ""

    sentence = re.sub(r"\[(.*?)]", optional, _SENTENCES[operation["op"]])
    return re.sub(r"{(\w+)}", lambda field: _value(field[1], given[field[1]], label_of), sentence)


def statement_in_words(statement: str, kind: str) -> str:
    """Rewords one text of a `Change` of this kind, so that `altLabel "Hoboe"@de` becomes `variant "Hoboe" (de)`."""
    if kind == "changed":
        return statement  # A record's changes are in its profile's words already.
    name, _, value = ("prefLabel", "", statement) if kind == "relabelled" else statement.partition(" ")
    if name in _PROPERTIES or re.fullmatch("[a-z][A-Za-z]*", name):
        name = _PROPERTIES.get(name) or _keyword(name)
    value = re.sub(r'"@([A-Za-z0-9-]+)\Z', r'" (\1)', value)
    return f"{name} {value}".rstrip()


def counts_in_words(counts: Mapping[str, int]) -> str:
    """Sums up a diff's `counts`. They are of concepts, and not of the variants or notes that changed."""

    def said(kind: str, number: int) -> str:
        if kind in _CHANGED_PARTS:
            return f"{_CHANGED_PARTS[kind]} changed in {count(number, 'concept')}"
        return count(number, "other change") if kind == "other" else f"{number:,} {kind}"

    return ", ".join(said(kind, number) for kind, number in counts.items())


def _keyword(name: str) -> str:
    return _KEYWORDS.get(name) or re.sub(r"(?=[A-Z])", " ", name).lower()


def _value(field: str, value: str | list[str], label_of: Labeller) -> str:
    if field == "top":
        return field
    if isinstance(value, list):
        named = ", ".join(_value(field, each, label_of) for each in value[:_MOST_NAMES])
        return f"{named} and {len(value) - _MOST_NAMES:,} more" if value[_MOST_NAMES:] else named
    if field in _KEYWORD_FIELDS:
        return _keyword(value)
    if field in ("lang", "newLang"):
        return value
    text = value if field in _TEXT_FIELDS else label_of(value) or value
    return f'"{text[:_MOST_CHARACTERS]}{"…" if text[_MOST_CHARACTERS:] else ""}"'
