"""The form that adds a concept scheme, or changes its title, description, licence and languages, or deletes it."""

from typing import Any, ClassVar

from descant.api.store import Store
from descant.errors import InputError, NotFoundError
from descant.rdf.namespaces import DC, DCT
from descant.rdf.terms import is_blank, is_literal, plain
from descant.thesaurus.about import FACTS
from descant.thesaurus.editing.schemes import TITLE_PROPERTIES
from descant.web.pages.context import PageContext
from descant.web.pages.edit_forms import (
    BY_LANGUAGE,
    Address,
    EditForm,
    Operation,
    caught_up,
    changed_texts,
    languages_to_offer,
    rows_by_language,
    tags_in,
    texts_by_language,
)


class SchemeForm(EditForm):
    """With no `uri`, the scheme is new. The licence and the languages are each one row, with no language of its own."""

    template = "edit_scheme"
    single_fields = ("address",)
    row_fields: ClassVar = dict.fromkeys(("title", "description", "licence", "languages"), BY_LANGUAGE)
    needs_preview = False

    def fill(self, context: PageContext) -> None:
        if self.uri:
            vocabulary = context.store.vocabulary(self.id)
            if all(scheme.uri != self.uri for scheme in vocabulary.schemes(limit=None).schemes):
                raise NotFoundError(f"There is no concept scheme {self.uri!r} in {self.id}.")
            self.catch_up(context)

    def catch_up(self, context: PageContext) -> None:
        super().catch_up(context)
        said = context.store.vocabulary(self.id).describe(self.uri)
        tags = (value for predicate in (DCT.language, DC.language) for value in said.get(predicate, ()))
        licences = (value for predicate in FACTS["licence"] for value in said.get(predicate, ()))
        present = {
            "title": texts_by_language(said, TITLE_PROPERTIES),
            "description": texts_by_language(said, FACTS["description"]),
            "licence": {"": next((plain(value) for value in licences if not is_blank(value)), "")},
            "languages": {"": ", ".join(map(plain, filter(is_literal, tags)))},
        }
        self.rows = {group: caught_up(self.rows[group], rows_by_language(present[group])) for group in present}

    @property
    def is_ready(self) -> bool:
        return self.action == "delete-scheme"

    def operations(self, store: Store) -> list[Operation]:
        if self.action == "delete-scheme":
            return [{"op": "deleteScheme", "uri": self.uri}]
        changes: list[Operation] = [
            {name: text, "lang": lang}
            for name in ("title", "description")
            for lang, _, text in changed_texts(self.rows[name])
        ]
        changes += [{"licence": text} for _, _, text in changed_texts(self.rows["licence"])]
        changes += [{"languages": tags_in(text)} for _, _, text in changed_texts(self.rows["languages"])]
        if self.uri:
            return [{"op": "setScheme", "uri": self.uri, **change} for change in changes]
        if not changes or "title" not in changes[0]:
            raise InputError("Give the scheme a title.")
        uri = self.single["address"] or store.drafting(self.id).new_uri(
            "scheme", changes[0]["title"], changes[0]["lang"]
        )
        return [{"op": "setScheme" if at else "createScheme", "uri": uri, **each} for at, each in enumerate(changes)]

    def summary(self, store: Store, operations: list[Operation]) -> str:
        verb = "Delete" if self.action == "delete-scheme" else "Change" if self.uri else "Add"
        return f"{verb} the scheme {self.name(store) if self.uri else operations[0]['title']}"

    def shown(self, context: PageContext) -> dict[str, Any]:
        name = self.uri and (context.store.vocabulary(self.id).label(self.uri, lang=context.languages) or self.uri)
        verb = "Delete" if self.action == "delete-scheme" else "Edit"
        title = f"{verb} the scheme {name}" if name else "Add a scheme"
        return {"title": title, "languages": languages_to_offer(context, self.id)}

    def origin(self) -> Address:
        return "/schemes", {}

    def after_saving(self, created: list[str]) -> Address:
        return self.origin()
