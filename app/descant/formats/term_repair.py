"""Repairs IRIs and language tags that are malformed but clear in meaning, with a notice for each."""

import re
from urllib.parse import quote, urljoin

import pyoxigraph as ox

from descant.formats.notices import Notice
from descant.rdf.namespaces import RDF
from descant.rdf.terms import Term

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_NOT_IN_IRI = re.compile(r'[\x00-\x20"<>\\^`{|}\[\]\x7f-\x9f\ufff0-\uffff]|%(?![0-9A-Fa-f]{2})')
_UNDERSCORED_TAG = re.compile(rb'(?<=[^\\]["\']@)[A-Za-z]{2,3}(?:_[A-Za-z0-9]{2,8})+(?=\s*[,;.\]])')


class UnclearTermError(Exception):
    """Raised for a term that cannot be repaired. It began `lines_back` lines before the parser's position."""

    def __init__(self, cause: str, lines_back: int = 0) -> None:
        super().__init__(cause)
        self.lines_back = lines_back


class TermRepair:
    def __init__(self, file: str, base: str) -> None:
        self._file = file
        self._base = base
        self._notices: dict[str, Notice] = {}

    @property
    def notices(self) -> list[Notice]:
        """One notice for each distinct fault, at the line where it first occurs."""
        return list(self._notices.values())

    def hyphenate_tags(self, content: bytes) -> bytes:
        """Rewrites tags such as `@en_GB` in the text itself, because they stop Turtle's lexer."""
        line, counted_to = 1, 0

        def hyphenate(found: re.Match[bytes]) -> bytes:
            nonlocal line, counted_to
            line, counted_to = line + content.count(b"\n", counted_to, found.start()), found.start()
            return self._tag(found[0].decode(), line).encode()

        return _UNDERSCORED_TAG.sub(hyphenate, content)

    def is_property(self, predicate: ox.NamedNode, line: int) -> bool:
        """Returns False, with a notice, for a JSON key that the @context does not define as a property."""
        if _SCHEME.match(predicate.value):
            return True
        message = f'The key "{predicate.value}" is not in the @context, so its values were left out.'
        self._note(predicate.value, line, message, loses_data=True)
        return False

    def mend(self, term: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple, line: int) -> Term:
        """Returns a leniently parsed term in N-Triples form, repaired if need be."""
        if isinstance(term, ox.NamedNode):
            return str(self._iri(term.value, line))
        if isinstance(term, ox.BlankNode):
            return f"_:{term.value.encode().hex()}"
        if isinstance(term, ox.Triple):
            return f"<<( {' '.join(self.mend(part, line) for part in term)} )>>"
        if term.language:
            tag = self._tag(term.language, line)
            return str(ox.Literal(term.value, language=tag, direction=term.direction))
        if str(term.datatype) != RDF.langString:
            return str(ox.Literal(term.value, datatype=self._iri(term.datatype.value, line)))
        # An empty xml:lang is the proper way to say "no language".
        if term.language is None:
            message = "Text is typed rdf:langString but has no language tag. All such text was read as untagged."
            self._note("rdf:langString", line, message)
        return str(ox.Literal(term.value))

    def _iri(self, text: str, line: int) -> ox.NamedNode:
        try:
            return ox.NamedNode(text)
        except ValueError:
            pass
        if "\n" in text.strip() or "<" in text:
            raise UnclearTermError("an IRI on this line is not closed with '>'", text.count("\n"))
        # With a space in front, the parser took an absolute IRI for a relative one.
        text = re.sub(r"^\S*/(?=\s+https?://)", "", text)
        try:
            absolute = text.strip() if _SCHEME.match(text.strip()) else urljoin(self._base, text.strip())
            address, mark, fragment = _NOT_IN_IRI.sub(lambda found: quote(found[0]), absolute).partition("#")
            mended = ox.NamedNode(address + mark + fragment.replace("#", "%23"))
        except ValueError as error:
            raise UnclearTermError(f"<{text}> is not a valid IRI: {error}") from error
        self._note(text, line, f"<{text}> is not a valid IRI, and was read as {mended}. Write it that way.")
        return mended

    def _tag(self, tag: str, line: int | None) -> str:
        mended = tag.strip().replace("_", "-")
        try:
            ox.Literal("", language=mended)
        except ValueError as error:
            raise UnclearTermError(f"{tag!r} is not a language tag, such as en or en-GB") from error
        if mended != tag:
            self._note(tag, line, f'"{tag}" is not a valid language tag, and was read as "{mended}".')
        return mended

    def _note(self, value: str, line: int | None, message: str, loses_data: bool = False) -> None:
        self._notices.setdefault(value, Notice("malformed-term", self._file, line, value, message, loses_data))
