"""The forms that change where a concept stands: move, make top, insert below, merge, deprecate, restore and delete."""

from typing import Any, ClassVar

from descant.api.store import Store
from descant.errors import InputError
from descant.web.pages.context import PageContext
from descant.web.pages.edit_forms import PICKER, Address, EditForm, Operation, picked

TITLES = {
    "insert": "Insert an intermediate term",
    "move": "Move",
    "top": "Make a top concept",
    "merge": "Merge into another term",
    "deprecate": "Deprecate",
    "restore": "Restore",
    "delete": "Delete",
}


class RestructuringForm(EditForm):
    template = "edit_structure"
    single_fields = ("prefLabel", "lang", "altLabels", "scopeNote", "notation", "type", "top", "keepBroader")
    row_fields: ClassVar = {"broader": PICKER, "target": PICKER}

    def fill(self, context: PageContext) -> None:
        """A concept that was dragged in the tree comes with `to`, and with `from` if it was under another."""
        vocabulary, asked = context.store.vocabulary(self.id), context.request.query_params
        concept = vocabulary.concept(uri=self.uri, lang=context.languages)
        self.based_on = vocabulary.version
        self.single["lang"] = concept.lang or vocabulary.info.defaultLanguage or ""
        if self.action == "insert":
            self.rows["broader"] = [picked(concept.uri, concept.prefLabel)]
        elif self.action == "move":
            parents = [link.uri for link in concept.broader]
            self.ticked = [uri for uri in parents if uri == asked.get("from")] or parents
            self.rows["target"] = [
                picked(to, vocabulary.label(to, lang=context.languages)) for to in asked.getlist("to")
            ]
        elif self.action == "top":
            self.single["top"] = context.scheme or next(iter(vocabulary.schemes_of(concept.uri)), "")

    @property
    def is_ready(self) -> bool:
        return self.action in ("top", "restore") or bool(self.rows["target"])

    def operations(self, store: Store) -> list[Operation]:
        single, targets, link_type = self.single, self.concepts("target"), self.single["type"] or None
        operation = {"op": self.action, "uri": self.uri}
        match self.action:
            case "insert":
                return [self._insertion()]
            # A top concept has nothing to tick, and must still be moved so that it stops being one.
            case "move" if targets and (self.ticked or not store.vocabulary(self.id).concept(uri=self.uri).broader):
                return [operation | {"to": targets, "from": self.ticked, "type": link_type}]
            case "move" if targets:
                link = operation | {"op": "addLink", "relation": "broader", "type": link_type}
                return [link | {"target": target} for target in targets]
            case "top":
                keeps = bool(single["keepBroader"])
                return [operation | {"op": "makeTop", "scheme": single["top"] or None, "keepBroader": keeps}]
            case "merge" if targets:
                return [operation | {"into": targets[0]}]
            case "deprecate":
                return [operation | {"replacedBy": targets}]
            case "restore":
                return [operation | {"broader": targets, "top": bool(single["top"])}]
            case "delete":
                return [{"op": "delete", "uri": self.uri}]
        raise InputError("Name the other term.")

    def summary(self, store: Store, operations: list[Operation]) -> str:
        return f"{TITLES[self.action]}: {self.single['prefLabel'] or self.name(store)}"

    def shown(self, context: PageContext) -> dict[str, Any]:
        vocabulary = context.store.vocabulary(self.id)
        # A concept that a colleague has deleted meanwhile must not take the form away with it.
        is_gone = context.request.method == "POST" and not vocabulary.find(uri=self.uri)
        return {
            "title": TITLES[self.action],
            "concept": None if is_gone else vocabulary.concept(uri=self.uri, lang=context.languages),
            "schemes": vocabulary.schemes(limit=None, lang=context.languages).schemes if self.action == "top" else [],
        }

    def after_saving(self, created: list[str]) -> Address:
        return ("/changes", {}) if self.action == "delete" else super().after_saving(created)

    def _insertion(self) -> Operation:
        if not self.single["prefLabel"]:
            raise InputError("Give the new term a preferred label.")
        if not self.ticked:
            raise InputError("Tick the terms that the new one goes above.")
        return {
            "op": "insert",
            **{name: self.single[name] or None for name in ("prefLabel", "scopeNote", "notation", "type")},
            "lang": self.single["lang"],
            "altLabels": [line.strip() for line in self.single["altLabels"].split("\n") if line.strip()],
            "broader": self.concepts("broader"),
            "narrower": self.ticked,
        }
