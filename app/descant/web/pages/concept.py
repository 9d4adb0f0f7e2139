"""A concept's page."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from descant.api import hosting
from descant.rdf.namespaces import RDF, SKOS
from descant.records.results import RecordResults
from descant.thesaurus.notes import notes_to_show
from descant.thesaurus.results import Label, Reference
from descant.web.pages import neighbourhood, reading, records, tree
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.vocabulary import PAGE_OR_DATA
from descant.web.routes.concepts import Which, concept_response
from descant.web.server import bounds, negotiation

router = APIRouter(prefix="/vocabularies/{id}")

_EXPLODED_CONCEPTS = 40
_NARROWER_CONCEPTS = 200
_RECORDS = 5


@router.get("/concept")
@bounds.by_time_limit("search")
@bounds.by_time_limit("read")
async def concept(context: RouteContext, id: str, which: Annotated[Which, Query()]) -> Response:
    """Returns a page to a browser, and RDF or JSON to a client that asks for it."""
    format = negotiation.choose_format(context.request, context.request.query_params.get("format"), PAGE_OR_DATA)
    under = await reading.run_time_limited(context, "search", _records_under, id, which) if format == "html" else {}
    return await reading.run_time_limited(context, "read", _concept, id, which, format, under)


def _records_under(context: PageContext, id: str, which: Which) -> dict[str, RecordResults]:
    vocabulary = context.store.vocabulary(id)
    named = vocabulary.find(uri=which.uri, label=which.label, notation=which.notation, lang=context.languages)
    return records.under(context, named[0], _RECORDS) if len(named) == 1 else {}


def _concept(context: PageContext, id: str, which: Which, format: str, under: dict[str, RecordResults]) -> Response:
    request, vocabulary = context.request, context.store.vocabulary(id)
    if format == "html" and which.uri and not vocabulary.find(uri=which.uri):
        # A concept may link to a scheme or a group, which have pages of their own.
        classes = vocabulary.describe(which.uri).get(RDF.type, ())
        if SKOS.ConceptScheme in classes:
            return context.redirect(f"/vocabularies/{id}", scheme=which.uri)
        if SKOS.Collection in classes:
            return context.redirect(f"/vocabularies/{id}/collections", uri=which.uri)
        # A URI that the vocabulary links to and does not describe has only its place in the tree to show.
        if tree.has(vocabulary, which.uri):
            return context.redirect(f"/vocabularies/{id}", uri=which.uri)
    if format != "html":
        return concept_response(request, vocabulary, which, context.languages, format)
    named = {"uri": which.uri, "label": which.label, "notation": which.notation}
    found, left_out = hosting.abridged_concept(vocabulary, named, context.languages, _NARROWER_CONCEPTS)
    languages = (*context.languages, found.lang or "", vocabulary.info.defaultLanguage or "")
    notes = notes_to_show(found.notes, languages)
    in_view = {(note.kind, note.label, note.lang) for note in notes}
    kinds: dict[str, list[str]] = {}
    for refinement in found.refinements:
        for value in refinement.values:
            kinds.setdefault(value, []).append(refinement.label)
    arrayed = {member.uri for array in found.arrays for member in array.members}
    shown = {found.prefLabel, *found.altLabels}
    other_labels: dict[str, list[Label]] = {}
    for label in found.labels:
        if label.kind != "hiddenLabel" and not (label.lang in (found.lang, None) and label.text in shown):
            other_labels.setdefault(label.lang or "", []).append(label)
    return context.render(
        "concept",
        dataset=vocabulary.info,
        concept=found,
        other_labels=dict(sorted(other_labels.items())),
        notes=notes,
        other_notes=[note for note in found.notes if (note.kind, note.label, note.lang) not in in_view],
        languages=languages,
        kinds=kinds,
        narrower_by_uri={link.uri: link for link in found.narrower},
        unarrayed=[link for link in found.narrower if link.uri not in arrayed],
        narrower_left_out=left_out,
        own_replacements=[other.uri for other in found.replacedBy if vocabulary.find(uri=other.uri)],
        schemes=[
            Reference(uri, vocabulary.label(uri, lang=context.languages)) for uri in vocabulary.schemes_of(found.uri)
        ],
        level=tree.along(vocabulary, found.paths[0], context.languages) if found.paths else None,
        drawing=neighbourhood.draw(found, left_out),
        explosion=hosting.explosion_glimpse(vocabulary, found.uri, _EXPLODED_CONCEPTS + 1, context.languages),
        under=under,
    )
