"""Writes a drafted authority record as SKOS."""

from collections.abc import Iterator

from descant.music.headings.drafting import placeholder
from descant.music.headings.results import Record
from descant.rdf.namespaces import DESCANT, FALSE, RDF, SKOS, TRUE
from descant.rdf.terms import Triple, literal, resource


def triples(record: Record) -> Iterator[Triple]:
    """Yields the record's triples. Linked headings come with their labels, so that the draft can be validated alone."""
    concept = resource(record.uri)
    yield from _named(record.uri, record.heading)
    yield concept, DESCANT.subdividedGeographically, TRUE if record.subdividedGeographically else FALSE
    texts = [(SKOS.scopeNote, record.scopeNote), (DESCANT.generalSeeAlso, record.generalSeeAlso)]
    for predicate, text in (*texts, *((SKOS.altLabel, variant) for variant in record.variants)):
        if text:
            yield concept, predicate, literal(text, "en")
    for predicate, links in ((SKOS.broader, record.broader), (SKOS.related, record.related)):
        for link in links:
            uri = link.uri or placeholder(link.heading)
            yield concept, predicate, resource(uri)
            yield from _named(uri, link.heading)


def _named(uri: str, heading: str) -> Iterator[Triple]:
    yield resource(uri), RDF.type, SKOS.Concept
    yield resource(uri), SKOS.prefLabel, literal(heading, "en")
