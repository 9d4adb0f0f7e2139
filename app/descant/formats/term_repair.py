"""Repairs IRIs and language tags that are malformed but clear in meaning, with a notice for each."""

import re
from dataclasses import replace
from urllib.parse import quote, urljoin

import pyoxigraph as ox

from descant.formats.languages import tag_named
from descant.formats.notices import Notice
from descant.rdf.namespaces import RDF
from descant.rdf.terms import Term

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_NOT_IN_IRI = re.compile(r'[\x00-\x20"<>\\^`{|}\[\]\x7f-\x9f\ufff0-\uffff]|%(?![0-9A-Fa-f]{2})')
_COLON_IN_FIRST_SEGMENT = re.compile(r"[^/?#]*:")
_TAGGED_TYPES = {RDF.langString: "rdf:langString", RDF.dirLangString: "rdf:dirLangString"}


class UnclearTermError(Exception):
    """Raised for a term that cannot be repaired. It began `lines_back` lines before the parser's position."""

    def __init__(self, cause: str, lines_back: int = 0) -> None:
        super().__init__(cause)
        self.lines_back = lines_back


class TermRepair:
    """Makes the repairs in one file, and collects their notices."""

    def __init__(self, file: str, base: str) -> None:
        self._file = file
        self._base = base
        self._notices: dict[str, Notice] = {}
        self._checked_iris: dict[str, Term] = {}
        # Some valid RDF/XML is refused by the strict parser. Reading it leniently needs no notice to account for it.
        self.valid_but_refused = False

    @property
    def notices(self) -> list[Notice]:
        """One notice for each distinct fault, at the line where it first occurs."""
        return list(self._notices.values())

    def is_property(self, predicate: ox.NamedNode, line: int) -> bool:
        """Returns False, with a notice, for a JSON key that the @context does not define as a property."""
        if _SCHEME.match(predicate.value):
            return True
        message = f'The key "{predicate.value}" is not in the @context, so its values were left out.'
        self.note(predicate.value, line, message, loses_data=True)
        return False

    def mend(self, term: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple, line: int) -> Term:
        """Returns a leniently parsed term in N-Triples form, repaired if need be."""
        if isinstance(term, ox.NamedNode):
            if (text := term.value) not in self._checked_iris:
                self._checked_iris[text] = str(self._iri(text, line))
            return self._checked_iris[text]
        if isinstance(term, ox.BlankNode):
            return f"_:{term.value.encode().hex()}"
        if isinstance(term, ox.Triple):
            return f"<<( {' '.join(self.mend(part, line) for part in term)} )>>"
        if term.language:
            tag = self.tag(term.language, line)
            return str(
                ox.Literal(term.value, language=tag, direction=term.direction) if tag else ox.Literal(term.value)
            )
        if str(term.datatype) not in _TAGGED_TYPES:
            return str(ox.Literal(term.value, datatype=self._iri(term.datatype.value, line)))
        # An empty xml:lang is the proper way to say "no language".
        if term.language is None:
            self.note_missing_tag(str(term.datatype), line)
        return str(ox.Literal(term.value))

    def note_missing_tag(self, datatype: Term, line: int) -> None:
        name = _TAGGED_TYPES[datatype]
        self.note(name, line, f"Text is typed {name} but has no language tag. All such text was read as untagged.")

    def reference(self, text: str, line: int) -> str:
        """Returns an IRI as a file gives it, which may be relative, repaired if need be.

        A relative IRI must be repaired before it is resolved, because resolving can hide or garble its fault.
        """
        if _is_reference(text):
            return text
        trimmed = _trimmed(text)
        if _COLON_IN_FIRST_SEGMENT.match(trimmed) and not _SCHEME.match(trimmed):
            raise UnclearTermError(f"<{text}> is not a valid IRI: what comes before its ':' is not a scheme")
        if not _is_reference(mended := percent_encoded(trimmed)):
            return self._iri(text, line).value
        self._note_iri(text, mended, line)
        return mended

    def _iri(self, text: str, line: int) -> ox.NamedNode:
        try:
            return ox.NamedNode(text)
        except ValueError:
            _trimmed(text)
        # With a space in front, the parser took an absolute IRI for a relative one.
        text = re.sub(r"^\S*/(?=\s+https?://)", "", text)
        try:
            absolute = text.strip() if _SCHEME.match(text.strip()) else urljoin(self._base, text.strip())
            mended = ox.NamedNode(percent_encoded(absolute))
        except ValueError as error:
            raise UnclearTermError(f"<{text}> is not a valid IRI: {error}") from error
        self._note_iri(text, mended.value, line)
        return mended

    def _note_iri(self, text: str, mended: str, line: int) -> None:
        self.note(text, line, f"<{text}> is not a valid IRI, and was read as <{mended}>. Write it that way.")

    def tag(self, tag: str, line: int | None) -> str:
        """Returns a language tag, repaired if need be. Only a blank one gives an empty string."""
        mended = tag if _is_tag(tag) else _well_formed(tag)
        if mended != tag:
            reading = f'"{mended}"' if mended else "no language"
            self.note(tag, line, f'"{tag}" is not a valid language tag, and was read as {reading}.')
        return mended

    def relocate(self, value: str, line: int | None) -> None:
        """Moves the notice about a value to another line."""
        self._notices[value] = replace(self._notices[value], line=line)

    def withdraw(self, value: str) -> None:
        """Drops the notice about a value, when a better repair replaces the one that it reports."""
        self._notices.pop(value, None)

    def note(self, value: str, line: int | None, message: str, loses_data: bool = False) -> None:
        self._notices.setdefault(value, Notice("malformed-term", self._file, line, value, message, loses_data))


