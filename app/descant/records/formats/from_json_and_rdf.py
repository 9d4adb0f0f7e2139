"""Reads records from JSON and from RDF."""

import json
from collections import Counter

from descant.errors import InputError
from descant.formats import nesting
from descant.formats.decoding import to_utf8
from descant.formats.notices import parse_error
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.rdf.namespaces import DCT, RDF, SKOS, SM, shorten
from descant.rdf.terms import Term
from descant.records import triples
from descant.records.elements import ELEMENTS
from descant.records.formats.intake import Intake, Item, Unreadable
from descant.records.model import Record


def read_json(source: Source, intake: Intake) -> None:
    """Reads one record, a list of them, an export, a page of search results, or one record to a line."""
    content = to_utf8(source, intake.notices)
    nesting.check_json(source.name, content)
    text, decoder, at = content.decode(), json.JSONDecoder(object_pairs_hook=_keeping_repeats), 0
    documents = []
    try:
        while (at := json.decoder.WHITESPACE.match(text, at).end()) < len(text):  # type: ignore[attr-defined]
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise parse_error(source.name, content, error.lineno, error.colno, f"not valid JSON: {error.msg}") from error
    except ValueError as error:
        raise InputError(f"{source.name} has a number too long to be part of a record") from error
    listed = (document.get("records", document) if isinstance(document, dict) else document for document in documents)
    # Line numbers mean little in JSON, so a record is located by its position in the file.
    for number, fields in enumerate((r for part in listed for r in (part if isinstance(part, list) else [part])), 1):
        if isinstance(fields, dict):
            fields = fields["record"] if isinstance(fields.get("record"), dict) else fields
            intake.unmapped.update(name for name in fields if name not in ELEMENTS)
            fields = {name: value for name, value in fields.items() if name in ELEMENTS}
        try:
            intake.items.append(Item(Record.from_json(fields), source.name, number))
        except InputError as error:
            intake.unreadable.append(Unreadable(str(error), source.name, number))


def _keeping_repeats(members: list[tuple[str, object]]) -> dict[str, object]:
    """Builds a JSON object that keeps every value of a repeated name, where a parser would keep only the last."""
    given: dict[str, list[object]] = {}
    for name, value in members:
        if given.setdefault(name, []) != [value]:
            given[name].append(value)
    return {
        name: [item for each in values for item in (each if isinstance(each, list) else [each])]
        if values[1:]
        else values[0]
        for name, values in given.items()
    }


def read_rdf(source: Source, intake: Intake) -> None:
    """Reads every resource typed sm:Record.

    If there is none, it reads those with a title and an identifier, and failing that, all those with a title.
    """
    reading = read([source])
    graph = reading.graph
    schemes = set(graph.instances(SKOS.ConceptScheme, by=RDF.type))
    titled = {*graph.table(SM["title"]), *graph.table(DCT["title"])} - schemes
    identified = {*graph.table(SM.id), *graph.table(DCT.identifier)}
    nodes = triples.records_in(graph) or sorted(titled & identified) or sorted(titled)
    places = reading.first_mentions(set(nodes))
    unread = Counter[Term]()
    for node in sorted(nodes, key=places.__getitem__):
        intake.items.append(Item(triples.from_triples(node, graph.describe, unread), *places[node]))
    linked = {o for node in nodes for objects in graph.describe(node).values() for o in objects}
    if left := titled - set(nodes) - linked:
        intake.unmapped["resources with a title that are not records"] += len(left)
    intake.unmapped.update({shorten(predicate): uses for predicate, uses in unread.items()})
    intake.notices += reading.notices
