"""What every form that edits a vocabulary has in common: its fields, and the steps by which it becomes operations."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, ClassVar

import orjson

from descant.api.store import Store
from descant.formats.languages import tag_named
from descant.rdf.terms import is_literal, language, plain
from descant.web.pages import forms
from descant.web.pages.context import PageContext

Operation = dict[str, Any]
Row = dict[str, str]
Address = tuple[str, dict[str, Any]]
"""A page's path within its vocabulary, and its parameters."""

# `picked` is the URI and label of a suggestion that was taken. It counts while the text is still that label.
PICKER = ("text", "picked")
BY_LANGUAGE = ("text", "lang", "was")


class EditForm(ABC):
    """The values of one editing form, about the concept, scheme or group `uri` of the vocabulary `id`.

    `single` has the fields that occur once, `rows` the repeatable groups, and `ticked` the boxes that were chosen.
    `based_on` is the version whose content the form shows, or None if it only adds something.
    A form holds nothing but these values, so that it can be sent to a worker process.
    """

    template: ClassVar[str]
    single_fields: ClassVar[tuple[str, ...]] = ()
    row_fields: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    needs_preview: ClassVar[bool] = True
    """Whether a change is always shown before it is saved. Otherwise it is shown only if it brings a warning."""

    def __init__(self, id: str, action: str, uri: str) -> None:
        self.id, self.action, self.uri = id, action, uri
        self.single = dict.fromkeys(("message", "proposal", "previewed", *self.single_fields), "")
        self.rows: dict[str, list[Row]] = {group: [] for group in self.row_fields}
        self.ticked: list[str] = []
        self.based_on: int | None = None
        self.notes: list[str] = []

    def read(self, fields: forms.Fields) -> None:
        """Takes the values that the browser sent, and drops the rows that were left blank."""
        self.single = {name: forms.text(fields, name) for name in self.single}
        self.rows = {
            group: [row for row in forms.rows(fields, group, *parts) if row["text"].strip() or row.get("was")]
            for group, parts in self.row_fields.items()
        }
        self.ticked, self.based_on = forms.texts(fields, "ticked"), forms.number(fields, "based_on")

    @abstractmethod
    def fill(self, context: PageContext) -> None:
        """Gives the form the values with which it opens."""

    @abstractmethod
    def operations(self, store: Store) -> list[Operation]:
        """Returns what the form asks for, which may be nothing. Remarks for the editor are left in `notes`."""

    @abstractmethod
    def summary(self, store: Store, operations: list[Operation]) -> str:
        """Returns the message for the history, or the title of the proposal, where the editor gives none."""

    @abstractmethod
    def shown(self, context: PageContext) -> dict[str, Any]:
        """Returns the template's `title`, and whatever else it needs besides the form."""

    def catch_up(self, context: PageContext) -> None:
        """Bases the form on the latest version, and keeps all that the editor entered."""
        self.based_on = context.store.vocabulary(self.id).version

    def origin(self) -> Address:
        """Returns the page of what the form is about, to which Cancel leads."""
        return ("/concept", {"uri": self.uri}) if self.uri else ("", {})

    def after_saving(self, created: list[str]) -> Address:
        """Returns the page to show once the change is saved."""
        return ("/concept", {"uri": created[0]}) if created else self.origin()

    def another(self, store: Store) -> dict[str, Any]:
        """Returns the parameters of the form that follows "Save and add another"."""
        return {"uri": self.uri}

    @property
    def is_ready(self) -> bool:
        """Whether the address gave all that the form needs, so that it opens with its preview."""
        return False

    @property
    def is_large(self) -> bool:
        """Whether working out the operations is a job for a worker process."""
        return False

    def concepts(self, group: str) -> list[str]:
        return [meant(row) for row in self.rows[group] if row["text"].strip()]

    def name(self, store: Store) -> str:
        return store.vocabulary(self.id).label(self.uri) or self.uri


def picked(uri: str, label: str | None) -> Row:
    text = " ".join((label or uri).split())
    return {"text": text, "picked": f"{uri} {text}"}


def meant(row: Row) -> str:
    """Returns the URI of the suggestion that was picked, or the typed text if that has changed since."""
    uri, _, label = row["picked"].partition(" ")
    return uri if uri and label == row["text"] else row["text"].strip()


def remembered(*parts: str) -> str:
    """Returns a row's former value for its hidden field `was`. It is JSON, since a browser changes raw line ends."""
    return orjson.dumps(parts).decode()


def recalled(row: Row, *names: str) -> Row | None:
    """Returns the value that a row had when the form was opened, or None for a new row."""
    with suppress(ValueError, TypeError):
        return dict(zip(names, map(str, orjson.loads(row.get("was", ""))), strict=True))
    return None


def as_typed(text: str) -> str:
    """Returns a stored text as it comes back from a browser in which nobody touched it."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def texts_by_language(said: Mapping[str, Iterable[str]], properties: Iterable[str]) -> dict[str, str]:
    """Returns the texts of the first of these properties that a resource has, which is the one that an edit changes."""
    found: dict[str, list[str]] = {}
    for value in filter(is_literal, next((said[each] for each in properties if each in said), ())):
        found.setdefault(language(value), []).append(plain(value))
    return {lang: "\n\n".join(texts) for lang, texts in found.items()}


def rows_by_language(texts: dict[str, str]) -> list[Row]:
    return [{"lang": lang, "text": text, "was": remembered(text)} for lang, text in texts.items()]


def changed_texts(rows: Iterable[Row]) -> list[tuple[str, str, str]]:
    """Returns the language, the former text and the new text of each of `rows_by_language` that was changed."""
    compared = ((row["lang"], (recalled(row, "text") or {"text": ""})["text"], row["text"].strip()) for row in rows)
    return [(lang, was, now) for lang, was, now in compared if as_typed(was).strip() != now]


def caught_up(mine: list[Row], present: list[Row]) -> list[Row]:
    """Returns the `present` rows of each language, with the texts that the editor changed laid over them."""
    rows = {row["lang"]: row for row in present}
    for lang, _, text in changed_texts(mine):
        rows[lang] = rows.get(lang, {"lang": lang, "was": ""}) | {"text": text}
    return list(rows.values())


def languages_to_offer(context: PageContext, id: str) -> list[str]:
    """Returns the vocabulary's languages: the default one, then those that the editor reads, then the others."""
    default, *others = context.store.drafting(id).languages
    return [default, *sorted(others, key=lambda tag: tag not in context.languages)]


def tags_in(text: str) -> list[str]:
    """Returns the language tags in a text such as "en, fr" or "English and French"."""
    return [tag_named(word) or word for word in re.split(r"[\s,;|]+", text) if word not in ("", "and")]