def _is_tag(text: str) -> bool:
    try:
        ox.Literal("", language=text)
    except ValueError:
        return False
    return True


def _well_formed(tag: str) -> str:
    """Returns the valid tag that is nearest to a malformed one.

    What cannot be understood becomes a private-use part, as in es-x-a for es-a. Cutting it off instead would make its
    texts clash with those that the file tags es.
    """
    parts = [part for part in re.split(r"[\s_-]+", tag) if part]
    if not parts or _is_tag("-".join(parts)):
        return "-".join(parts)
    if named := tag_named(" ".join(parts)):
        return named
    parts = re.findall(r"[^\W_]+", tag)
    # No tag that is in use has more than eight parts.
    kept = next((count for count in range(min(len(parts), 8), 0, -1) if _is_language(parts[:count], tag)), 0)
    rest = [part if part.isascii() else part.encode("punycode").decode().replace("-", "") for part in parts[kept:]]
    private = [piece for part in rest for piece in re.findall(".{1,8}", part)]
    return "-".join([*(parts[:kept] or ["und"]), *(["x", *private] if private else [])])


def _is_language(parts: list[str], tag: str) -> bool:
    """Says whether these parts are how the tag begins, and are a valid tag to which a private-use part can be added."""
    start = "-".join(parts)
    is_start = re.sub(r"[\s_-]+", "-", tag).lstrip("-").startswith(start)
    return is_start and len(parts[0]) <= 3 and "x" not in map(str.lower, parts) and _is_tag(f"{start}-x-a")


def _is_reference(text: str) -> bool:
    """Says whether this is a valid IRI, either absolute or relative."""
    if _COLON_IN_FIRST_SEGMENT.match(text):
        absolute = text
    else:
        absolute = f"x:{text}" if text.startswith("/") else f"x://host/{text}"
    try:
        ox.NamedNode(absolute)
    except ValueError:
        return False
    return True


def _trimmed(iri: str) -> str:
    """Returns a malformed IRI without the white space around it, and refuses one that has run on into other text."""
    if "\n" in iri.strip() or "<" in iri:
        raise UnclearTermError("an IRI on this line is not closed with '>'", iri.count("\n"))
    return iri.strip()


def percent_encoded(iri: str) -> str:
    """Returns an IRI with the characters that it may not hold percent-encoded."""
    address, mark, fragment = _NOT_IN_IRI.sub(lambda found: quote(found[0]), iri).partition("#")
    return address + mark + fragment.replace("#", "%23")
