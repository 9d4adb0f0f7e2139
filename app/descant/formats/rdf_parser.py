"""Parses one RDF file of any syntax, keeping the line of each triple.

The syntax is detected from the content. The file is parsed strictly first. If that fails, it is parsed again leniently,
repairing the terms whose meaning is clear. The lenient parser hides some faults, so the text is searched for those
first, and its triples are never accepted unless a repair accounts for the strict parser's refusal.

Lines come from how far the parser has read. That does not work for JSON-LD, whose nodes are looked up in the text.
"""

import re
from array import array
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat

import pyoxigraph as ox

from descant import limits
from descant.errors import InputError, LimitError, ParseError
from descant.formats import (
    json_ld_contexts,
    namespace_lengths,
    nesting,
    strict_parsing,
    syntax_errors,
    xml_rewriting,
    xml_text,
)
from descant.formats.decoding import to_utf8
from descant.formats.document import Document
from descant.formats.json_ld_lines import NodeLines
from descant.formats.json_ld_repair import JsonLdRepair
from descant.formats.line_feed import LineFeed, TripleLines
from descant.formats.notices import Notice, parse_error
from descant.formats.sources import Source, is_office_document
from descant.formats.term_repair import TermRepair, UnclearTermError
from descant.formats.turtle_repair import TurtleRepair
from descant.formats.writing import JSONLD, NQUADS, RDFXML, TRIG, TURTLE, Syntax
from descant.rdf.namespaces import HOME
from descant.rdf.numbering import NumberedTriples
from descant.rdf.terms import Term, iri

# The base is not the file's own path, because the same file must give the same IRIs wherever it is kept.
DEFAULT_BASE = f"{HOME}local/"

_HTML = re.compile(rb"\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html[\s>])", re.IGNORECASE)
_XML = re.compile(rb"\s*<(\?xml|!|[\w.:-]+\s+[\w.:-]+\s*=|rdf:RDF)")
_JSON = re.compile(rb'[\s\[]*+\{\s*["}]|\s*\[\s*\]\s*$')
_TERM = rb'(?:<[^<>\n]*>|_:(?:\.*+[^\s<".]++)++|"(?:[^"\\\n]|\\.)*+"(?:@[\w\x80-\xff-]+|\^\^<[^<>\n]*>)?)'
# The parser puts language tags in lower case. This finds the editor's spellings, so that they can be written back.
_TAG_WITH_CAPITALS = rb"([a-z0-9-]*+[A-Z][A-Za-z0-9-]*)"
_BEFORE_A_TAG = {RDFXML: rb'lang="', JSONLD: rb'"@language": ?"', TURTLE: rb'@(?<="@)'}
_QUAD = re.compile(rb"(?:[ \t]*" + _TERM + rb"){4}[ \t]*\.")
_JSON_CHECKS = (nesting.check_json, json_ld_contexts.check)
_TURTLE_CHECKS = (nesting.check_turtle, namespace_lengths.check_turtle)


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
    document.language_tags = {
        tag.decode() for tag in set(re.findall(_BEFORE_A_TAG[syntax] + _TAG_WITH_CAPITALS, content))
    }
    if not source.base and any(map(str.startswith, document.subjects, repeat(f"<{DEFAULT_BASE}"))):
        message = f"The file has relative IRIs and states no base, so they were placed under <{DEFAULT_BASE}>."
        document.notices.append(Notice("assumed-reading", source.name, None, DEFAULT_BASE, message))
    return document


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
        try:
            return self._parse_strictly()
        except SyntaxError as error:
            if self.syntax == TURTLE and (wider := self._syntax_with_graphs(error.lineno)):
                self.syntax = wider
                return self.run()
            # The traceback would keep the triples of this first parse in memory.
            refusal = error.with_traceback(None)
        document = self._repair_xml() if self.syntax == RDFXML else self._repair_turtle()
        if not (self.repair.notices or self.repair.valid_but_refused):
            cause = syntax_errors.cause_of(refusal)
            raise parse_error(
                self.name, self.content, refusal.lineno or self._line_of_refusal(), refusal.offset or 1, cause
            )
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
        feed = LineFeed(self.content)
        try:
            return self._collect_repaired(feed)
        except SyntaxError as error:
            raise syntax_errors.explain(self.name, self.content, self.syntax.engine_format, error, feed.line) from error
        except UnclearTermError as error:
            line = max(1, feed.line - error.lines_back)
            raise parse_error(self.name, self.content, line, 1, str(error)) from error

    def _parse_strictly(self) -> Document:
        document, positions = Document(self.name, self.syntax), array("Q")
        document.numbered = numbered = NumberedTriples()
        for batch in strict_parsing.batches(self.content, self.syntax.engine_format, self.base):
            terms = batch.terms.split("\n") if batch.terms else []
            columns = numbered.add(terms[0::3], terms[1::3], terms[2::3])
            # Taking each term from its number makes equal terms share one string, which saves memory.
            for whole, numbers in zip((document.subjects, document.predicates, document.objects), columns, strict=True):
                whole += map(numbered.numbering.terms.__getitem__, numbers)
            positions += batch.positions
            document.prefixes = batch.prefixes
            document.named_graphs |= batch.named_graphs
        document.lines = TripleLines(LineFeed(self.content), positions, document.objects)
        return document

    def _line_of_refusal(self) -> int:
        """Returns the line at which the strict parser stops, for an error that does not say."""
        feed = LineFeed(self.content)
        with suppress(SyntaxError):
            deque(ox.parse(feed, self.syntax.engine_format, base_iri=self.base), maxlen=0)  # type: ignore[arg-type]
        return max(feed.line, 1)

    def _collect_repaired(self, feed: LineFeed) -> Document:
        document, repair = Document(self.name, self.syntax), self.repair
        parser = ox.parse(feed, self.syntax.engine_format, base_iri=self.base, lenient=True)  # type: ignore[arg-type]
        # Equal terms share one string, to save memory.
        shared = dict[Term, Term]().setdefault
        has_graphs, default_graph = self.syntax.engine_format.supports_datasets, ox.DefaultGraph()
        for quad in parser:
            line = feed.line
            if has_graphs and quad.graph_name != default_graph:
                document.named_graphs = True
                if isinstance(quad.graph_name, ox.NamedNode):
                    repair.mend(quad.graph_name, line)
            if self.syntax != JSONLD or repair.is_property(quad.predicate, line):
                subject, predicate, o = (shared(term := repair.mend(part, line), term) for part in quad.triple)
                document.add(subject, predicate, o, feed.line_at(feed.tell(), o) if o[-1] == '"' else line)
        document.prefixes = dict(parser.prefixes)
        return document
