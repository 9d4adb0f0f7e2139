"""Parses one RDF file of any syntax, keeping the line of each triple.

The syntax is detected from the content. The file is parsed strictly first. If that fails, it is parsed again leniently,
repairing the terms whose meaning is clear. The lenient parser hides some faults, so the text is searched for those
first, and its triples are never accepted unless a repair accounts for the strict parser's refusal.

Oxigraph gives no line numbers for triples, so it is fed one line at a time. That does not work for JSON-LD, whose
nodes are looked up in the text.
"""

import io
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyoxigraph as ox

from descant import limits
from descant.errors import InputError, LimitError, ParseError
from descant.formats import json_ld_contexts, namespace_lengths, nesting, syntax_errors, xml_rewriting, xml_text
from descant.formats.decoding import to_utf8
from descant.formats.json_ld_lines import NodeLines
from descant.formats.json_ld_repair import JsonLdRepair
from descant.formats.notices import Notice, parse_error
from descant.formats.sources import Source, is_office_document
from descant.formats.term_repair import TermRepair, UnclearTermError
from descant.formats.turtle_repair import TurtleRepair
from descant.formats.writing import JSONLD, NQUADS, RDFXML, TRIG, TURTLE, Syntax
from descant.rdf.namespaces import HOME
from descant.rdf.terms import Term, Triple, iri

# The base is not the file's own path, because the same file must give the same IRIs wherever it is kept.
DEFAULT_BASE = f"{HOME}local/"

_HTML = re.compile(rb"\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html[\s>])", re.IGNORECASE)
_XML = re.compile(rb"\s*<(\?xml|!|[\w.:-]+\s+[\w.:-]+\s*=|rdf:RDF)")
_JSON = re.compile(rb'[\s\[]*+\{\s*["}]|\s*\[\s*\]\s*$')
_TERM = rb'(?:<[^<>\n]*>|_:(?:\.*+[^\s<".]++)++|"(?:[^"\\\n]|\\.)*+"(?:@[\w\x80-\xff-]+|\^\^<[^<>\n]*>)?)'
# The parser puts language tags in lower case. This finds the editor's spellings, so that they can be written back.
_TAG_WITH_CAPITALS = re.compile(rb"""(?:"@|lang="|"@language": ?")(?=[a-z0-9-]*[A-Z])([A-Za-z0-9-]+)""")
_QUAD = re.compile(rb"(?:[ \t]*" + _TERM + rb"){4}[ \t]*\.")
_JSON_CHECKS = (nesting.check_json, json_ld_contexts.check)
_TURTLE_CHECKS = (nesting.check_turtle, namespace_lengths.check_turtle)


@dataclass(eq=False)
class Document:
    """The triples of one file, with their lines. `syntax` is None for a file that is not RDF.

    The triples are held as parallel lists, which take half the memory of a tuple for each.
    """

    name: str
    syntax: Syntax | None
    subjects: list[Term] = field(default_factory=list)
    predicates: list[Term] = field(default_factory=list)
    objects: list[Term] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("I"))
    prefixes: dict[str, str] = field(default_factory=dict)
    language_tags: set[str] = field(default_factory=set)
    notices: list[Notice] = field(default_factory=list)
    named_graphs: bool = False

    def add(self, subject: Term, predicate: Term, value: Term, line: int) -> None:
        self.subjects.append(subject)
        self.predicates.append(predicate)
        self.objects.append(value)
        self.lines.append(line)

    def __iter__(self) -> Iterator[Triple]:
        return zip(self.subjects, self.predicates, self.objects, strict=True)


def parse(source: Source) -> Document:
    if is_office_document(source):
        raise InputError(f"{source.name} is an office document, not RDF")
    notices: list[Notice] = []
    content = to_utf8(source, notices)
    if _HTML.match(content):
        raise InputError(f"{source.name} is a web page, not RDF. Look on it for a download link.")
    base = iri(source.base)[1:-1] if source.base else DEFAULT_BASE
    namespace_lengths.check(source.name, len(base))
    repair = TermRepair(source.name, base)
    if _XML.match(content):
        syntax, content = RDFXML, xml_text.prepare(source.name, content, base, repair)
    else:
        # The Turtle parser reads N-Triples too. At the first named graph, parsing restarts as TriG or N-Quads.
        syntax = JSONLD if _JSON.match(content) else TURTLE
        for check in _JSON_CHECKS if syntax == JSONLD else _TURTLE_CHECKS:
            check(source.name, content)
    try:
        document = _Parser(source.name, content, syntax, base, repair).run()
    except MemoryError as error:
        if "buffer maximal size" not in str(error):
            raise
        limit = limits.RDF_TOKEN_BYTES // limits.MEGABYTE
        raise LimitError(
            f"{source.name} has a term longer than the limit of {limit} MB. Is a quotation mark never closed?"
        ) from error
    document.notices += repair.notices + notices
    document.language_tags = {tag.decode() for tag in set(_TAG_WITH_CAPITALS.findall(content))}
    if not source.base and any(subject.startswith(DEFAULT_BASE, 1) for subject in document.subjects):
        message = f"The file has relative IRIs and states no base, so they were placed under <{DEFAULT_BASE}>."
        document.notices.append(Notice("assumed-reading", source.name, None, DEFAULT_BASE, message))
    return document


