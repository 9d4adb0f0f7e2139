"""The form that adds many concepts at once, from a list, an outline or cells that were pasted."""

from typing import Any, ClassVar

from descant.api.arguments import listed
from descant.api.store import Store
from descant.errors import InputError
from descant.web.pages import forms
from descant.web.pages.context import PageContext
from descant.web.pages.edit_forms import PICKER, Address, EditForm, Operation, languages_to_offer, picked, tags_in

_CHARACTERS_IN_PROCESS = 20_000


class ListForm(EditForm):
    """`uri` is the concept that the terms go under, if the form was opened from one."""

    template = "edit_list"
    single_fields = ("terms", "languages", "in_scheme")
    row_fields: ClassVar = {"broader": PICKER}

    def fill(self, context: PageContext) -> None:
        self.single["languages"] = ", ".join(languages_to_offer(context, self.id))
        self.single["in_scheme"] = context.scheme or ""
        if self.uri:
            parent = context.store.vocabulary(self.id).concept(uri=self.uri, lang=context.languages)
            self.rows["broader"] = [picked(parent.uri, parent.prefLabel)]

    def read(self, fields: forms.Fields) -> None:
        super().read(fields)
        # The first line's indent is part of the outline, so the text is not stripped.
        self.single["terms"] = "".join(forms.texts(fields, "terms"))

    @property
    def is_large(self) -> bool:
        return len(self.single["terms"]) > _CHARACTERS_IN_PROCESS

    def operations(self, store: Store) -> list[Operation]:
        if not self.single["terms"].strip():
            raise InputError("Type or paste the terms, one on each line.")
        found = store.drafting(self.id).from_list(
            self.single["terms"],
            broader=next(iter(self.concepts("broader")), None),
            scheme=self.single["in_scheme"] or None,
            language=tags_in(self.single["languages"]),
        )
        self.notes = found.notes
        return found.operations

    def summary(self, store: Store, operations: list[Operation]) -> str:
        return f"Add {listed(each['prefLabel'] for each in operations if each['op'] == 'create') or 'labels and notes'}"

    def shown(self, context: PageContext) -> dict[str, Any]:
        schemes = context.store.vocabulary(self.id).schemes(limit=None, lang=context.languages).schemes
        return {"title": "Paste a list", "schemes": schemes}

    def after_saving(self, created: list[str]) -> Address:
        return self.origin()
