"""Gives each entry its URI, and finds the concept that a reference names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from hashlib import blake2b
from typing import NamedTuple
from urllib.parse import quote

from descant.errors import InputError
from descant.formats.term_lists import fields
from descant.formats.term_lists.cells import URI
from descant.formats.term_lists.entries import Statement, TermEntry, error_at, note_assumption
from descant.rdf.terms import Term, iri

_LOOSE_SEPARATORS = (r"\s*[;,]\s*", r"\s*;\s*", r" \+ | AND ")


class Reference(NamedTuple):
    """One name in a link, with the URI that it leads to, if any. `problem` says why it could mean several terms."""

    name: str
    uri: Term | None
    is_found: bool
    line: int
    problem: str = ""


def minted(namespace: str, label: str) -> Term:
    """Returns the URI for a term that states none. Users keep these URIs, so the formula must never change."""
    return iri(f"{namespace}t{blake2b(label.encode(), digest_size=8).hexdigest()}")


def _loose_key(name: str) -> str:
    """Returns a name without what typists vary between mentions: case, character width and a final full stop."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


def as_iri(entry: TermEntry, statement: Statement) -> Term:
    try:
        return iri(statement.text.removeprefix("<").removesuffix(">"))
    except InputError as error:
        raise error_at(entry.document, statement.line, str(error)) from None


class Names:
    """The URIs of the entries, and tables that find a concept by its label, ID, URI, notation or variant."""

    def __init__(self, namespaces: Mapping[TermEntry, str]) -> None:
        """Takes the entries of the preferred terms, each with the namespace of its file."""
        self.uris: dict[TermEntry, Term] = {}
        self.first_entries: dict[Term, TermEntry] = {}
        # A name is looked up in these tables in this order.
        self._exact, self._other, self._loose, self._variants, self._notations = (
            defaultdict[str, dict[Term, None]](dict) for _ in range(5)
        )
        stated = {entry: uri for entry, base in namespaces.items() if (uri := _stated_uri(entry, base))}
        identified = defaultdict[str, dict[Term, None]](dict)
        for entry, uri in stated.items():
            identified[entry.label][uri] = None
            self.first_entries.setdefault(uri, entry)
        for entry, base in namespaces.items():
            if not (entry in stated or entry.label or entry.key):
                raise error_at(entry.document, entry.line, "the term is missing.")
            # A term with no ID is the term that has one, if only one has the same label.
            namesakes = (
                [stated[entry]] if entry in stated else [] if entry.key else list(identified.get(entry.label, ()))
            )
            if len(namesakes) > 1:
                cause = f"{self._ambiguity(entry.label, namesakes)} This one was read as a further concept."
                note_assumption(entry.document, entry.line, entry.label, cause)
            self.add(entry, namesakes[0] if len(namesakes) == 1 else minted(base, entry.key or entry.label))

    def add(self, entry: TermEntry, uri: Term) -> None:
        self.uris[entry] = uri
        self.first_entries.setdefault(uri, entry)
        for name in (entry.label, uri[1:-1], *(statement.text for statement in entry.all(fields.ID))):
            self._exact[name][uri] = None
        self._loose[_loose_key(entry.label)][uri] = None
        for statement in entry.statements:
            if statement.field in (fields.TERM, fields.NOTATION):
                self._other[statement.text][uri] = None
                if statement.field is fields.NOTATION:
                    self._notations[statement.text][uri] = None
            elif statement.field is fields.VARIANT:
                self.add_variant(statement.text, uri)

    def add_variant(self, label: str, uri: Term) -> None:
        self._variants[_loose_key(label)][uri] = None

    def follow(self, entry: TermEntry, statement: Statement) -> list[Reference]:
        """Returns each name in a link such as BT, with the concept that it leads to."""
        return [self._find(entry, statement, name) for name in self._names_in(statement.text)]

    def _names_in(self, text: str) -> list[str]:
        """Splits a reference into names. A comma, + or AND separates only where every piece is a known term."""
        if self._candidates(text) or (URI.fullmatch(text) and text.count("://") < 2):
            return [text]
        for separator in _LOOSE_SEPARATORS:
            if all(map(self._candidates, names := list(filter(None, re.split(separator, text))))):
                return names
        return [name for name in map(str.strip, text.split(";")) if name]

    def _candidates(self, name: str) -> dict[Term, None] | None:
        return self._preferred(name) or self._variants.get(_loose_key(name))

    def _preferred(self, name: str) -> dict[Term, None] | None:
        return self._exact.get(name) or self._other.get(name) or self._loose.get(_loose_key(name))

    def _find(self, entry: TermEntry, statement: Statement, name: str) -> Reference:
        found = list((statement.by_notation and self._notations.get(name)) or self._candidates(name) or ())
        # A term is not its own broader term, so a link to its own label means its namesake.
        if len(found) == 2 and name == entry.label and self.uris.get(entry) in found:
            found.remove(self.uris[entry])
        if len(found) > 1:
            return Reference(name, None, False, statement.line, self._ambiguity(name, found))
        if found and not self._preferred(name):
            preferred = self.first_entries[found[0]].label
            message = f'{statement.field.tag} "{name}" is not a preferred term, and was read as "{preferred}".'
            note_assumption(entry.document, statement.line, name, message)
        if not found and (URI.fullmatch(name) or re.fullmatch(r"<\w+:\S+>", name)):
            with suppress(InputError):
                return Reference(name, as_iri(entry, statement._replace(text=name)), False, statement.line)
        return Reference(name, found[0] if found else None, bool(found), statement.line)

    def _ambiguity(self, name: str, uris: list[Term]) -> str:
        places = " or at ".join(f"{e.document.name}:{e.line}" for e in map(self.first_entries.__getitem__, uris[:2]))
        return f'"{name}" could be the term at {places}. Use its ID or URI, or give each a qualifier.'


def _stated_uri(entry: TermEntry, namespace: str) -> Term | None:
    for statement in entry.all(fields.URI):
        return as_iri(entry, statement)
    for statement in entry.all(fields.ID):
        if URI.fullmatch(statement.text):
            return as_iri(entry, statement)
        return iri(namespace + quote(statement.text, safe=""))
    return None
