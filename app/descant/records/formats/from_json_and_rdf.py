"""Reads records from JSON and from RDF."""

import json
from collections import Counter

from descant.errors import InputError
from descant.formats import nesting
from descant.formats.decoding import to_utf8
from descant.formats.notices import parse_error
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SKOS, shorten
from descant.rdf.terms import Term, plain
from descant.records import triples
from descant.records.formats.intake import Intake, Item, Unreadable
from descant.records.model import Record
from descant.records.profiles import dublin_core
from descant.records.profiles.model import ID, RecordProfile
from descant.validation.catalogue import local_name


def read_json(source: Source, intake: Intake) -> None:
    """Reads one record, a list of them, an export, a page of search results, or one record to a line."""
    content = to_utf8(source, intake.notices)
    nesting.check_json(source.name, content)
    text, decoder, at = content.decode(), json.JSONDecoder(object_pairs_hook=_keeping_repeats), 0
    documents, elements = [], intake.profile.elements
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
            intake.unmapped.update(name for name in fields if name not in elements)
            fields = {name: value for name, value in fields.items() if name in elements}
        try:
            intake.items.append(Item(Record.from_json(fields, intake.profile), source.name, number))
        except InputError as error:
            intake.unreadable.append(Unreadable(str(error), source.name, number))


def _keeping_repeats(members: list[tuple[str, object]]) -> dict[str, object]:
    """Builds a JSON object that keeps every value of a repeated name, where a parser would keep only the last."""
    if len(plain_object := dict(members)) == len(members):
        return plain_object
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
    """Reads every resource that is typed as a record, by Descant or by the profile.

    If there is none, it reads those with a title and an identifier, and failing that, all those with a title.
    """
    reading, profile = read([source]), intake.profile
    graph = _in_the_profiles_terms(reading.graph, profile)
    schemes = set(graph.instances(SKOS.ConceptScheme, by=RDF.type))

    def having(*names: str) -> set[Term]:
        return {node for p, element in profile.by_predicate.items() if element.name in names for node in graph.table(p)}

    titled, identified = (
        having(profile.title) - schemes,
        having(ID, profile.identifier.name if profile.identifier else ID),
    )
    typed = {
        *triples.records_in(graph),
        *(node for each in profile.classes for node in graph.instances(each, by=RDF.type)),
    }
    nodes = typed or titled & identified or titled
    places = reading.first_mentions(set(nodes))
    unread = Counter[Term]()
    for node in sorted(nodes, key=lambda node: (places[node], node)):
        record = triples.from_triples(node, graph.describe, profile, unread)
        if profile.is_plain and node not in identified and node[0] == "<":
            record.add(ID, plain(node))
        intake.items.append(Item(record, *places[node]))
    linked = {o for node in nodes for objects in graph.describe(node).values() for o in objects}
    if left := titled - set(nodes) - linked:
        intake.unmapped["resources with a title that are not records"] += len(left)
    intake.unmapped.update({shorten(predicate): uses for predicate, uses in unread.items()})
    intake.notices += reading.notices


def _in_the_profiles_terms(graph: Graph, profile: RecordProfile) -> Graph:
    """Renames each Dublin Core property that a plain profile lacks to the one of its own that takes it."""
    renamed = {
        predicate: element.aligned
        for predicate in graph.tables
        if profile.is_plain
        and predicate not in profile.by_predicate
        and dublin_core.element_of(predicate)
        and (element := profile.for_dublin_core(local_name(predicate)))
        and element.aligned
    }
    return Graph((s, renamed.get(p, p), o) for s, p, o in graph) if renamed else graph
