"""The parts that Skosmos's responses share. Each is JSON-LD that reads as plain JSON, with absent members left out."""

from collections.abc import Mapping
from typing import Any

from fastapi import Response
from pydantic import BaseModel, Field

from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import DC, DCT, ISOTHES, OWL, RDF, RDFS, SKOS
from descant.thesaurus.entries import first_notation, linked

PREFIXES = {
    "skos": SKOS.base,
    "isothes": ISOTHES.base,
    "rdfs": RDFS.base,
    "owl": OWL.base,
    "dct": DCT.base,
    "dc11": DC.base,
}

_LINKS = {"broader": "broader", "narrower": "narrower", "related": "related", "childGroups": "member"}
_LINKS |= dict.fromkeys(("top", "tops", "topConceptOf"), "topConceptOf")
_CONTEXT: dict[str, Any] = {
    **PREFIXES,
    "onki": "http://schema.onki.fi/onki#",
    "uri": "@id",
    "type": "@type",
    "title": "dct:title",
    "label": "rdfs:label",
    "superclass": {"@id": "rdfs:subClassOf", "@type": "@id"},
    "id": "onki:vocabularyIdentifier",
    "vocabularies": "onki:hasVocabulary",
    "conceptschemes": "onki:hasConceptScheme",
    "languages": "onki:language",
    "types": "onki:hasType",
    "groups": "onki:hasGroup",
    "members": "skos:member",
    "topconcepts": "skos:hasTopConcept",
    **{
        name: f"onki:{name}"
        for name in ("indexLetters", "indexConcepts", "defaultLanguage", "hasChildren", "hasMembers")
    },
    **{name: {"@id": "onki:results", "@container": "@list"} for name in ("results", "result")},
    **{name: f"skos:{name}" for name in ("prefLabel", "altLabel", "hiddenLabel", "notation")},
    **{name: {"@id": f"skos:{meaning}", "@type": "@id"} for name, meaning in _LINKS.items()},
    **{name: {"@id": f"skos:{name}", "@container": "@index"} for name in ("broaderTransitive", "narrowerTransitive")},
}


class Body(BaseModel):
    context: Mapping[str, Any] = Field(default_factory=lambda: _CONTEXT, alias="@context")
    uri: str = ""

    def response(self) -> Response:
        return Response(self.model_dump_json(by_alias=True, exclude_none=True), media_type="application/json")


class Labelled(BaseModel):
    """A resource with its label. One that has no label has its URI as `prefLabel`."""

    uri: str
    prefLabel: str


def compact(iri: str) -> str:
    """Shortens an IRI with one of Skosmos's prefixes, if any fits."""
    for prefix, base in PREFIXES.items():
        if iri.startswith(base) and iri.removeprefix(base).isalnum():
            return f"{prefix}:{iri.removeprefix(base)}"
    return iri


def notation_of(vocabulary: Vocabulary, uri: str) -> str | None:
    return first_notation(vocabulary.describe(uri))


def types_of(vocabulary: Vocabulary, uri: str) -> list[str]:
    """Returns a resource's classes, with SKOS's own first."""
    found = map(compact, linked(vocabulary.describe(uri), RDF.type))
    return sorted(found, key=lambda name: not name.startswith("skos:"))


def scheme_uris(vocabulary: Vocabulary) -> list[str]:
    """Returns the URIs of the schemes. Clients expect one, so the vocabulary's graph stands in if there is none."""
    return [scheme.uri for scheme in vocabulary.schemes(limit=None).schemes] or [vocabulary.info.graph]


def library_scheme(vocabulary: Vocabulary, scheme: str | None) -> str | None:
    """Returns the `scheme` to give the library, which knows nothing of the graph that stands in for one."""
    return None if scheme == vocabulary.info.graph and scheme_uris(vocabulary) == [scheme] else scheme


def schemes_of(vocabulary: Vocabulary, uri: str) -> list[str]:
    """Returns the schemes that a concept is in, or the graph if the vocabulary has no scheme."""
    return vocabulary.schemes_of(uri) if vocabulary.schemes(limit=0).total else [vocabulary.info.graph]
