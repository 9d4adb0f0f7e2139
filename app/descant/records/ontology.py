"""Describes the elements of the profile in-harmony, and their parts, as an OWL ontology."""

from collections.abc import Iterator

from descant.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, SM
from descant.rdf.terms import Triple, literal
from descant.records.profiles import default_profile

_PARTS = {
    "nonFiling": "How many characters at the start of a title are passed over in sorting.",
    "type": "Of a name, personal or corporate. Of a date, copyright or publication.",
    "source": "Of a name, LCNAF or IN Harmony.",
    "qualifier": "Of a date: approximate, inferred or questionable.",
    "point": "Of a date that bounds a range: start or end.",
    "place": "Where a publisher published the item.",
    "country": "Of a place.",
    "region": "Of a place: the largest unit within its country.",
    "regionType": "Whether the region is a state, a province or a county.",
    "city": "Of a place.",
    "uri": "The concept or authority that a value stands for.",
    "derivedFrom": "The field that a value was worked out from, where the catalogue did not state the value.",
    "assignment": "A collection's decision about a subject term that had no element.",
    "element": "The element that an assignment chose.",
    "institutionName": "The name by which records refer to an institution.",
    "idPattern": "The regular expression that an institution's IDs follow.",
}


def describe_elements() -> Iterator[Triple]:
    yield SM.Record, RDF.type, OWL.Class
    yield SM.Record, RDFS.label, literal("sheet-music record", "en")
    yield SM.Record, RDFS.subClassOf, DCT.BibliographicResource
    for element in default_profile().elements.values():
        yield element.term, RDF.type, OWL.DatatypeProperty if element.kind == "key" else OWL.ObjectProperty
        yield element.term, RDFS.label, literal(element.label, "en")
        yield element.term, RDFS.domain, SM.Record
        # It cannot be a sub-property: ours points to a node with parts, and theirs to the text or URI alone.
        if element.aligned:
            yield element.term, SKOS.broadMatch, element.aligned
    for part, definition in _PARTS.items():
        yield SM[part], RDF.type, RDF.Property
        yield SM[part], SKOS.definition, literal(definition, "en")
