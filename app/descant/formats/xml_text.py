"""Checks and rewrites RDF/XML before Oxigraph parses it.

Oxigraph knows few forms of entity, and accepts a truncated file. So expat first checks that the document is well formed
and within the limits, and then the entities are expanded in the text. A document that uses a part of XML which Oxigraph
misreads is written out again by `xml_rewriting`, which is slower.
"""

import re
from xml.parsers import expat

from descant import limits
from descant.errors import InputError, LimitError
from descant.formats import namespace_lengths, xml_rewriting
from descant.formats.nesting import too_deep
from descant.formats.notices import parse_error, position
from descant.formats.term_repair import TermRepair
from descant.rdf.namespaces import RDF

_DECLARATION = re.compile(rb"\s*<\?xml\s.*?\?>", re.DOTALL)
_REFERENCE = re.compile(r"&([^\s&;#]+);")
_VERBATIM_OR_REFERENCE = re.compile(rb"<\?.*?\?>|<!--.*?-->|<!\[CDATA\[.*?\]\]>|&([^\s&;#]+);", re.DOTALL)
_INTERRUPTION = re.compile(rb"<!--.*?-->|<!\[CDATA\[(?P<verbatim>.*?)\]\]>", re.DOTALL)
_OPENING_TAG = re.compile(rb"\s*<(?![/!])")
_SPACE_AND_COMMENTS = re.compile(rb"(?:\s++|<!--.*?-->)*+", re.DOTALL)
# These are signs of an XML literal, a processing instruction, text typed as having a language, and an attribute with a
# line break or a tab in it. Each starts with fixed bytes, which makes the search quick.
_MISREAD = [
    re.compile(sign)
    for sign in (
        rb"""parseType\s*+=\s*+(?!["'](?:Resource|Collection)["'])""",
        rb"\?(?<=<\?)",
        rb"""angString["']""",
        rb"""=\s*+(?:"[^"<\n\t]*+|'[^'<\n\t]*+)[\n\t]""",
    )
]
_PREDEFINED = {"lt", "gt", "amp", "quot", "apos"}
_EXPAT_AMPLIFICATION_ERROR = 43


def without_declaration(content: bytes) -> bytes:
    """Blanks out the XML declaration, keeping line numbers.

    The content is UTF-8 by now, whatever it declares, and expat would refuse blank lines before a declaration.
    """
    if declaration := _DECLARATION.match(content):
        return re.sub(rb"[^\n]", b" ", declaration[0]) + content[declaration.end() :]
    return content


def prepare(name: str, content: bytes, base: str, repair: TermRepair) -> bytes:
    """Returns the document without its prolog and with its entities expanded. Line numbers do not change."""
    content = without_declaration(content)
    scan = _Scan(name, content)
    if not scan.is_rdf:
        raise InputError(f"{name} is XML, but not RDF/XML: its root element is <{scan.root}>")
    body = b"\n" * content.count(b"\n", 0, scan.root_offset) + content[scan.root_offset :]
    if scan.entities:
        body = _VERBATIM_OR_REFERENCE.sub(
            lambda found: scan.expansion(found[1].decode()).encode() if found[1] else found[0], body
        )
    if scan.needs_full_parser or any(sign.search(body) for sign in _MISREAD):
        _refuse_undeclared_entities(name, body)
        return xml_rewriting.rewrite(name, content, base, repair)
    return _as_plain_text(body) if b"<!" in body else body


def _refuse_undeclared_entities(name: str, body: bytes) -> None:
    """Refuses an entity that may be declared in another file, since expat would read it as nothing."""
    for found in _VERBATIM_OR_REFERENCE.finditer(body):
        if found[1] and (entity := found[1].decode()) not in _PREDEFINED:
            cause = f"the entity &{entity}; is not declared in this file"
            raise parse_error(name, body, *position(body, found.start()), cause)


def _as_plain_text(body: bytes) -> bytes:
    """Turns CDATA into escaped text, and removes comments.

    Oxigraph accepts an element's text only in one piece. A comment between elements leaves its line breaks behind.
    """
    run_end = 0

    def replace(found: re.Match[bytes]) -> bytes:
        nonlocal run_end
        if (verbatim := found["verbatim"]) is not None:
            return verbatim.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")
        if found.start() >= run_end and (run := _SPACE_AND_COMMENTS.match(body, found.start())):
            run_end = run.end()
        return b"\n" * found[0].count(b"\n") if _OPENING_TAG.match(body, run_end) else b""

    return _INTERRUPTION.sub(replace, body)


