"""Writes triples in a standard RDF syntax, always in the same order."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pyoxigraph as ox

from descant.errors import InputError
from descant.rdf.namespaces import PREFIXES, RDF, SKOS
from descant.rdf.terms import Triple, to_ntriples


@dataclass(frozen=True)
class Syntax:
    name: str
    media_type: str
    suffixes: tuple[str, ...]
    engine_format: ox.RdfFormat


TURTLE = Syntax("turtle", "text/turtle", ("ttl",), ox.RdfFormat.TURTLE)
NTRIPLES = Syntax("ntriples", "application/n-triples", ("nt",), ox.RdfFormat.N_TRIPLES)
RDFXML = Syntax("rdfxml", "application/rdf+xml", ("rdf", "xml", "owl"), ox.RdfFormat.RDF_XML)
JSONLD = Syntax("jsonld", "application/ld+json", ("jsonld", "json"), ox.RdfFormat.JSON_LD)
NQUADS = Syntax("nquads", "application/n-quads", ("nq",), ox.RdfFormat.N_QUADS)
TRIG = Syntax("trig", "application/trig", ("trig",), ox.RdfFormat.TRIG)
SYNTAXES = (TURTLE, NTRIPLES, RDFXML, JSONLD, NQUADS, TRIG)

_FIRST = {RDF.type: 0, SKOS.prefLabel: 1, SKOS.altLabel: 2}
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_NAMELESS_ELEMENT = re.compile(rb'<oxprefix: [^>]*?xmlns:oxprefix="([^"]*)"')
_TURTLE_TAG = re.compile(rb'("(?:[^"\\]|\\.)*+"@?)((?<=@)[a-z0-9-]+|)')
_XML_TAG = re.compile(rb'(xml:lang=")([a-z0-9-]+)')
_JSON_TAG = re.compile(rb'([{,]"@language":")([a-z0-9-]+)')


def find_syntax(name: str) -> Syntax | None:
    """Returns the syntax with this name, file suffix or media type, or None."""
    name = name.lower()
    squashed = re.sub(r"[-/ ]", "", name)
    return next((s for s in SYNTAXES if squashed in (s.name, *s.suffixes) or name == s.media_type), None)


def syntax_named(name: str) -> Syntax:
    if syntax := find_syntax(name):
        return syntax
    raise InputError(f"Unknown format {name!r}. Choose from: {', '.join(s.name for s in SYNTAXES)}")


def write(
    triples: Iterable[Triple],
    syntax: Syntax,
    prefixes: Mapping[str, str] | None = None,
    language_tags: Iterable[str] = (),
    relative_to: str | None = None,
) -> bytes:
    """Returns the triples in a syntax, declaring `prefixes` and any well-known prefixes that the triples need.

    A language tag is in lower case unless `language_tags` spells it otherwise. In Turtle and RDF/XML, IRIs under
    `relative_to` are written as relative IRIs with no stated base.
    """
    ordered = sorted(triples, key=lambda t: (t[0], _FIRST.get(t[1], len(_FIRST)), t[1], t[2]))
    written = to_ntriples(ordered).encode()
    if syntax not in (NTRIPLES, NQUADS):
        written = _converted(written, syntax, prefixes or {}, relative_to)
    if not (spellings := {tag.lower().encode(): tag.encode() for tag in language_tags}):
        return written
    pattern = {RDFXML: _XML_TAG, JSONLD: _JSON_TAG}.get(syntax, _TURTLE_TAG)
    return pattern.sub(lambda found: found[1] + spellings.get(found[2], found[2]), written)


def _converted(lines: bytes, syntax: Syntax, prefixes: Mapping[str, str], relative_to: str | None) -> bytes:
    own = {name: base for name, base in prefixes.items() if _is_usable(name, base, syntax)}
    known = {n: base for n, base in PREFIXES.items() if base not in own.values() and base.encode() in lines}
    declared = known | own
    # In JSON-LD, a prefix that has the name of an IRI scheme would change the meaning of that scheme's IRIs.
    if syntax == JSONLD:
        declared = {name: base for name, base in own.items() if name and f"<{name}:".encode() not in lines}
    base = relative_to if relative_to and relative_to.encode() in lines else None
    parsed = ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True)
    try:
        written = ox.serialize(parsed, format=syntax.engine_format, prefixes=declared, base_iri=base) or b""
    except OSError as error:
        raise InputError(f"This cannot be written as {syntax.name}: {error}. Choose another format.") from error
    # The serializer leaves the prefixes absolute, so they are made relative here.
    if base:
        written = re.sub(rb"(?m)^(@prefix [^ ]*: <)" + re.escape(base.encode()), rb"\1", written)
    if syntax == RDFXML:
        return finish_xml(written.replace(f' xml:base="{base}"'.encode(), b"", 1))
    if syntax == JSONLD:
        return written + b"\n"
    return re.sub(rb" \.\n(?=[^@])", b" .\n\n", written.removeprefix(f"@base <{base}> .\n".encode()))


def _is_usable(name: str, base: str, syntax: Syntax) -> bool:
    """Says whether a prefix is legal in a syntax. One from another syntax or from a malformed file may not be."""
    try:
        ox.NamedNode(base)
    except ValueError:
        return False
    if syntax == RDFXML and (not name or name.startswith("xml") or (name == "rdf" and base != RDF.base)):
        return False
    return bool(re.fullmatch(r"([^\W\d_]([\w.-]*[\w-])?)?", name))


def finish_xml(written: bytes) -> bytes:
    """Checks and completes Oxigraph's RDF/XML, since Oxigraph writes things that XML cannot hold without an error."""
    if found := _NOT_IN_XML.search(written):
        raise InputError(f"XML cannot hold the character U+{ord(found[0].decode()):04X}. Choose another format.")
    if found := _NAMELESS_ELEMENT.search(written):
        raise InputError(f"RDF/XML cannot express the property <{found[1].decode()}>. Choose another format.")
    # An XML parser would read a bare carriage return as a line feed.
    return written.replace(b"\r", b"&#13;") + b"\n"
