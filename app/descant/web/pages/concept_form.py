"""The one form for a whole concept: its labels and notes in every language, its links, and its schemes.

Each row carries the value with which it was opened. So only what the editor changed is saved, and whatever a colleague
has added meanwhile is left alone.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar

from descant.api.store import Store
from descant.errors import InputError, NotFoundError
from descant.formats.languages import tag_named
from descant.thesaurus.properties import MAPPINGS, NOTES
from descant.web.pages import forms, tree
from descant.web.pages.context import PageContext
from descant.web.pages.edit_forms import (
    PICKER,
    EditForm,
    Operation,
    Row,
    as_typed,
    languages_to_offer,
    meant,
    picked,
    recalled,
    remembered,
)

_TEXT = ("kind", "text", "lang")
_LINK = ("relation", "target")
_SCHEME_LINKS = ("inScheme", "topConceptOf")
_URI = re.compile(r"\w[\w+.-]*:\S+")
# Past this many, naming each vocabulary would make the picker's address too long, and it searches them all.
_VOCABULARIES_NAMED = 50


class ConceptForm(EditForm):
    """With the action `create`, `uri` is the broader concept of a new one. Otherwise it is the concept to change."""

    template = "edit_concept"
    single_fields = ("keepAsVariant",)
    row_fields: ClassVar = {"label": (*_TEXT, "was"), "note": (*_TEXT, "was"), "link": ("relation", *PICKER, "was")}
    needs_preview = False

    @property
    def is_new(self) -> bool:
        return self.action == "create"

    def fill(self, context: PageContext) -> None:
        vocabulary, asked = context.store.vocabulary(self.id), context.request.query_params
        upward = {"relation": f"broader:{asked.get('type', 'untyped')}", "was": ""}
        if not self.is_new:
            self.uri = vocabulary.concept(uri=self.uri).uri
            self.based_on, self.rows = self._present(context)
        elif self.uri:
            parent = vocabulary.concept(uri=self.uri, lang=context.languages)
            self.rows["link"] = [upward | picked(parent.uri, parent.prefLabel)]
        elif "under" in asked:
            self.rows["link"] = [upward | {"text": asked["under"], "picked": ""}]
        elif context.scheme:
            self.rows["link"] = [{"relation": "inScheme", "was": "", "text": context.scheme, "picked": ""}]

    def read(self, fields: forms.Fields) -> None:
        super().read(fields)
        for group, rows in _rows_of_earlier_forms(fields).items():
            self.rows[group] += [row for row in rows if row["text"].strip() or row["was"]]
        for row in self.rows["label"]:
            if not row["was"]:
                row["lang"] = tag_named(row["lang"].strip()) or row["lang"].strip()

    def operations(self, store: Store) -> list[Operation]:
        texts, links = [*self.rows["label"], *self.rows["note"]], self.rows["link"]
        has = [_as_link(row["relation"], self._target(store, row)) for row in links if row["text"].strip()]
        wanted = {"texts": [*map(_text_of, texts), *self._former_labels()], "links": has}
        if self.is_new:
            return store.drafting(self.id).from_form(wanted)
        had = [_as_link(**was) for row in links if (was := recalled(row, *_LINK))]
        had += [link | {"relation": "inScheme"} for link in had if link["relation"] == "topConceptOf"]
        before = {"uri": self.uri, "texts": [was for row in texts if (was := recalled(row, *_TEXT))], "links": had}
        return store.drafting(self.id).from_form(wanted, before) + self._top_changes(had, has)

    def summary(self, store: Store, operations: list[Operation]) -> str:
        labels = (row["text"].strip() for row in self.rows["label"] if row["kind"] == "prefLabel")
        return f"{'Add' if self.is_new else 'Change'} {next(filter(None, labels), None) or self.name(store)}"

    def catch_up(self, context: PageContext) -> None:
        super().catch_up(context)
        with suppress(NotFoundError):  # If the concept has been deleted, the rows stay as they were typed.
            self.based_on, present = self._present(context)
            for group, rows in present.items():
                names, value_of = (_LINK, _link_of) if group == "link" else (_TEXT, _text_of)
                self.rows[group] = _merged(self.rows[group], rows, names, value_of)

    def another(self, store: Store) -> dict[str, Any]:
        """The next term starts under the same broader concept, with the same type of link, or in the same scheme."""
        links = [_as_link(row["relation"], meant(row)) for row in self.rows["link"]]
        parent = next((link for link in links if link["relation"] == "broader"), {})
        scheme = next((link["target"] for link in links if link["relation"] in _SCHEME_LINKS), None)
        found = store.vocabulary(self.id).find(parent.get("target"))
        # A broader concept that is only proposed so far has no URI to go by.
        place = {"uri": found[0]} if len(found) == 1 else {"under": parent.get("target")}
        return place | {"type": parent.get("type"), "scheme": scheme}

    def shown(self, context: PageContext) -> dict[str, Any]:
        vocabulary, lang = context.store.vocabulary(self.id), context.languages
        concept = vocabulary.concept(uri=self.uri, lang=lang) if self.uri and vocabulary.find(uri=self.uri) else None
        others = [info.id for info in context.store.vocabularies() if info.id != self.id]
        return {
            "title": "Add a term" if self.is_new else "Edit",
            "concept": concept,
            "languages": languages_to_offer(context, self.id),
            "schemes": vocabulary.schemes(limit=None, lang=lang).schemes,
            "note_kinds": list(NOTES),
            "mapping_kinds": list(MAPPINGS),
            "has_others": bool(others),
            "others": others if len(others) <= _VOCABULARIES_NAMED else [],
            "level": tree.along(vocabulary, concept.paths[0], lang)
            if concept and concept.paths
            else tree.level(vocabulary, None, lang, 0, context.scheme),
        }

    def _present(self, context: PageContext) -> tuple[int, dict[str, list[Row]]]:
        """Returns the latest version, and the concept's rows as they are in it."""
        form, vocabulary = context.store.drafting(self.id).form(self.uri), context.store.vocabulary(self.id)
        rows: dict[str, list[Row]] = {group: [] for group in self.row_fields}
        for each in form.concept["texts"]:
            row = {name: each[name] or "" for name in _TEXT}
            rows["note" if row["kind"] in NOTES else "label"].append(row | {"was": remembered(*row.values())})
        links = form.concept["links"]
        tops = {link["target"] for link in links if link["relation"] == "topConceptOf"}
        mapped = {
            each.uri: each.prefLabel for each in vocabulary.concept(uri=self.uri, lang=context.languages).mappings
        }
        for link in links:
            relation, target = ":".join(filter(None, (link["relation"], link["type"]))), link["target"]
            if relation != "inScheme" or target not in tops:
                label = mapped.get(target) or vocabulary.label(target, lang=context.languages)
                row = picked(target, None if relation in _SCHEME_LINKS else label)
                rows["link"].append(row | {"relation": relation, "was": remembered(relation, target)})
        return form.version, rows

    def _top_changes(self, had: list[dict[str, Any]], has: list[dict[str, Any]]) -> list[Operation]:
        """A concept that loses its last broader concept becomes a top concept, and one that gains a first stops."""
        before, after = ({link["relation"] for link in links} for links in (had, has))
        if "broader" in before and after.isdisjoint(("broader", "topConceptOf")):
            return [{"op": "makeTop", "uri": self.uri}]
        if "topConceptOf" in before & after and "broader" in after - before:
            parents = [link["target"] for link in has if link["relation"] == "broader"]
            return [{"op": "move", "uri": self.uri, "to": parents}]
        return []

    def _former_labels(self) -> list[Row]:
        """Returns each preferred label that was reworded as a variant, if the editor asked to keep them."""
        if not self.single["keepAsVariant"]:
            return []
        pairs = [(recalled(row, *_TEXT), row["text"].strip()) for row in self.rows["label"]]
        reworded = [was for was, text in pairs if was and text not in ("", as_typed(was["text"]).strip())]
        return [was | {"kind": "altLabel"} for was in reworded if was["kind"] == "prefLabel"]

    def _target(self, store: Store, row: Row) -> str:
        """Returns what a link leads to. A label that was typed for a mapping is sought in the other vocabularies."""
        text = meant(row)
        if row["relation"] not in MAPPINGS or text != row["text"].strip() or _URI.fullmatch(text):
            return text
        others = (store.vocabulary(info.id) for info in store.vocabularies() if info.id != self.id)
        found = {uri: other.info.id for other in others for uri in other.find(label=text)}
        if len(found) != 1:
            listed = "".join(f"\n{uri} in {id}" for uri, id in found.items())
            counted = f"{len(found)} concepts" if found else "no concept"
            raise InputError(f'"{text}" names {counted} in the other vocabularies. Pick one, or give its URI.{listed}')
        return next(iter(found))


