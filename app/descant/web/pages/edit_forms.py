"""Fills in the forms that edit a concept, and turns a submitted form into edit operations."""

from dataclasses import dataclass, field
from typing import Any, Self

import orjson

from descant.errors import InputError
from descant.thesaurus.properties import NOTES
from descant.thesaurus.results import Concept, Reference
from descant.web.pages import forms

Operation = dict[str, Any]
Row = dict[str, str]
Revision = tuple[Row | None, Row | None]
"""A label or note as it was and as it is now. The first is None for a new one, and the second for one that goes."""

ACTIONS = {
    "create": "Add a term",
    "insert": "Insert an intermediate term",
    "change": "Change labels and notes",
    "link": "Change links",
    "move": "Move",
    "merge": "Merge into another term",
    "deprecate": "Deprecate",
    "delete": "Delete",
}

_SINGLE = ("prefLabel", "lang", "altLabels", "scopeNote", "notation", "type", "top", "keepAsVariant", "message")
# `picked` is the URI and label of a suggestion that was taken. It counts while the text is still that label.
_CONCEPT = ("text", "picked")
_TEXT = ("kind", "text", "lang", "was")
_GROUPS = {"broader": _CONCEPT, "target": _CONCEPT, "link": ("relation", *_CONCEPT), "label": _TEXT, "note": _TEXT}


@dataclass
class EditForm:
    """The values of an editing form.

    `single` has the fields that occur once, and `rows` the repeatable groups. `ticked` holds those of the concept's
    links that were chosen.
    """

    single: dict[str, str] = field(default_factory=lambda: dict.fromkeys(_SINGLE, ""))
    rows: dict[str, list[Row]] = field(default_factory=lambda: {group: [] for group in _GROUPS})
    ticked: list[str] = field(default_factory=list)

    @classmethod
    def opened(cls, action: str, concept: Concept | None, lang: str) -> Self:
        form = cls()
        form.single["lang"] = lang
        if concept and action in ("create", "insert"):
            form.rows["broader"] = [_picked(Reference(concept.uri, concept.prefLabel))]
        elif concept and action == "move":
            form.ticked = [link.uri for link in concept.broader]
        elif concept and action == "change":
            form.rows["label"] = [_as_it_was(label.kind, label.text, label.lang) for label in concept.labels]
            form.rows["label"] += [_as_it_was("notation", notation, None) for notation in concept.notations]
            # A note with markup is edited as it was written, and has no language tag.
            form.rows["note"] = [
                _as_it_was(note.kind, note.markup or note.text, None if note.markup else note.lang)
                for note in concept.notes
                if note.text
            ]
        return form

    @classmethod
    def sent(cls, fields: forms.Fields) -> Self:
        return cls(
            {name: forms.text(fields, name) for name in _SINGLE},
            {
                group: [row for row in forms.rows(fields, group, *parts) if row["text"].strip() or row.get("was")]
                for group, parts in _GROUPS.items()
            },
            forms.texts(fields, "ticked"),
        )

    def operations(self, action: str, uri: str) -> list[Operation]:
        targets, link_type = self._concepts("target"), self.single["type"] or None
        match action:
            case "create" | "insert":
                return [self._new_concept(action)]
            case "change":
                return _some(self._text_changes(uri))
            case "link":
                removals = [_link("removeLink", uri, *ticked.partition(" ")[::2]) for ticked in self.ticked]
                return _some(
                    removals + [_link("addLink", uri, row["relation"], _meant(row)) for row in self.rows["link"]]
                )
            case "move" if targets:
                if not self.ticked:
                    return [_link("addLink", uri, f"broader:{link_type or ''}", target) for target in targets]
                return [{"op": "move", "uri": uri, "to": targets, "from": self.ticked, "type": link_type}]
            case "merge" if targets:
                return [{"op": "merge", "uri": uri, "into": targets[0]}]
            case "deprecate":
                return [{"op": "deprecate", "uri": uri, "replacedBy": targets}]
            case "delete":
                return [{"op": "delete", "uri": uri}]
        raise InputError("Name the other term.")

    def _concepts(self, group: str) -> list[str]:
        return list(map(_meant, self.rows[group]))

    def _new_concept(self, action: str) -> Operation:
        if not self.single["prefLabel"]:
            raise InputError("Give the new term a preferred label.")
        if action == "insert" and not self.ticked:
            raise InputError("Tick the terms that the new one goes above.")
        return {
            "op": action,
            **{name: self.single[name] or None for name in ("prefLabel", "scopeNote", "notation", "type")},
            "lang": self.single["lang"],
            "altLabels": [line.strip() for line in self.single["altLabels"].split("\n") if line.strip()],
            "broader": self._concepts("broader"),
            **({"top": True, "scheme": self.single["top"]} if self.single["top"] else {}),
            **({"narrower": self.ticked} if action == "insert" else {}),
        }

    def _text_changes(self, uri: str) -> list[Operation]:
        """Returns the operations for the labels and notes that were changed.

        Each row carries its former value, so that text which someone else has added meanwhile is left alone.
        """
        changed: list[Revision] = []
        for row in (*self.rows["label"], *self.rows["note"]):
            now = {"kind": row["kind"], "text": row["text"], "lang": row["lang"].strip()}
            was = _before(row)
            if not was or now != was | {"text": was["text"].replace("\r\n", "\n").replace("\r", "\n")}:
                changed.append((was, now | {"text": now["text"].strip()} if now["text"].strip() else None))
        keep = bool(self.single["keepAsVariant"])
        operations = [_text_change(uri, was, now, keep) for was, now in _followed(changed, keep) if was != now]
        return [
            each for verb in ("remove", "set", "revise", "add") for each in operations if each["op"].startswith(verb)
        ]


