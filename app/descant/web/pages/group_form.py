"""The form that creates, fills, orders and nests a SKOS collection or an array, or deletes one."""

from contextlib import suppress
from typing import Any, ClassVar

import orjson

from descant.api.store import Store
from descant.errors import InputError, NotFoundError
from descant.rdf.namespaces import ISOTHES, RDF, RDFS, SKOS
from descant.thesaurus.entries import linked
from descant.web.pages import forms
from descant.web.pages.context import PageContext
from descant.web.pages.edit_forms import (
    BY_LANGUAGE,
    PICKER,
    Address,
    EditForm,
    Operation,
    Row,
    caught_up,
    changed_texts,
    languages_to_offer,
    meant,
    picked,
    rows_by_language,
    texts_by_language,
)

_MEMBERS = 300
_GROUPS_OFFERED = 1_000
_LINKS = ("member", "within", "superordinate")


class GroupForm(EditForm):
    """With no `uri`, the group is new. `ticked` has those of the superordinate's narrower concepts that are to join.

    The hidden field `was` has the URIs of the members, holders and superordinate with which the form was opened.
    """

    template = "edit_group"
    single_fields = ("ordered", "was")
    row_fields: ClassVar = {
        **dict.fromkeys(("label", "note"), BY_LANGUAGE),
        **dict.fromkeys((*_LINKS, "leaving"), PICKER),
    }
    needs_preview = False

    def fill(self, context: PageContext) -> None:
        """A new array comes with the concept that it is `under`, and a new subgroup with the group it is `within`."""
        vocabulary, asked = context.store.vocabulary(self.id), context.request.query_params
        if self.uri:
            self.based_on, (self.rows, self.single["ordered"]) = vocabulary.version, self._present(context)
            self._remember(self.rows, self.single["ordered"])
        self.rows["within"] += [picked(uri, None) for uri in asked.getlist("within")]
        if under := asked.get("under"):
            self.rows["superordinate"] = [picked(under, vocabulary.label(under, lang=context.languages))]

    def read(self, fields: forms.Fields) -> None:
        """Also moves a member, if its arrow was pressed in a browser that runs no scripts."""
        super().read(fields)
        members = forms.rows(fields, "member", *PICKER)
        for name, distance in (("up", -1), ("down", 1)):
            if (at := forms.number(fields, name)) is not None and at < len(members):
                members.insert(max(at + distance, 0), members.pop(at))
                self.rows["member"], self.single["ordered"] = [row for row in members if row["text"].strip()], "true"

    def catch_up(self, context: PageContext) -> None:
        super().catch_up(context)
        with suppress(NotFoundError):  # If the group has been deleted, the rows stay as they were typed.
            (present, ordered), was = self._present(context), self._was()
            for group in ("label", "note"):
                self.rows[group] = caught_up(self.rows[group], present[group])
            for group in _LINKS:
                self.rows[group] = _merged(was.get(group, []), self.rows[group], present[group])
            if [self.single["ordered"]] == was.get("ordered"):
                self.single["ordered"] = ordered
            self._remember(present, ordered)

    @property
    def is_ready(self) -> bool:
        return self.action == "delete-group"

    def operations(self, store: Store) -> list[Operation]:
        if self.action == "delete-group":
            return [{"op": "deleteGroup", "uri": self.uri}]
        labels, was, uri = changed_texts(self.rows["label"]), self._was(), self.uri
        operations: list[Operation] = []
        if not uri:
            if not labels:
                raise InputError("Give the collection a label.")
            lang, _, text = labels.pop(0)
            uri = store.drafting(self.id).new_uri("group", text, lang)
            above = next(iter(self.concepts("superordinate")), None)
            operations.append({"op": "createGroup", "prefLabel": text, "lang": lang, "superordinate": above})
            was["superordinate"] = self.concepts("superordinate")
        for lang, old, text in labels:
            removal = {"op": "removeLabel", "kind": "prefLabel", "text": old}
            operations.append(({"op": "setLabel", "prefLabel": text} if text else removal) | {"lang": lang})
        for lang, old, text in changed_texts(self.rows["note"]):
            operations.append({"op": "setNote" if text else "removeNote", "text": text or old, "lang": lang})
        operations += self._member_changes(was)
        had, holders = was.get("within", []), self.concepts("within")
        operations += [{"op": "removeMembers", "uri": each, "members": [uri]} for each in had if each not in holders]
        operations += [{"op": "addMembers", "uri": each, "members": [uri]} for each in holders if each not in had]
        return [{"op": operation["op"], "uri": uri} | operation for operation in operations]

    def summary(self, store: Store, operations: list[Operation]) -> str:
        verb = "Delete" if self.action == "delete-group" else "Change" if self.uri else "Add"
        return f"{verb} the {self._noun} {self.name(store) if self.uri else operations[0]['prefLabel']}"

    def shown(self, context: PageContext) -> dict[str, Any]:
        vocabulary, lang = context.store.vocabulary(self.id), context.languages
        name = self.uri and (vocabulary.label(self.uri, lang=lang) or self.uri)
        verb = "Delete" if self.action == "delete-group" else "Edit"
        above = [uri for each in self.concepts("superordinate") for uri in vocabulary.find(each)][:1]
        siblings = vocabulary.children(uri=above[0], limit=_MEMBERS, lang=lang).concepts if above else []
        return {
            "title": f"{verb} the {self._noun} {name}" if name else "Add an array" if above else "Add a collection",
            "languages": languages_to_offer(context, self.id),
            "candidates": [each for each in siblings if each.uri not in self.concepts("member")],
            "groups": [g for g in vocabulary.groups(limit=_GROUPS_OFFERED, lang=lang).groups if g.uri != self.uri],
            "is_cut_short": len(self._was().get("member", ())) == _MEMBERS,
        }

    def origin(self) -> Address:
        return "/collections", {"uri": self.uri}

    def after_saving(self, created: list[str]) -> Address:
        return "/collections", {"uri": None if self.action == "delete-group" else self.uri or created[0]}

    @property
    def _noun(self) -> str:
        return "array" if self.rows["superordinate"] else "collection"

    def _member_changes(self, was: dict[str, list[str]]) -> list[Operation]:
        """Members leave before the superordinate changes and join after it, as an array holds only its children."""
        had, members = was.get("member", []), list(dict.fromkeys([*self.concepts("member"), *self.ticked]))
        is_ordered, was_ordered = bool(self.single["ordered"]), was.get("ordered") == ["true"]
        operations: list[Operation] = []
        if gone := [*(each for each in had if each not in members), *self.concepts("leaving")]:
            operations.append({"op": "removeMembers", "members": gone})
        if (above := self.concepts("superordinate")) != was.get("superordinate", []):
            operations.append({"op": "setGroup", "superordinate": above[0] if above else ""})
        if is_ordered != was_ordered:
            operations.append({"op": "setGroup", "ordered": is_ordered})
        if new := [each for each in members if each not in had]:
            operations.append({"op": "addMembers", "members": new})
        in_place = [each for each in had if each in members] + new
        if is_ordered and members and (members != in_place or (had and not was_ordered)):
            operations.append({"op": "orderMembers", "members": members})
        return operations

    def _present(self, context: PageContext) -> tuple[dict[str, list[Row]], str]:
        """Returns the group's rows as they are now, and the value of the box that says that it is ordered."""
        vocabulary, lang = context.store.vocabulary(self.id), context.languages
        found, said = vocabulary.members(self.uri, limit=_MEMBERS, lang=lang), vocabulary.describe(self.uri)
        rows = {
            "label": rows_by_language(texts_by_language(said, (SKOS.prefLabel, RDFS.label))),
            "note": rows_by_language(texts_by_language(said, (SKOS.scopeNote,))),
            "member": [picked(member.uri, member.prefLabel) for member in found.members],
            "within": [picked(group.uri, None) for group in found.within],
            "superordinate": [
                picked(u, vocabulary.label(u, lang=lang)) for u in linked(said, ISOTHES.superOrdinate)[:1]
            ],
            "leaving": [],
        }
        return rows, "true" if SKOS.memberList in said or SKOS.OrderedCollection in said.get(RDF.type, ()) else ""

    def _remember(self, rows: dict[str, list[Row]], ordered: str) -> None:
        was = {group: list(map(meant, rows[group])) for group in _LINKS}
        self.single["was"] = orjson.dumps(was | {"ordered": [ordered]}).decode()

    def _was(self) -> dict[str, list[str]]:
        with suppress(ValueError, TypeError, AttributeError):
            return {name: list(map(str, values)) for name, values in orjson.loads(self.single["was"]).items()}
        return {}


def _merged(was: list[str], mine: list[Row], present: list[Row]) -> list[Row]:
    """Returns the editor's rows, less those that a colleague has taken out and with those that they have added."""
    own, theirs = list(map(meant, mine)), list(map(meant, present))
    if own == was:
        return present
    kept = [row for row in mine if meant(row) in theirs or meant(row) not in was]
    return kept + [row for row in present if meant(row) not in (*was, *own)]