def _text_of(row: Row) -> Row:
    return {name: row[name] for name in _TEXT}


def _link_of(row: Row) -> Row:
    return {"relation": row["relation"], "target": meant(row)}


def _as_link(relation: str, target: str) -> dict[str, Any]:
    """Returns a link as the library takes it. `relation` may have a type, as in broader:generic."""
    name, _, link_type = relation.partition(":")
    return {"relation": name, "target": target, "type": link_type or None}


def _merged(mine: list[Row], present: list[Row], names: tuple[str, ...], value_of: Callable[[Row], Row]) -> list[Row]:
    """Returns the `present` rows with the editor's changes laid over them.

    Where both changed a text of one kind and language, or a link of one relation, the editor's takes the place of the
    colleague's.
    """

    def place(row: Row) -> tuple[str, str]:
        return row.get("kind") or row["relation"].partition(":")[0], row.get("lang", "")

    merged, known = list(present), {row["was"] for row in mine}
    for row in mine:
        was = recalled(row, *names)
        if was and {name: as_typed(value) for name, value in was.items()} == value_of(row):
            continue
        same = [at for at, other in enumerate(merged) if was and other["was"] == row["was"]]
        rivals = [
            at for at, other in enumerate(merged) if other["was"] not in {"", *known} and place(other) == place(row)
        ]
        if found := same or (rivals if was or row.get("kind") in ("prefLabel", *NOTES) else []):
            merged[found[0]] = row | {"was": merged[found[0]]["was"]}
            known.add(merged[found[0]]["was"])
        elif row["text"].strip():
            merged.append(row | {"was": ""})
    return merged


def _rows_of_earlier_forms(fields: forms.Fields) -> dict[str, list[Row]]:
    """Reads the fields of the separate forms for a new term and for links, which programs may still send."""

    def texts(kind: str, *given: str) -> list[Row]:
        return [{"kind": kind, "text": text, "lang": forms.text(fields, "lang"), "was": ""} for text in given]

    labels = [*texts("prefLabel", forms.text(fields, "prefLabel")), *texts("notation", forms.text(fields, "notation"))]
    labels += texts("altLabel", *forms.text(fields, "altLabels").split("\n"))
    blank, upward = {"text": "", "picked": "", "was": ""}, f"broader:{forms.text(fields, 'type')}"
    links = [blank | row | {"relation": upward} for row in forms.rows(fields, "broader", *PICKER)]
    links.append(blank | {"relation": "topConceptOf", "text": forms.text(fields, "top")})
    for relation, _, target in (ticked.partition(" ") for ticked in forms.texts(fields, "ticked")):
        links.append(blank | {"relation": relation, "was": remembered(relation, target)})
    return {"label": labels, "note": texts("scopeNote", forms.text(fields, "scopeNote")), "link": links}
