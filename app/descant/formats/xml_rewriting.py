"""Writes RDF/XML out again in the plain form that Oxigraph reads rightly, with each element on its original line.

expat does what XML asks of a parser and Oxigraph leaves undone: it expands entities that hold markup, supplies default
attributes, and turns line breaks in attributes into spaces. An XML literal becomes typed text. The attributes that
Oxigraph's lenient mode would not check are repaired with a notice, or refused.
"""

from collections import ChainMap
from dataclasses import dataclass, replace
from typing import Literal
from xml.parsers import expat

import pyoxigraph as ox

from descant import limits
from descant.errors import LimitError
from descant.formats import namespace_lengths
from descant.formats.notices import parse_error
from descant.formats.term_repair import TermRepair, UnclearTermError
from descant.formats.xml_literals import XML_NAMESPACE, CanonicalWriter, attributes_as_text, escaped, is_declaration
from descant.rdf.namespaces import RDF
from descant.rdf.terms import plain

_Content = Literal["nodes", "properties", "literal"]
_CONTENT_BY_PARSE_TYPE: dict[str, _Content] = {"Resource": "properties", "Collection": "nodes", "Triple": "nodes"}
_TAKE_AN_IRI = ("about", "resource", "datatype", "type")


def rewrite(name: str, content: bytes, base: str, repair: TermRepair) -> bytes:
    """Returns the plain form of a document that is known to be well formed."""
    return _Rewriter(name, content, base, repair).run()


@dataclass
class _Scope:
    """What holds inside an element: the kind of its content, and what it inherits or declares."""

    content: _Content
    namespaces: ChainMap[str, str]
    base: str
    language: str = ""

    def rdf_name(self, name: str) -> str | None:
        """Returns the local part of a name that is in RDF's own namespace."""
        prefix, _, local = name.rpartition(":")
        return local if self.namespaces.get(prefix) == RDF.base else None


