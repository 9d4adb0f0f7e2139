"""Gives each entry its URI, and finds the concept that a reference names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from hashlib import blake2b
from urllib.parse import quote

from descant.errors import InputError
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import Statement, TermEntry, error_at, note_assumption
from descant.rdf.terms import Term, iri

_URI = re.compile(r"(https?://|urn:)\S+", re.IGNORECASE)
_LOOSE_SEPARATORS = (r"\s*[;,]\s*", r"\s*;\s*", r" \+ | AND ")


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
        self._exact, self._other, self._loose, self._variants = (
            defaultdict[str, dict[Term, None]](dict) for _ in range(4)
        )
        stated = {entry: uri for entry, base in namespaces.items() if (uri := _stated_uri(entry, base))}
        identified = defaultdict[str, dict[Term, None]](dict)
        for entry, uri in stated.items():
            identified[entry.label][uri] = None
            self.first_entries.setdefault(uri, entry)
        for entry, base in namespaces.items():
            if not (entry in stated or entry.label):
                raise error_at(entry.document, entry.line, "the term is missing.")
            uri = stated.get(entry) or self._only_candidate(entry, entry.line, entry.label, identified.get(entry.label))
            self.add(entry, uri or minted(base, entry.label))

    def add(self, entry: TermEntry, uri: Term) -> None:
        self.uris[entry] = uri
        self.first_entries.setdefault(uri, entry)
        for name in (entry.label, uri[1:-1], *(statement.text for statement in entry.all(fields.ID))):
            self._exact[name][uri] = None
        self._loose[_loose_key(entry.label)][uri] = None
        for statement in entry.statements:
            if statement.field in (fields.TERM, fields.NOTATION):
                self._other[statement.text][uri] = None
            elif statement.field is fields.VARIANT:
                self.add_variant(statement.text, uri)

    def add_variant(self, label: str, uri: Term) -> None:
        self._variants[_loose_key(label)][uri] = None

    def follow(self, entry: TermEntry, statement: Statement) -> list[tuple[str, Term | None]]:
        """Returns each name in a reference such as BT, with its concept's URI, or None if it has no concept."""
        return [(name, self._find(entry, statement, name)) for name in self._names_in(statement.text)]

    def _names_in(self, text: str) -> list[str]:
        """Splits a reference into names. A comma, + or AND separates only where every piece is a known term."""
        if self._candidates(text) or (_URI.fullmatch(text) and text.count("://") < 2):
            return [text]
        for separator in _LOOSE_SEPARATORS:
            if all(map(self._candidates, names := list(filter(None, re.split(separator, text))))):
                return names
        return [name for name in map(str.strip, text.split(";")) if name]

    def _candidates(self, name: str) -> dict[Term, None] | None:
        return self._preferred(name) or self._variants.get(_loose_key(name))

    def _preferred(self, name: str) -> dict[Term, None] | None:
        return self._exact.get(name) or self._other.get(name) or self._loose.get(_loose_key(name))

    def _find(self, entry: TermEntry, statement: Statement, name: str) -> Term | None:
        uri = self._only_candidate(entry, statement.line, name, self._candidates(name))
        if uri and not self._preferred(name):
            preferred = self.first_entries[uri].label
            message = f'{statement.field.tag} "{name}" is not a preferred term, and was read as "{preferred}".'
            note_assumption(entry.document, statement.line, name, message)
        if not uri and (_URI.fullmatch(name) or re.fullmatch(r"<\w+:\S+>", name)):
            return as_iri(entry, statement._replace(text=name))
        return uri

    def _only_candidate(
        self, entry: TermEntry, line: int, name: str, candidates: dict[Term, None] | None
    ) -> Term | None:
        if candidates and len(candidates) > 1:
            one, other, *_ = (self.first_entries[uri] for uri in candidates)
            places = " or at ".join(f"{each.document.name}:{each.line}" for each in (one, other))
            cause = f'"{name}" could be the term at {places}. Use its ID or URI, or give each a qualifier.'
            raise error_at(entry.document, line, cause)
        return next(iter(candidates or ()), None)


def _stated_uri(entry: TermEntry, namespace: str) -> Term | None:
    for statement in entry.all(fields.URI):
        return as_iri(entry, statement)
    for statement in entry.all(fields.ID):
        if _URI.fullmatch(statement.text):
            return as_iri(entry, statement)
        return iri(namespace + quote(statement.text, safe=""))
    return None
