"""Says what one edit operation does, in a cataloguer's words."""

import re
from collections.abc import Callable, Mapping
from typing import Any

# A part in square brackets is left out unless the operation has the fields that it names.
_SENTENCES = {
    "create": "Add {prefLabel}[ under {broader}]",
    "insert": "Add {prefLabel} above {narrower}[ and under {broader}]",
    "setLabel": "Make {prefLabel} the preferred term of {uri}[ in {lang}]",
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
    "prefLabel": "preferred term",
    "altLabel": "variant",
    "hiddenLabel": "hidden term",
    "broader": "broader term",
    "narrower": "narrower term",
    "related": "related term",
    "inScheme": "scheme",
    "topConceptOf": "place at the top of",
}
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


def _value(field: str, value: str | list[str], label_of: Labeller) -> str:
    if isinstance(value, list):
        named = ", ".join(_value(field, each, label_of) for each in value[:_MOST_NAMES])
        return f"{named} and {len(value) - _MOST_NAMES:,} more" if value[_MOST_NAMES:] else named
    if field in _KEYWORD_FIELDS:
        return _KEYWORDS.get(value) or re.sub(r"(?=[A-Z])", " ", value).lower()
    if field in ("lang", "newLang"):
        return value
    text = value if field in _TEXT_FIELDS else label_of(value) or value
    return f'"{text[:_MOST_CHARACTERS]}{"…" if text[_MOST_CHARACTERS:] else ""}"'