class _Scan:
    """Checks that a document is well formed and within the limits, and notes its root element and its entities."""

    def __init__(self, name: str, content: bytes) -> None:
        self.root = ""
        self.root_offset = 0
        self.is_rdf = False
        # Whether the prolog has defaults for attributes, or entities that are more than plain text.
        self.needs_full_parser = False
        self.entities: dict[str, str] = {}
        self._name = name
        self._expanded: dict[str, str] = {}
        self._allowance = max(limits.ENTITY_GROWTH_FREE_BYTES, limits.ENTITY_GROWTH * len(content))
        self._declarations = 0
        self._depth = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.EntityDeclHandler = self._note_entity
        self._parser.AttlistDeclHandler = self._note_attribute
        self._parser.StartElementHandler = self._note_root
        self._parser.EndElementHandler = self._leave
        try:
            self._parser.Parse(content, True)
        except expat.ExpatError as error:
            if error.code == _EXPAT_AMPLIFICATION_ERROR:
                raise self._grown_too_much() from error
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
            raise parse_error(name, content, error.lineno, error.offset + 1, cause) from error

    def expansion(self, entity: str, within: tuple[str, ...] = ()) -> str:
        """Returns an entity's fully expanded text, and counts it against the limit on the document's growth."""
        if entity in _PREDEFINED or entity not in self.entities:
            return f"&{entity};"
        if entity not in self._expanded:
            if entity in within or len(within) > 20:
                raise LimitError(
                    f"{self._name}: the entity &{entity}; is defined in terms of itself, or of too many others"
                )
            text = _REFERENCE.sub(lambda found: self.expansion(found[1], (*within, entity)), self.entities[entity])
            if len(text) > limits.ENTITY_TEXT_BYTES:
                raise LimitError(
                    f"{self._name}: the entity &{entity}; expands past the limit "
                    f"of {limits.ENTITY_TEXT_BYTES} characters"
                )
            self._expanded[entity] = text
        self._allowance -= len(self._expanded[entity])
        if self._allowance < 0:
            raise self._grown_too_much()
        return self._expanded[entity]

    def _grown_too_much(self) -> LimitError:
        return LimitError(f"{self._name}: its entities expand past the limit of {limits.ENTITY_GROWTH} times its size")

    def _count_declaration(self) -> None:
        """Limits the number of declarations, since expat recurses through chained entities even before the root."""
        self._declarations += 1
        if self._declarations > limits.XML_DECLARATIONS:
            raise LimitError(
                f"{self._name} declares more than the limit of {limits.XML_DECLARATIONS:,} entities and attributes"
            )

    def _note_attribute(self, *_: object) -> None:
        self._count_declaration()
        self.needs_full_parser = True

    def _note_entity(self, entity: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        self._count_declaration()
        if value is None:
            raise InputError(
                f"{self._name}:{self._parser.CurrentLineNumber}: the entity &{entity}; is in another file, "
                "and Descant never fetches one. Put its text in the document."
            )
        if not is_parameter:
            self.needs_full_parser |= any(mark in value for mark in "<\n\r")
            # These characters are escaped because the text may be used in an attribute, and must not add lines.
            self.entities[entity] = re.sub("[<>\"'\n]", lambda found: f"&#{ord(found[0])};", value)

    def _note_root(self, element: str, attributes: dict[str, str]) -> None:
        for entity in self.entities:
            self.expansion(entity)
        namespace_lengths.check_attributes(self._name, attributes)
        self.root = element
        self.root_offset = self._parser.CurrentByteIndex
        self.is_rdf = RDF.base in attributes.values()
        self._parser.specified_attributes = True
        self._parser.StartElementHandler = self._enter

    def _enter(self, _element: str, attributes: dict[str, str]) -> None:
        namespace_lengths.check_attributes(self._name, attributes)
        self._depth += 1
        # `_depth` does not count the root element.
        if self._depth >= limits.NESTING:
            raise too_deep(f"{self._name}:{self._parser.CurrentLineNumber}", "elements")

    def _leave(self, _element: str) -> None:
        self._depth -= 1