def _followed(rows: list[Revision], keep_as_variant: bool) -> list[Revision]:
    """Pairs each former text with what it has become, so that what is said of a text stays with it.

    A text that has moved to another row, as when two labels change places, is followed there. Any other is paired
    with what its own row now holds.
    """

    def same(was: Row, now: Row) -> bool:
        return (_noun(was), was["text"], was["lang"]) == (_noun(now), now["text"], now["lang"])

    arrived = {number: now for number, (_, now) in enumerate(rows) if now}
    pairs: list[Revision] = []
    unmatched = {}
    for number, (was, _) in enumerate(rows):
        place = next((at for at, now in arrived.items() if was and same(was, now)), None)
        if place is not None:
            pairs.append((was, arrived.pop(place)))
        elif was:
            unmatched[number] = was
    for number, was in unmatched.items():
        if number in arrived and _noun(was) == _noun(arrived[number]):
            pairs.append((was, arrived.pop(number)))
        else:
            is_kept = keep_as_variant and was["kind"] == "prefLabel" and rows[number][1]
            pairs.append((was, was | {"kind": "altLabel"} if is_kept else None))
    return pairs + [(None, now) for now in arrived.values()]


def _text_change(uri: str, was: Row | None, now: Row | None, keep_as_variant: bool) -> Operation:
    if not (was and now):
        row = was or now or {}
        return {"op": f"{'remove' if was else 'add'}{_noun(row)}", "uri": uri, **row}
    if was["kind"] == now["kind"] == "prefLabel" and was["lang"] == now["lang"]:
        relabel = {"prefLabel": now["text"], "keepAsVariant": keep_as_variant}
        return {"op": "setLabel", "uri": uri, "lang": now["lang"], **relabel}
    revision = {"newText": now["text"], "newLang": now["lang"], "newKind": now["kind"]}
    return {"op": f"revise{_noun(was)}", "uri": uri, **was, **revision}


def _picked(concept: Reference) -> Row:
    label = " ".join((concept.prefLabel or concept.uri).split())
    return {"text": label, "picked": f"{concept.uri} {label}"}


def _meant(row: Row) -> str:
    """Returns the URI of the suggestion that was picked, or the typed text if that has changed since."""
    uri, _, label = row["picked"].partition(" ")
    return uri if uri and label == row["text"] else row["text"].strip()


def _as_it_was(kind: str, text: str, lang: str | None) -> Row:
    row = {"kind": kind, "text": text, "lang": lang or ""}
    # The former value is kept as JSON, because a browser would change raw line ends.
    return row | {"was": orjson.dumps([kind, text, lang or ""]).decode()}


def _before(row: Row) -> Row | None:
    try:
        return dict(zip(("kind", "text", "lang"), map(str, orjson.loads(row["was"])), strict=True))
    except (ValueError, TypeError):
        return None


def _noun(row: Row) -> str:
    return "Note" if row["kind"] in NOTES else "Label"


def _link(op: str, uri: str, relation: str, target: str) -> Operation:
    """Builds an operation on a link. `relation` may have a type, as in broader:generic."""
    name, _, link_type = relation.partition(":")
    return {"op": op, "uri": uri, "relation": name, "target": target, "type": link_type or None}


def _some(operations: list[Operation]) -> list[Operation]:
    if not operations:
        raise InputError("Nothing has been changed yet.")
    return operations