class _LineFeed(io.RawIOBase):
    """Hands the parser one line at a time, so that we know which line each triple came from."""

    def __init__(self, content: bytes) -> None:
        self._readline = io.BytesIO(content).readline
        self.line = 0
        self._text = b"\n"
        self._last_code_line = 0

    def read(self, size: int = -1) -> bytes:
        text = self._readline(size)
        if text:
            if self._text[-1] == 10:
                if not self._text.isspace():
                    self._last_code_line = self.line
                self.line += 1
            self._text = text
        return text

    def line_of_untagged_text(self, term: Term) -> int:
        """Returns the line of a literal that has no language tag or datatype.

        The parser holds such a literal back until it sees that no tag follows, which may be on a later line.
        """
        held_back = self._text.lstrip()[:1] in b";,.]" and term.encode() not in self._text
        return self._last_code_line if held_back else self.line


@dataclass
class _Parser:
    name: str
    content: bytes
    syntax: Syntax
    base: str
    repair: TermRepair

    def run(self) -> Document:
        # JSON-LD is always parsed leniently, because the strict parser silently drops malformed terms.
        if self.syntax == JSONLD:
            return self._parse_json_ld()
        feed = _LineFeed(self.content)
        try:
            return self._collect(feed, None)
        except SyntaxError as error:
            if self.syntax == TURTLE and (wider := self._syntax_with_graphs(error.lineno)):
                self.syntax = wider
                return self.run()
            # The traceback would keep the triples of this first parse in memory.
            refusal = error.with_traceback(None)
        document = self._repair_xml() if self.syntax == RDFXML else self._repair_turtle()
        if not (self.repair.notices or self.repair.valid_but_refused):
            cause = syntax_errors.cause_of(refusal)
            raise parse_error(self.name, self.content, refusal.lineno or max(feed.line, 1), refusal.offset or 1, cause)
        return document

    def _syntax_with_graphs(self, line: int | None) -> Syntax | None:
        """Returns the syntax to try after Turtle has failed at this line, or None if there is none."""
        lines = self.content.split(b"\n", line or 1)
        if _QUAD.match(lines[min(line or 1, len(lines)) - 1]):
            return NQUADS
        return TRIG if b"{" in self.content else None

    def _parse_json_ld(self) -> Document:
        text = JsonLdRepair(self.name, self.content, self.repair)
        self.content = text.content
        noted = len(self.repair.notices)
        document = self._parse_leniently()
        lines = NodeLines(self.content, self.base)
        document.lines = lines.of_triples(document.subjects, document.objects)
        for notice in self.repair.notices[noted:]:
            self.repair.relocate(notice.value, lines.of_string(notice.value) or notice.line)
        text.mend_references(document.subjects, document.objects, document.lines)
        return document

    def _repair_xml(self) -> Document:
        self.content = xml_rewriting.rewrite(self.name, self.content, self.base, self.repair)
        return self._parse_leniently()

    def _repair_turtle(self) -> Document:
        text = TurtleRepair(self.content, self.repair)
        written, self.content = self.content, text.content
        if not text.fault:
            return self._parse_leniently()
        try:
            self._parse_leniently()
        except ParseError as error:
            # Of two faults the first is reported, because it may be the cause of the second.
            if error.details["line"] < text.fault[0]:
                raise
        raise parse_error(self.name, written, *text.fault)

    def _parse_leniently(self) -> Document:
        feed = _LineFeed(self.content)
        try:
            return self._collect(feed, self.repair)
        except SyntaxError as error:
            raise syntax_errors.explain(self.name, self.content, self.syntax.engine_format, error, feed.line) from error
        except UnclearTermError as error:
            line = max(1, feed.line - error.lines_back)
            raise parse_error(self.name, self.content, line, 1, str(error)) from error

    def _collect(self, feed: _LineFeed, repair: TermRepair | None) -> Document:
        document = Document(self.name, self.syntax)
        parser = ox.parse(feed, self.syntax.engine_format, base_iri=self.base, lenient=repair is not None)  # type: ignore[arg-type]
        # Equal IRIs share one string, to save memory.
        shared = dict[Term, Term]().setdefault
        has_graphs, default_graph = self.syntax.engine_format.supports_datasets, ox.DefaultGraph()
        for quad in parser:
            line = feed.line
            statement: ox.Quad | ox.Triple = quad
            if has_graphs and quad.graph_name != default_graph:
                statement, document.named_graphs = quad.triple, True
                if repair and isinstance(quad.graph_name, ox.NamedNode):
                    repair.mend(quad.graph_name, line)
            if repair is None:
                subject, predicate, o = str(statement).split(" ", 2)
            elif self.syntax != JSONLD or repair.is_property(quad.predicate, line):
                subject, predicate, o = (repair.mend(term, line) for term in quad.triple)
            else:
                continue
            if o[-1] == '"':
                line = feed.line_of_untagged_text(o)
            document.subjects.append(shared(subject, subject))
            document.predicates.append(shared(predicate, predicate))
            document.objects.append(o if o[0] == '"' else shared(o, o))
            document.lines.append(line)
        document.prefixes = dict(parser.prefixes)
        return document