class _Rewriter:
    def __init__(self, name: str, content: bytes, base: str, repair: TermRepair) -> None:
        self._name, self._content, self._repair = name, content, repair
        self._scopes = [_Scope("nodes", ChainMap({"": "", "xml": XML_NAMESPACE}), base)]
        self._literal: CanonicalWriter | None = None
        self._ids: set[tuple[str, str]] = set()
        self._written: list[str] = []
        self._text: list[str] = []
        self._line = 1
        self._allowance = max(limits.ENTITY_GROWTH_FREE_BYTES, limits.ENTITY_GROWTH * len(content))
        self._parser = expat.ParserCreate("utf-8")

    def run(self) -> bytes:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda text: self._literal.text(text) if self._literal else self._add_text(text)
        parser.CommentHandler = lambda text: self._literal.comment(text) if self._literal else None
        parser.ProcessingInstructionHandler = lambda *pi: self._literal.instruction(*pi) if self._literal else None
        try:
            parser.Parse(self._content, True)
        except UnclearTermError as error:
            raise parse_error(self._name, self._content, self._line, 1, str(error)) from error
        except expat.ExpatError as error:
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
            raise parse_error(self._name, self._content, error.lineno, error.offset + 1, cause) from error
        return "".join(self._written).encode()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._spend(sum(len(attribute) + len(value) for attribute, value in attributes.items()))
        namespace_lengths.check_attributes(self._name, attributes)
        outer = self._scopes[-1]
        declared = {key.partition(":")[2]: value for key, value in attributes.items() if is_declaration(key)}
        scope = replace(outer, namespaces=outer.namespaces.new_child(declared) if declared else outer.namespaces)
        self._scopes.append(scope)
        if self._literal:
            self._literal.start(name, attributes, scope.namespaces)
            return
        self._flush_text()
        padding = self._catch_up()
        self._mend_context(attributes, scope)
        own = {local: key for key in attributes if ":" in key and (local := scope.rdf_name(key))}
        self._mend_rdf_attributes(attributes, own, scope)
        if outer.content == "nodes":
            scope.content = "nodes" if len(self._scopes) == 2 and scope.rdf_name(name) == "RDF" else "properties"
        elif "parseType" in own:
            scope.content = _CONTENT_BY_PARSE_TYPE.get(attributes[own["parseType"]], "literal")
        else:
            scope.content = "nodes"
        if scope.content == "literal":
            self._open_literal(attributes, own)
        self._written.append(f"<{name}{padding}{attributes_as_text(attributes)}>")

    def _end(self, name: str) -> None:
        self._scopes.pop()
        if self._literal and self._literal.has_open_element:
            self._literal.end(name)
            return
        self._literal = None
        self._flush_text()
        self._written.append(f"</{name}{self._catch_up()}>")

    def _mend_context(self, attributes: dict[str, str], scope: _Scope) -> None:
        """Repairs the language and the base that an element declares."""
        if (language := attributes.get("xml:lang")) is not None:
            scope.language = attributes["xml:lang"] = language and self._repair.tag(language, self._line)
            self._repair.valid_but_refused |= not language
        if (base := attributes.get("xml:base")) is not None:
            # Oxigraph does not resolve a relative base against the one around it.
            scope.base = attributes["xml:base"] = _resolved(self._repair.reference(base, self._line), scope.base)
            namespace_lengths.check(self._name, len(scope.base))
            self._spend(len(scope.base))
            self._repair.valid_but_refused |= scope.base != base

    def _mend_rdf_attributes(self, attributes: dict[str, str], own: dict[str, str], scope: _Scope) -> None:
        """Repairs the attributes in RDF's namespace, whose names `own` gives by their local parts."""
        for key in (own[local] for local in _TAKE_AN_IRI if local in own):
            attributes[key] = self._repair.reference(attributes[key], self._line)
        if "ID" in own:
            id = attributes[own["ID"]]
            if (scope.base, id) in self._ids:
                message = f'rdf:ID="{id}" is used more than once, and was read as one resource. Use rdf:about.'
                self._repair.note(f"#{id}", self._line, message)
            self._ids.add((scope.base, id))
        if "datatype" in own and f"<{attributes[own['datatype']]}>" in (RDF.langString, RDF.dirLangString):
            # Text gets these types from its language, which a stated type would make the parser ignore.
            datatype = f"<{attributes.pop(own.pop('datatype'))}>"
            if not scope.language:
                self._repair.note_missing_tag(datatype, self._line)

    def _open_literal(self, attributes: dict[str, str], own: dict[str, str]) -> None:
        """Makes an element take typed text, and starts to gather its content as that text."""
        parse_type = own["parseType"]
        del attributes[parse_type]
        if "datatype" in own and attributes[own["datatype"]] == plain(RDF.XMLLiteral):
            del attributes[own["datatype"]]
        allowed = {own.get(local) for local in ("ID", "annotation", "annotationNodeID", "version")}
        for key in attributes:
            if key not in allowed and not key.startswith(("xml", "its:")):
                raise UnclearTermError(f"an element that holds an XML literal cannot have the attribute {key}")
        attributes[parse_type.replace(":parseType", ":datatype")] = plain(RDF.XMLLiteral)
        self._literal = CanonicalWriter(self._add_text)

    def _add_text(self, text: str) -> None:
        self._spend(len(text))
        self._text.append(text)

    def _flush_text(self) -> None:
        text = escaped("".join(self._text))
        self._text.clear()
        # Text may have more line breaks than it had lines, and so they are escaped. Those between elements cannot be.
        if text.strip(" \t\n"):
            text = text.replace("\n", "&#xA;")
        self._line += text.count("\n")
        self._written.append(text)

    def _catch_up(self) -> str:
        """Returns the line breaks that bring the output to the line that is being read, to be put inside a tag."""
        behind = max(0, self._parser.CurrentLineNumber - self._line)
        self._line += behind
        return "\n" * behind

    def _spend(self, size: int) -> None:
        self._allowance -= size
        if self._allowance < 0:
            raise LimitError(
                f"{self._name}: its entities, default attributes and XML literals expand past the limit "
                f"of {limits.ENTITY_GROWTH} times its size"
            )


def _resolved(reference: str, base: str) -> str:
    """Resolves an IRI as the parser does. Python's `urljoin` knows only some schemes."""
    try:
        return str(next(ox.parse(f"<{reference}> a <x:> .", ox.RdfFormat.TURTLE, base_iri=base)).subject)[1:-1]
    except SyntaxError as error:
        raise UnclearTermError(f"<{reference}> cannot be resolved against <{base}>") from error
